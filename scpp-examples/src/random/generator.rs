//! The state of the generator: the text so far, and what can be named where it ends.

use super::integer::{Int, Term};

/// About how many statements one call of a function may run.
const BUDGET: u32 = 120;

/// An integer variable, field or array.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) text: String,
    pub(super) ty: Int,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    /// Of four elements.
    Array,
    BitField,
    /// A loop counter or a constant.
    ReadOnly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Passing {
    Value,
    Reference,
    ConstReference,
    Pointer,
}

/// A function, method or lambda. It calls only earlier ones, so all calls end.
#[derive(Clone, Debug)]
pub(super) struct Callable {
    pub(super) name: String,
    pub(super) result: Int,
    pub(super) parameters: Vec<(Int, Passing)>,
    pub(super) cost: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub(super) places: Vec<Place>,
    /// Each pointer, with the places that outlive it.
    pub(super) pointers: Vec<(String, Vec<String>)>,
    /// Variables of the type `Token`.
    pub(super) tokens: Vec<String>,
    /// Variables of the type `Record`.
    pub(super) records: Vec<String>,
    /// Objects of classes derived from `Base`.
    pub(super) parts: Vec<String>,
    pub(super) callables: Vec<Callable>,
    /// The statements that leave from here, other than `return` and `throw` with a value.
    pub(super) jumps: Vec<String>,
    pub(super) has_port: bool,
}

pub(super) struct Generator {
    pub(super) rng: fastrand::Rng,
    /// The types of variables. They are few, so that references find something to bind to.
    pub(super) palette: Vec<Int>,
    pub(super) scope: Scope,
    /// The fields of `Record`.
    pub(super) record: Vec<Place>,
    /// The classes derived from `Base`, and its virtual method.
    pub(super) family: Option<(Vec<String>, Callable)>,
    /// How often the statement in hand may run in one call.
    pub(super) repeats: u32,
    /// How many statements the function in hand may run so far.
    pub(super) cost: u32,
    pub(super) text: String,
    indent: usize,
    names: u32,
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut palette = vec![Int::INT, Int::SMALL[rng.usize(..Int::SMALL.len())]];
        palette.extend([(); 2].map(|()| Int::OTHERS[rng.usize(..Int::OTHERS.len())]));
        let (scope, record, text) = Default::default();
        Self { rng, palette, scope, record, family: None, repeats: 1, cost: 0, text, indent: 0, names: 0 }
    }

    pub(super) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// One of the things in a list of the scope.
    pub(super) fn any<T: Clone>(&mut self, list: impl Fn(&Scope) -> &[T]) -> Option<T> {
        self.rng.choice(list(&self.scope)).cloned()
    }

    pub(super) fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }

    pub(super) fn ty(&mut self) -> Int {
        self.palette[self.rng.usize(..self.palette.len())]
    }

    pub(super) fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub(super) fn declare(&mut self, text: impl Into<String>, ty: Int, kind: Kind) {
        self.scope.places.push(Place { text: text.into(), ty, kind });
    }

    /// A place that `fits`. Those declared last are the likeliest. There is a plain global of each type.
    pub(super) fn place(&mut self, fits: impl Fn(&Place) -> bool) -> Term {
        let places: Vec<_> = self.scope.places.iter().filter(|place| fits(place)).cloned().collect();
        let place = &places[self.rng.usize(..places.len()).max(self.rng.usize(..places.len()))];
        let index = if place.kind == Kind::Array { format!("[{} & 3]", self.pure(0)) } else { String::new() };
        Term::new(format!("{}{index}", place.text), place.ty)
    }

    /// A place to which a `ty&` can bind.
    pub(super) fn referent(&mut self, ty: Int) -> Term {
        self.place(|place| place.ty == ty && matches!(place.kind, Kind::Plain | Kind::Array))
    }

    /// Counts a call against the budget, if it fits.
    pub(super) fn affords(&mut self, cost: u32) -> bool {
        let fits = self.cost + cost * self.repeats <= BUDGET;
        self.cost += if fits { cost * self.repeats } else { 0 };
        fits
    }

    pub(super) fn line(&mut self, line: impl AsRef<str>) {
        self.text += &format!("{}{}\n", "  ".repeat(self.indent), line.as_ref());
    }

    /// Writes `head {`, and then what `inside` writes in a scope of its own. The caller closes the brace.
    pub(super) fn open<T>(&mut self, head: impl AsRef<str>, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.line(format!("{} {{", head.as_ref()).trim_start());
        let outer = (self.scope.clone(), self.repeats);
        self.indent += 1;
        let result = inside(self);
        self.indent -= 1;
        (self.scope, self.repeats) = outer;
        result
    }

    pub(super) fn block<T>(&mut self, head: impl AsRef<str>, inside: impl FnOnce(&mut Self) -> T) -> T {
        let result = self.open(head, inside);
        self.line("}");
        result
    }
}
