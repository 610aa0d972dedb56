//! Declares what was inferred for missing headers, so that a compiler takes the sources as the model has.

use indexmap::{IndexMap, IndexSet};
use scpp_core::gli::Answer;

use super::{Writer, block, literal};
use crate::ast::Symbol;
use crate::sema::entity::{ClassId, Entity, EnumId, FnId, ScopeId};
use crate::sema::types::{Kind, Ty};

impl Writer<'_> {
    pub(super) fn inferred_declarations(&mut self) -> String {
        let namespaces: Vec<ScopeId> =
            self.sema.all_scopes().filter(|&scope| self.sema[scope].is_namespace()).collect();
        let (mut lines, mut classes): (Vec<String>, IndexSet<ClassId>) = Default::default();
        for &scope in &namespaces {
            let text: String = self.inferred_type_names(scope).join("\n");
            lines.extend((!text.is_empty()).then(|| self.sema.in_namespace(scope, text)));
        }
        for ty in self.sema.inferred_types() {
            self.order_classes(ty, &mut classes, 0);
        }
        for class in classes {
            let definition: String = self.unknown_class(class);
            lines.push(self.sema.in_namespace(self.sema[class].home, definition));
        }
        for &scope in &namespaces {
            let text: String = self.inferred_values(scope).join("\n");
            lines.extend((!text.is_empty()).then(|| self.sema.in_namespace(scope, text)));
        }
        lines.extend(self.ignored_names());
        let has_unknown_base =
            |class: ClassId| self.sema[class].bases.iter().any(|base| self.sema[base.class].is_unknown);
        if self.sema.all_classes().any(has_unknown_base) {
            lines.push("// An inferred base has no virtual methods.\n#define override".into());
        }
        lines.join("\n")
    }

    /// Whether a type can be named before the user's sources.
    fn is_early(&self, ty: Ty) -> bool {
        match self.sema.kind(ty) {
            _ if self.sema.is_inferred(ty) => true,
            Kind::Class(class) => {
                let arguments =
                    self.sema[class].instance_of.iter().flat_map(|&(_, list)| self.sema.list(list).to_vec());
                self.sema[class].is_library && { arguments }.all(|argument| self.is_early(argument))
            }
            Kind::Enum(_) => false,
            _ => self.sema.parts(ty).into_iter().all(|part| self.is_early(part)),
        }
    }

    fn spell_early(&self, ty: Ty, otherwise: &str) -> String {
        self.sema.spell(ty).filter(|_| self.is_early(ty)).unwrap_or_else(|| otherwise.into())
    }

    /// The classes, enums and aliases of a scope. Its classes are defined later.
    fn inferred_type_names(&self, scope: ScopeId) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for ty in self.sema.inferred_types() {
            match self.sema.kind(ty) {
                Kind::Class(class) if self.sema[class].home == scope => {
                    lines.push(format!("struct {};", self.sema[class].name))
                }
                Kind::Enum(id) if self.sema[id].home == scope => lines.push(self.unknown_enum(id)),
                _ => {}
            }
        }
        for (name, entity) in self.sema.inferred_names(scope) {
            if let Entity::Type(ty) = entity {
                lines.push(format!("using {name} = {};", self.spell_early(ty, "int")));
            }
        }
        lines
    }

    /// An enum with the constants that the code qualifies with it. It is scoped only if another has one of their names.
    fn unknown_enum(&self, id: EnumId) -> String {
        let own = &self.sema[id];
        let names: Vec<Symbol> = self.sema.inferred_names(own.scope).into_iter().map(|(name, _)| name).collect();
        let clashes = |other: Ty| matches!(self.sema.kind(other), Kind::Enum(other) if other != id && self.sema[other].enumerators.iter().any(|(name, _)| names.contains(name)));
        let key: &str = if self.sema.inferred_types().into_iter().any(clashes) { "enum class" } else { "enum" };
        let enumerators = own.enumerators.iter().filter(|(name, _)| names.contains(name));
        let list: Vec<String> = enumerators.map(|(name, value)| format!("{name} = {value}")).collect();
        format!("{key} {} : int {{{}}};", own.name, list.join(", "))
    }

    /// Adds the outermost unknown class that a type needs, after those that this needs.
    fn order_classes(&self, ty: Ty, ordered: &mut IndexSet<ClassId>, depth: u32) {
        let home: ScopeId = match self.sema.kind(self.sema.innermost(ty)) {
            Kind::Class(class) => self.sema[class].scope,
            Kind::Enum(id) => self.sema[id].home,
            _ => return,
        };
        let outermost = self.sema.ancestors(home).filter_map(|scope| self.sema.class_of_scope(scope)).last();
        let Some(class) = outermost.filter(|&class| self.sema[class].is_unknown && !ordered.contains(&class)) else {
            return;
        };
        let fields = self.sema[class].fields.iter().filter_map(|field| field.ty.clone().ok());
        let methods = self.sema.own_methods(class).into_iter();
        let results = methods.filter_map(|method| Some(self.sema[method].signature.as_ref().ok()?.result));
        for needed in fields.chain(results).filter(|_| depth < 3) {
            self.order_classes(needed, ordered, depth + 1);
        }
        ordered.insert(class);
    }

    fn unknown_class(&mut self, class: ClassId) -> String {
        let (name, scope): (Symbol, ScopeId) = (self.sema[class].name, self.sema[class].scope);
        let mut members: Vec<String> = self.inferred_type_names(scope);
        for inner in self.sema.inferred_types() {
            if let Some(inner) = self.sema.as_class(inner).filter(|&inner| self.sema[inner].home == scope) {
                members.push(self.unknown_class(inner));
            }
        }
        let fields = self.sema[class].fields.iter().filter_map(|field| Some((field.name, field.ty.clone().ok()?)));
        members.extend(fields.map(|(name, ty)| format!("{} {name}{{}};", self.spell_early(ty, "int"))));
        if self.sema[class].fields.is_empty() || self.is_object(class) {
            members.push(format!("template <class... A> {name}(const A&...) {{}}"));
        }
        members.extend(self.inferred_values(scope));
        let ignored = self.sema.ignored_callees().filter_map(|callee| Some(callee.rsplit_once(['.', ':'])?.1));
        let is_free = |own: &&str| self.sema.own_methods(class).iter().all(|&method| self.sema[method].name != *own);
        let ignored: IndexSet<&str> = ignored.filter(is_free).collect();
        members.extend(ignored.into_iter().map(|own| format!("static inline const scpp_test::Ignored {own};")));
        block(&format!("struct {name}"), &members) + ";"
    }

    /// The constants, variables and functions of a scope.
    fn inferred_values(&mut self, scope: ScopeId) -> Vec<String> {
        let is_member: bool = !self.sema[scope].is_namespace();
        let declare = |(name, entity): (Symbol, Entity)| match entity {
            Entity::Constant(term) => Some(format!("static constexpr auto {name} = {};", self.sema.spell(term)?)),
            Entity::Variable(variable) => {
                let storage: &str = if is_member { "static" } else { "extern" };
                Some(format!("{storage} {} {name};", self.spell_early(self.sema[variable].ty, "int")))
            }
            Entity::Function(function) => self.unknown_function(function),
            _ => None,
        };
        self.sema.inferred_names(scope).into_iter().filter_map(declare).collect()
    }

    /// One template for all overloads, since the types of their arguments may not be declared yet.
    fn unknown_function(&self, function: FnId) -> Option<String> {
        let own = &self.sema[function];
        let (name, signature) = (own.name, own.signature.clone().ok()?);
        let overloads: Vec<FnId> = self
            .sema
            .all_functions()
            .filter(|&other| (self.sema[other].home, self.sema[other].name) == (own.home, name))
            .collect();
        let mut results = overloads.iter().filter_map(|&other| Some(self.sema[other].signature.as_ref().ok()?.result));
        let result: String =
            self.spell_early(results.find(|ty| !ty.is_void()).unwrap_or(Ty::VOID), "scpp_test::Deferred");
        let (parameters, arguments): (&str, &str) =
            match (name.starts_with("operator"), self.sema.list(signature.params).len()) {
                (true, 0) => ("", ""),
                (true, 1) => ("auto&& argument", ", argument"),
                _ => ("auto&&... arguments", ", arguments..."),
            };
        let object: &str = if own.receiver().is_some() { "this" } else { "\"GlobalNamespace\"" };
        let stub = self.rig.stubs.iter().find(|stub| overloads.contains(&stub.call.function));
        let answer: String = match stub.map(|stub| (&stub.answer, self.method(&stub.call))) {
            Some((Answer::Scripted, method)) => format!("scpp_test::inferred<{result}>({object}, {method}{arguments})"),
            Some((Answer::Clock, _)) => format!("static_cast<{result}>(scpp_test::now())"),
            Some(_) => format!("scpp_test::zero<{result}>()"),
            None => format!("scpp_test::unexpected<{result}>({})", literal(&name)),
        };
        let head: String = match (own.class, own.receiver()) {
            _ if name.starts_with("operator ") => format!("{name}() const"),
            (_, Some(_)) => format!("{result} {name}({parameters}) const"),
            (Some(_), _) => format!("static {result} {name}({parameters})"),
            _ => format!("{result} {name}({parameters})"),
        };
        Some(format!("{head} {{ return {answer}; }}"))
    }

    /// Stand-ins for the callees without effect that nothing declares.
    fn ignored_names(&self) -> Vec<String> {
        let is_bound =
            |name: &str| self.sema.all_scopes().any(|scope| self.sema[scope].names.contains_key(&name.into()));
        let is_namespace = |name: &str| {
            let mut meanings = self.sema[ScopeId::GLOBAL].names.get(&name.into()).into_iter().flatten();
            meanings.all(|entry| matches!(entry.entity, Entity::Namespace(_)))
        };
        let (mut lines, mut objects): (Vec<String>, IndexMap<&str, String>) = Default::default();
        for callee in self.sema.ignored_callees() {
            let last: &str = callee.rsplit(['.', ':']).next().unwrap_or(callee);
            let declaration: String = format!("const scpp_test::Ignored {last};");
            match (callee.split_once('.'), callee.rsplit_once("::")) {
                (Some((object, member)), None) if member == last && !object.is_empty() && !is_bound(object) => {
                    *objects.entry(object).or_default() += &format!(" {declaration}");
                }
                (None, Some((namespace, _))) if !is_bound(last) && namespace.split("::").take(1).all(is_namespace) => {
                    lines.push(format!("namespace {namespace} {{ {declaration} }}"));
                }
                (None, None) if !is_bound(last) => lines.push(declaration),
                _ => {}
            }
        }
        lines.extend(objects.into_iter().map(|(object, members)| format!("static struct {{{members} }} {object};")));
        lines
    }
}
