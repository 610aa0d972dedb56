//! Unknown types.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::Evidence;
use crate::ast::{Builtin, ClassKey, Path, Segment, Symbol};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity, FnId, Lazy, ScopeId};
use crate::sema::fail::{Res, invalid};
use crate::sema::lookup::symbol;
use crate::sema::tree::{Expr, Node};
use crate::sema::types::{Kind, Ty};

/// The names in `std` that stand for files and chance. They have no model, and are stubs like any unknown type.
const OUTSIDE_WORLD: [&str; 9] = [
    "filesystem",
    "random_device",
    "default_random_engine",
    "mt19937",
    "mt19937_64",
    "bernoulli_distribution",
    "normal_distribution",
    "uniform_int_distribution",
    "uniform_real_distribution",
];

/// The integer type that a name hints at: `u8`, `int16`, `TickType_t`.
fn integer_named(name: &str) -> Builtin {
    let name = name.to_lowercase();
    let is_unsigned = name.starts_with('u')
        || ["uint", "_u", "tick", "size", "byte", "word", "time"].iter().any(|hint| name.contains(hint));
    let has = |bits: &str| name.trim_end_matches("_t").ends_with(bits);
    match (has("8") || name == "byte", has("16"), has("64"), is_unsigned) {
        (true, _, _, true) => Builtin::UnsignedChar,
        (true, ..) => Builtin::SignedChar,
        (_, true, _, true) => Builtin::UnsignedShort,
        (_, true, ..) => Builtin::Short,
        (_, _, true, true) => Builtin::UnsignedLongLong,
        (_, _, true, _) => Builtin::LongLong,
        (.., true) => Builtin::UnsignedInt,
        _ => Builtin::Int,
    }
}

impl Sema {
    /// The type for a path that names nothing.
    pub(crate) fn unknown_type(&mut self, path: &Path) -> Res<Entity> {
        let scope = self.qualifier(path)?;
        self.unknown_scope(scope, path.last())
    }

    /// The type for a segment that names nothing in `scope`.
    pub(crate) fn unknown_scope(&mut self, scope: Option<ScopeId>, segment: &Segment) -> Res<Entity> {
        let (name, span) = (symbol(&segment.name), segment.span);
        if let Some(duration) = scope.filter(|_| name == "duration").and_then(|scope| self.unknown_clock(scope, span)) {
            return Ok(duration);
        }
        let is_member =
            scope.is_some_and(|scope| self.class_of_scope(scope).is_some_and(|class| !self[class].is_unknown));
        let is_outside: bool = OUTSIDE_WORLD.contains(&name.as_str()) && self.may_infer(None, span);
        if !self.may_infer(scope, span) && !is_outside || is_member && self.mode.is_substituting {
            return self.undeclared(scope, name, &format!("using {name} = int;"), span);
        }
        let home = scope.unwrap_or(ScopeId::GLOBAL);
        if let Some(outer) = self.class_of_scope(home) {
            self.note(self.class_type(outer), Evidence::Class, span);
        }
        self.inference.names.insert(name);
        let ty = self.inferred_type(home, name, span);
        self.bind(home, name, Entity::Type(ty));
        Ok(Entity::Type(ty))
    }

    /// A new type, as the evidence of earlier rounds has it.
    pub(super) fn inferred_type(&mut self, home: ScopeId, name: Symbol, span: Span) -> Ty {
        let own: String = format!("{}{name}", self.prefix(home));
        let key: String = self.first_name(own.clone());
        if key != own {
            self.assume_alias(&own, &key, span);
        }
        let ty: Ty = self.aliased_type(&key).unwrap_or_else(|| self.new_type(key.clone(), home, name, span));
        self.inference.shared.insert(key, ty);
        ty
    }

    fn new_type(&mut self, key: String, home: ScopeId, name: Symbol, span: Span) -> Ty {
        let scalar = match self.inference.evidence.get(&key).map(|(evidence, _)| *evidence) {
            Some(Evidence::Truth) => Ty::BOOL,
            Some(Evidence::Integer) => Ty::builtin(integer_named(&name)),
            Some(Evidence::Float) => Ty::FLOAT,
            Some(Evidence::Enum) => self.inferred_enum(home, name),
            Some(Evidence::Pointer) => {
                let object =
                    self.inferred_type(home, format!("{}_object", name.trim_end_matches("_t")).as_str().into(), span);
                self.pointer_to(object)
            }
            Some(Evidence::Class) | None => {
                let class = self.new_class(name, ClassKey::Struct, home, span);
                self.make_unknown(class, key);
                return self.class_type(class);
            }
        };
        self.inference.scalars.push((key, scalar));
        scalar
    }

