//! Questions about types, and the arithmetic conversions.

use super::{Kind, Signature, Ty};
use crate::ast::Builtin;
use crate::sema::Sema;
use crate::sema::entity::ClassId;

/// The width and sign of an integral type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Width {
    pub bits: u32,
    pub signed: bool,
}

impl Width {
    pub(crate) fn holds(self, value: i128) -> bool {
        self.wrap(value) == value
    }

    /// The value modulo two to the power of the width.
    pub(crate) fn wrap(self, value: i128) -> i128 {
        let spare = 128 - self.bits.clamp(1, 128);
        if self.signed { (value << spare) >> spare } else { ((value << spare) as u128 >> spare) as i128 }
    }

    /// Whether every value of `other` fits.
    pub(crate) fn covers(self, other: Width) -> bool {
        if self.signed == other.signed { self.bits >= other.bits } else { self.signed && self.bits > other.bits }
    }
}

/// The types that promotion and literals choose from, signed and unsigned by turns.
pub(crate) const LADDER: [Builtin; 8] = {
    use Builtin::*;
    [Int, UnsignedInt, Long, UnsignedLong, LongLong, UnsignedLongLong, Int128, UnsignedInt128]
};

impl Sema {
    pub(crate) fn size_type(&self) -> Ty {
        Ty::builtin(if self.target.long_bits == 64 { Builtin::UnsignedLong } else { Builtin::UnsignedInt })
    }

    pub(crate) fn difference_type(&self) -> Ty {
        Ty::builtin(if self.target.long_bits == 64 { Builtin::Long } else { Builtin::Int })
    }

    /// The width of an integer, an enum or `bool`.
    pub(crate) fn width(&self, ty: Ty) -> Option<Width> {
        use Builtin::*;
        let builtin = match self.kind(ty) {
            Kind::Int(builtin) => builtin,
            Kind::Bool => return Some(Width { bits: 1, signed: false }),
            Kind::Bits(width) => return Some(width),
            Kind::Enum(id) => return self.width(self[id].underlying),
            _ => return None,
        };
        let bits = match builtin {
            Char | SignedChar | UnsignedChar | Char8 => 8,
            Short | UnsignedShort | Char16 => 16,
            Int | UnsignedInt => self.target.int_bits,
            Long | UnsignedLong => self.target.long_bits,
            LongLong | UnsignedLongLong => 64,
            Int128 | UnsignedInt128 => 128,
            _ => 32,
        };
        let signed = matches!(builtin, SignedChar | WChar | Short | Int | Long | LongLong | Int128)
            || builtin == Char && self.target.char_is_signed;
        Some(Width { bits, signed })
    }

