//! Takes the same walks through the compiled class, the reference interpreter and the explorer's model.

use std::cell::Cell;
use std::fmt::{self, Write};
use std::io;
use std::process::Command;

use scpp_core::Machine;
use scpp_core::system::System;
use scpp_cpp::Cpp;
use scpp_lts::{Lts, Options, StateId};

use super::{Class, PRELUDE, WORKING_CALLS};

const DRIVER: &str = include_str!("driver.hpp");

/// How many walks are taken through each class.
const WALKS: usize = 8;
/// The last call shows the state that the others leave.
const CALLS: usize = WORKING_CALLS + 1;

/// What [`judge`] has found.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// How many actions of the compiled classes were compared.
    pub actions: usize,
    /// At most one for each class.
    pub differences: Vec<Difference>,
}

/// Where a model parts from its compiled class. A class that gets no model counts too.
#[derive(Clone, Debug)]
pub struct Difference {
    /// The seed of the class.
    pub seed: u64,
    /// What is wrong: the front end, the reference interpreter or the explorer.
    pub stage: &'static str,
    /// How.
    pub message: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "seed {}, {}: {}", self.seed, self.stage, self.message)
    }
}

/// Compiles the classes as one program, and holds their models against it.
///
/// # Errors
/// If g++ is missing or rejects a class.
pub fn judge(classes: &[Class]) -> io::Result<Verdict> {
    let output = run_compiled(classes)?;
    let walks: Vec<Vec<&str>> = output.split_terminator("end\n").map(|walk| walk.lines().collect()).collect();
    if walks.len() != classes.len() * WALKS {
        return Err(io::Error::other("the compiled classes did not finish their walks"));
    }
    let differences = classes.iter().zip(walks.chunks(WALKS)).filter_map(|(class, walks)| compare(class, walks).err());
    Ok(Verdict { actions: walks.iter().map(Vec::len).sum(), differences: differences.collect() })
}

fn run_compiled(classes: &[Class]) -> io::Result<String> {
    let (mut text, mut main) = (format!("{PRELUDE}{DRIVER}"), String::new());
    for (number, Class { text: class, inputs: [low, high], .. }) in classes.iter().enumerate() {
        let _ = writeln!(text, "namespace class{number} {{\n{class}}}");
        let _ = writeln!(main, "  walk<class{number}::Subject>({WALKS}, {CALLS}, {low}, {high});");
    }
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("classes.cpp"), format!("{text}int main() {{\n{main}}}\n"))?;
    let flags = ["-std=c++20", "-O0", "-Werror=return-type", "-Wno-overflow", "-Wno-deprecated", "classes.cpp"];
    let compiled = Command::new("g++").args(flags).current_dir(&folder).output()?;
    if !compiled.status.success() {
        return Err(io::Error::other(String::from_utf8_lossy(&compiled.stderr)));
    }
    Ok(String::from_utf8_lossy(&Command::new(folder.path().join("a.out")).output()?.stdout).into())
}

fn compare(class: &Class, walks: &[Vec<&str>]) -> Result<(), Difference> {
    let at = |stage| move |message| Difference { seed: class.seed, stage, message };
    let system = class.project().and_then(|project| project.extract(&Cpp::default()));
    let system = system.map_err(|error| error.to_string()).map_err(at("front end"))?;
    for (number, compiled) in (0..).zip(walks) {
        interpret(&system, number).and_then(|own| agree(compiled, &own)).map_err(at("reference interpreter"))?;
    }
    let model = scpp_lts::explore(&system, &Options::default().with_threads(1));
    let model = model.map_err(|error| error.to_string()).map_err(at("explorer"))?;
    walks.iter().try_for_each(|compiled| follow(&model, compiled)).map_err(at("explorer"))
}

/// The labels of a walk, with the choices of `driver.hpp`.
fn interpret(system: &System, number: u64) -> Result<Vec<String>, String> {
    let dice = Cell::new(number);
    let choose = |ways: usize| {
        dice.set(dice.get().wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
        (dice.get() >> 33) as usize % ways
    };
    let mut machine = Machine::for_system(system).with_chooser(choose);
    let explain = |error: Box<_>| scpp_core::Error::new([*error], &system.sources).to_string();
    machine.start().map_err(explain)?;
    for _ in 0..CALLS {
        machine.perform(&system.operations[choose(2)], &[choose(2)]).map_err(explain)?;
    }
    Ok(machine.take_actions().iter().map(ToString::to_string).collect())
}

fn agree(compiled: &[&str], own: &[String]) -> Result<(), String> {
    let same = compiled.iter().zip(own).take_while(|(compiled, own)| compiled == own).count();
    if same == compiled.len().max(own.len()) { Ok(()) } else { Err(parting(compiled, same, own.get(same))) }
}

/// Checks that the model can take a walk, and has no other way on wherever the class itself decides.
fn follow(model: &Lts, compiled: &[&str]) -> Result<(), String> {
    let mut state = StateId::INITIAL;
    for (position, &label) in compiled.iter().enumerate() {
        for _ in 0..model.state_count() {
            match model.outgoing(state).collect::<Vec<_>>()[..] {
                [only] if only.label.is_hidden() => state = only.target,
                _ => break,
            }
        }
        let ways = match label {
            _ if label.starts_with("call(Subject") => 4,
            _ if label.contains(", sense, ") && !label.starts_with("call") => 3,
            _ if label.starts_with("return(port") => 2,
            _ => 1,
        };
        let found = model.outgoing(state).find(|step| step.label.text() == label);
        let offered = || model.outgoing(state).map(|step| step.label.text()).collect::<Vec<_>>().join(" or ");
        let found = found.filter(|_| model.outgoing(state).len() == ways);
        state = found.ok_or_else(|| parting(compiled, position, Some(&offered())))?.target;
    }
    Ok(())
}

fn parting(compiled: &[&str], position: usize, own: Option<&String>) -> String {
    let before: Vec<_> = compiled[..position].iter().filter(|label| !label.ends_with("note, void)")).copied().collect();
    format!(
        "after\n    {}\n  g++ has {}\n  and the model {}",
        before[before.len().saturating_sub(6)..].join("\n    "),
        compiled.get(position).unwrap_or(&"nothing"),
        own.map_or("nothing", String::as_str)
    )
}
