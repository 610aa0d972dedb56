//! The cases, whose `expected.aut` was recorded from the compiled class, and the programs that check themselves.

use std::path::Path;
use std::process::Command;

use scpp_core::{Action, Project};
use scpp_cpp::Cpp;
use scpp_lts::{Equivalence, Lts, Options, Property};

use crate::support::{entries, explore, extract, labels, model};

fn model_of(case: &Path) -> Lts {
    explore(&Project::load(case.join("scpp.toml")).unwrap().extract(&Cpp::default()).unwrap())
}

fn assert_as_recorded(folder: &str) {
    for case in entries(folder) {
        let (model, expected) = (model_of(&case), Lts::read_aut(case.join("expected.aut")).unwrap());
        // A recording has no hidden steps, so where stubs are hidden only its traces can agree.
        let hides = model.labels().iter().any(|label| label.is_hidden());
        let verdict = model.compare(&expected, if hides { Equivalence::WeakTrace } else { Equivalence::Strong });
        assert!(verdict.holds(), "{}: {verdict:?}", case.display());
    }
}

#[test]
fn the_papers_cases_are_as_recorded() {
    assert_as_recorded("cases/paper");
    assert_as_recorded("baselines");
}

#[test]
fn the_language_cases_are_as_recorded() {
    assert_as_recorded("cases/language");
}

#[test]
fn the_library_cases_are_as_recorded() {
    assert_as_recorded("cases/library");
}

#[test]
fn the_fault_cases_are_as_recorded() {
    assert_as_recorded("cases/faults");
}

#[test]
fn the_time_cases_are_as_recorded() {
    assert_as_recorded("cases/time");
}

#[test]
fn the_papers_figures_hold() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases/paper");
    let actuator = model_of(&cases.join("actuator"));
    assert_eq!((actuator.state_count(), actuator.transition_count()), (15, 20));
    for n in 1..=3 {
        let locks = model_of(&cases.join(format!("locks{n}")));
        let is_call =
            |transition: scpp_lts::Transition<'_>| matches!(transition.label.action(), Some(Action::Call { .. }));
        assert_eq!(locks.states().filter(|&state| locks.outgoing(state).any(is_call)).count(), 3);
    }
}

fn assert_run_cleanly(folder: &str) {
    for program in entries(folder) {
        let system = Project::new().with_source(&program).with_entry("main").extract(&Cpp::default()).unwrap();
        let exploration = scpp_lts::explore(&system, &Options::default()).unwrap();
        for property in [Property::NoFault, Property::NoDivergence] {
            let verdict = exploration.check(&property).unwrap();
            assert!(verdict.holds(), "{}: {verdict:?}", program.display());
        }
    }
}

#[test]
fn the_language_programs_keep_their_assertions() {
    assert_run_cleanly("programs/language");
}

#[test]
fn the_library_programs_keep_their_assertions() {
    assert_run_cleanly("programs/library");
}

#[test]
fn deleting_through_a_base_that_is_not_at_the_start_is_a_fault() {
    for derived in ["struct D : A, B {};", "struct D : B { virtual void f() {} };"] {
        let subject = "struct Subject { void run() { B* b = new D; delete b; } };";
        let model = model(&format!("struct A {{ int a; }}; struct B {{ int b; }}; {derived} {subject}"), "");
        assert_eq!(labels(&model, "fault"), ["fault(dangling)"], "{derived}");
    }
}

#[test]
fn a_virtual_base_shows_once_and_its_links_never() {
    let source = "struct Base { int level = 3; virtual int get() { return level; } };
        struct Left : virtual Base { int get() override { return level + 1; } };
        struct Subject : Left { int ask() { Base& base = part; return base.get(); } private: Left part; };";
    let model = model(source, "show = 'all'\nbounds.Subject.level = [5]");
    assert_eq!(labels(&model, "load"), ["load(Subject, level, 3)", "load(Subject, level, 5)"]);
    assert_eq!(labels(&model, "return(Subject, ask"), ["return(Subject, ask, 4)"]);
}

#[test]
fn a_posix_thread_is_refused() {
    let source = "#include <pthread.h>\nstruct Subject { void run() { pthread_t t; pthread_create(&t, 0, 0, 0); } };";
    let error = scpp_lts::explore(&extract(source, "").unwrap(), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("cannot model threads"), "{error}");
}

#[test]
fn the_programs_keep_their_assertions_under_gcc() {
    let folder = tempfile::tempdir().unwrap();
    for program in [entries("programs/language"), entries("programs/library")].concat() {
        let binary = folder.path().join("program");
        let compiled = Command::new("g++").args(["-std=c++20", "-w", "-o"]).arg(&binary).arg(&program).status();
        assert!(compiled.expect("g++ is needed").success(), "{} does not compile", program.display());
        assert!(Command::new(&binary).output().unwrap().status.success(), "{} fails", program.display());
    }
}
