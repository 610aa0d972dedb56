//! Types and names as a compiler takes them, from any scope. Some have no such spelling, as a lambda's type has none.

use crate::ast::{RefQualifier, Symbol};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity, FnId, Role, ScopeId};
use crate::sema::scope::ScopeKind;
use crate::sema::types::{Cv, Kind, Signature, Ty};

impl Sema {
    /// A type, in a form that can stand before a name.
    pub(super) fn spell(&self, ty: Ty) -> Option<String> {
        let text: String = match self.kind(ty) {
            Kind::Void | Kind::Bool | Kind::Int(_) | Kind::Float(_) => self.show(ty.bare()),
            Kind::Null => "decltype(nullptr)".into(),
            Kind::Pointer(inner) => return Some(format!("{}*{}", self.spell(inner)?, qualifiers(ty.cv))),
            Kind::Reference(inner) => format!("{}&", self.spell(inner)?),
            Kind::RvalueReference(inner) => format!("{}&&", self.spell(inner)?),
            Kind::Array(element, length) => {
                let length: String = length.map(|length| self.show(length)).unwrap_or_default();
                format!("scpp_test::Is<{}[{length}]>", self.spell(element)?)
            }
            Kind::Function(signature) => {
                let (result, parameters) = (self.spell(signature.result)?, self.spell_parameters(signature, false)?);
                format!("scpp_test::Is<{result}{parameters}>")
            }
            Kind::MemberPointer(class, member) => {
                format!("scpp_test::Is<{} ({}::*)>", self.spell(member)?, self.spell(class)?)
            }
            Kind::Class(class) => self.spell_class(class)?,
            Kind::Enum(id) => self.qualify(self[id].home, self[id].name)?,
            Kind::Template(template) => self.qualify(self[template].home, self[template].name)?,
            Kind::Value(of, value) => match self.kind(of) {
                Kind::Enum(_) => format!("{}({value})", self.spell(of.bare())?),
                Kind::Bool | Kind::Int(_) => self.show(ty),
                _ => return None,
            },
            Kind::Pack(items) => self.spell_all(&self.list(items))?,
            _ => return None,
        };
        Some(if ty.cv == Cv::NONE { text } else { format!("{} {text}", qualifiers(ty.cv).trim_start()) })
    }

    pub(super) fn spell_all(&self, types: &[Ty]) -> Option<String> {
        let spelt: Vec<String> = types.iter().map(|&ty| self.spell(ty)).collect::<Option<_>>()?;
        Some(spelt.into_iter().filter(|text| !text.is_empty()).collect::<Vec<String>>().join(", "))
    }

    pub(super) fn spell_class(&self, class: ClassId) -> Option<String> {
        let own = &self[class];
        // The real library has other inner names than the built-in one, but the same aliases.
        if own.is_library && own.name.starts_with("__") && own.home != ScopeId::GLOBAL {
            let is_alias = |entity: &Entity| matches!(*entity, Entity::Type(ty) if ty == own.ty);
            let names = self[own.home].names.iter().filter(|(_, all)| all.iter().any(|one| is_alias(&one.entity)));
            return self.qualify(own.home, names.map(|(name, _)| *name).filter(|name| !name.starts_with("__")).min()?);
        }
        let name: String = self.qualify(own.home, own.name)?;
        match own.instance_of {
            Some((_, arguments)) => Some(format!("{name}<{}>", self.spell_all(&self.list(arguments))?)),
            None => Some(name),
        }
    }

    /// `::a::B::name`, for a member of a namespace or a class.
    pub(super) fn qualify(&self, home: ScopeId, name: Symbol) -> Option<String> {
        let mut text: String = Some(format!("::{name}")).filter(|_| !name.is_empty())?;
        for scope in self.ancestors(home) {
            match self[scope].kind {
                ScopeKind::Namespace { name: Some(name), is_inline: false } => text = format!("::{name}{text}"),
                ScopeKind::Class(class) => return Some(self.spell_class(class)? + &text),
                ScopeKind::Function { .. } => return None,
                _ => {}
            }
        }
        Some(text)
    }

    /// `(int a0, bool a1) const`, with or without the names.
    pub(super) fn spell_parameters(&self, signature: Signature, are_named: bool) -> Option<String> {
        let mut parameters: Vec<String> = Vec::new();
        for (position, &ty) in self.list(signature.params).iter().enumerate() {
            parameters.push(if are_named { format!("{} a{position}", self.spell(ty)?) } else { self.spell(ty)? });
        }
        parameters.extend(signature.variadic.then(|| "...".into()));
        let reference: &str = match signature.ref_qualifier {
            Some(RefQualifier::Lvalue) => "&",
            Some(RefQualifier::Rvalue) => "&&",
            None => "",
        };
        Some(format!("({}){}{reference}", parameters.join(", "), qualifiers(signature.cv)))
    }

    /// The name of a function within its class or namespace.
    pub(super) fn spell_name(&self, function: FnId) -> Option<String> {
        match (self[function].role, &self[function].signature) {
            (Role::Conversion, Ok(signature)) => Some(format!("operator {}", self.spell(signature.result)?)),
            _ => Some(self.plain_name(function)),
        }
    }

    /// The head of a definition of a function, with `prefix` before its name.
    pub(super) fn spell_head(&mut self, function: FnId, prefix: &str) -> Option<String> {
        let signature: Signature = self.signature(function).ok()?;
        let role: Role = self[function].role;
        let exceptions: &str = match (role, self.is_noexcept(function)) {
            (Role::Destructor, false) => " noexcept(false)",
            (_, true) => " noexcept",
            (_, false) => "",
        };
        let (name, parameters) = (self.spell_name(function)?, self.spell_parameters(signature, true)?);
        let head: String = format!("{prefix}{name}{parameters}{exceptions}");
        Some(if role == Role::Plain { format!("auto {head} -> {}", self.spell(signature.result)?) } else { head })
    }

    /// Puts a declaration into the namespace of a scope.
    pub(super) fn in_namespace(&self, scope: ScopeId, text: String) -> String {
        let around = self.ancestors(scope).filter(|&scope| scope != ScopeId::GLOBAL);
        around.fold(text, |text, scope| match self[scope].kind {
            ScopeKind::Namespace { name: Some(name), is_inline } => {
                format!("{}namespace {name} {{\n{text}\n}}", if is_inline { "inline " } else { "" })
            }
            ScopeKind::Namespace { name: None, .. } => format!("namespace {{\n{text}\n}}"),
            _ => text,
        })
    }
}

/// ` const volatile`, or a part of that.
pub(super) fn qualifiers(cv: Cv) -> String {
    let words: [(bool, &str); 2] =
        [(cv.contains(Cv::CONST), " const"), (cv.without(Cv::CONST) != Cv::NONE, " volatile")];
    words.into_iter().filter_map(|(is_there, word)| is_there.then_some(word)).collect()
}
