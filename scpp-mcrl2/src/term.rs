//! mCRL2 expressions over the registers of one function.

/// A variable of the generated equations: memory, the receiver, a local or a temporary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Register(pub(crate) usize);

impl Register {
    /// The only register of sort `Memory`. The others are of sort `Value`.
    pub(crate) const MEMORY: Self = Self(0);
    pub(crate) const THIS: Self = Self(1);
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    Register(Register),
    /// Text without variables, which is cheap to repeat.
    Closed(String),
    Apply(Function, Vec<Term>),
}

/// A function of the run-time, with what it does about faults. The one without a name makes a list.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Function {
    pub(crate) name: String,
    /// Whether it can give a fault of its own.
    fails: bool,
    /// How many arguments, from the first, pass on their faults, in order and before anything else.
    strict: usize,
}

impl Term {
    pub(crate) const MEMORY: Self = Self::Register(Register::MEMORY);

    pub(crate) fn closed(text: impl ToString) -> Self {
        Self::Closed(text.to_string())
    }

    pub(crate) fn uninitialised() -> Self {
        Self::closed("Uninitialised")
    }

    /// A function that does not fail, of arguments that do not.
    pub(crate) fn total(name: &str, arguments: impl Into<Vec<Term>>) -> Self {
        Self::Apply(Function { name: name.into(), fails: false, strict: 0 }, arguments.into())
    }

    /// A function that fails only if an argument does.
    pub(crate) fn passing(name: &str, arguments: impl Into<Vec<Term>>) -> Self {
        Self::Apply(Function { name: name.into(), fails: false, strict: usize::MAX }, arguments.into())
    }

    /// A function that fails if an argument does, and for reasons of its own.
    pub(crate) fn failing(name: &str, arguments: impl Into<Vec<Term>>) -> Self {
        Self::Apply(Function { name: name.into(), fails: true, strict: usize::MAX }, arguments.into())
    }

    pub(crate) fn list(items: impl Into<Vec<Term>>) -> Self {
        Self::passing("", items)
    }

    /// Says that only the first `count` arguments pass on their faults in order.
    pub(crate) fn strict_in(mut self, count: usize) -> Self {
        if let Self::Apply(function, _) = &mut self {
            function.strict = count;
        }
        self
    }

    pub(crate) fn can_fail(&self) -> bool {
        matches!(self, Self::Apply(function, arguments) if function.fails || arguments.iter().any(Self::can_fail))
    }

    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Apply(_, arguments) => 1 + arguments.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }

    /// Calls `visit` for each occurrence of a register.
    pub(crate) fn reads(&self, visit: &mut impl FnMut(Register)) {
        match self {
            Self::Register(register) => visit(*register),
            Self::Closed(_) => {}
            Self::Apply(_, arguments) => arguments.iter().for_each(|argument| argument.reads(visit)),
        }
    }

    pub(crate) fn occurrences(&self, wanted: Register) -> usize {
        let mut count = 0;
        self.reads(&mut |register| count += usize::from(register == wanted));
        count
    }

    /// Whether a fault in the place of `register` would be the fault of the whole term.
    pub(crate) fn starts_with(&self, register: Register) -> bool {
        match self {
            Self::Register(found) => *found == register,
            Self::Closed(_) => false,
            Self::Apply(function, arguments) => {
                let mut strict = arguments.iter().take(function.strict);
                let first = strict.find(|argument| argument.can_fail() || argument.occurrences(register) > 0);
                first.is_some_and(|argument| argument.starts_with(register))
            }
        }
    }

    /// Lets `change` replace each subterm, from the inside out.
    pub(crate) fn rewrite(&mut self, change: &mut impl FnMut(&mut Term)) {
        if let Self::Apply(_, arguments) = self {
            arguments.iter_mut().for_each(|argument| argument.rewrite(change));
        }
        change(self);
    }

    /// Its text, given that of each register.
    pub(crate) fn text(&self, register: &mut impl FnMut(Register) -> String) -> String {
        match self {
            Self::Register(found) => register(*found),
            Self::Closed(text) => text.clone(),
            Self::Apply(Function { name, .. }, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| argument.text(register)).collect();
                folded(name, &arguments).unwrap_or_else(|| match arguments.join(", ") {
                    inner if name.is_empty() => format!("[{inner}]"),
                    inner => format!("{name}({inner})"),
                })
            }
        }
    }
}

const TRUE: &str = "Boolean(true)";
const FALSE: &str = "Boolean(false)";

/// What the text of a constructor with one argument holds.
fn inside<'t>(constructor: &str, text: &'t str) -> Option<&'t str> {
    text.strip_prefix(constructor)?.strip_prefix('(')?.strip_suffix(')')
}

/// The value of a function, if its constant arguments settle that.
fn folded(name: &str, arguments: &[String]) -> Option<String> {
    let number = |text| inside("Number", text)?.parse::<i128>().ok();
    let truth = match (name, arguments) {
        ("owner", [object]) => return inside("PType", object).map(String::from),
        ("and", [first, other] | [other, first]) if first == TRUE => return Some(other.clone()),
        ("or", [first, other] | [other, first]) if first == FALSE => return Some(other.clone()),
        ("and", [first, _]) if first == FALSE => false,
        ("or", [first, _]) if first == TRUE => true,
        ("not", [operand]) => !inside("Boolean", operand)?.parse::<bool>().ok()?,
        ("equals", [a, b]) => number(a)? == number(b)?,
        ("greater_than", [a, b]) | ("smaller_than", [b, a]) => number(a)? > number(b)?,
        ("greater_equal", [a, b]) | ("smaller_equal", [b, a]) => number(a)? >= number(b)?,
        _ => return None,
    };
    Some(format!("Boolean({truth})"))
}

impl From<Register> for Term {
    fn from(register: Register) -> Self {
        Self::Register(register)
    }
}
