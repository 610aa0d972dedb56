//! The operators, on words.

use std::cmp::Ordering;

use scpp_core::ir::{BinaryOp, Fault, Float, Int};

use super::code::Scalar;
use super::trap::Trap;
use super::word::{BLANK, Word, float};

/// The number that a word of type `ty` holds.
#[inline]
pub(super) fn number(word: Word, signed: bool) -> i128 {
    if signed { (word as i64).into() } else { word.into() }
}

/// The value of `ty` that has the same low bits as `word`.
#[inline]
pub(super) fn wrap(ty: Int, word: Word) -> Word {
    let unused = 64u32.wrapping_sub(ty.bits.into()) & 63;
    if ty.signed { ((word << unused) as i64 >> unused) as Word } else { word << unused >> unused }
}

#[inline]
fn unreserved(word: Word) -> Result<Word, Trap> {
    if word == BLANK { Err(Trap::ReservedInteger) } else { Ok(word) }
}

/// An operator on integers that is no comparison.
#[inline]
pub(super) fn integer(op: BinaryOp, ty: Int, wrapping: bool, a: Word, b: Word) -> Result<Word, Trap> {
    let (x, y) = (a as i64, b as i64);
    let (result, overflows) = match op {
        BinaryOp::Plus => x.overflowing_add(y),
        BinaryOp::Minus => x.overflowing_sub(y),
        BinaryOp::Multiply => x.overflowing_mul(y),
        BinaryOp::Divide | BinaryOp::Remainder if b == 0 => return Err(Fault::DivisionByZero.into()),
        BinaryOp::Divide if ty.signed => x.overflowing_div(y),
        BinaryOp::Remainder if ty.signed => (x.wrapping_rem(y), y == -1 && i128::from(x) == ty.min()),
        BinaryOp::Divide => ((a / b) as i64, false),
        BinaryOp::Remainder => ((a % b) as i64, false),
        BinaryOp::BitAnd => (x & y, false),
        BinaryOp::BitOr => (x | y, false),
        BinaryOp::BitXor => (x ^ y, false),
        _ if b >= ty.bits.into() => return Err(Fault::Overflow.into()),
        BinaryOp::ShiftLeft => (wrap(ty, a << b) as i64, false),
        _ => (if ty.signed { x >> b } else { (a >> b) as i64 }, false),
    };
    let wrapped = wrap(ty, result as Word);
    if ty.signed && !wrapping && (overflows || wrapped != result as Word) {
        return Err(Fault::Overflow.into());
    }
    unreserved(wrapped)
}

/// Whether a comparison holds of operands that are ordered so.
pub(super) fn holds(op: BinaryOp, order: Option<Ordering>) -> bool {
    let Some(order) = order else { return op == BinaryOp::NotEquals };
    match op {
        BinaryOp::Equals => order.is_eq(),
        BinaryOp::NotEquals => order.is_ne(),
        BinaryOp::GreaterThan => order.is_gt(),
        BinaryOp::GreaterEqual => order.is_ge(),
        BinaryOp::SmallerThan => order.is_lt(),
        _ => order.is_le(),
    }
}

/// Any operator on floats. A double has over twice the digits of a single, so rounding twice is exact.
pub(super) fn floating(op: BinaryOp, ty: Float, a: Word, b: Word) -> Word {
    let (x, y) = (f64::from_bits(a), f64::from_bits(b));
    float(ty.round(match op {
        BinaryOp::Plus => x + y,
        BinaryOp::Minus => x - y,
        BinaryOp::Multiply => x * y,
        BinaryOp::Divide => x / y,
        BinaryOp::Remainder => x % y,
        _ => return holds(op, x.partial_cmp(&y)).into(),
    }))
}

pub(super) fn convert(from: Scalar, into: Scalar, word: Word) -> Result<Word, Trap> {
    let real = f64::from_bits(word);
    let whole = number(word, matches!(from, Scalar::Int(Int { signed: true, .. })));
    Ok(match (from, into) {
        (Scalar::Float(_), Scalar::Bool) => (real != 0.0).into(),
        (Scalar::Float(_), Scalar::Float(ty)) => float(ty.round(real)),
        (Scalar::Float(_), Scalar::Int(ty)) if !real.is_nan() && ty.contains(real as i128) => {
            unreserved(real as i128 as Word)?
        }
        (Scalar::Float(_), Scalar::Int(_)) => return Err(Fault::Overflow.into()),
        (_, Scalar::Bool) => (word != 0).into(),
        (_, Scalar::Int(ty)) => unreserved(wrap(ty, word))?,
        (_, Scalar::Float(Float::Single)) => float((whole as f32).into()),
        (_, Scalar::Float(_)) => float(whole as f64),
    })
}
