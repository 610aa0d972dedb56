//! Expressions (the paper's E).

use serde::{Deserialize, Serialize};

use super::{EnumId, Float, FunctionId, LocalId, RecordId, StaticId, Type, Value};

/// A variable that code names directly. The paper's `Scope` and identifier in one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Variable {
    /// A variable of the running call.
    Local(LocalId),
    /// A field of the receiver, by position: what the paper calls a global. A null or dangling receiver faults.
    Global(u32),
    /// A variable that lives for the whole run.
    Static(StaticId),
}

/// An expression. Its operands are evaluated from left to right, and it changes nothing.
///
/// An uninitialised scalar that is read is `fault(uninitialised)`; a record or array is read as it is. An integer of
/// 8 bits may have been stored through a pointer with the other sign, so each read converts it to the type read.
/// Whatever makes a pointer from another faults on `null` and `dangling`, unless it says otherwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Expr {
    /// A value without pointers or lambdas, other than null.
    Constant(Value, Type),
    /// The value whose scalars are all zero, false or null.
    Zero(Type),
    /// The value whose scalars are all uninitialised. Storing it is no fault.
    Blank(Type),
    /// The value of a variable.
    Read(Variable),
    /// An element of an array; `fault(out_of_bounds)` if there is none.
    At(Box<Expr>, Box<Expr>),
    /// A field of a record.
    Member(Box<Expr>, RecordId, u32),
    /// A record or array, from all of its parts.
    InitList(Type, Vec<Expr>),
    /// `!a`
    Not(Box<Expr>),
    /// `a && b`, which evaluates `b` only if it must.
    And(Box<Expr>, Box<Expr>),
    /// `a || b`, which evaluates `b` only if it must.
    Or(Box<Expr>, Box<Expr>),
    /// Arithmetic and comparison.
    Binary(Box<Binary>),
    /// Converts between booleans, integers and floats. Integers wrap; a float that no integer holds is
    /// `fault(overflow)`.
    Convert(Type, Box<Expr>),
    /// A function on floats of one type.
    Math(Math, Float, Vec<Expr>),
    /// The pointer to the receiver: the paper's `self`.
    This,
    /// A pointer to a variable.
    Ref(Variable),
    /// From a pointer to a record, a pointer to one of its fields. Past the end is `fault(out_of_bounds)`.
    RefField(Box<Expr>, RecordId, u32),
    /// From a pointer to an array of the given type, a pointer to its first element.
    RefElement(Box<Expr>, Type),
    /// From a pointer to a field, a pointer to its record: a downcast. `fault(out_of_bounds)` if it is not that field
    /// of such a record.
    Enclosing(Box<Expr>, RecordId, u32),
    /// Moves a pointer by some elements of the given type. It must stay in its array or heap cell or just past the
    /// end, or it is `fault(out_of_bounds)`. Any other place counts as an array of one. Null may be moved by 0.
    Offset(Box<Expr>, Box<Expr>, Type),
    /// How many elements the first pointer is past the second; `fault(out_of_bounds)` unless both are null or in one
    /// array.
    Difference(Box<Expr>, Box<Expr>, Type),
    /// The number of elements from a pointer to the end of its array or heap cell; 0 for null.
    Length(Box<Expr>, Type),
    /// A function with a pointer to its environment, which becomes its receiver if it has one.
    InitLambda(FunctionId, Box<Expr>),
    /// A part of a label, as a value.
    Label(Box<Label>),
}

impl Expr {
    /// A constant integer.
    pub fn number(number: i128, ty: Type) -> Self {
        Self::Constant(Value::Number(number), ty)
    }

    /// A constant boolean.
    pub fn truth(truth: bool) -> Self {
        Self::Constant(Value::Boolean(truth), Type::Bool)
    }

    /// The null pointer.
    pub fn null() -> Self {
        Self::Constant(Value::Null, Type::Pointer)
    }

    /// The value of a local.
    pub fn local(local: LocalId) -> Self {
        Self::Read(Variable::Local(local))
    }

    /// An operation on two operands of type `ty`, in which a signed overflow is a fault.
    pub fn binary(op: BinaryOp, ty: Type, left: Expr, right: Expr) -> Self {
        Self::Binary(Box::new(Binary { op, ty, wrapping: false, left, right }))
    }
}

/// An operation on two operands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Binary {
    /// Which.
    pub op: BinaryOp,
    /// The type of both operands. Only a shift's count may be another integer type.
    pub ty: Type,
    /// Whether a signed result that does not fit wraps, as an unsigned one always does, or is `fault(overflow)`.
    pub wrapping: bool,
    /// The first operand.
    pub left: Expr,
    /// The second operand.
    pub right: Expr,
}

