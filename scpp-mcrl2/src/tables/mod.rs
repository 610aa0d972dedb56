//! The named constants of a specification, made when the code first mentions them.

mod instances;
mod spots;

use std::collections::HashMap;
use std::fmt::Write;

use indexmap::IndexMap;
pub(crate) use instances::{Instance, Symbols};
use scpp_core::Diagnostic;
use scpp_core::ir::{EnumId, FunctionId, Int, RecordId, StaticId, StubId, Type, Value};
use scpp_core::source::Span;
use scpp_core::system::{Domain, Stub, System};
pub(crate) use spots::{Access, Spot};

use crate::label::{list, spell_value};
use crate::names::{Allocator, marked};

/// The functions that generated text declares under these very names.
const FUNCTIONS: &[&str] = &["constants", "initial_memory", "finish", "operations", "loads", "in_lambda", "no_code"];

/// The variables of the equations and processes that have no hint from the source.
const VARIABLES: &[&str] = &["k", "m", "e", "s", "o", "f", "v", "vs", "n", "x", "old", "me"];

/// Who answers for a stub in an exchange of actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Party {
    BottomStub,
    CustomProcess,
    HiddenProcess,
}

impl Party {
    /// `None` for a hidden bottom stub, which is just a hidden choice.
    pub(crate) fn of(stub: &Stub) -> Option<Self> {
        stub.custom.map(|_| Self::custom(stub)).or(stub.visible.then_some(Self::BottomStub))
    }

    /// For a stub that has a custom process.
    pub(crate) fn custom(stub: &Stub) -> Self {
        if stub.visible { Self::CustomProcess } else { Self::HiddenProcess }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Range(Int, bool),
    Selector(RecordId, u32),
    Static(StaticId),
    Spot(Spot),
    Filled(Type, bool),
    Enum(EnumId),
    Bound(String, String),
    Stub(StubId),
    Edges(usize),
}

struct Constant {
    name: String,
    sort: &'static str,
    value: String,
}

pub(crate) struct Tables<'a> {
    pub(crate) system: &'a System,
    pub(crate) names: Allocator,
    /// The functions that are mentioned so far.
    instances: IndexMap<(FunctionId, Option<Spot>), Symbols>,
    /// How many statements their second and later versions have.
    repeated: usize,
    accessors: IndexMap<(Spot, Access), String>,
    /// Where each static is in its tree, from 1.
    numbers: HashMap<StaticId, usize>,
    /// What each `refused(n)` stands for.
    pub(crate) refusals: Vec<Diagnostic>,
    /// Why there will be no specification.
    pub(crate) errors: Vec<Diagnostic>,
    constants: IndexMap<Key, Constant>,
    /// The first values of the statics that change, and those of the ones that do not.
    statics: [Vec<String>; 2],
    holds_pointers: HashMap<RecordId, bool>,
}

