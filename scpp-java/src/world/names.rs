//! From the names of types to types.

use super::{Scope, World};
use crate::syntax::Syntax;
use crate::types::{ClassId, OBJECT, Primitive, Ty, TypeVariableId};

impl World {
    pub(crate) fn resolve(&mut self, syntax: &Syntax, scope: &Scope) -> Ty {
        self.try_resolve(syntax, scope).unwrap_or_else(|| Ty::Missing(syntax.text().into()))
    }

    /// A type, with the brackets that follow a name.
    pub(crate) fn resolve_declared(&mut self, ty: &Syntax, declarator: &Syntax, scope: &Scope) -> Ty {
        with_dimensions(self.resolve(ty, scope), declarator)
    }

    /// The type that some syntax names. It may have been parsed as an expression.
    pub(crate) fn try_resolve(&mut self, syntax: &Syntax, scope: &Scope) -> Option<Ty> {
        match syntax.kind() {
            "void_type" => Some(Ty::Void),
            "integral_type" | "floating_point_type" | "boolean_type" => Primitive::ALL
                .iter()
                .find(|(_, keyword, _)| *keyword == syntax.text())
                .map(|found| Ty::Primitive(found.0)),
            "type_identifier" | "identifier" => self.find_type(syntax.text(), scope),
            "scoped_type_identifier" | "field_access" => {
                let (left, name) = (syntax.first().ok()?, syntax.last().ok()?.text());
                match self.try_resolve(left, scope) {
                    Some(outer) => self.member_class(outer.class()?, name),
                    None if left.text().len() < 256 => {
                        self.top_level(&left.text().split_whitespace().collect::<String>(), name)
                    }
                    None => None,
                }
                .map(Ty::raw)
            }
            "generic_type" => {
                let class = self.try_resolve(syntax.first().ok()?, scope)?.class()?;
                Some(Ty::Class(
                    class,
                    syntax.last().ok()?.parts().map(|argument| self.resolve(argument, scope)).collect(),
                ))
            }
            "array_type" => Some(self.resolve_declared(syntax.field("element")?, syntax, scope)),
            "annotated_type" => self.try_resolve(syntax.last().ok()?, scope),
            "wildcard" => Some(syntax.last().map_or(Ty::Unknown, |bound| self.resolve(bound, scope))),
            _ => None,
        }
    }

    pub(crate) fn find_type(&mut self, name: &str, scope: &Scope) -> Option<Ty> {
        if let Some((_, ty)) = scope.types.iter().rfind(|(known, _)| known == name) {
            return Some(ty.clone());
        }
        let Some(class) = scope.class else { return self.find_imported(name, scope).map(Ty::raw) };
        let parameter = self.named(&self[class].type_parameters).into_iter().find(|(known, _)| known == name);
        let own = parameter.map(|(_, ty)| ty).or_else(|| self.member_class(class, name).map(Ty::raw));
        own.or_else(|| self.find_type(name, &self[class].scope.clone()))
    }

    fn find_imported(&mut self, name: &str, scope: &Scope) -> Option<ClassId> {
        let (package, imports) = (self[scope.unit].package.clone(), self[scope.unit].imports.clone());
        if let Some(import) = imports.iter().find(|import| import.name.as_deref() == Some(name)) {
            let found = self.class_in(&import.from, name);
            if found.is_some() || !import.is_static {
                return found;
            }
        }
        let on_demand = imports.iter().filter(|import| import.name.is_none()).map(|import| import.from.as_str());
        self.top_level(&package, name)
            .or_else(|| on_demand.chain(["java.lang"]).find_map(|from| self.class_in(from, name)))
    }

    /// A class by its qualified name.
    pub(crate) fn qualified_class(&mut self, path: &str) -> Option<ClassId> {
        let (from, name) = path.rsplit_once('.').unwrap_or(("", path));
        self.class_in(from, name)
    }

    /// A class in a package or in another class.
    fn class_in(&mut self, from: &str, name: &str) -> Option<ClassId> {
        let top_level = self.top_level(from, name);
        if top_level.is_some() || from.is_empty() {
            return top_level;
        }
        self.qualified_class(from).and_then(|outer| self.member_class(outer, name))
    }

    fn member_class(&mut self, class: ClassId, name: &str) -> Option<ClassId> {
        self[class].nested.get(name).copied().or_else(|| {
            let ancestry = self.ancestry(class);
            let inherited = ancestry.all.iter().filter_map(|ty| self[ty.class()?].nested.get(name).copied());
            inherited.into_iter().find(|&found| !self[found].syntax.has_modifier("private"))
        })
    }

    /// The bounds of a type variable, none of which is a variable.
    pub(crate) fn bounds(&mut self, mut variable: TypeVariableId) -> Vec<Ty> {
        for _ in 0..Self::MAX_DEPTH {
            let (syntax, scope) = (self[variable].syntax.clone(), self[variable].scope.clone());
            let written = syntax.child("type_bound").into_iter().flat_map(Syntax::parts);
            let bounds: Vec<Ty> = written.map(|bound| self.resolve(bound, &scope)).collect();
            match bounds[..] {
                [Ty::Variable(next), ..] => variable = next,
                [Ty::Class(..) | Ty::Missing(_), ..] => {
                    return bounds
                        .into_iter()
                        .filter(|bound| matches!(bound, Ty::Class(..) | Ty::Missing(_)))
                        .collect();
                }
                _ => break,
            }
        }
        vec![Ty::raw(OBJECT)]
    }

    /// A type, for people.
    pub(crate) fn describe(&self, ty: &Ty) -> String {
        match ty {
            Ty::Void => "void".into(),
            Ty::Null => "null".into(),
            Ty::Primitive(primitive) => primitive.keyword().into(),
            Ty::Class(class, _) => self[*class].name.clone(),
            Ty::Array(element) => format!("{}[]", self.describe(element)),
            Ty::Variable(variable) => self.named(&[*variable]).into_iter().map(|(name, _)| name).collect(),
            Ty::Missing(name) => name.to_string(),
            Ty::Unknown => "?".into(),
        }
    }
}

/// Adds the pairs of brackets of a declarator to a type. Java allows 255.
pub(crate) fn with_dimensions(ty: Ty, declarator: &Syntax) -> Ty {
    let brackets = declarator.fields("dimensions").flat_map(Syntax::tokens).filter(|token| token.kind() == "[");
    brackets.take(255).fold(ty, |ty, _| ty.array())
}
