//! Values (the paper's V) and faults.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::FunctionId;

/// A value. It displays as it stands in a plain label.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Value {
    /// An integer or a character.
    Number(i128),
    /// `true` or `false`.
    Boolean(bool),
    /// An array or a sequence: `[1, 2]`.
    OrderedSet(Vec<Value>),
    /// The result of a function that has none: `void`.
    VoidType,
    /// An object, by its name. Only labels and bounds hold these.
    PType(String),
    /// An enumerator, by its name. Only labels and bounds hold these; a running program holds its number.
    EnumType(String),
    /// The bytes of a string: `'go'`.
    StringType(Vec<u8>),
    /// The bits of an IEEE double.
    Float(u64),
    /// The fields of a record: `{1, true}`.
    Record(Vec<Value>),
    /// The pointer or function that names nothing: `null`.
    Null,
    /// What a scalar holds before it is first written: `uninitialised`.
    Uninitialised,
    /// A pointer into a static, such as a field of the subject. The root is the static's number.
    FieldRef(Place),
    /// A pointer into a local. The root tells it from all other locals of the run.
    LocalRef(Place),
    /// A pointer into a heap cell. The root tells it from all other cells, and the path starts with an element.
    HeapRef(Place),
    /// A function, and the pointer to its environment.
    LambdaType(FunctionId, Box<Value>),
}

/// Where a pointer points.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Place {
    /// The variable or heap cell.
    pub root: u32,
    /// The positions of the fields and elements that lead from there to the place.
    pub path: Vec<u32>,
    /// It points just past that place, which is no element of an array.
    pub past: bool,
}

impl Value {
    /// An integer or float as the nearest double.
    pub(crate) fn as_real(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number as f64),
            Self::Float(bits) => Some(f64::from_bits(*bits)),
            _ => None,
        }
    }

    /// How a float of 32 bits shows in a label: as the double with the same shortest digits.
    pub fn single(value: f32) -> Self {
        Self::float(value.to_string().parse().unwrap_or(f64::NAN))
    }

    /// A float. All NaNs are one value.
    pub fn float(value: f64) -> Self {
        Self::Float(if value.is_nan() { f64::NAN } else { value }.to_bits())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Boolean(truth) => write!(f, "{truth}"),
            Self::OrderedSet(items) => write!(f, "[{}]", List(items)),
            Self::VoidType => f.write_str("void"),
            Self::PType(name) | Self::EnumType(name) => f.write_str(name),
            Self::StringType(bytes) => {
                f.write_str("'")?;
                bytes.iter().try_for_each(|&byte| write_escaped(f, byte))?;
                f.write_str("'")
            }
            Self::Float(bits) => write_float(f, f64::from_bits(*bits)),
            Self::Record(fields) => write!(f, "{{{}}}", List(fields)),
            Self::Null => f.write_str("null"),
            Self::Uninitialised => f.write_str("uninitialised"),
            Self::FieldRef(_) | Self::LocalRef(_) | Self::HeapRef(_) => f.write_str("pointer"),
            Self::LambdaType(..) => f.write_str("function"),
        }
    }
}

/// The shorter of the fixed and the scientific form, as C++'s `to_chars` picks it, and always with a point or exponent.
fn write_float(f: &mut fmt::Formatter<'_>, value: f64) -> fmt::Result {
    let scientific = format!("{value:e}");
    let Some((digits, exponent)) = scientific.split_once('e') else {
        return f.write_str(&scientific.to_lowercase());
    };
    let scientific = format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap_or_default());
    let fixed = if value.fract() == 0.0 { format!("{value:.0}") } else { value.to_string() };
    if scientific.len() < fixed.len() {
        f.write_str(&scientific)
    } else {
        write!(f, "{fixed}{}", if fixed.contains('.') { "" } else { ".0" })
    }
}

/// Writes a byte of a name or string, as `\xNN` if it is unprintable or would be syntax in an `.aut` label.
pub(crate) fn write_escaped(f: &mut fmt::Formatter<'_>, byte: u8) -> fmt::Result {
    if (b' '..=b'~').contains(&byte) && !br#""'|\,()[]{}"#.contains(&byte) {
        write!(f, "{}", char::from(byte))
    } else {
        write!(f, "\\x{byte:02x}")
    }
}

/// Items with commas between them.
pub(crate) struct List<'a, T>(pub(crate) &'a [T]);

impl<T: fmt::Display> fmt::Display for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, item)| write!(f, "{}{item}", if index > 0 { ", " } else { "" }))
    }
}

/// Undefined behaviour, or another way in which a run ends badly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// An assertion is false.
    Assertion,
    /// A signed result, a shift count or a converted float does not fit.
    Overflow,
    /// An integer is divided by zero.
    DivisionByZero,
    /// An index or a pointer leaves its array.
    OutOfBounds,
    /// A null pointer is followed.
    Null,
    /// A scalar is read before it is written.
    Uninitialised,
    /// Something is used or freed after its life has ended.
    Dangling,
    /// The program is terminated, as by an exception where none may pass.
    Terminate,
}

impl Fault {
    /// Every fault.
    pub const ALL: &[Fault] = &[
        Self::Assertion,
        Self::Overflow,
        Self::DivisionByZero,
        Self::OutOfBounds,
        Self::Null,
        Self::Uninitialised,
        Self::Dangling,
        Self::Terminate,
    ];

    /// Its name in a label.
    pub fn name(self) -> &'static str {
        match self {
            Self::Assertion => "assertion",
            Self::Overflow => "overflow",
            Self::DivisionByZero => "division_by_zero",
            Self::OutOfBounds => "out_of_bounds",
            Self::Null => "null",
            Self::Uninitialised => "uninitialised",
            Self::Dangling => "dangling",
            Self::Terminate => "terminate",
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