impl<'a> Tables<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        Self {
            system,
            names: Allocator::new(FUNCTIONS, VARIABLES),
            instances: IndexMap::new(),
            repeated: 0,
            accessors: IndexMap::new(),
            numbers: HashMap::new(),
            // The run-time knows this one by its number.
            refusals: vec![Diagnostic::unsupported(Span::NONE, "a write to a constant")],
            errors: Vec::new(),
            constants: IndexMap::new(),
            statics: Default::default(),
            holds_pointers: HashMap::new(),
        }
    }

    /// The name of a constant. Its value is made once, and may mention the name.
    fn constant(
        &mut self,
        key: Key,
        hint: &str,
        sort: &'static str,
        value: impl FnOnce(&mut Self) -> String,
    ) -> String {
        if let Some(constant) = self.constants.get(&key) {
            return constant.name.clone();
        }
        let name = self.names.global(hint);
        let (index, _) = self.constants.insert_full(key, Constant { name: name.clone(), sort, value: String::new() });
        self.constants[index].value = value(self);
        name
    }

    /// The number by which a run reports that it got to something without a model.
    pub(crate) fn refusal(&mut self, reason: Diagnostic) -> usize {
        self.refusals.iter().position(|known| *known == reason).unwrap_or_else(|| {
            self.refusals.push(reason);
            self.refusals.len() - 1
        })
    }

    /// Reports a use of floats. The first is enough.
    pub(crate) fn refuse_floats(&mut self, span: Span) {
        if self.errors.is_empty() {
            let error = Diagnostic::error("unsupported", span, "mCRL2 has no IEEE floats");
            self.errors.push(error.with_help("use the built-in engine (`--engine native`), with any other output"));
        }
    }

    pub(crate) fn range(&mut self, ty: Int, wrapping: bool) -> String {
        let wrapping = wrapping || !ty.signed;
        let prefix = if !ty.signed {
            "u"
        } else if wrapping {
            "wrapping_"
        } else {
            ""
        };
        let kind = if wrapping { "Wrapping" } else { "Checked" };
        self.constant(Key::Range(ty, wrapping), &format!("{prefix}int{}", ty.bits), "Range", |_| {
            format!("{kind}({}, {})", ty.min(), ty.max())
        })
    }

    pub(crate) fn selector(&mut self, record: RecordId, field: u32) -> String {
        let layout = &self.system.program[record];
        let hint = format!("{}_{}", layout.name, layout.fields[field as usize].name);
        self.constant(Key::Selector(record, field), &hint, "Selector", |_| format!("Selector({}, {field})", record.0))
    }

    /// The pointer to a static.
    pub(crate) fn pointer_to(&mut self, id: StaticId) -> String {
        let variable = &self.system.program[id];
        self.constant(Key::Static(id), &format!("the_{}", variable.name), "Value", |tables| {
            let table = usize::from(variable.constant.is_some());
            let index = tables.statics[table].len();
            tables.numbers.insert(id, index + 1);
            tables.statics[table].push(String::new());
            tables.statics[table][index] = match &variable.constant {
                Some(value) => tables.value(value, &variable.ty),
                None => tables.filled(&variable.ty, true),
            };
            format!("{}({})", ["Static", "Constant"][table], identity(index + 1))
        })
    }

    /// The value of a type whose scalars are all zero, or all uninitialised.
    pub(crate) fn filled(&mut self, ty: &Type, zero: bool) -> String {
        let program = &self.system.program;
        let hint = match ty {
            Type::Record(id) => &program[*id].name,
            Type::Array(..) => "array",
            Type::Void => return "VoidType".into(),
            _ if !zero => return "Uninitialised".into(),
            Type::Bool => return "Boolean(false)".into(),
            Type::Int(_) => return "Number(0)".into(),
            Type::Float(_) => return "VoidType".into(),
            _ => return "Null".into(),
        };
        let hint = format!("{}_{hint}", if zero { "zero" } else { "blank" });
        self.constant(Key::Filled(ty.clone(), zero), &hint, "Value", |tables| {
            let parts = match ty {
                Type::Array(element, length) => format!("copies({length}, {})", tables.filled(element, zero)),
                _ => list(tables.part_types(ty).map(|part| tables.filled(part, zero))),
            };
            format!("Parts({}, {parts})", tables.holds_pointers(ty))
        })
    }

    fn part_types<'t>(&self, ty: &'t Type) -> Box<dyn Iterator<Item = &'t Type> + 't>
    where
        'a: 't,
    {
        match ty {
            Type::Record(id) => Box::new(self.system.program[*id].fields.iter().map(|field| &field.ty)),
            Type::Array(element, length) => Box::new(std::iter::repeat_n(&**element, *length as usize)),
            _ => Box::new(std::iter::empty()),
        }
    }

    pub(crate) fn holds_pointers(&mut self, ty: &Type) -> bool {
        match ty {
            Type::Array(element, _) => self.holds_pointers(element),
            Type::Record(id) => self.holds_pointers.get(id).copied().unwrap_or_else(|| {
                let holds = self.part_types(ty).any(|part| self.holds_pointers(part));
                self.holds_pointers.insert(*id, holds);
                holds
            }),
            _ => matches!(ty, Type::Pointer | Type::Lambda),
        }
    }

    /// A value as a running program holds it. A float can only be copied, so any will do for another.
    pub(crate) fn value(&mut self, value: &Value, ty: &Type) -> String {
        match (value, ty) {
            (Value::Record(parts) | Value::OrderedSet(parts), Type::Record(_) | Type::Array(..)) => {
                let parts = parts.iter().zip(self.part_types(ty)).map(|(part, ty)| self.value(part, ty)).collect();
                format!("Parts({}, {})", self.holds_pointers(ty), long_list(parts))
            }
            (Value::LambdaType(function, environment), _) => {
                format!("Lambda({}, {})", self.code(*function), self.value(environment, &Type::Pointer))
            }
            (Value::FieldRef(place), _) => {
                let root = StaticId(place.root);
                let (mut pointer, mut ty) = (self.pointer_to(root), &self.system.program[root].ty);
                for &step in &place.path {
                    pointer = match ty {
                        Type::Record(id) => format!("Field({pointer}, {})", self.selector(*id, step)),
                        _ => format!("Element({pointer}, {step})"),
                    };
                    ty = self.part_types(ty).nth(step as usize).unwrap_or(ty);
                }
                if place.past { format!("Past({pointer})") } else { pointer }
            }
            (Value::Float(_), _) => "VoidType".into(),
            _ => spell_value(value, marked),
        }
    }

    /// A value as a label shows it.
    pub(crate) fn label(&mut self, value: &Value, span: Span) -> String {
        if holds_float(value) {
            self.refuse_floats(span);
        }
        spell_value(value, marked)
    }

    /// An enumeration, as a bound that leads from each number to its label.
    pub(crate) fn enumeration(&mut self, id: EnumId) -> String {
        let declared = &self.system.program[id];
        self.constant(Key::Enum(id), &format!("enum_{}", declared.name), "Bound", |_| {
            let labels = declared.enumerators.iter().map(|(name, _)| format!("EnumType({})", marked(name)));
            let numbers = declared.enumerators.iter().map(|(_, number)| format!("Number({number})"));
            format!("Listed({}, {})", long_list(labels.collect()), long_list(numbers.collect()))
        })
    }

    pub(crate) fn bound(&mut self, domain: &Domain, span: Span) -> String {
        let value = progression(domain).unwrap_or_else(|| {
            let labels = domain.choices.iter().map(|choice| self.label(&choice.label, span)).collect();
            let values = domain.choices.iter().map(|choice| self.label(&choice.value, span)).collect();
            format!("Listed({}, {})", long_list(labels), long_list(values))
        });
        self.constant(Key::Bound(domain.key.clone(), value.clone()), &domain.key, "Bound", |_| value)
    }

    pub(crate) fn stub(&mut self, id: StubId) -> String {
        let stub = &self.system.stubs[id.index()];
        self.constant(Key::Stub(id), &format!("stub_{}_{}", stub.class, stub.method), "Stub", |tables| {
            let void = || "Listed([VoidType], [VoidType])".to_string();
            let mut bounds = vec![stub.result.as_ref().map_or_else(void, |result| tables.bound(result, stub.span))];
            bounds.extend(stub.outputs.iter().map(|output| tables.bound(output, stub.span)));
            let refusal = stub.custom.map_or(0, |_| tables.refusal(unbounded_answer(stub)));
            let (party, throws) = (Party::of(stub).unwrap_or(Party::BottomStub), stub.throws.iter().map(|t| marked(t)));
            format!("Stub({party:?}, {}, {}, {}, {refusal})", marked(&stub.method), list(bounds), list(throws))
        })
    }

    /// The transitions of the custom process with some number.
    pub(crate) fn edges(&mut self, custom: usize, edges: String) -> String {
        self.constant(
            Key::Edges(custom),
            &format!("edges of {}", self.system.customs[custom].object),
            "List(Edge)",
            |_| edges,
        )
    }

    /// The stubs that the code asks.
    pub(crate) fn stubs(&self) -> Vec<&'a Stub> {
        let asked = |&(index, _): &(usize, _)| self.constants.contains_key(&Key::Stub(StubId::from(index)));
        self.system.stubs.iter().enumerate().filter(asked).map(|(_, stub)| stub).collect()
    }

    /// The declarations of the constants of some sorts.
    pub(crate) fn declare(&self, title: &str, sorts: &[&str]) -> String {
        let of_sort = |sort| self.constants.values().filter(move |constant| constant.sort == sort);
        let (mut maps, mut equations) = (String::new(), String::new());
        for Constant { name, sort, value } in sorts.iter().flat_map(|sort| of_sort(*sort)) {
            let first = maps.is_empty();
            let _ = writeln!(maps, "{} {name}: {sort};", if first { "map" } else { "   " });
            let _ = writeln!(equations, "{} {name} = {value};", if first { "eqn" } else { "   " });
        }
        if maps.is_empty() { maps } else { format!("% {title}\n{maps}{equations}\n") }
    }

    /// The declarations of memory at the start.
    pub(crate) fn memory(&self) -> String {
        let [variables, constants] = self.statics.clone().map(long_list);
        format!(
            "% The static variables at the start, and those that never change.\n\
             map initial_memory: Memory;\n    constants: Tree;\n\
             eqn initial_memory = Memory(planted(Leaf, One, {variables}), Leaf, One);\n    \
             constants = planted(Leaf, One, {constants});\n\n"
        )
    }
}