    pub(super) fn inferred_enum(&mut self, home: ScopeId, name: Symbol) -> Ty {
        let id = self.new_enum(name, home, false, Ty::INT);
        let ty = self.intern(Kind::Enum(id));
        self.inference.types.insert(ty, format!("{}{name}", self.prefix(home)));
        ty
    }

    fn make_unknown(&mut self, class: ClassId, key: String) {
        (self[class].is_unknown, self[class].is_library, self[class].state) = (true, false, Lazy::Done(Ok(())));
        self.bind(self[class].scope, self[class].name, Entity::Type(self.class_type(class)));
        self.inference.types.insert(self.class_type(class), key);
    }

    /// A class that is declared, but must be defined here.
    pub(crate) fn undefined_class(&mut self, class: ClassId, span: Span) -> Res<()> {
        let name = self.show(self.class_type(class));
        if !self.inference.is_enabled
            || self[class].is_library
            || self[class].instance_of.is_some()
            || self.mode.is_substituting
        {
            let broken = self
                .broken
                .get(&self[class].name)
                .filter(|_| !self[class].is_library && self[class].instance_of.is_none());
            return broken.map_or_else(|| invalid(span, format!("`{name}` is not defined")), |fail| Err(fail.clone()));
        }
        self.inference.evidence.insert(name.clone(), (Evidence::Class, Vec::new()));
        let ty: Ty = self.class_type(class);
        self.inference.shared.entry(name.clone()).or_insert(ty);
        self.make_unknown(class, name);
        Ok(())
    }

    pub(crate) fn is_inferred(&self, ty: Ty) -> bool {
        self.inference.types.contains_key(&ty.bare())
    }

    pub(super) fn is_unknown_class(&self, ty: Ty) -> bool {
        self.as_class(ty).is_some_and(|class| self[class].is_unknown)
    }

    pub(super) fn evidence_for(&self, ty: Ty) -> Option<Evidence> {
        Some(self.inference.evidence.get(self.inference.types.get(&ty.bare())?)?.0)
    }

    /// Notes a use of a type, if that is an unknown class.
    pub(super) fn note(&mut self, ty: Ty, evidence: Evidence, span: Span) {
        let Some(key) = self.inference.types.get(&ty.bare()).filter(|_| self.is_unknown_class(ty)).cloned() else {
            return;
        };
        let is_new = !self.inference.evidence.contains_key(&key);
        let (known, spans) = self.inference.evidence.entry(key).or_insert((evidence, Vec::new()));
        self.inference.is_stale |= (is_new || evidence > *known) && evidence != Evidence::Class;
        *known = evidence.max(*known);
        spans.push(span);
    }

    pub(crate) fn used_as_number(&mut self, ty: Ty, span: Span) {
        self.note(ty, Evidence::Integer, span);
    }

    pub(crate) fn used_as_class(&mut self, ty: Ty, span: Span) {
        self.note(ty, Evidence::Class, span);
    }

    pub(crate) fn used_as_enum(&mut self, ty: Ty, span: Span) {
        self.note(ty, Evidence::Enum, span);
    }

    pub(crate) fn used_as_pointer(&mut self, ty: Ty, span: Span) {
        self.note(ty, Evidence::Pointer, span);
    }

    /// Notes that a value of type `ty` stands where one of type `other` does.
    pub(crate) fn used_like(&mut self, ty: Ty, other: Ty, span: Span) {
        let evidence = match self.kind(other) {
            Kind::Bool => Some(Evidence::Truth),
            Kind::Enum(_) if self.is_inferred(other) => Some(Evidence::Enum),
            Kind::Int(_) | Kind::Enum(_) => Some(Evidence::Integer),
            Kind::Float(_) => Some(Evidence::Float),
            Kind::Null => Some(Evidence::Pointer),
            Kind::Array(..) => Some(Evidence::Class),
            _ => None,
        };
        evidence.into_iter().for_each(|evidence| self.note(ty, evidence, span));
    }

    /// Whether only an unknown class's unseen constructor or conversion function could do this conversion.
    pub(crate) fn converts_by_assumption(&self, from: &Expr, to: Ty) -> bool {
        let target = self.unreferenced(to);
        let takes_temporaries = !matches!(self.kind(to), Kind::Reference(_)) || target.is_const();
        let is_plain =
            |ty: Ty| self.as_class(ty).is_none_or(|class| self[class].is_unknown || self[class].name == "basic_string");
        let is_unknown = self.is_unknown_class(target) || self.is_unknown_class(from.ty);
        let is_source: bool =
            is_plain(from.ty) || self.as_class(from.ty).is_some_and(|class| self[class].name == "duration");
        is_unknown && takes_temporaries && is_plain(target) && is_source && from.ty.bare() != target.bare()
    }

