//! Handles: pointers that labels, bounds and names see through the views that a language gives them.

use super::Composer;
use super::bounds::constant;
use super::labels::{give, word};
use super::samples::{Recipe, Sample};
use super::site::Site;
use crate::books::{Ids, TypeH};
use crate::gli::{self, Shape, View};
use crate::ir::{Code, Expr, FunctionId, Label, StmtKind, Type, Value, Variable};
use crate::settings::{Kind, Node, Read};

/// The functions of a view: whether it applies, and what it then shows.
#[derive(Clone)]
pub(super) struct Lens {
    applies: FunctionId,
    show: FunctionId,
    ty: Type,
}

impl Lens {
    /// Adds what `then` builds from the pointer to this view of a handle that is not null, to run if it has one.
    pub(super) fn look(&self, code: &mut Code, handle: &Expr, then: impl FnOnce(&mut Code, Expr)) {
        let call = |code: &mut Code, function, ty| {
            let result = code.temporary(ty);
            code.push(StmtKind::Call {
                result: Some(result),
                function,
                receiver: None,
                arguments: vec![handle.clone()],
            });
            result
        };
        let applies = call(code, self.applies, Type::Bool);
        code.when(Expr::local(applies), |code| {
            let view = call(code, self.show, self.ty.clone());
            then(code, Expr::Ref(Variable::Local(view)));
        });
    }
}

impl Composer<'_> {
    pub(super) fn lens(&mut self, view: &View<Ids>) -> Lens {
        Lens {
            applies: self.books.function(view.applies),
            show: self.books.function(view.show),
            ty: self.books.ty(view.ty),
        }
    }

    /// Whether an input of this type is an object, unless a bound says otherwise.
    pub(super) fn takes_object(&mut self, ty: TypeH) -> bool {
        match &*self.books.describe(ty) {
            gli::Type::Handle(views) => views.iter().any(|view| view.is_default && self.takes_object(view.ty)),
            _ => self.pointee(ty).is_some_and(|to| self.is_object(to)),
        }
    }

    /// The label of a handle. This may return from the function.
    pub(super) fn handle_label(&mut self, code: &mut Code, handle: &Expr, views: &[View<Ids>]) -> Label {
        code.when(handle.points_like(Expr::null()), |code| give(code, Label::Constant(Value::Null)));
        for view in views {
            self.lens(view).look(code, handle, |code, place| {
                let label = self.label_at(code, place, view.ty);
                give(code, label);
            });
        }
        word("unknown")
    }

    /// The values of a handle without a bound of its own.
    pub(super) fn handle_values(&mut self, site: &Site, views: &[View<Ids>]) -> Read<Vec<Sample>> {
        let mut samples = Vec::new();
        for view in views.iter().filter(|view| view.is_default && site.depth <= 3) {
            let values = self.values(&site.of(view.ty))?;
            samples.extend(self.built(view, values));
        }
        Ok(if samples.is_empty() { vec![self.only_null(site)] } else { samples })
    }

    /// The values that one item of a bound stands for, by the first view that can read it.
    pub(super) fn handle_literal(&mut self, site: &Site, node: &Node, views: &[View<Ids>]) -> Read<Vec<Sample>> {
        let mut is_optional =
            |view: &View<Ids>| self.books.class(view.ty).is_some_and(|class| matches!(class.shape, Shape::Optional));
        if matches!(&node.kind, Kind::String(word) if word == "null") && !views.first().is_some_and(&mut is_optional) {
            return Ok(vec![constant(Value::Null, &Type::Pointer)]);
        }
        let mut complaint = None;
        for view in views.iter().filter(|view| view.build.is_some()) {
            match self.literal(&site.of(view.ty), node) {
                Ok(values) => return Ok(self.built(view, values)),
                Err(error) => complaint = complaint.or(Some(error)),
            }
        }
        Err(complaint.unwrap_or_else(|| node.expected(&format!("\"null\" for `{}`", site.keys[0]), "[\"null\"]")))
    }

    fn built(&mut self, view: &View<Ids>, values: Vec<Sample>) -> Vec<Sample> {
        let Some(build) = view.build.map(|build| self.books.function(build)) else { return Vec::new() };
        values.into_iter().map(|one| Sample { recipe: Recipe::Call(build, vec![one.recipe]), ..one }).collect()
    }
}
