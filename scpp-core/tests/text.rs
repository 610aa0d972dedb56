//! The text form and the verifier.

use std::time::{Duration, Instant};

use scpp_core::ir::Program;
use scpp_core::system::System;

const EVERY_CONSTRUCT: &str = include_str!("data/every_construct.scpp");

#[test]
fn every_construct_prints_as_it_was_written() {
    let system: System = EVERY_CONSTRUCT.parse().unwrap();
    assert_eq!(system.to_string(), EVERY_CONSTRUCT);
}

#[test]
fn a_system_survives_json() {
    let system: System = EVERY_CONSTRUCT.parse().unwrap();
    let back: System = serde_json::from_str(&serde_json::to_string(&system).unwrap()).unwrap();
    assert_eq!((back.program, back.operations, back.stubs), (system.program, system.operations, system.stubs));
}

/// These two files must never change.
#[test]
fn a_system_stored_in_version_1_still_opens() {
    let text: System = include_str!("data/version_1.scpp").parse().unwrap();
    let json: System = serde_json::from_str(include_str!("data/version_1.json")).unwrap();
    assert_eq!((json.verify(), json.to_string()), (Vec::new(), text.to_string()));

    let mut machine = scpp_core::Machine::for_system(&json);
    machine.start().unwrap();
    machine.perform(&json.operations[0], &[0]).unwrap();
    assert_eq!(machine.take_actions()[1].to_string(), "call(element, set, [900])");
}

#[test]
fn the_verifier_names_the_offender() {
    for (text, complaint) in [
        ("record A(a: A);", "holds itself"),
        ("static big: [[u8; 4096]; 4096];", "more than 1048576 scalars"),
        ("fn f() {\n jump goto 1; }", ":2:2: error: ill-formed SCPP in `f`: a jump has no flag"),
        ("fn f() { flag goto 1; flag goto 1; }", "two flags have one mark"),
        ("fn f() -> u8 { return 300:u8; }", "the constant `300` is no `u8`"),
        ("fn f(a: u8) -> u8 { return a + 1; }", "a right operand is a `i32`, not a `u8`"),
        ("fn f(a: bool) { a = a + a; }", "`Plus` does not take a `bool`"),
        ("fn f(a: i32) { ite a {} }", "a condition is a `i32`"),
        ("fn f(a: i32) { call f(); }", "the number of arguments"),
        ("fn f(a: pointer) { a = self; }", "there is no receiver"),
    ] {
        let error = text.parse::<Program>().unwrap_err().to_string();
        assert!(error.contains(complaint), "{text}: {error}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    let error = format!("fn f() {{ return {}", "(".repeat(100_000)).parse::<Program>().unwrap_err();
    assert!(error.to_string().contains("nests deeper"), "{error}");
}

/// Whatever parses must print, parse again and run without a panic. It goes on for `SCPP_FUZZ_SECONDS`.
#[test]
#[expect(clippy::print_stdout, reason = "a long run says how much it tried")]
fn damaged_text_is_refused_or_prints_back() {
    let seconds = std::env::var("SCPP_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (end, mut rounds) = (Instant::now() + Duration::from_secs(seconds), 0);
    let words: Vec<&str> = EVERY_CONSTRUCT.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    let extras = [
        "0",
        "-1",
        "4294967295",
        "99999999999999999999999999999999999999999",
        "é",
        "\"",
        "`",
        "\\x",
        "#",
        "$",
        "u64",
        "i1",
        "[",
        "label",
    ];
    let mut random = fastrand::Rng::with_seed(seconds);
    while rounds < 300 || Instant::now() < end {
        rounds += 1;
        let mut text = words.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text[at] =
                [words[random.usize(..words.len())], extras[random.usize(..extras.len())], ""][random.usize(..3)];
        }
        let Ok(system) = text.concat().parse::<System>() else { continue };
        let printed = system.to_string();
        assert_eq!(printed.parse::<System>().unwrap().to_string(), printed);
        for operation in &system.operations {
            let _ = scpp_core::Machine::for_system(&system).with_fuel(1000).perform(operation, &[1]);
        }
    }
    println!("SCPP text: {rounds} inputs");
}
