//! Types and scopes as text, for messages and names.

use super::{Kind, Ty};
use crate::ast::Builtin;
use crate::sema::Sema;
use crate::sema::entity::ScopeId;
use crate::sema::scope::ScopeKind;

/// How deeply nested a type is still spelt out.
const MAX_DEPTH: u32 = 6;

fn keyword(builtin: Builtin) -> &'static str {
    use Builtin::*;
    match builtin {
        Void => "void",
        Bool => "bool",
        Char => "char",
        SignedChar => "signed char",
        UnsignedChar => "unsigned char",
        WChar => "wchar_t",
        Char8 => "char8_t",
        Char16 => "char16_t",
        Char32 => "char32_t",
        Short => "short",
        UnsignedShort => "unsigned short",
        Int => "int",
        UnsignedInt => "unsigned",
        Long => "long",
        UnsignedLong => "unsigned long",
        LongLong => "long long",
        UnsignedLongLong => "unsigned long long",
        Int128 => "__int128",
        UnsignedInt128 => "unsigned __int128",
        Float => "float",
        Double => "double",
        LongDouble => "long double",
    }
}

impl Sema {
    pub(crate) fn show(&self, ty: Ty) -> String {
        self.show_at(ty, 0)
    }

    pub(crate) fn show_all(&self, types: &[Ty]) -> String {
        self.show_list(types, 0)
    }

    fn show_list(&self, types: &[Ty], depth: u32) -> String {
        types.iter().map(|&ty| self.show_at(ty, depth)).collect::<Vec<_>>().join(", ")
    }

    fn show_at(&self, ty: Ty, depth: u32) -> String {
        if depth > MAX_DEPTH {
            return "...".into();
        }
        let show = |ty| self.show_at(ty, depth + 1);
        let list = |list| self.show_list(&self.list(list), depth + 1);
        let text = match self.kind(ty) {
            Kind::Void => "void".into(),
            Kind::Bool => "bool".into(),
            Kind::Int(builtin) | Kind::Float(builtin) => keyword(builtin).into(),
            Kind::Null => "std::nullptr_t".into(),
            Kind::Pointer(inner) => return format!("{}*{}", show(inner), if ty.is_const() { " const" } else { "" }),
            Kind::Reference(inner) => format!("{}&", show(inner)),
            Kind::RvalueReference(inner) => format!("{}&&", show(inner)),
            Kind::Array(element, length) => format!("{}[{}]", show(element), length.map(show).unwrap_or_default()),
            Kind::Function(signature) => format!("{}({})", show(signature.result), list(signature.params)),
            Kind::MemberPointer(class, member) => format!("{} {}::*", show(member), show(class)),
            Kind::Class(class) => {
                let arguments = self[class].instance_of.map(|(_, arguments)| format!("<{}>", list(arguments)));
                let prefix = self.prefix_at(self[class].home, depth + 1);
                format!("{prefix}{}{}", self[class].name, arguments.unwrap_or_default())
            }
            Kind::Enum(id) => format!("{}{}", self.prefix_at(self[id].home, depth + 1), self[id].name),
            Kind::Deduced(template) | Kind::Template(template) => self[template].name.to_string(),
            Kind::Value(Ty::BOOL, value) => (value != 0).to_string(),
            Kind::Value(_, value) => value.to_string(),
            Kind::Pack(items) => list(items),
            Kind::Untyped => "{...}".into(),
            _ => "auto".into(),
        };
        if ty.is_const() { format!("const {text}") } else { text }
    }

    /// What stands before the name of something in `scope`: `a::B::`.
    pub(crate) fn prefix(&self, scope: ScopeId) -> String {
        self.prefix_at(scope, 0)
    }

    fn prefix_at(&self, scope: ScopeId, depth: u32) -> String {
        let mut names = Vec::new();
        for scope in self.ancestors(scope) {
            match self[scope].kind {
                ScopeKind::Namespace { name: Some(name), is_inline: false } => names.push(format!("{name}::")),
                ScopeKind::Class(class) => {
                    names.push(format!("{}::", self.show_at(self.class_type(class), depth)));
                    break;
                }
                _ => {}
            }
        }
        names.reverse();
        names.concat()
    }
}