/// An operator.
///
/// Booleans, lambdas and labels have `Equals` and `NotEquals` only. Pointers have all comparisons: dangling ones
/// equal each other and nothing else, and null is less than any other. Two places in one variable or heap cell are
/// ordered by their paths. The order of other places is not known, and a run that asks for it is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BinaryOp {
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `*`
    Multiply,
    /// `/`, which rounds integers towards zero, and is `fault(division_by_zero)` if the right one is 0.
    Divide,
    /// `%` on integers, with the sign of the left one. It faults where `/` does.
    Remainder,
    /// `&`
    BitAnd,
    /// `|`
    BitOr,
    /// `^`
    BitXor,
    /// `<<`, which always wraps. A count that is negative or not below the width is `fault(overflow)`.
    ShiftLeft,
    /// `>>`, which keeps the sign. Its count is checked like that of `<<`.
    ShiftRight,
    /// `==`
    Equals,
    /// `!=`
    NotEquals,
    /// `>`
    GreaterThan,
    /// `>=`
    GreaterEqual,
    /// `<`
    SmallerThan,
    /// `<=`
    SmallerEqual,
}

impl BinaryOp {
    /// Whether the result is a boolean.
    pub fn compares(self) -> bool {
        use BinaryOp::*;
        matches!(self, Equals | NotEquals | GreaterThan | GreaterEqual | SmallerThan | SmallerEqual)
    }
}

/// How values show in a label. Evaluating one gives a [`Value`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Label {
    /// Always the same.
    Constant(Value),
    /// A boolean, integer, float or label as it is. If the expression is just the [`Expr::Read`] of an uninitialised
    /// local, this is [`Value::Uninitialised`] and no fault. A single float shows as [`Value::single`].
    Of(Expr),
    /// An integer by its [`Enum::label`](super::Enum::label), with the same rule for an uninitialised local.
    Enum(EnumId, Expr),
    /// A [`Value::OrderedSet`].
    Sequence(Vec<Label>),
    /// A [`Value::Record`].
    Record(Vec<Label>),
    /// A sequence with one more element at its end.
    Append(Box<Label>, Box<Label>),
    /// The [`Value::StringType`] of the low bytes of a sequence of numbers; anything else counts as 0.
    Text(Box<Label>),
}

macro_rules! math {
    ($($variant:ident $name:literal $arity:literal |$x:ident, $y:tt| $body:expr,)*) => {
        /// A function of `<cmath>`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Math {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Math {
            /// The function that C calls `name`; `negate` is unary minus.
            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            /// Its name in C.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// How many operands it takes: one or two.
            pub fn arity(self) -> usize {
                match self { $(Self::$variant => $arity,)* }
            }

            /// Its result, computed in the type `ty`. A function of one operand ignores `y`.
            pub fn apply(self, ty: Float, x: f64, y: f64) -> f64 {
                match (self, ty) {
                    $((Self::$variant, Float::Single) => { let ($x, $y) = (x as f32, y as f32); f64::from($body) })*
                    $((Self::$variant, Float::Double) => { let ($x, $y) = (x, y); $body })*
                }
            }
        }
    };
}

math! {
    Negate "negate" 1 |x, _| -x,
    Abs "fabs" 1 |x, _| x.abs(),
    Floor "floor" 1 |x, _| x.floor(),
    Ceil "ceil" 1 |x, _| x.ceil(),
    Round "round" 1 |x, _| x.round(),
    Rint "rint" 1 |x, _| x.round_ties_even(),
    Trunc "trunc" 1 |x, _| x.trunc(),
    Sqrt "sqrt" 1 |x, _| x.sqrt(),
    Cbrt "cbrt" 1 |x, _| x.cbrt(),
    Exp "exp" 1 |x, _| x.exp(),
    Exp2 "exp2" 1 |x, _| x.exp2(),
    Log "log" 1 |x, _| x.ln(),
    Log2 "log2" 1 |x, _| x.log2(),
    Log10 "log10" 1 |x, _| x.log10(),
    Sin "sin" 1 |x, _| x.sin(),
    Cos "cos" 1 |x, _| x.cos(),
    Tan "tan" 1 |x, _| x.tan(),
    Asin "asin" 1 |x, _| x.asin(),
    Acos "acos" 1 |x, _| x.acos(),
    Atan "atan" 1 |x, _| x.atan(),
    Sinh "sinh" 1 |x, _| x.sinh(),
    Cosh "cosh" 1 |x, _| x.cosh(),
    Tanh "tanh" 1 |x, _| x.tanh(),
    Atan2 "atan2" 2 |x, y| x.atan2(y),
    Pow "pow" 2 |x, y| x.powf(y),
    Fmod "fmod" 2 |x, y| x % y,
    Hypot "hypot" 2 |x, y| x.hypot(y),
    CopySign "copysign" 2 |x, y| x.copysign(y),
}
