//! Places that are known before the run, and the mappings that read and write each in one step.

use std::collections::HashSet;
use std::fmt::Write;

use scpp_core::ir::{RecordId, StaticId, Type};

use super::{Key, Tables};

/// The most fields that the pattern of a spot passes over.
const WIDEST: u32 = 48;

/// A static variable, or a field of a spot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spot {
    root: StaticId,
    pub(super) fields: Vec<(RecordId, u32)>,
}

impl Spot {
    pub(crate) fn field(mut self, record: RecordId, field: u32) -> Option<Self> {
        self.fields.push((record, field));
        (self.fields.iter().map(|(_, field)| field).sum::<u32>() <= WIDEST).then_some(self)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Access {
    /// `Memory -> Value`
    Get,
    /// `Value # Memory -> Memory`
    Set,
}

impl<'a> Tables<'a> {
    /// The spot of a static, unless it is a constant and so no part of memory.
    pub(crate) fn spot(&self, root: StaticId) -> Option<Spot> {
        self.system.program[root].constant.is_none().then(|| Spot { root, fields: Vec::new() })
    }

    /// The names of the static and of the fields that lead to a spot.
    pub(super) fn words(&self, spot: &Spot) -> Vec<&'a str> {
        let program = &self.system.program;
        let fields = spot.fields.iter().map(|&(record, field)| &*program[record].fields[field as usize].name);
        [&*program[spot.root].name].into_iter().chain(fields).collect()
    }

    pub(crate) fn pointer_to_spot(&mut self, spot: &Spot) -> String {
        let mut outer = spot.clone();
        let Some((record, field)) = outer.fields.pop() else { return self.pointer_to(spot.root) };
        self.constant(Key::Spot(spot.clone()), &format!("the {}", self.words(spot).join(" ")), "Value", |tables| {
            format!("Field({}, {})", tables.pointer_to_spot(&outer), tables.selector(record, field))
        })
    }

    /// The name of the mapping that reads or writes a spot.
    pub(crate) fn accessor(&mut self, spot: &Spot, access: Access) -> String {
        self.pointer_to(spot.root);
        let hint = format!("{} {}", if access == Access::Get { "get" } else { "set" }, self.words(spot).join(" "));
        self.accessors.entry((spot.clone(), access)).or_insert_with(|| self.names.global(&hint)).clone()
    }

    /// The declarations of those mappings.
    pub(crate) fn declare_accessors(&mut self) -> String {
        let (mut variables, mut maps, mut equations) = (Variables::default(), String::new(), String::new());
        for ((spot, access), name) in self.accessors.clone() {
            let memory = self.pattern(&spot, &mut variables);
            let (before, after) = (memory.replace(HOLE, "old"), memory.replace(HOLE, "v"));
            let (sort, equation) = match access {
                Access::Get => ("Memory -> Value", format!("{name}({after}) = v")),
                Access::Set => ("Value # Memory -> Memory", format!("{name}(v, {before}) = {after}")),
            };
            let _ = writeln!(maps, "    {name}: {sort};");
            let _ = writeln!(equations, "    {equation};");
        }
        if maps.is_empty() {
            return maps;
        }
        let declared = variables.pools.iter().zip(SORTS).filter(|(pool, _)| !pool.is_empty());
        let declared: String = declared.map(|(pool, (_, sort))| format!(" {}: {sort};", pool.join(", "))).collect();
        format!(
            "% The parts of static variables that the code names.\nmap\n{maps}\
             var v, old: Value; cells: Tree; i: Id;{declared}\neqn\n{equations}\n"
        )
    }

    /// The pattern of any memory, with a [`HOLE`] for the value of a spot.
    fn pattern(&mut self, spot: &Spot, variables: &mut Variables) -> String {
        let mut used = [0; 3];
        let mut any = |tables: &mut Self, sort: usize| {
            used[sort] += 1;
            if variables.pools[sort].len() < used[sort] {
                let hint = format!("{}{}", SORTS[sort].0, used[sort]);
                variables.pools[sort].push(tables.names.variable(&hint, &mut variables.scope));
            }
            variables.pools[sort][used[sort] - 1].clone()
        };
        let mut pattern = HOLE.to_string();
        for &(record, field) in spot.fields.iter().rev() {
            let before: String = (0..field).map(|_| any(self, VALUE) + " |> ").collect();
            let holds_pointers = self.holds_pointers(&Type::Record(record));
            pattern = format!("Parts({holds_pointers}, {before}{pattern} |> {})", any(self, LIST));
        }
        pattern = format!("Node({pattern}, {}, {})", any(self, TREE), any(self, TREE));
        let number = self.numbers[&spot.root];
        for digit in (0..number.ilog2()).rev() {
            let (value, other) = (any(self, VALUE), any(self, TREE));
            pattern = match number >> digit & 1 {
                0 => format!("Node({value}, {pattern}, {other})"),
                _ => format!("Node({value}, {other}, {pattern})"),
            };
        }
        format!("Memory({pattern}, cells, i)")
    }
}

const HOLE: &str = "@";

/// The sorts of the variables in patterns, with a letter for each.
const SORTS: [(&str, &str); 3] = [("v", "Value"), ("vs", "List(Value)"), ("l", "Tree")];
const VALUE: usize = 0;
const LIST: usize = 1;
const TREE: usize = 2;

#[derive(Default)]
struct Variables {
    pools: [Vec<String>; 3],
    scope: HashSet<String>,
}
