//! The inputs of a system: where each comes in, and which keys can bound it.

use super::Composer;
use super::labels::is_count;
use crate::books::{Signature, TypeH};
use crate::gli;
use crate::ir::{FunctionId, LocalId, Value};
use crate::passes::Location;
use crate::source::Span;

/// An input, or a part of one.
#[derive(Clone)]
pub(super) struct Site {
    /// The keys that can set it. The first is the one to show, and later ones win.
    pub(super) keys: Vec<String>,
    /// The name for a collaborator that comes in here.
    pub(super) name: String,
    pub(super) ty: TypeH,
    pub(super) span: Span,
    /// Where the code gets it.
    pub(super) location: Option<Location>,
    pub(super) default: Option<Value>,
    /// The numbers that it is known to be among, if any.
    pub(super) known: std::rc::Rc<[f64]>,
    /// If a guess should be one value, which of several such inputs it is.
    pub(super) single: Option<usize>,
    /// Whether a stub gives it.
    pub(super) is_answer: bool,
    /// Whether an object that comes in here must be a new one each time.
    pub(super) is_owned: bool,
    /// Whether it is a parameter that is a plain integer, and so can be given the time.
    pub(super) is_integer_parameter: bool,
    /// Whether the next parameter is its size, or it is the size of the last.
    pub(super) is_buffer: bool,
    pub(super) is_size: bool,
    /// Within how many other values it is.
    pub(super) depth: u32,
}

impl Site {
    pub(super) fn new(keys: Vec<String>, name: &str, ty: TypeH, span: Span) -> Self {
        Self {
            keys,
            name: name.into(),
            ty,
            span,
            location: None,
            default: None,
            known: Default::default(),
            single: None,
            is_answer: false,
            is_owned: false,
            is_integer_parameter: false,
            is_buffer: false,
            is_size: false,
            depth: 0,
        }
    }

    /// The same input as another type.
    pub(super) fn of(&self, ty: TypeH) -> Self {
        Self { ty, ..self.clone() }
    }

    pub(super) fn part(&self, name: &str, ty: TypeH) -> Self {
        let keys = self.keys.iter().map(|key| format!("{key}.{name}")).collect();
        Self {
            keys,
            ty,
            default: None,
            is_owned: false,
            is_buffer: false,
            is_size: false,
            depth: self.depth + 1,
            ..self.clone()
        }
    }
}

impl Composer<'_> {
    pub(super) fn parameter_sites(
        &mut self,
        owners: &[String],
        signature: &Signature,
        function: Option<FunctionId>,
    ) -> Vec<Site> {
        let first = usize::from(signature.result_slot.is_some());
        let mut sites = Vec::<Site>::new();
        for (position, parameter) in signature.parameters.iter().enumerate() {
            let declared = self.books.variable(parameter.variable);
            let names: Vec<String> =
                [declared.name.clone(), position.to_string()].into_iter().filter(|name| !name.is_empty()).collect();
            let keys = owners
                .iter()
                .flat_map(|owner| names.iter().map(move |name| format!("{owner}.{}.{name}", signature.name)))
                .collect();
            let name =
                if declared.name.is_empty() { format!("{}{position}", signature.name) } else { declared.name.clone() };
            sites.push(Site {
                location: function.map(|function| Location::Local(function, LocalId::from(first + position))),
                default: parameter.default.clone(),
                is_owned: self.books.language.takes_ownership(&parameter.variable),
                is_integer_parameter: matches!(*self.books.describe(declared.ty), gli::Type::Int(_)),
                is_buffer: self.is_counted(signature, position),
                is_size: sites.last().is_some_and(|last| last.is_buffer) && is_count(&name),
                ..Site::new(keys, &name, declared.ty, declared.span.or(signature.span))
            });
        }
        sites
    }
}
