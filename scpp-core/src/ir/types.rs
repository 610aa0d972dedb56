//! The types of SCPP.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::RecordId;

/// The type of a variable or an expression. Those up to [`Type::Lambda`] are *scalars*.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Type {
    /// No value.
    Void,
    /// `true` or `false`.
    Bool,
    /// An integer, a character or an enumerator.
    Int(Int),
    /// An IEEE float.
    Float(Float),
    /// The name of a place of any type, null, or dangling.
    Pointer,
    /// A function with a pointer to its environment, or null.
    Lambda,
    /// Fields in a row.
    Record(RecordId),
    /// A fixed number of elements.
    Array(Arc<Type>, u32),
    /// A part of a label, made by [`Expr::Label`](super::Expr::Label). Only locals and results have this type, and
    /// none is live across an action.
    Label,
}

impl Type {
    /// A signed integer of 32 bits.
    pub const I32: Type = Type::Int(Int { bits: 32, signed: true });
    /// A signed integer of 64 bits: the type of lengths and differences.
    pub const I64: Type = Type::Int(Int { bits: 64, signed: true });

    /// Whether reading it uninitialised is a fault.
    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Bool | Self::Int(_) | Self::Float(_) | Self::Pointer | Self::Lambda)
    }
}

/// A two's complement integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Int {
    /// From 1 to 64.
    pub bits: u8,
    /// Whether it has negative values.
    pub signed: bool,
}

impl Int {
    /// The least value.
    pub fn min(self) -> i128 {
        if self.signed { -self.modulus() / 2 } else { 0 }
    }

    /// The greatest value.
    pub fn max(self) -> i128 {
        self.min() + self.modulus() - 1
    }

    /// The number of values.
    pub fn modulus(self) -> i128 {
        1 << self.bits.clamp(1, 64)
    }

    /// Whether `number` is one of its values.
    pub fn contains(self, number: i128) -> bool {
        (self.min()..=self.max()).contains(&number)
    }

    /// The value that has the same low bits as `number`.
    pub fn wrap(self, number: i128) -> i128 {
        (number.wrapping_sub(self.min()) & (self.modulus() - 1)) + self.min()
    }
}

/// An IEEE type. Values of both are held as doubles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Float {
    /// 32 bits.
    Single,
    /// 64 bits.
    Double,
}

impl Float {
    /// The nearest value of this type.
    pub fn round(self, value: f64) -> f64 {
        match self {
            Self::Single => f64::from(value as f32),
            Self::Double => value,
        }
    }
}
