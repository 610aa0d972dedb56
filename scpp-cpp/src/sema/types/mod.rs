//! Interned types. Template arguments and deduction patterns are types too, so one matcher serves them all.

mod display;
mod layout;
mod query;
mod resolve;

use std::collections::HashMap;
use std::rc::Rc;

use super::entity::{ClassId, EnumId, TemplateId};
use crate::ast::{self, Builtin, RefQualifier};

pub(crate) use query::{LADDER, Width};

/// A set of `const` and `volatile`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cv(u8);

impl Cv {
    pub(crate) const NONE: Cv = Cv(0);
    pub(crate) const CONST: Cv = Cv(1);

    pub(crate) fn contains(self, other: Cv) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) fn union(self, other: Cv) -> Cv {
        Cv(self.0 | other.0)
    }

    pub(crate) fn without(self, other: Cv) -> Cv {
        Cv(self.0 & !other.0)
    }
}

impl From<ast::Cv> for Cv {
    fn from(cv: ast::Cv) -> Self {
        Cv(u8::from(cv.is_const) | u8::from(cv.is_volatile) << 1)
    }
}

/// A type with its qualifiers. Those of an array's elements stand on the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ty {
    id: u32,
    pub cv: Cv,
}

/// In the order of [`Builtin`], whose discriminants are their ids.
const BUILTINS: [Builtin; 22] = {
    use Builtin::*;
    [
        Void,
        Bool,
        Char,
        SignedChar,
        UnsignedChar,
        WChar,
        Char8,
        Char16,
        Char32,
        Short,
        UnsignedShort,
        Int,
        UnsignedInt,
        Long,
        UnsignedLong,
        LongLong,
        UnsignedLongLong,
        Int128,
        UnsignedInt128,
        Float,
        Double,
        LongDouble,
    ]
};

/// The other kinds that have a constant, in the order of their ids.
const SPECIALS: [Kind; 10] = [
    Kind::Null,
    Kind::Auto,
    Kind::DecltypeAuto,
    Kind::Opaque,
    Kind::Untyped,
    Kind::Tag,
    Kind::Pointer(Ty::VOID),
    Kind::Pointer(Ty { cv: Cv(1), ..Ty::VOID }),
    Kind::Pointer(Ty { cv: Cv(2), ..Ty::VOID }),
    Kind::Pointer(Ty { cv: Cv(3), ..Ty::VOID }),
];

impl Ty {
    pub(crate) const VOID: Ty = Ty::builtin(Builtin::Void);
    pub(crate) const BOOL: Ty = Ty::builtin(Builtin::Bool);
    pub(crate) const CHAR: Ty = Ty::builtin(Builtin::Char);
    pub(crate) const INT: Ty = Ty::builtin(Builtin::Int);
    pub(crate) const LONG_LONG: Ty = Ty::builtin(Builtin::LongLong);
    pub(crate) const FLOAT: Ty = Ty::builtin(Builtin::Float);
    pub(crate) const DOUBLE: Ty = Ty::builtin(Builtin::Double);
    pub(crate) const NULL: Ty = Ty::special(0);
    pub(crate) const AUTO: Ty = Ty::special(1);
    pub(crate) const DECLTYPE_AUTO: Ty = Ty::special(2);
    pub(crate) const OPAQUE: Ty = Ty::special(3);
    pub(crate) const UNTYPED: Ty = Ty::special(4);
    pub(crate) const TAG: Ty = Ty::special(5);
    const VOID_POINTER: Ty = Ty::special(6);

    pub(crate) const fn builtin(builtin: Builtin) -> Ty {
        Ty { id: builtin as u32, cv: Cv::NONE }
    }

    const fn special(index: u32) -> Ty {
        Ty { id: BUILTINS.len() as u32 + index, cv: Cv::NONE }
    }

    /// Without qualifiers.
    pub(crate) fn bare(self) -> Ty {
        Ty { cv: Cv::NONE, ..self }
    }

    /// Without qualifiers, and for a pointer to `void` without those of the `void`.
    pub(crate) fn stored(self) -> Ty {
        if (Ty::VOID_POINTER.id..Ty::VOID_POINTER.id + 4).contains(&self.id) { Ty::VOID_POINTER } else { self.bare() }
    }

    /// With more qualifiers. It must not be a reference or a function.
    pub(crate) fn with(self, cv: Cv) -> Ty {
        Ty { cv: self.cv.union(cv), ..self }
    }

    /// A number that no other unqualified type has.
    pub(crate) fn number(self) -> i128 {
        i128::from(self.id) + 1
    }

    pub(crate) fn is_const(self) -> bool {
        self.cv.contains(Cv::CONST)
    }

    pub(crate) fn is_void(self) -> bool {
        self.bare() == Ty::VOID
    }
}

/// An interned list of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct List(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub result: Ty,
    pub params: List,
    pub variadic: bool,
    pub cv: Cv,
    pub ref_qualifier: Option<RefQualifier>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Void,
    Bool,
    Int(Builtin),
    Float(Builtin),
    /// How a bit-field is stored.
    Bits(Width),
    /// How a dynamic type is stored.
    Tag,
    /// `std::nullptr_t`
    Null,
    Pointer(Ty),
    Reference(Ty),
    RvalueReference(Ty),
    /// The element and the length, which is a [`Kind::Value`] outside patterns.
    Array(Ty, Option<Ty>),
    Function(Signature),
    /// The class and the member's type.
    MemberPointer(Ty, Ty),
    Class(ClassId),
    Enum(EnumId),
    Auto,
    DecltypeAuto,
    /// A class template whose arguments come from an initialiser.
    Deduced(TemplateId),
    /// What braces, overload sets and results of undeclared functions have until their context gives them a type.
    Untyped,
    /// A constant template argument. For a type that is not integral, the number is an index into a table.
    Value(Ty, i128),
    /// A template as a template argument.
    Template(TemplateId),
    /// The argument of a parameter pack.
    Pack(List),
    /// In a pattern: the template parameter at this position.
    Param {
        index: u32,
        is_pack: bool,
    },
    /// In a pattern: a [`Kind::Template`] or a [`Kind::Param`] with dependent arguments.
    Applied(Ty, List),
    /// In a pattern: `pattern...`
    Expansion(Ty),
    /// In a pattern: something dependent from which nothing is deduced.
    Opaque,
}