fn unbounded_answer(stub: &Stub) -> Diagnostic {
    let method = format!("{}.{}", stub.class, stub.method);
    Diagnostic::error("custom-process", stub.span, format!("the custom process answers `{method}` out of bounds"))
        .with_help("it may return only values of the method's `[bounds]`, and throw only what `throws` lists")
}

/// A positive number as an `Id`.
fn identity(number: usize) -> String {
    match number {
        0 | 1 => "One".into(),
        _ => format!("{}({})", ["Even", "Odd"][number % 2], identity(number / 2)),
    }
}

/// A list in pieces, since the tools recurse on each element of a literal.
pub(crate) fn long_list(items: Vec<String>) -> String {
    const PIECE: usize = 256;
    if items.len() <= PIECE {
        return list(items);
    }
    items.chunks(PIECE).map(|piece| list(piece.to_vec())).collect::<Vec<_>>().join(" ++ ")
}

fn holds_float(value: &Value) -> bool {
    match value {
        Value::OrderedSet(parts) | Value::Record(parts) => parts.iter().any(holds_float),
        _ => matches!(value, Value::Float(_)),
    }
}

/// The short form of a bound whose numbers rise in equal steps and stand for themselves.
fn progression(domain: &Domain) -> Option<String> {
    let numbers = domain.choices.iter().map(|choice| match choice.label {
        Value::Number(number) if choice.label == choice.value => Some(number),
        _ => None,
    });
    let numbers: Vec<i128> = numbers.collect::<Option<_>>()?;
    let first = *numbers.first()?;
    let stride = numbers.get(1).map_or(1, |second| second - first);
    let even = stride > 0 && numbers.windows(2).all(|pair| pair[1] - pair[0] == stride);
    even.then(|| format!("Numbers({first}, {stride}, {})", numbers.len()))
}
