//! Time. Each finite model is held against the same class with a clock that runs free.

use scpp_core::Machine;
use scpp_core::system::System;

use crate::support::{explore, extract, has_trace, labels, model, says};

const CLOCK: &str = "[clock]\nreads = ['millis']\nsteps = [10, 70]";

fn class(members: &str) -> String {
    format!(
        "#include <algorithm>\n#include <vector>\n#include <map>\nunsigned long millis(); class Subject {{ public: {members} }};"
    )
}

/// The same class, where `millis` is a variable that a method moves on: nothing about it is merged.
fn free_running(members: &str) -> System {
    let source =
        class(&format!("void tick(int step) {{ now += step; }} {members}")) + "unsigned long millis() { return now; }";
    extract(&format!("unsigned long now;\n{source}"), "slice = false\n[bounds]\nSubject.tick.step = [10, 70]").unwrap()
}

fn assert_exact(members: &str) {
    let (finite, free) = (model(&class(members), CLOCK), free_running(members));
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let mut machine = Machine::for_system(&free);
        machine.start().unwrap();
        for _ in 0..80 {
            let operation = &free.operations[random.usize(..free.operations.len())];
            machine.perform(operation, &vec![random.usize(..4) / 3; operation.parameters.len()]).unwrap();
        }
        let actions = machine
            .take_actions()
            .into_iter()
            .map(|action| action.to_string())
            .filter(|label| !label.starts_with("return(Subject, tick"));
        let trace: Vec<_> =
            actions.map(|label| label.replace("call(Subject, tick, [", "tick(").replace("0])", "0)")).collect();
        assert!(has_trace(&finite, &trace.iter().map(String::as_str).collect::<Vec<_>>()), "{members}\n{trace:?}");
    }
}

#[test]
fn ages_and_deadlines_are_exact() {
    assert_exact("void mark() { at = millis(); } bool old() { return millis() - at > 50; } private: unsigned long at;");
    assert_exact(
        "void arm() { due = millis() + 40; } bool late() { return (long)(millis() - due) >= 0; } private: unsigned long due;",
    );
    assert_exact(
        "void mark() { at = millis(); } void stop() { took = millis() - at; } bool slow() { return took >= 30; } private: unsigned long at, took;",
    );
}

#[test]
fn an_age_that_a_test_has_bounded_is_a_plain_number() {
    for left in [
        "auto e = millis() - at; return e >= 90 ? 0 : 90 - e;",
        "auto e = millis() - at; if (e > 90) return 0; return 90 - e;",
        "long r = at + 90 - millis(); return r > 0 ? r : 0;",
        "long r = 90 - long(millis() - at); if (r < 0) r = 0; return r;",
        "return std::min(millis() - at, 90ul);",
        "return std::clamp<long>(millis() - at, 20, 90);",
    ] {
        assert_exact(&format!(
            "Subject() {{ mark(); }} void mark() {{ at = millis(); }} long left() {{ {left} }} private: unsigned long at;"
        ));
    }
    assert_exact(
        "bool take() { auto t = millis(); tokens = std::min(3ul, tokens + (t - at) / 30); at = t; if (!tokens) return false; --tokens; return true; }
        private: unsigned long at, tokens;",
    );
}

#[test]
fn an_age_that_a_test_leaves_unbounded_is_reported() {
    for left in [
        "auto e = millis() - at; return e > 90 ? e : 0;",
        "long r = at - millis(); return r < 90 ? r : 0;",
        "auto e = millis() - at; if (e > 90) return 0; e = millis() - other; return e;",
        "auto e = millis() - at; if (e < 90) other = at; return e;",
        "auto e = millis() - at; auto* p = &e; if (e > 90) return 0; *p = millis() - other; return e;",
    ] {
        let members = format!(
            "void mark() {{ other = at; at = millis(); }} long left() {{ {left} }} private: unsigned long at, other;"
        );
        assert!(says(&extract(&class(&members), CLOCK).unwrap(), "the clock runs free"), "{left}");
    }
}

