//! Declaring functions, and joining the declarations of one function.

use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use crate::ast::{self, Access, Declarator, Init, Name, Specifiers, Symbol, TemplateParam, TypeKind};
use crate::sema::Sema;
use crate::sema::entity::{
    Definition, Entity, FnId, Function, FunctionSyntax, Head, Role, ScopeId, Template, TemplateId, TemplateKind,
};
use crate::sema::fail::{Res, invalid};
use crate::sema::lookup::{CONSTRUCTOR, DESTRUCTOR, Want, symbol};
use crate::sema::scope::ScopeKind;
use crate::sema::types::Signature;

/// The declaration, if it is written as that of a function.
pub(super) fn syntax_of(specifiers: &Specifiers, declarator: &Declarator) -> Option<Rc<FunctionSyntax>> {
    let TypeKind::Function(ty) = &*declarator.ty.kind else { return None };
    let (name, mut ty) = (declarator.name.as_ref()?.last().clone(), ty.clone());
    if let Name::Conversion(result) = &name.name {
        ty.result = result.clone();
    }
    Some(Rc::new(FunctionSyntax { specifiers: specifiers.clone(), declarator: declarator.clone(), name, ty }))
}

impl FunctionSyntax {
    pub(crate) fn role(&self) -> Role {
        match self.name.name {
            Name::Destructor(_) => Role::Destructor,
            Name::Conversion(_) => Role::Conversion,
            Name::Ident(_) if matches!(*self.ty.result.kind, TypeKind::Omitted) => Role::Constructor,
            _ => Role::Plain,
        }
    }

    fn symbol(&self) -> Symbol {
        if self.role() == Role::Constructor { CONSTRUCTOR.into() } else { symbol(&self.name.name) }
    }

    fn defines(&self) -> bool {
        matches!(self.declarator.init, Some(Init::Body(_) | Init::Default | Init::Delete))
    }

    /// Whether a call can have this many arguments.
    pub(crate) fn takes(&self, count: usize) -> bool {
        let is_pack = |param: &&ast::Param| matches!(*param.ty.kind, TypeKind::Pack(_));
        let params = &self.ty.params;
        let needed = params.iter().filter(|param| param.default.is_none() && !is_pack(param)).count();
        count >= needed && (count <= params.len() || self.ty.variadic || params.iter().any(|param| is_pack(&param)))
    }

    /// The template parameters that `auto` in its parameters stands for.
    fn invented_parameters(&self) -> Vec<TemplateParam> {
        fn has_auto(ty: &ast::Type) -> bool {
            use TypeKind::{Auto, Pack, Pointer, Reference, RvalueReference};
            match &*ty.kind {
                Pointer(inner) | Reference(inner) | RvalueReference(inner) | Pack(inner) => has_auto(inner),
                kind => matches!(kind, Auto),
            }
        }
        let generic = self.ty.params.iter().enumerate().filter(|(_, param)| has_auto(&param.ty));
        generic
            .map(|(position, param)| TemplateParam {
                name: Some(ast::Ident { name: Sema::invented_name(position), span: param.span }),
                kind: ast::TemplateParamKind::Type { concept: None, default: None },
                pack: matches!(*param.ty.kind, TypeKind::Pack(_)),
            })
            .collect()
    }
}

impl Sema {
    /// `head` is that of a template, or an empty one for an explicit specialisation.
    pub(crate) fn declare_function(
        &mut self,
        syntax: Rc<FunctionSyntax>,
        head: Option<Head>,
        access: Access,
    ) -> Res<()> {
        let qualifier = syntax.declarator.name.as_ref().map(|path| self.qualifier(path)).transpose()?.flatten();
        let around = self.class_of_scope(self.home());
        let in_instance = self.instance_around(self.home()).is_some();
        let is_friend = syntax.specifiers.is_friend;
        if is_friend && !syntax.defines() && (in_instance || qualifier.is_some() || syntax.name.args.is_some()) {
            return Ok(());
        }
        let home = match (qualifier, around) {
            (Some(target), _) => target,
            (None, Some(_)) if !is_friend => self.home(),
            (None, _) => self.namespace_around(self.scope),
        };
        if let Some(class) = self.class_of_scope(home) {
            self.complete(class, syntax.name.span)?;
        } else if syntax.role() != Role::Plain {
            return invalid(syntax.name.span, format!("`{}` has no result type", syntax.name.name));
        }
        let scope = match qualifier {
            Some(target) => self.reenter(target),
            None => self.snapshot(),
        };
        let specialises = head.as_ref().is_some_and(|head| head.params.is_empty());
        let may_repeat = qualifier.is_some() || self[home].is_namespace() && !(is_friend && in_instance);
        let known = if may_repeat { self.own(home, syntax.symbol()) } else { Vec::new() };
        let params: Vec<_> =
            head.iter().flat_map(|head| head.params.to_vec()).chain(syntax.invented_parameters()).collect();
        let (entity, is_new) = if params.is_empty() {
            let function = self.within(scope, |sema| sema.make_function(&syntax, home));
            match self.same_function(function, &known) {
                Some(first) if !specialises || self[first].class.is_some() && syntax.name.args.is_none() => {
                    (Entity::Function(self.redeclare(first, function)), false)
                }
                _ if specialises => {
                    return self.within(scope, |sema| sema.specialise_function(function, &syntax, home));
                }
                _ => (Entity::Function(function), true),
            }
        } else {
            let head = Head { params: params.into(), constraint: head.and_then(|head| head.constraint), scope };
            let (template, is_new) = self.declare_function_template(&syntax, head, home, &known)?;
            (Entity::Template(template), is_new)
        };
        let name = syntax.symbol();
        match (self.class_of_scope(home), around) {
            _ if !is_new => {}
            (Some(class), _) if qualifier.is_some() && !self[class].is_unknown => {
                let owner = self.show(self.class_type(class));
                return invalid(syntax.name.span, format!("this matches no `{}` of `{owner}`", syntax.name.name));
            }
            (Some(_), _) => self.within(home, |sema| sema.bind_function(name, entity.clone(), access)),
            (None, Some(class)) if in_instance => self[class].friends.push((name, entity.clone())),
            (None, _) => self.bind_with_linkage(home, name, entity.clone(), syntax.specifiers.is_static),
        }
        if self[self.scope].kind == ScopeKind::Block {
            self.bind(self.scope, name, entity);
        }
        Ok(())
    }

