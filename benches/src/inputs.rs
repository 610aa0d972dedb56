//! Projects, source texts and models of any size.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use scpp_core::Project;
use scpp_core::source::Memory;
use scpp_lts::Lts;

/// A class whose state space grows with a macro.
#[derive(Clone, Copy, Debug)]
pub struct Workload {
    folder: &'static str,
    knob: &'static str,
}

impl Workload {
    /// Arithmetic and calls between member objects.
    pub const STAGE: Self = Self { folder: "../scpp-examples/baselines/stage", knob: "LENGTH" };
    /// Stubs and exceptions.
    pub const LINK: Self = Self { folder: "workloads/link", knob: "SIZE" };
    /// Containers and the heap.
    pub const DEPOT: Self = Self { folder: "workloads/depot", knob: "SIZE" };

    /// One of its files.
    pub fn file(self, name: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join(self.folder).join(name)
    }

    /// The definition that gives it a size.
    pub fn define(self, size: usize) -> String {
        format!("{}={size}", self.knob)
    }

    /// Its project at a size.
    pub fn project(self, size: usize) -> Project {
        Project::load(self.file("scpp.toml")).expect("the workload is sound").with_define(&self.define(size))
    }
}

/// The class `Big`, in about `lines` lines of methods that call each other.
pub fn many_methods(lines: usize) -> String {
    let mut text = String::from("class Big {\n  int level = 0;\n  bool armed = false;\n\npublic:\n");
    for method in 0..lines / 10 {
        let other = if method == 0 { "level".into() } else { format!("step{}(!up)", method / 2) };
        _ = write!(
            text,
            "  int step{method}(bool up) {{\n    int next = up ? level + 1 : level - 1;\n    if (next < 0 || next > {}) {{\n      \
             armed = !armed;\n      return {other};\n    }}\n    for (int i = 0; i < 2; ++i) next = (next * 3 + i) % 5;\n    \
             level = next;\n    return armed ? level : -level;\n  }}\n",
            method % 4 + 1
        );
    }
    text + "};\n"
}

/// The class `Big`, whose one method has `lines` lines.
pub fn long_method(lines: usize) -> String {
    let line = |n: usize| format!("    int v{n} = (level + {n}) % 5; if (up && v{n} > 2) level = v{n} - 1;\n");
    format!(
        "class Big {{\n  int level = 0;\n\npublic:\n  int step(bool up) {{\n{}    return level;\n  }}\n}};\n",
        (0..lines).map(line).collect::<String>()
    )
}

/// The class `Big`, with a hundred methods whose conditions lie `depth` deep.
pub fn nested(depth: usize) -> String {
    let open: String = (0..depth).map(|n| format!("if (level != {n}) {{ level = (level + 1) % 5;\n")).collect();
    let methods: String =
        (0..100).map(|n| format!("int step{n}() {{\n{open}{} return level; }}\n", "}".repeat(depth))).collect();
    format!("class Big {{\n  int level = 0;\n\npublic:\n{methods}}};\n")
}

/// A small class `Big` after `lines` lines of declarations that it does not use.
pub fn declarations(lines: usize) -> String {
    let line = |n: usize| {
        format!("struct Part{n} {{ int size = {n}; enum Kind {{ A, B }} kind; int grow(int by, const char* why); }};\n")
    };
    (0..lines).map(line).collect::<String>() + &many_methods(10)
}

/// The project for the class `Big` in `text`.
pub fn project_of(text: String) -> Project {
    Project::new().with_loader(Memory::default().with("big.hpp", text)).with_source("big.hpp").with_class("Big")
}

/// A row of `length` transitions, whose labels take turns.
pub fn chain(length: usize, labels: &[&str]) -> Lts {
    Lts::from_transitions(
        (0..length as u32).zip(labels.iter().cycle()).map(|(state, &label)| (state, label, state + 1)),
    )
}

/// A row of hidden steps, each of whose states has an action of its own.
pub fn hidden_chain(length: usize) -> Lts {
    let steps = |state: u32| [(state, "tau".into(), state + 1), (state, format!("a({state})"), length as u32)];
    Lts::from_transitions((0..length as u32).flat_map(steps))
}