#[test]
fn a_delay_that_grows_up_to_a_ceiling_is_exact() {
    for grow in
        ["wait = std::min(wait * 2, 160ul);", "wait *= 2; if (wait > 160) wait = 160;", "if (wait < 160) wait += 10;"]
    {
        assert_exact(&format!(
            "bool retry() {{ if (millis() - at < wait) return false; at = millis(); {grow} return true; }} private: unsigned long at, wait = 10;"
        ));
    }
}

#[test]
fn a_stamp_that_is_set_back_is_exact() {
    assert_exact(
        "void mark() { at = millis(); } void reset() { at = zero; } bool old() { return millis() - at > 50; } private: long at = millis(), zero = 0;",
    );
    assert_exact(
        "void mark() { at = millis(); } bool old() { since = millis() - 60; return at < since; } private: long at, since;",
    );
}

#[test]
fn the_time_since_the_start_is_exact() {
    assert_exact("bool warm() { return millis() > 100; }");
    assert_exact(
        "void mark() { at = millis(); } void clear() { at = 0; } int age() { return at == 0 ? -1 : millis() - at > 20; } private: unsigned long at;",
    );
    assert_exact("bool blink() { return millis() / 20 % 2; }");
}

#[test]
fn the_gap_between_two_stamps_is_exact() {
    assert_exact(
        "void a() { x = millis(); } void b() { y = millis(); } int order() { return x < y ? 1 : x - y > 20 ? 2 : 3; } private: unsigned long x, y;",
    );
}

#[test]
fn stamps_in_containers_are_exact() {
    assert_exact(
        "void add() { if (at.size() < 2) at.push_back(millis()); } bool expire() { if (at.empty() || millis() - at[0] < 30) return false; at.erase(at.begin()); return true; } private: std::vector<unsigned long> at;",
    );
    assert_exact(
        "void see(bool key) { at[key] = millis(); } bool fresh(bool key) { return at.count(key) && millis() - at.at(key) < 20; } private: std::map<bool, unsigned long> at;",
    );
}

#[test]
fn a_loop_that_waits_takes_a_tick_a_round() {
    let model = model(&class("void pause() { unsigned long from = millis(); while (millis() - from < 20) {} }"), CLOCK);
    assert!(has_trace(&model, &["call(Subject, pause, [])", "tick(10)", "tick(10)", "return(Subject, pause, void)"]));
    assert!(!has_trace(&model, &["call(Subject, pause, [])", "tick(10)", "return(Subject, pause, void)"]));
}

#[test]
fn an_age_that_shows_is_reported_and_can_be_capped() {
    let source = class(
        "void mark() { at = millis(); } unsigned long age() { return millis() - at; } private: unsigned long at;",
    );
    assert!(says(&extract(&source, CLOCK).unwrap(), "a time shows in a label, so the clock runs free"));
    let capped = extract(&source, &format!("{CLOCK}\ncap = 20")).unwrap();
    assert!(says(&capped, "ages beyond 20 count as 20"));
    assert_eq!(
        labels(&explore(&capped), "return(Subject, age"),
        ["return(Subject, age, 0)", "return(Subject, age, 10)", "return(Subject, age, 20)"]
    );
}

#[test]
fn a_class_that_is_handed_the_time_is_like_one_that_reads_it() {
    let reading = model(
        &class("void mark() { at = millis(); } bool old() { return millis() - at > 50; } private: unsigned at;"),
        CLOCK,
    );
    let handed = class(
        "void mark(unsigned now) { at = now; } bool old(unsigned t) { return t - at > 50; } private: unsigned at;",
    );
    let handed = model(&handed, "[clock]\nsteps = [10, 70]\n[bounds]\nSubject.old.t = 'now'");
    let edges = |model: &scpp_lts::Lts| {
        let edges = model.to_aut().replace("[now]", "[]");
        edges.lines().map(String::from).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(labels(&handed, "call"), ["call(Subject, mark, [now])", "call(Subject, old, [now])"]);
    assert_eq!(edges(&handed), edges(&reading));
}

#[test]
fn the_clock_and_its_steps_are_guessed() {
    let system = extract(
        &class("void mark() { at = millis(); } bool old() { return millis() - at >= 250; } private: unsigned long at;"),
        "",
    )
    .unwrap();
    assert!(says(&system, "`millis` is guessed to tell the time"));
    assert_eq!(labels(&explore(&system), "tick"), ["tick(250)"]);
}