    /// Binds a function in the current scope, and lists it if that is a class.
    pub(crate) fn bind_function(&mut self, name: Symbol, entity: Entity, access: Access) {
        if let Some(class) = self.class_of_scope(self.scope) {
            self[class].methods.push((entity.clone(), access));
        }
        self.bind(self.scope, name, entity);
    }

    /// Resolves a declaration in the current scope, as a function that belongs to `home`.
    pub(crate) fn make_function(&mut self, syntax: &Rc<FunctionSyntax>, home: ScopeId) -> FnId {
        let (class, specifiers) = (self.class_of_scope(home), &syntax.specifiers);
        let allocates = matches!(syntax.name.name, Name::Operator("new" | "new[]" | "delete" | "delete[]"));
        let is_static = class.is_some() && (specifiers.is_static || allocates);
        let this = class.filter(|_| !is_static).map(|class| self.class_type(class).with(syntax.ty.cv.into()));
        let scope = self.new_scope(ScopeKind::Function { id: None, this }, self.scope);
        let resolved = self.within(scope, |sema| sema.resolve_signature(&syntax.ty));
        let written = resolved.as_ref().map(|(_, params)| params.written.clone()).unwrap_or_default();
        let params = written.iter().map(|&position| &syntax.ty.params[position]);
        let is_explicit = match &specifiers.explicit_if {
            Some(condition) => self.constant_truth(condition).unwrap_or(true),
            None => specifiers.is_explicit,
        };
        let signature = resolved.map(|(signature, _)| signature);
        self.add(Function {
            role: syntax.role(),
            class,
            declaration: Some((syntax.clone(), scope)),
            parameter_names: params.clone().map(|param| param.name.map(|name| name.name).unwrap_or_default()).collect(),
            defaults: params.map(|param| param.default.clone().map(|default| (default, scope))).collect(),
            definition: match syntax.declarator.init {
                Some(Init::Body(_)) => Definition::Written(syntax.clone(), self.scope),
                Some(Init::Default) => Definition::Defaulted,
                Some(Init::Delete) => Definition::Deleted,
                _ => Definition::Missing,
            },
            is_static,
            is_virtual: specifiers.is_virtual || syntax.declarator.is_override || syntax.declarator.is_final,
            is_pure: matches!(syntax.declarator.init, Some(Init::Pure)),
            is_explicit,
            ..Function::new(syntax.symbol(), signature, home, syntax.name.span)
        })
    }

    /// The function among `known` that `function` declares again.
    fn same_function(&self, function: FnId, known: &[Entity]) -> Option<FnId> {
        let functions = known.iter().filter_map(|entity| match entity {
            Entity::Function(other) if self[*other].home == self[function].home => Some(*other),
            _ => None,
        });
        let mut same = functions.filter(|&other| self.overrides(function, other));
        let both_resolved = |other: &FnId| self[*other].signature.is_ok() == self[function].signature.is_ok();
        let count = |id: FnId| self[id].declaration.as_ref().map(|(syntax, _)| syntax.ty.params.len());
        same.find(|other| {
            both_resolved(other) && (self[function].signature.is_ok() || count(*other) == count(function))
        })
    }

