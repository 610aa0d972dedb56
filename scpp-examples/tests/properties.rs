//! The paper's questions, asked of its classes and of the adapter.

use std::path::{Path, PathBuf};

use scpp_core::Project;
use scpp_core::source::Memory;
use scpp_cpp::Cpp;
use scpp_lts::{Equivalence, Exploration, Formula, Lts, Options, Pattern, Property, Side, Trace};

const LEVEL: &str = "act1.length - act2.length <= 1 && act2.length - act1.length <= 1";

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn explore(project: &Project) -> Exploration {
    scpp_lts::explore(&project.extract(&Cpp::default()).unwrap(), &Options::default()).unwrap()
}

fn labels(trace: &Trace) -> Vec<&str> {
    trace.visible().map(|label| label.text()).collect()
}

#[test]
fn the_actuator_stays_within_0_and_4_and_no_narrower_range() {
    let actuator = || Project::load(path("cases/paper/actuator/scpp.toml")).unwrap();
    let verdict = |invariant| explore(&actuator().with_invariant(invariant)).check(&Property::Invariant(0)).unwrap();
    assert!(verdict("length >= 0 && length <= 4").holds());
    assert_eq!(labels(verdict("length >= 1").evidence().unwrap()), ["violation(0)"]);
    let four_moves = ["call(Actuator, move, [1])", "return(Actuator, move, 1)"].repeat(4);
    assert_eq!(labels(verdict("length <= 3").evidence().unwrap())[..8], four_moves);
}

#[test]
fn a_short_circuit_between_the_two_moves_slants_the_platform() {
    let read = |name: &str| std::fs::read_to_string(path("cases/paper/suspension").join(name)).unwrap();
    let verdict = |controller: String| {
        let files = Memory::default().with("actuator.hpp", read("actuator.hpp")).with("suspension.hpp", controller);
        let project = Project::new().with_loader(files).with_source("suspension.hpp");
        explore(&project.with_class("SuspensionController").with_always(LEVEL)).check(&Property::Invariant(0)).unwrap()
    };
    assert!(verdict(read("suspension.hpp")).holds());

    let slanting = verdict(read("suspension.hpp").replace("while (step(d))", "while (act1.move(d) || act2.move(d))"));
    let trace = slanting.evidence().unwrap();
    let start = ["call(SuspensionController, movePlatform, [true])", "call(act1, move, [1])", "return(act1, move, 1)"];
    assert_eq!(labels(trace)[..4], [&start[..], &["call(act1, move, [1])"]].concat());
    let end: Vec<_> = trace.steps.last().unwrap().fields.iter().map(ToString::to_string).collect();
    assert_eq!(end, ["act1.length = 2", "act2.length = 0"]);
    assert_eq!(trace.steps[3].line.as_deref(), Some("while (act1.move(d) || act2.move(d)) {"));
}

/// The adapter's model in the words of its diagram, and whether it fires only when asked.
fn adapter(project: &Project) -> (Lts, bool) {
    let model = explore(project);
    let hidden: Vec<_> = project.hidden().iter().map(|text| Pattern::new(text)).collect();
    let renamed: Vec<_> = project.renamed().iter().map(|(from, to)| (Pattern::new(from), to)).collect();
    let asked = Property::Formula(Formula::read(&project.formulas()[0]).unwrap());
    (model.hide(&hidden).rename(&renamed), model.check(&asked).unwrap().holds())
}

#[test]
fn the_adapter_is_a_strict_subset_of_its_diagram_and_the_faulty_one_is_not() {
    let project = Project::load(path("projects/adapter/scpp.toml")).unwrap();
    let diagram = Lts::read_aut(path("projects/adapter/diagram.aut")).unwrap();
    assert_eq!(diagram.state_count(), 15);

    let (sound, fires_when_asked) = adapter(&project);
    assert!(sound.included_in(&diagram).holds() && fires_when_asked);
    assert_eq!(sound.compare(&diagram, Equivalence::WeakTrace).evidence().map(|why| why.side), Some(Side::Second));

    let (faulty, fires_when_asked) = adapter(&project.with_configuration("faulty").unwrap());
    let verdict = faulty.included_in(&diagram);
    let difference = verdict.evidence().unwrap();
    let run = "request(Prepare) command(SpinUp) request(Expose) request(Release) command(Stop) report(Stopped) \
               show(Idle) request(Prepare) command(SpinUp) report(Ready) command(Fire)";
    assert_eq!(labels(difference.trace.as_ref().unwrap()).join(" "), run);
    assert_eq!((&difference.instead[..], fires_when_asked), (&["show(Armed)".into()][..], false));
}
