//! Small tasks that any imperative language can solve, with the answers that C++ and Java both give.

use super::Fixture;
use crate::FrontEnd;
use crate::ir::Value;

/// A task: write a class `Probe` whose public method `run` takes an integer `n` and returns an integer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Case {
    /// Its lasting name.
    pub name: &'static str,
    /// What `run` does.
    pub task: &'static str,
    /// The calls to make on one object, each as `n` and the result.
    pub calls: &'static [(i32, i32)],
}

/// The conformance list.
pub const CASES: &[Case] = &[
    Case {
        name: "state",
        task: "Add n to a field that starts at 0, and return the field.",
        calls: &[(2, 2), (3, 5), (-7, -2)],
    },
    Case { name: "division", task: "Return n / 2 * 10 + n % 2, rounding towards zero.", calls: &[(7, 31), (-7, -31)] },
    Case {
        name: "branches",
        task: "Return -1 if n is negative, 0 if it is 0, and otherwise 1.",
        calls: &[(-5, -1), (0, 0), (9, 1)],
    },
    Case { name: "loop", task: "Return the sum of 1 to n, by a loop.", calls: &[(0, 0), (4, 10)] },
    Case {
        name: "continue",
        task: "Return the sum of the odd numbers from 0 to n, by a counting loop that skips the even ones with `continue`.",
        calls: &[(0, 0), (6, 9)],
    },
    Case {
        name: "break",
        task: "Count the rounds of an endless inner loop that breaks after its second, inside an outer loop of n rounds.",
        calls: &[(0, 0), (3, 6)],
    },
    Case {
        name: "short-circuit",
        task: "Set a field to 0. Evaluate `n > 0 || bump()`, where bump adds 1 to the field and gives true. Return the field.",
        calls: &[(1, 0), (0, 1)],
    },
    Case { name: "recursion", task: "Return the factorial of n, by recursion.", calls: &[(0, 1), (5, 120)] },
    Case {
        name: "switch",
        task: "Start at 0 and switch on n: case 1 adds 1 and falls into the default, which adds 10 and breaks; case 2, after it, adds 100.",
        calls: &[(1, 11), (2, 100), (3, 10)],
    },
    Case {
        name: "exceptions",
        task: "Call a method that throws if n is negative and otherwise gives n. Return that, or -1 from a handler.",
        calls: &[(4, 4), (-4, -1), (5, 5)],
    },
    Case {
        name: "clean-up",
        task: "Call a method that returns a field, which starts at 0, while a destructor or `finally` adds n to it. Return that result.",
        calls: &[(3, 0), (4, 3), (0, 7)],
    },
    Case {
        name: "virtual",
        task: "Call one virtual method through a base class, on an object that gives 1 if n is 0, and otherwise on one that gives 2.",
        calls: &[(0, 1), (1, 2)],
    },
    Case {
        name: "lambda",
        task: "Make a lambda that adds n, which it captures, to its argument. Apply it twice to 1.",
        calls: &[(0, 1), (5, 11)],
    },
];

/// Runs each case for which `source` has a solution. Gives one line for each that goes wrong.
pub fn conform(front_end: &dyn FrontEnd, mut source: impl FnMut(&Case) -> Option<String>) -> Vec<String> {
    CASES
        .iter()
        .filter_map(|case| Some(format!("{}: {}", case.name, check(front_end, case, &source(case)?).err()?)))
        .collect()
}

fn check(front_end: &dyn FrontEnd, case: &Case, source: &str) -> Result<(), Box<dyn std::error::Error>> {
    let fixture = Fixture::new(front_end, source, "Probe")?;
    let mut probe = fixture.start()?;
    for &(n, expected) in case.calls {
        let run = probe.call("run", &[Value::Number(n.into())])?;
        if run.value() != Some(&Value::Number(expected.into())) {
            return Err(format!("expected {expected}, but saw {}", run.labels().join(" . ")).into());
        }
    }
    Ok(())
}
