//! The integer types of g++ on x86-64, and expressions whose size is known.

/// An integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Int {
    pub(super) name: &'static str,
    pub(super) bits: u32,
    pub(super) signed: bool,
}

const fn int(name: &'static str, bits: u32, signed: bool) -> Int {
    Int { name, bits, signed }
}

impl Int {
    pub(super) const BOOL: Self = int("bool", 1, false);
    pub(super) const INT: Self = int("int", 32, true);
    pub(super) const UNSIGNED: Self = int("unsigned", 32, false);
    pub(super) const LONG: Self = int("long", 64, true);
    pub(super) const UNSIGNED_LONG: Self = int("unsigned long", 64, false);
    pub(super) const LONG_LONG: Self = int("long long", 64, true);
    /// Those whose values can be added and multiplied in an `int`.
    pub(super) const SMALL: [Self; 4] =
        [int("char", 8, true), int("signed char", 8, true), int("unsigned char", 8, false), int("short", 16, true)];
    pub(super) const OTHERS: [Self; 7] = [
        int("unsigned short", 16, false),
        int("unsigned long long", 64, false),
        Self::INT,
        Self::UNSIGNED,
        Self::LONG,
        Self::UNSIGNED_LONG,
        Self::LONG_LONG,
    ];

    pub(super) fn promoted(self) -> Self {
        if self.bits < 32 { Self::INT } else { self }
    }

    /// A type with the width and sign that the usual arithmetic conversions give.
    pub(super) fn common(self, other: Self) -> Self {
        std::cmp::max_by_key(self.promoted(), other.promoted(), |ty| (ty.bits, !ty.signed))
    }

    /// No value is further from zero than two to this power.
    pub(super) fn size(self) -> u32 {
        self.bits - u32::from(self.signed)
    }
}

/// An expression that can stand as an operand without parentheses.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) text: String,
    pub(super) ty: Int,
    /// As [`Int::size`], for the values that it can have.
    pub(super) size: u32,
}

impl Term {
    /// One that may have any value of its type.
    pub(super) fn new(text: impl Into<String>, ty: Int) -> Self {
        Self { text: text.into(), ty, size: ty.size() }
    }

    pub(super) fn cast(&self, ty: Int) -> Self {
        Self::new(format!("static_cast<{}>({})", ty.name, self.text), ty)
    }

    /// The size of the result of `+`, `-` or `*` with `other`, unless that may overflow.
    pub(super) fn size_after(&self, operator: &str, other: &Self) -> Option<u32> {
        let ty = self.ty.common(other.ty);
        let size = if operator == "*" { self.size + other.size } else { self.size.max(other.size) + 1 };
        if ty.signed { (size < ty.size()).then_some(size) } else { Some(ty.size()) }
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}