    /// An integer, `bool` or an unscoped enum.
    pub(crate) fn is_integral(&self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Enum(id) => !self[id].is_scoped,
            kind => matches!(kind, Kind::Int(_) | Kind::Bool),
        }
    }

    pub(crate) fn is_float(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Float(_))
    }

    /// A number, `bool` or an unscoped enum.
    pub(crate) fn is_arithmetic(&self, ty: Ty) -> bool {
        self.is_integral(ty) || self.is_float(ty)
    }

    pub(crate) fn is_enum(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Enum(_))
    }

    pub(crate) fn is_scalar(&self, ty: Ty) -> bool {
        self.is_arithmetic(ty)
            || matches!(self.kind(ty), Kind::Enum(_) | Kind::Pointer(_) | Kind::MemberPointer(..) | Kind::Null)
    }

    pub(crate) fn is_reference(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Reference(_) | Kind::RvalueReference(_))
    }

    pub(crate) fn unreferenced(&self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Reference(inner) | Kind::RvalueReference(inner) => inner,
            _ => ty,
        }
    }

    pub(crate) fn as_class(&self, ty: Ty) -> Option<ClassId> {
        if let Kind::Class(class) = self.kind(ty) { Some(class) } else { None }
    }

    pub(crate) fn as_function(&self, ty: Ty) -> Option<Signature> {
        if let Kind::Function(signature) = self.kind(ty) { Some(signature) } else { None }
    }

    pub(crate) fn pointee(&self, ty: Ty) -> Option<Ty> {
        if let Kind::Pointer(inner) = self.kind(ty) { Some(inner) } else { None }
    }

    /// The element type of an array and its length, if that is known.
    pub(crate) fn as_array(&self, ty: Ty) -> Option<(Ty, Option<u64>)> {
        let Kind::Array(element, length) = self.kind(ty) else { return None };
        let length = length.and_then(|length| match self.kind(length) {
            Kind::Value(_, length) => u64::try_from(length).ok(),
            _ => None,
        });
        Some((element.with(ty.cv), length))
    }

    /// The type without any array extents.
    pub(crate) fn innermost(&self, mut ty: Ty) -> Ty {
        while let Some((element, _)) = self.as_array(ty) {
            ty = element;
        }
        ty
    }

    /// The type of a value that is passed by value: arrays and functions become pointers, and qualifiers go.
    pub(crate) fn decayed(&mut self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Array(element, _) => self.pointer_to(element.with(ty.cv)),
            Kind::Function(_) => self.pointer_to(ty),
            _ => ty.bare(),
        }
    }

    /// The integral promotion; other types stay as they are.
    pub(crate) fn promoted(&self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Enum(id) if !self[id].is_scoped => self.promoted(self[id].promotion),
            Kind::Int(builtin) if LADDER.contains(&builtin) => ty.bare(),
            Kind::Int(_) | Kind::Bool => self.width(ty).map_or(ty, |width| self.first_covering(width)),
            _ => ty.bare(),
        }
    }

    /// The first type from `int` on that holds every value of `width`.
    pub(crate) fn first_covering(&self, width: Width) -> Ty {
        let covers = |ty: &Ty| self.width(*ty).is_some_and(|own| own.covers(width));
        LADDER.map(Ty::builtin).into_iter().find(covers).unwrap_or(Ty::builtin(Builtin::Int128))
    }

    /// The usual arithmetic conversions.
    pub(crate) fn common_arithmetic(&self, left: Ty, right: Ty) -> Ty {
        let (left, right) = (self.promoted(left), self.promoted(right));
        let floats = [Builtin::LongDouble, Builtin::Double, Builtin::Float].map(Ty::builtin);
        if let Some(float) = floats.into_iter().find(|float| [left, right].contains(float)) {
            return float;
        }
        let step = |ty: Ty| LADDER.iter().position(|&builtin| Ty::builtin(builtin) == ty).unwrap_or(0);
        let (low, high) = if step(left) <= step(right) { (left, right) } else { (right, left) };
        match (self.width(high), self.width(low)) {
            (Some(wide), Some(narrow)) if wide.signed && !wide.covers(narrow) => Ty::builtin(LADDER[step(high) | 1]),
            _ => high,
        }
    }

    /// Whether `auto` stands somewhere in the type.
    pub(crate) fn has_auto(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Auto | Kind::DecltypeAuto | Kind::Deduced(_))
            || self.parts(ty).into_iter().any(|part| self.has_auto(part))
    }

    /// Puts `with` in the place of `auto`.
    pub(crate) fn replace_auto(&mut self, ty: Ty, with: Ty) -> Ty {
        let replaced = match self.kind(ty) {
            Kind::Auto => with,
            Kind::Pointer(inner) => {
                let inner = self.replace_auto(inner, with);
                self.pointer_to(inner)
            }
            Kind::Reference(inner) => {
                let inner = self.replace_auto(inner, with);
                self.reference_to(inner)
            }
            Kind::RvalueReference(inner) => {
                let inner = self.replace_auto(inner, with);
                self.rvalue_reference_to(inner)
            }
            Kind::Function(signature) => {
                let result = self.replace_auto(signature.result, with);
                self.intern(Kind::Function(Signature { result, ..signature }))
            }
            _ => ty,
        };
        self.qualified(replaced, ty.cv)
    }
}
