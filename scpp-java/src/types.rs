//! The static types of Java, and the numbers of declarations.

use std::rc::Rc;

macro_rules! ids {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) struct $name(pub(crate) usize);
    )*};
}
ids!(UnitId ClassId FieldId MethodId LocalId TypeVariableId);

/// `java.lang.Object`, which the library declares first.
pub(crate) const OBJECT: ClassId = ClassId(0);

/// A primitive type. Numbers are in the order of widening.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

impl Primitive {
    /// Each with its keyword and its box.
    pub(crate) const ALL: [(Self, &str, &str); 8] = [
        (Self::Boolean, "boolean", "Boolean"),
        (Self::Byte, "byte", "Byte"),
        (Self::Short, "short", "Short"),
        (Self::Char, "char", "Character"),
        (Self::Int, "int", "Integer"),
        (Self::Long, "long", "Long"),
        (Self::Float, "float", "Float"),
        (Self::Double, "double", "Double"),
    ];

    pub(crate) fn keyword(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(crate) fn box_name(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub(crate) fn is_float(self) -> bool {
        self >= Self::Float
    }

    pub(crate) fn widens_to(self, other: Self) -> bool {
        self == other || (self != Self::Boolean && other != Self::Char && self < other)
    }
}

/// A static type. A wildcard stands for its bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ty {
    Void,
    Null,
    Primitive(Primitive),
    /// A class, with no arguments if it is raw.
    Class(ClassId, Rc<[Ty]>),
    Array(Rc<Ty>),
    Variable(TypeVariableId),
    /// A class that has no source. Its references can be passed around, but not followed.
    Missing(Rc<str>),
    /// A reference type that inference did not find. Whatever depends on which it is, is refused.
    Unknown,
}

pub(crate) const BOOLEAN: Ty = Ty::Primitive(Primitive::Boolean);
pub(crate) const CHAR: Ty = Ty::Primitive(Primitive::Char);
pub(crate) const INT: Ty = Ty::Primitive(Primitive::Int);

/// What some type variables stand for.
pub(crate) type Bindings = Vec<(TypeVariableId, Ty)>;

impl Ty {
    pub(crate) fn raw(class: ClassId) -> Self {
        Self::Class(class, Rc::new([]))
    }

    pub(crate) fn array(self) -> Self {
        Self::Array(self.into())
    }

    pub(crate) fn primitive(&self) -> Option<Primitive> {
        if let Self::Primitive(primitive) = self { Some(*primitive) } else { None }
    }

    pub(crate) fn class(&self) -> Option<ClassId> {
        if let Self::Class(class, _) = self { Some(*class) } else { None }
    }

    pub(crate) fn is_reference(&self) -> bool {
        !matches!(self, Self::Void | Self::Primitive(_))
    }

    /// Whether its place among the other types is not known.
    pub(crate) fn is_vague(&self) -> bool {
        match self {
            Self::Array(element) => element.is_vague(),
            _ => matches!(self, Self::Missing(_) | Self::Unknown),
        }
    }

    /// Replaces the variables for which `value` has a type.
    pub(crate) fn replace(&self, value: &dyn Fn(TypeVariableId) -> Option<Ty>) -> Self {
        self.replace_within(value, &mut 64)
    }

    /// Substitution can double a type at each step, so the parts beyond a budget become unknown.
    fn replace_within(&self, value: &dyn Fn(TypeVariableId) -> Option<Ty>, budget: &mut u32) -> Self {
        if *budget == 0 && self.is_reference() {
            return Self::Unknown;
        }
        *budget = budget.saturating_sub(1);
        match self {
            Self::Variable(variable) => {
                value(*variable).map_or_else(|| self.clone(), |ty| ty.replace_within(&|_| None, budget))
            }
            Self::Array(element) => element.replace_within(value, budget).array(),
            Self::Class(class, arguments) => {
                Self::Class(*class, arguments.iter().map(|argument| argument.replace_within(value, budget)).collect())
            }
            _ => self.clone(),
        }
    }

    pub(crate) fn substitute(&self, bindings: &[(TypeVariableId, Ty)]) -> Self {
        self.replace(&|variable| bindings.iter().find(|(bound, _)| *bound == variable).map(|(_, ty)| ty.clone()))
    }
}
