//! The tutorial front end, which is also a user of the test kit and of the commands.

use std::process::ExitCode;

use scpp_core::ir::{Fault, Value};
use scpp_core::testing::{Case, Fixture, Instance, conform, translate};
use scpp_examples::tiny::Tiny;
use scpp_lts::Lts;

use crate::support::has_trace;

const TURNSTILE: &str = include_str!("../projects/turnstile/turnstile.tiny");

#[test]
fn a_method_translates() {
    let source = "(class Lamp (field on) (method toggle () (set on (= on 0)) (return on)))";
    insta::assert_snapshot!(translate(&Tiny, source, "Lamp").unwrap(), @r"
    fn `Lamp.toggle`(self: Lamp) -> i32 {
      self.on = convert(self.on == 0, i32);
      return self.on;
    }
    ");
}

#[test]
fn a_translated_method_runs() {
    let fixture = Fixture::new(&Tiny, TURNSTILE, "Turnstile").unwrap();
    let mut turnstile: Instance = fixture.start().unwrap();
    assert_eq!(turnstile.call("pay", &[Value::Number(5)]).unwrap().value(), Some(&Value::Number(5)));
    assert_eq!(turnstile.call("push", &[]).unwrap().labels()[1], "call(GlobalNamespace, unlock, [])");
}

#[test]
fn the_core_finds_the_faults() {
    let fixture = Fixture::new(&Tiny, "(class A (method f (n) (return (/ 1 n))))", "A").unwrap();
    let run = fixture.start().unwrap().call("f", &[Value::Number(0)]).unwrap();
    assert_eq!(run.fault(), Some(Fault::DivisionByZero));
}

#[test]
fn tiny_conforms() {
    let solution = |case: &Case| match case.name {
        "state" => Some("(set s (+ s n)) (return s)"),
        "division" => Some("(return (+ (* (/ n 2) 10) (- n (* (/ n 2) 2))))"),
        "branches" => Some("(return (- (< 0 n) (< n 0)))"),
        "loop" => Some("(set s 0) (while n (do (set s (+ s n)) (set n (- n 1)))) (return s)"),
        "short-circuit" => Some("(set s 0) (or (< 0 n) (bump)) (return s)"),
        "recursion" => Some("(if n (return (* n (run (- n 1))))) (return 1)"),
        _ => None,
    };
    let probe = |body| format!("(class Probe (field s) (method bump () (set s 1) (return 1)) (method run (n) {body}))");
    assert_eq!(conform(&Tiny, |case| solution(case).map(probe)), [""; 0]);
}

#[test]
fn wrong_code_is_located() {
    let error = |source| Fixture::new(&Tiny, source, "A")?.start()?.call("f", &[]);
    let error = |source| error(source).map_err(|error: scpp_core::Error| error.to_string()).unwrap_err();
    assert_eq!(error("(class A\n (method f ()"), "snippet.tiny:2:2: error: this list never ends");
    assert_eq!(error("é)"), "snippet.tiny:1:2: error: this closes no list");
    assert_eq!(error("(class A (method f () (set x 1)))"), "snippet.tiny:1:28: error: this has no meaning here");
    assert_eq!(error("(class A (method f () (f 1)))"), "snippet.tiny:1:23: error: this has no meaning here");
}

#[test]
fn the_commands_take_a_front_end_from_outside() {
    let (project, folder) = (concat!(env!("CARGO_MANIFEST_DIR"), "/projects/turnstile"), tempfile::tempdir().unwrap());
    let [aut, mcrl2] = ["t.aut", "t.mcrl2"].map(|name| folder.path().join(name).display().to_string());
    let scpp = |arguments: &[&str]| scpp_cli::run(["scpp", "--quiet"].iter().chain(arguments), &[&Tiny]);
    assert_eq!(scpp(&["model", project, "-o", &aut, "-o", &mcrl2]), ExitCode::SUCCESS);
    assert_eq!(scpp(&["check", project]), ExitCode::SUCCESS);

    let model = Lts::read_aut(&aut).unwrap();
    let ride = |coins: u8| {
        let (pay, paid) = (format!("call(Turnstile, pay, [{coins}])"), format!("return(Turnstile, pay, {coins})"));
        has_trace(&model, &[&pay, &paid, "call(Turnstile, push, [])", "call(GlobalNamespace, unlock, [])"])
    };
    assert!(ride(2) && !ride(1));
    assert!(std::fs::read_to_string(mcrl2).unwrap().contains("call_func_t(Turnstile, push, [])"));
}
