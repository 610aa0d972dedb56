//! Partial code: what a missing header would have declared is inferred from its uses.
//!
//! An unknown type starts as a class without members. Each use leaves [`Evidence`]; if that shows the type to be a
//! number, an enum or a pointer, the whole program is resolved again with that knowledge.

mod alias;
mod calls;
mod ignore;
mod list;
mod types;
mod values;

use std::collections::{BTreeSet, HashMap, HashSet};

use scpp_core::Diagnostic;
use scpp_core::source::Span;
use wildmatch::WildMatch;

use super::Sema;
use super::entity::{ClassId, Definition, FnId, Role, ScopeId, VarId};
use super::fail::{Fail, Res};
use super::tree::Expr;
use super::types::Ty;
use crate::ast::Symbol;

/// An expression whose type waits for its context.
#[derive(Clone, Debug)]
pub(crate) enum Undeclared {
    /// A call without effect, with the effects of its arguments.
    Ignored(Expr),
    /// A name in a scope, perhaps as a member of an object.
    Name(Unknown),
    Call(Unknown, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub name: Symbol,
    /// Its qualifier or its object's class.
    pub scope: Option<ScopeId>,
    pub object: Option<Expr>,
}

/// What a use says about an unknown type. Later ones outweigh earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Truth,
    Enum,
    Integer,
    Float,
    Pointer,
    Class,
}

/// What is known about undeclared things.
#[derive(Debug, Default)]
pub(crate) struct Inference {
    /// Some header is missing, so an unknown name need not be a mistake.
    pub is_enabled: bool,
    ignore: Vec<WildMatch>,
    /// By the qualified name of the type, with the places that bear on it. This outlasts a round.
    evidence: HashMap<String, (Evidence, Vec<Span>)>,
    /// For a name that has turned out to mean the same type as another, that other. This outlasts a round too.
    aliases: HashMap<String, String>,
    /// The type of each name that others are aliases of.
    shared: HashMap<String, Ty>,
    /// The names that are spelt like constants, but are assigned to. This outlasts a round too.
    registers: HashSet<Symbol>,
    /// The locals that the code so far has given no value.
    unset: HashSet<VarId>,
    /// The unknown types that the source names.
    names: HashSet<Symbol>,
    /// The evidence has changed what a type is.
    is_stale: bool,
    /// The inferred classes and enums, with their qualified names.
    types: HashMap<Ty, String>,
    /// The types that were inferred to be scalars: the name, and what it was taken for.
    scalars: Vec<(String, Ty)>,
    /// The results of each undeclared function that has been used: one, unless its uses want types that do not mix.
    results: HashMap<(ScopeId, Symbol), Vec<Ty>>,
    /// The assumption behind each constant that has been given a value.
    constants: HashMap<Ty, Diagnostic>,
    /// The enum for the constants with each prefix.
    families: HashMap<String, Ty>,
    /// The variables that no source declares.
    variables: HashSet<VarId>,
    /// The callees whose calls have no effect.
    ignored: BTreeSet<String>,
    /// Classes whose fields the core has seen.
    sealed: HashSet<ClassId>,
    /// Assumptions, each with the function that rests on it.
    notes: Vec<(Option<FnId>, Diagnostic)>,
    /// The functions that the core has asked about, and the spans of their bodies.
    asked: HashSet<FnId>,
    asked_bodies: Vec<Span>,
    /// The functions that resolved code calls, while uses are being collected.
    reached: Option<Vec<FnId>>,
}

impl Inference {
    pub(crate) fn new(is_enabled: bool, ignore: &[String]) -> Self {
        Inference { is_enabled, ignore: ignore.iter().map(|glob| WildMatch::new(glob)).collect(), ..Self::default() }
    }

    pub(crate) fn reach(&mut self, function: FnId) {
        self.reached.iter_mut().for_each(|reached| reached.push(function));
    }

    pub(crate) fn declared_without_value(&mut self, variable: VarId) {
        self.unset.extend(self.is_enabled.then_some(variable));
    }

    pub(crate) fn seal(&mut self, class: ClassId) {
        self.sealed.insert(class);
    }
}

impl Sema {
    /// Resolves the code of the source files and all that it calls, to see how unknown things are used. If that
    /// changes some type, gives what a new round starts from.
    pub(crate) fn collect_evidence(&mut self, is_source: impl Fn(Span) -> bool) -> Option<Inference> {
        if !self.inference.is_enabled {
            return None;
        }
        let is_root = |function: &FnId| {
            matches!(self[*function].definition, Definition::Written(..)) && is_source(self[*function].span)
        };
        let roots: Vec<_> = self.all_functions().filter(is_root).collect();
        let (mut pending, mut classes): (Vec<_>, _) = (roots.iter().rev().copied().collect(), HashSet::new());
        for class in roots.iter().filter_map(|&root| self[root].class).collect::<Vec<_>>() {
            for class in [class].into_iter().chain(self.all_bases(class)).filter(|&class| classes.insert(class)) {
                self.declare_implicit_members(class);
                pending.extend(self.own_methods(class));
            }
        }
        // Any class may turn out to be a collaborator, which is built by its constructor.
        let builds = |&function: &FnId| {
            let own = &self[function];
            own.role == Role::Constructor
                && matches!(own.definition, Definition::Written(..))
                && self.sources.is_users(own.span)
        };
        pending.splice(..0, self.all_functions().filter(builds).collect::<Vec<FnId>>());
        let mut seen = HashSet::new();
        self.inference.reached = Some(Vec::new());
        for global in self.globals.clone() {
            if self.is_unknown_class(self.innermost(self[global].ty)) {
                self.resolve_global(global).ok();
            }
        }
        pending.extend(self.inference.reached.take().unwrap_or_default());
        while let Some(function) = pending.pop() {
            // A template of the library may call the user's code, as `make_shared` does.
            let is_followed: bool = self.sources.is_users(self[function].span) || self[function].instance_of.is_some();
            if is_followed && seen.insert(function) {
                if let Some(class) = self[function].class.filter(|_| self[function].role == Role::Constructor) {
                    pending.extend(self.virtual_methods(class));
                }
                self.inference.reached = Some(Vec::new());
                self.function_body(function).ok();
                pending.extend(self.inference.reached.take().unwrap_or_default());
            }
        }
        let Inference { is_stale, evidence, aliases, registers, ignore, .. } = &self.inference;
        is_stale.then(|| Inference {
            is_enabled: true,
            evidence: evidence.clone(),
            aliases: aliases.clone(),
            registers: registers.clone(),
            ignore: ignore.clone(),
            ..Inference::default()
        })
    }