    /// Whether an operator function has a parameter of an unknown class for an operand of a known type.
    pub(crate) fn only_fits_by_assumption(&self, function: FnId, operands: &[Expr]) -> bool {
        let Ok(signature) = &self[function].signature else { return false };
        let fits = |(&param, operand): (&Ty, &Expr)| self.converts_by_assumption(operand, param);
        self.list(signature.params).iter().zip(operands).any(fits)
    }

    /// An unknown class made from arguments, or a known type made from an unknown class.
    pub(crate) fn assumed_value(&mut self, ty: Ty, mut arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        if let [only] = &arguments[..] {
            if matches!(*only.node, Node::Undeclared(_)) {
                // Another use may have given it another type.
                let value: Expr = self.settle_like(only.clone(), Some(ty))?;
                let is_other: bool = value.ty.bare() != ty.bare() && self.as_class(value.ty).is_some();
                return if is_other { self.assumed_value(ty, vec![value], span) } else { Ok(value) };
            }
            if self.is_made_up(only.ty) || self.is_made_up(ty) && self.is_unknown_class(only.ty) {
                self.used_as_same(only.ty, ty);
            }
            self.used_like(ty, only.ty, span);
            self.used_like(only.ty, ty, span);
        } else {
            self.note(ty, Evidence::Class, span);
        }
        if !self.is_unknown_class(ty)
            && let Some(object) = arguments.pop()
        {
            let call = self.stub_operator(&format!("operator {}", self.show(ty.bare())), object, Vec::new(), span)?;
            return self.settle_like(call, Some(ty.bare()));
        }
        let message = format!("a new `{}` is taken to hold nothing of what it is made from", self.show(ty.bare()));
        let help = format!("add `declare = [\"struct {} {{ ... }};\"]` to the project file", self.show(ty.bare()));
        self.assume(Diagnostic::assumption("unknown-type", span, message).with_help(help));
        Ok(Expr::zero(ty, span).after(self.discard_all(arguments, span)?))
    }

    /// The error for a use that the definition of an unknown type would have to explain.
    pub(crate) fn needs_declaration<T>(&self, ty: Ty, what: &str, span: Span) -> Res<T> {
        let name = self.show(ty.bare());
        let help = format!(
            "add its header's folder to `include`, or `declare = [\"using {name} = ...;\"]` to the project file"
        );
        Err(Diagnostic::error("unknown-name", span, format!("{what} `{name}` needs its definition"))
            .with_help(help)
            .into())
    }

    pub(super) fn scalar_assumption(&self, name: &str, ty: Ty, span: Span) -> Diagnostic {
        let (taken, line) = match self.kind(ty) {
            Kind::Enum(_) => ("an enum".into(), format!("enum {name} {{ ... }};")),
            _ => (format!("`{}`", self.show(ty)), format!("using {name} = {};", self.show(ty))),
        };
        match name.strip_suffix("_result") {
            Some(function) => {
                Diagnostic::assumption("unknown-type", span, format!("`{function}` is taken to give {taken}"))
                    .with_help("to say otherwise, put its declaration in `declare` in the project file")
            }
            None => Diagnostic::assumption(
                "unknown-type",
                span,
                format!("the unknown type `{name}` is taken to be {taken}"),
            )
            .with_help(format!("to say otherwise, add `declare = [\"{line}\"]` to the project file")),
        }
    }

    /// The `duration` of an unknown class that `std::chrono` takes for a clock.
    fn unknown_clock(&mut self, scope: ScopeId, span: Span) -> Option<Entity> {
        let clock = self.class_of_scope(scope).filter(|&class| self[class].is_unknown)?;
        let Entity::Namespace(chrono) = self.lookup_std("chrono")? else { return None };
        let unit = self.own(chrono, "nanoseconds".into()).pop()?;
        self.note(self.class_type(clock), Evidence::Class, span);
        self.bind(scope, "duration".into(), unit.clone());
        let message =
            format!("the unknown clock `{}` is taken to count nanoseconds", self.show(self.class_type(clock)));
        self.assume(Diagnostic::assumption("unknown-type", self[clock].span, message));
        Some(unit)
    }
}