/// The tables behind [`Ty`] and [`List`].
#[derive(Debug)]
pub(crate) struct Types {
    /// Each kind, and whether it is dependent.
    kinds: Vec<(Kind, bool)>,
    kind_ids: HashMap<Kind, u32>,
    lists: Vec<Rc<[Ty]>>,
    list_ids: HashMap<Rc<[Ty]>, List>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types =
            Types { kinds: Vec::new(), kind_ids: HashMap::new(), lists: Vec::new(), list_ids: HashMap::new() };
        let builtins = BUILTINS.map(|builtin| match builtin {
            Builtin::Void => Kind::Void,
            Builtin::Bool => Kind::Bool,
            Builtin::Float | Builtin::Double | Builtin::LongDouble => Kind::Float(builtin),
            _ => Kind::Int(builtin),
        });
        for kind in builtins.into_iter().chain(SPECIALS) {
            types.intern(kind);
        }
        types
    }
}

impl Types {
    fn intern(&mut self, kind: Kind) -> Ty {
        let id = self.kind_ids.get(&kind).copied().unwrap_or_else(|| {
            let dependent = matches!(kind, Kind::Param { .. } | Kind::Applied(..) | Kind::Expansion(_) | Kind::Opaque)
                || self.parts(kind).iter().any(|part| self.kinds[part.id as usize].1);
            let id = self.kinds.len() as u32;
            self.kinds.push((kind, dependent));
            self.kind_ids.insert(kind, id);
            id
        });
        Ty { id, cv: Cv::NONE }
    }

    /// The types that a kind is built from.
    fn parts(&self, kind: Kind) -> Vec<Ty> {
        let with = |first: Ty, list: List| [&[first], &*self.lists[list.0 as usize]].concat();
        match kind {
            Kind::Pointer(inner)
            | Kind::Reference(inner)
            | Kind::RvalueReference(inner)
            | Kind::Expansion(inner)
            | Kind::Array(inner, None) => vec![inner],
            Kind::Array(first, Some(second)) | Kind::MemberPointer(first, second) => vec![first, second],
            Kind::Function(signature) => with(signature.result, signature.params),
            Kind::Applied(template, arguments) => with(template, arguments),
            Kind::Pack(items) => self.lists[items.0 as usize].to_vec(),
            _ => Vec::new(),
        }
    }
}

impl super::Sema {
    pub(crate) fn kind(&self, ty: Ty) -> Kind {
        self.types.kinds[ty.id as usize].0
    }

    pub(crate) fn intern(&mut self, kind: Kind) -> Ty {
        self.types.intern(kind)
    }

    pub(crate) fn is_dependent(&self, ty: Ty) -> bool {
        self.types.kinds[ty.id as usize].1
    }

    /// The types that `ty` is built from.
    pub(crate) fn parts(&self, ty: Ty) -> Vec<Ty> {
        self.types.parts(self.kind(ty))
    }

    pub(crate) fn list(&self, list: List) -> Rc<[Ty]> {
        self.types.lists[list.0 as usize].clone()
    }

    pub(crate) fn intern_list(&mut self, items: &[Ty]) -> List {
        if let Some(&list) = self.types.list_ids.get(items) {
            return list;
        }
        let (list, items) = (List(self.types.lists.len() as u32), Rc::<[Ty]>::from(items));
        self.types.lists.push(items.clone());
        self.types.list_ids.insert(items, list);
        list
    }

    pub(crate) fn pointer_to(&mut self, ty: Ty) -> Ty {
        self.intern(Kind::Pointer(ty))
    }

    /// `T&`, collapsing references.
    pub(crate) fn reference_to(&mut self, ty: Ty) -> Ty {
        self.intern(Kind::Reference(self.unreferenced(ty)))
    }

    /// `T&&`, collapsing references.
    pub(crate) fn rvalue_reference_to(&mut self, ty: Ty) -> Ty {
        if self.is_reference(ty) { ty } else { self.intern(Kind::RvalueReference(ty)) }
    }

    pub(crate) fn array_of(&mut self, element: Ty, length: u64) -> Ty {
        let length = self.intern(Kind::Value(self.size_type(), length.into()));
        self.intern(Kind::Array(element.bare(), Some(length))).with(element.cv)
    }

    pub(crate) fn class_type(&self, class: ClassId) -> Ty {
        self[class].ty
    }

    pub(crate) fn pack_of(&mut self, items: &[Ty]) -> Ty {
        let items = self.intern_list(items);
        self.intern(Kind::Pack(items))
    }

    /// The signature of a function that is no member, or has no qualifiers.
    pub(crate) fn plain_signature(&mut self, result: Ty, params: &[Ty]) -> Signature {
        Signature { result, params: self.intern_list(params), variadic: false, cv: Cv::NONE, ref_qualifier: None }
    }

    /// Adds qualifiers, where the type can have any.
    pub(crate) fn qualified(&self, ty: Ty, cv: Cv) -> Ty {
        match self.kind(ty) {
            Kind::Reference(_) | Kind::RvalueReference(_) | Kind::Function(_) => ty,
            _ => ty.with(cv),
        }
    }
}
