//! Unknown types that turn out to be another: a typedef or a base class that a missing header would have declared.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::Evidence;
use crate::ast::Segment;
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity};
use crate::sema::fail::Res;
use crate::sema::lookup::symbol;
use crate::sema::tree::Expr;
use crate::sema::types::{Kind, Ty};

/// How the names end that are made up for the type of a result, a variable or what a pointer names.
const MADE_UP: [&str; 4] = ["_result", "_type", "_object", "_value"];

impl Sema {
    /// The name that stands for all aliases of a type.
    pub(super) fn first_name(&self, mut key: String) -> String {
        while let Some(other) = self.inference.aliases.get(&key) {
            key.clone_from(other);
        }
        key
    }

    /// The type that a first name has been given in this round, or the defined class of that name.
    pub(super) fn aliased_type(&self, key: &str) -> Option<Ty> {
        if !self.inference.aliases.values().any(|other: &String| other == key) {
            return None;
        }
        let is_named = |&class: &ClassId| self[class].syntax.is_some() && self.show(self.class_type(class)) == key;
        let defined = || self.all_classes().find(is_named).map(|class: ClassId| self.class_type(class));
        self.inference.shared.get(key).copied().or_else(defined)
    }

    pub(super) fn is_made_up(&self, ty: Ty) -> bool {
        let name = |class: ClassId| self[class].name;
        self.is_unknown_class(ty)
            && self.as_class(ty).map(name).is_some_and(|name| {
                !self.inference.names.contains(&name) && MADE_UP.iter().any(|end: &&str| name.ends_with(end))
            })
    }

    /// Whether the code can compile if these two are one type, and nothing says that they are not.
    fn may_be_same(&self, one: Ty, other: Ty) -> bool {
        let is_open = |one: Ty, other: Ty| {
            self.is_unknown_class(one)
                && (self.is_unknown_class(other) || self.is_made_up(one) && self.as_class(other).is_some())
        };
        one.bare() != other.bare() && (is_open(one, other) || is_open(other, one))
    }

    /// The classes behind an argument and what it is wanted as.
    fn behind(&self, from: Ty, to: Ty) -> (Ty, Ty) {
        let to: Ty = self.unreferenced(to);
        self.pointee(from).zip(self.pointee(to)).unwrap_or((from, to))
    }

    /// Notes for the next round that a `from` stands where only a `to` can.
    pub(crate) fn used_as_same(&mut self, from: Ty, to: Ty) {
        let (one, other): (Ty, Ty) = self.behind(from, to);
        if !self.may_be_same(one, other) || self.mode.is_substituting {
            return;
        }
        let goes: bool = self.is_made_up(one) || self.is_unknown_class(other) && !self.is_made_up(other);
        let [alias, first]: [String; 2] = if goes { [one, other] } else { [other, one] }.map(|ty: Ty| {
            self.first_name(self.inference.types.get(&ty.bare()).cloned().unwrap_or_else(|| self.show(ty.bare())))
        });
        if alias != first {
            if let Some((evidence, spans)) = self.inference.evidence.remove(&alias) {
                let known: &mut (Evidence, Vec<Span>) =
                    self.inference.evidence.entry(first.clone()).or_insert((evidence, spans));
                known.0 = known.0.max(evidence);
            }
            self.inference.aliases.insert(alias, first);
            self.inference.is_stale = true;
        }
    }

    /// After a call has matched nothing: notes the aliases with which it would match the first function that it can.
    pub(crate) fn used_as_arguments(&mut self, entities: &[Entity], arguments: &[Expr]) -> Res<()> {
        for entity in entities {
            let wanted: Vec<Ty> = match (entity, arguments) {
                (&Entity::Function(function), _) => {
                    self[function].signature.as_ref().map(|own| self.list(own.params).to_vec()).unwrap_or_default()
                }
                // As in `std::max(a, b)`.
                (Entity::Template(_), [first, second])
                    if self.is_unknown_class(first.ty) && self.is_unknown_class(second.ty) =>
                {
                    vec![first.ty.bare(), self.reference_to(first.ty)]
                }
                _ => continue,
            };
            let mut pairs: Vec<(Ty, Ty)> = Vec::new();
            for (argument, &param) in arguments.iter().zip(&wanted) {
                if self.implicit_conversion(argument, param, true)?.is_none() {
                    pairs.push((argument.ty, param));
                }
            }
            let may_fit = |&(from, to): &(Ty, Ty)| {
                let (one, other): (Ty, Ty) = self.behind(from, to);
                self.may_be_same(one, other)
            };
            if wanted.len() >= arguments.len() && !pairs.is_empty() && pairs.iter().all(may_fit) {
                pairs.into_iter().for_each(|(from, to): (Ty, Ty)| self.used_as_same(from, to));
                break;
            }
        }
        Ok(())
    }

    pub(super) fn assume_alias(&mut self, alias: &str, first: &str, span: Span) {
        if !MADE_UP.iter().any(|end: &&str| alias.ends_with(end)) {
            let message: String =
                format!("the unknown type `{alias}` is taken to be `{first}`, because it is used as one");
            let help: &str = "to say otherwise, add its header's folder to `include`, or its definition to `declare`";
            self.assume(Diagnostic::assumption("unknown-type", span, message).with_help(help));
        }
    }

    pub(crate) fn is_unknown_template(&self, ty: Ty, segment: &Segment) -> bool {
        self.is_inferred(ty) || self.inference.names.contains(&symbol(&segment.name))
    }

    /// An unknown template with arguments. They count only if it is used as a pointer to the first.
    pub(crate) fn unknown_instance(&mut self, ty: Ty, segment: &Segment) -> Res<Ty> {
        let (Kind::Pointer(_), Some(written)) = (self.kind(ty), &segment.args) else { return Ok(ty) };
        let first: Option<Ty> = self.written_arguments(written)?.first().copied();
        let target: Option<Ty> = first.filter(|&first: &Ty| !matches!(self.kind(first), Kind::Value(..)));
        Ok(target.map_or(ty, |target: Ty| self.pointer_to(target)))
    }
}