    /// Adds what a later declaration says to the first. The first definition stands, unless it is the library's.
    fn redeclare(&mut self, first: FnId, later: FnId) -> FnId {
        let definition = std::mem::replace(&mut self[later].definition, Definition::Deleted);
        let replaces = !self.sources.is_users(self[first].span) && self.sources.is_users(self[later].span);
        if !matches!(definition, Definition::Missing)
            && (replaces || matches!(self[first].definition, Definition::Missing))
        {
            self[first].definition = definition;
            if replaces {
                self[first].declaration = self[later].declaration.clone();
            }
            self[first].span = self[later].span;
        }
        let (names, defaults) = (self[later].parameter_names.clone(), self[later].defaults.clone());
        let first_function = &mut self[first];
        first_function.parameter_names.resize(names.len(), Symbol::default());
        first_function.defaults.resize(defaults.len(), None);
        for (own, name) in first_function.parameter_names.iter_mut().zip(names).filter(|(own, _)| own.is_empty()) {
            *own = name;
        }
        for (own, default) in first_function.defaults.iter_mut().zip(defaults).filter(|(own, _)| own.is_none()) {
            *own = default;
        }
        first
    }

    /// The template, and whether it is a new one.
    fn declare_function_template(
        &mut self,
        syntax: &Rc<FunctionSyntax>,
        head: Head,
        home: ScopeId,
        known: &[Entity],
    ) -> Res<(TemplateId, bool)> {
        let definition = syntax.defines().then(|| (head.clone(), syntax.clone()));
        let kind = TemplateKind::Function { declaration: syntax.clone(), definition: definition.clone() };
        let template = self.add(Template::new(syntax.symbol(), kind, head.clone(), home, syntax.name.span));
        let mut same = Vec::new();
        for entity in known {
            if let Entity::Template(other) = *entity
                && let TemplateKind::Function { declaration, definition: earlier } = self[other].kind.clone()
                && (earlier.is_none() || definition.is_none())
                && self[other].head.params.len() == head.params.len()
                && declaration.ty.params.len() == syntax.ty.params.len()
                && (declaration.ty.cv, declaration.ty.ref_qualifier) == (syntax.ty.cv, syntax.ty.ref_qualifier)
                && let (Ok(own), Ok(pattern)) = (self.pattern(template), self.pattern(other))
                && own == pattern
            {
                same.push((other, declaration));
            }
        }
        if same.len() > 1 {
            let spelling = |syntax: &FunctionSyntax| -> Option<String> {
                Some(self.sources.text(syntax.ty.result.span)?.split_whitespace().collect())
            };
            same.retain(|(_, declaration)| spelling(declaration) == spelling(syntax));
            if same.len() != 1 {
                return crate::sema::fail::refuse(syntax.name.span, "a definition that fits several declarations");
            }
        }
        let Some((first, _)) = same.pop() else { return Ok((template, true)) };
        if let TemplateKind::Function { definition: own @ None, .. } = &mut self[first].kind {
            *own = definition;
        }
        self[first].other_heads.push(head);
        Ok((first, false))
    }

    /// Gives the instance that `template <> void f(int) {}` names the definition of `function`.
    fn specialise_function(&mut self, function: FnId, syntax: &FunctionSyntax, home: ScopeId) -> Res<()> {
        let signature: Signature = self[function].signature.clone()?;
        let found = self.lookup_in(home, syntax.symbol(), Want::Any, syntax.name.span)?;
        let explicit = syntax.name.args.as_ref().map(|args| self.written_arguments(args)).transpose()?;
        let templates: Vec<_> = found.into_iter().filter(|entity| matches!(entity, Entity::Template(_))).collect();
        let Some(instance) = self.function_of_type(&templates, explicit.as_deref(), signature)? else {
            return invalid(syntax.name.span, format!("this specialises no template `{}`", syntax.name.name));
        };
        self[instance].definition = self[function].definition.clone();
        self[function].definition = Definition::Deleted;
        Ok(())
    }

    /// If a declaration that does not parse looks like that of a function, binds one that refuses every call. Otherwise
    /// an overload, an overrider or a constructor would be missed in silence.
    pub(super) fn declare_unparsed(&mut self, diagnostic: &Diagnostic, names: &[Symbol], span: Span, access: Access) {
        let Some((head, _)) = self.sources.text(span).and_then(|text| text.split_once('(')) else { return };
        let Some((name, before)) = names
            .iter()
            .find_map(|name| Some((*name, head.trim_end().strip_suffix(name.as_str())?)))
            .filter(|_| !head.contains(['{', '=']))
        else {
            return;
        };
        if before.ends_with(|last: char| last.is_alphanumeric() || "_:".contains(last))
            || !name.contains(char::is_lowercase) && name.len() > 2
        {
            return;
        }
        let class = self.class_of_scope(self.scope);
        let (name, role) = match class.filter(|&class| self[class].name == name) {
            Some(_) if before.ends_with('~') => (DESTRUCTOR.into(), Role::Destructor),
            Some(_) => (CONSTRUCTOR.into(), Role::Constructor),
            None => (name, Role::Plain),
        };
        let function =
            self.add(Function { role, class, ..Function::new(name, Err(diagnostic.clone().into()), self.scope, span) });
        self.bind_function(name, Entity::Function(function), access);
    }
}