    /// Whether something that is not declared in `scope` may be inferred here.
    fn may_infer(&self, scope: Option<ScopeId>, span: Span) -> bool {
        let is_open = scope.is_none_or(|scope| match self.class_of_scope(scope) {
            Some(class) => self.unknown_part(class).is_some(),
            None => !self.prefix(scope).starts_with("std::"),
        });
        // A template of the library may use the operators of an unknown class.
        let is_member: bool = scope
            .and_then(|scope: ScopeId| self.class_of_scope(scope))
            .is_some_and(|class: ClassId| self[class].is_unknown);
        self.inference.is_enabled && is_open && (self.sources.is_users(span) || is_member && !self.mode.is_substituting)
    }

    /// The class itself or its first base that is unknown, or is an object that a built-in header knows in part.
    fn unknown_part(&self, class: ClassId) -> Option<ClassId> {
        [class]
            .into_iter()
            .chain(self.all_bases(class))
            .find(|&own| self[own].is_unknown || self[own].has_attribute("object"))
    }

    /// The error for a name that is not declared and cannot be inferred.
    fn undeclared<T>(&self, scope: Option<ScopeId>, name: Symbol, example: &str, span: Span) -> Res<T> {
        let prefix = scope.map(|scope| self.prefix(scope)).unwrap_or_default();
        if self.mode.is_substituting && scope.is_some() {
            return super::fail::invalid(span, format!("`{prefix}{name}` is not declared"));
        }
        if let Some(fail) = self.broken.get(&name).filter(|_| !prefix.starts_with("std::")) {
            let diagnostic = fail.diagnostic(span).with_related(span, format!("`{name}` is needed here"));
            return Err(diagnostic.into());
        }
        let scopes: Vec<_> = scope.map_or_else(|| self.ancestors(self.scope).collect(), |scope| vec![scope]);
        let mut known: Vec<_> =
            scopes.iter().flat_map(|&scope| self[scope].names.keys()).map(|name| name.as_str()).collect();
        known.sort_unstable();
        let help = match scpp_core::closest(&name, known).filter(|_| !self.mode.is_substituting) {
            _ if prefix.starts_with("std::") => {
                "the built-in headers have no model of it; stub the function that uses it".into()
            }
            Some(other) if other != name => {
                format!("there is `{other}`; or add `declare = [\"{example}\"]` to the project file")
            }
            _ if scope.is_some_and(|scope| self.class_of_scope(scope).is_some()) => {
                "check the class's definition".into()
            }
            _ => format!("add its header's folder to `include`, or `declare = [\"{example}\"]` to the project file"),
        };
        let diagnostic =
            Diagnostic::error("unknown-name", span, format!("`{prefix}{name}` is not declared")).with_help(help);
        Err(Fail::Invalid(diagnostic.into()))
    }

    /// Notes an assumption, which is reported if the function here is part of the model.
    pub(crate) fn assume(&mut self, assumption: Diagnostic) {
        if !self.mode.is_unevaluated {
            self.inference.notes.push((self.current_function(), assumption));
        }
    }

    /// Notes that a function is part of the model.
    pub(crate) fn note_asked(&mut self, function: FnId) {
        if self.inference.asked.insert(function)
            && let Definition::Written(syntax, _) = &self[function].definition
            && let Some(crate::ast::Init::Body(body)) = &syntax.declarator.init
        {
            self.inference.asked_bodies.push(body.span);
        }
    }

    /// Takes the assumptions that the model rests on.
    pub(crate) fn take_assumptions(&mut self) -> Vec<Diagnostic> {
        let Inference { notes, asked, .. } = &mut self.inference;
        let is_due = |(function, _): &mut (Option<FnId>, _)| function.is_none_or(|function| asked.contains(&function));
        let mut all: Vec<_> = notes.extract_if(.., is_due).map(|(_, note)| note).collect();
        for (name, ty) in std::mem::take(&mut self.inference.scalars) {
            let spans = self.inference.evidence.get(&name).map(|(_, spans)| &spans[..]).unwrap_or_default();
            let is_asked = |span: &&Span| {
                self.inference.asked_bodies.iter().any(|body| body.to(**span) == *body && body.file == span.file)
            };
            match spans.iter().find(is_asked) {
                Some(&span) => all.push(self.scalar_assumption(&name, ty, span)),
                None => self.inference.scalars.push((name, ty)),
            }
        }
        let mut seen = HashSet::new();
        all.retain(|note| seen.insert(note.message.clone()));
        all
    }

    /// Resolves text in which an unknown name is a mistake.
    pub(crate) fn without_inference<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let was_enabled = std::mem::take(&mut self.inference.is_enabled);
        let result = run(self);
        self.inference.is_enabled = was_enabled;
        result
    }
}
