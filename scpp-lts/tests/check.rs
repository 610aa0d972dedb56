//! Properties, their traces, and the messages for bad formulas.

use scpp_core::system::System;
use scpp_lts::{Cut, Equivalence, Exploration, Formula, Lts, Options, Property, Side, Trace, Verdict};

use crate::{actuator, explore, lts, system};

fn formula(text: &str) -> Property {
    Property::Formula(text.parse().unwrap())
}

/// The labels of a trace, with `|` where its loop starts.
fn labels(trace: &Trace) -> String {
    let mark = |at| if trace.loop_start == Some(at) { "| " } else { "" };
    trace.steps.iter().enumerate().map(|(at, step)| format!("{}{}", mark(at), step.label)).collect::<Vec<_>>().join(" ")
}

fn answer(verdict: Verdict) -> String {
    match verdict {
        Verdict::Holds => "holds".into(),
        Verdict::Fails(trace) => format!("fails: {}", labels(&trace)),
        Verdict::Unknown(cut) => format!("unknown: {cut:?}"),
    }
}

#[test]
fn faults_deadlock_and_divergence_come_with_shortest_traces() {
    let model = lts("0 a 1; 1 b 2; 2 fault(null) 3; 0 c 2; 1 d 4; 4 e 5; 4 f 6; 6 tau 7; 7 tau 6");
    assert_eq!(answer(model.check(&Property::NoFault).unwrap()), "fails: c fault(null)");
    assert_eq!(answer(model.check(&Property::NoDeadlock).unwrap()), "fails: a d e");
    assert_eq!(answer(model.check(&Property::NoDivergence).unwrap()), "fails: a d f | tau tau");
}

#[test]
fn a_formula_fails_with_a_shortest_trace_or_a_lasso() {
    let model = lts("0 ask 1; 1 wait 2; 2 wait 1; 2 answer 0; 0 quit 3; 3 idle 3");
    for (text, expected) in [
        ("[true* . answer] false", "fails: ask wait answer"),
        ("[true*] <true* . ask> true", "fails: quit"),
        ("[true* . ask] mu X. [!answer] X && <true> true", "fails: ask | wait wait"),
        ("<answer> true || [ask . wait] false", "fails: ask wait"),
        ("% a comment\nform nu X. mu Y. <answer> X || <!answer> Y;", "holds"),
        ("nu X(n: Nat = 0). val(n < 3) && [wait] X(n + 1) && [!wait] X(0)", "fails: ask wait wait wait"),
    ] {
        assert_eq!(answer(model.check(&formula(text)).unwrap()), expected, "{text}");
    }
}

#[test]
fn quantifiers_range_over_the_values_in_labels() {
    let model = explore(&actuator(4));
    for (text, expected) in [
        ("forall n: Int. [true* . return(Actuator, move, n)] val(abs(n) <= 1)", true),
        ("[true*] forall d, n: Int. [call(Actuator, move, [d]) . return(_, _, n)] val(n == d || n == 0)", true),
        ("[true*] forall d: Int. [call(Actuator, move, [d])] <return(Actuator, move, d)> true", false),
        ("[true* . exists n: Int. val(n > 1) && return(_, move, n)] false", true),
        ("forall n: Nat. val(n < 5) => <true* . return(Actuator, move, n)> true", false),
        (
            "nu X(sum: Int = 0). val(sum >= 0 && sum <= 4) && [call(_, _, _)] X(sum) && forall n: Int. [return(_, _, n)] X(sum + n)",
            true,
        ),
    ] {
        assert_eq!(model.check(&formula(text)).unwrap().holds(), expected, "{text}");
    }
}

#[test]
fn a_wide_range_has_no_gaps() {
    let model = lts("0 a(0) 0; 0 a(1) 0; 0 a(4999) 0; 0 a(5000) 0");
    assert!(!model.check(&formula("forall n: Nat. val(n <= 5000) => <a(n)> true")).unwrap().holds());
}

#[test]
fn labels_of_every_form_can_be_written_in_a_formula() {
    let label = r"call(locks[0].motor, operator==, [{-1, 0.5}, 'a b', Auto, locks[1], 1e+20])";
    let model = Lts::from_transitions([(0, label, 1), (1, "return(locks[0].motor, ~Motor, true, [7])", 0)]);
    for text in [&format!("<{label}> true"), "<call(locks*, _, [{_, 0.5}, _, _, _, _]) . return(_, ~Motor, true)> true"]
    {
        assert!(model.check(&formula(text)).unwrap().holds(), "{text}");
    }
}

#[test]
fn a_typo_cannot_make_a_formula_hold() {
    let model = explore(&actuator(1));
    let deep = format!("{}true", "!".repeat(5000));
    for (text, expected) in [
        ("[call(Actuater, move, _)] false", "1:7: error: there is no object `Actuater` (did you mean `Actuator`?)"),
        ("[call(Actuator, mov, _)] false", "`Actuator` has no member `mov` (did you mean `move`?)"),
        ("[retrun(_, _, _)] false", "did you mean `return`?"),
        ("[call(Actuator, move, 1)] false", "call(OBJECT, METHOD, [ARGUMENTS])"),
        ("[return(Actuator, move)] false", "return(OBJECT, METHOD, VALUE)"),
        ("[fault(overflw)] false", "did you mean `overflow`?"),
        ("forall n: Int. [return(_, _, m)] false", "there is no variable or value `m`"),
        ("forall n: Int. [true* . return(_, _, n + 5)] false", "no action has it as a value"),
        ("forall n: Integer. false", "unknown sort"),
        ("[true*] <true true", "1:15: error: expected `>`, found `true`"),
        ("mu X. !X", "is negated"),
        ("[true] Y", "no `mu` or `nu` binds `Y`"),
        ("val(1 div 0 == 0)", "`div` has no value for 1, 0"),
        ("nu X(l: List(Nat) = []). X(l ++ l <| 1)", "grows past"),
        (&deep, "nests deeper"),
    ] {
        let error = text.parse().and_then(|parsed| model.check(&Property::Formula(parsed))).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    let idle: Formula = "[true* . return(Actuator, move, 7)] false".parse().unwrap();
    assert_eq!(idle.unmatched(&model).len(), 1);
}

#[test]
fn a_partial_model_never_says_that_something_holds() {
    let whole = explore(&actuator(9));
    let part = scpp_lts::explore(&system(&actuator(9)), &Options::default().with_max_states(10)).unwrap();
    for property in [Property::NoFault, Property::NoDeadlock, Property::NoDivergence, formula("[true*] <true> true")] {
        assert_eq!(answer(part.check(&property).unwrap()), "unknown: States");
    }
    assert!(part.check(&formula("[true* . return(_, _, -1)] false")).unwrap().evidence().is_some());
    for &equivalence in Equivalence::ALL {
        assert_eq!(part.compare(&whole, equivalence), Verdict::Unknown(Cut::States));
        assert_eq!(part.reduce(equivalence).cut(), Some(Cut::States));
    }
    let shorter = part.compare(&explore(&actuator(1)), Equivalence::WeakTrace);
    assert_eq!(shorter.evidence().map(|why| why.trace.as_ref().unwrap().steps.len()), Some(4));
    let stopped = lts("0 a 1; 1 violation(0) 2");
    assert_eq!(answer(stopped.check(&Property::Invariant(0)).unwrap()), "fails: a violation(0)");
    assert_eq!(answer(stopped.check(&formula("[true*] <true> true")).unwrap()), "unknown: Violation");
}

/// A pump that faults when its sensor, which is hidden, has said "full" twice.
fn pump() -> Exploration {
    let mut pump: System = system(
        r#"static level: i32;
fn start() {}
fn shown() -> label { return label(of(@level)); }
fn fill() {
  let full: bool;
  ask 0(object "sensor") -> (full);
  ite full { @level = @level + 1; }
  ite @level == 2 { fault assertion; }
  ite @level == 7 { @level = 0; }
  emit return "fill"(object "Pump", void);
}
system "Pump" starts start;
operation call "fill"() runs fill;
stub hidden "Sensor" "full" returns("Sensor.full.return" in (false, true)) writes() throws();
watch "level" runs shown;"#,
    );
    pump.operations[0].span = scpp_core::source::Span::NONE;
    scpp_lts::explore(&pump, &Options::default().with_coverage(true)).unwrap()
}

#[test]
fn a_trace_shows_source_lines_and_field_values() {
    let model = pump();
    let verdict = model.check(&Property::NoFault).unwrap();
    let expected = r#"   at the start: level = 0
1  call(Pump, fill, [])
2  tau                       <scpp>:6  ask 0(object "sensor") -> (full);
3  return(Pump, fill, void)  <scpp>:10  emit return "fill"(object "Pump", void);
       level = 1
4  call(Pump, fill, [])
5  tau                       <scpp>:6  ask 0(object "sensor") -> (full);
6  fault(assertion)          <scpp>:8  ite @level == 2 { fault assertion; }
       level = 2
"#;
    let trace = verdict.evidence().unwrap();
    assert_eq!(trace.to_string(), expected);
    assert_eq!(model.check(&formula("[true* . fault(_)] false")).unwrap(), verdict);
    assert_eq!(model.replay(trace).as_ref(), Some(trace));
    assert!(
        trace
            .to_mermaid()
            .contains("p0->>p1: fill()\n    Note over p1: tau\n    p1-->>p0: void\n    Note over p1: level = 1")
    );
    let json = serde_json::to_value(&verdict).unwrap();
    assert_eq!((&json["verdict"], &json["why"]["steps"][5]["fields"][0]["value"]), (&"fails".into(), &"2".into()));
}

#[test]
fn unreached_statements_are_listed() {
    let model = pump();
    let texts: Vec<_> = model
        .unreached()
        .unwrap()
        .iter()
        .map(|&span| model.system().sources.locate(span).unwrap().to_string())
        .collect();
    assert_eq!(texts, ["<scpp>:3:23", "<scpp>:9:21"]);
}

#[test]
fn inclusion_goes_one_way() {
    let (code, diagram) = (lts("0 a 1; 1 tau 2; 2 b 0"), lts("0 a 1; 1 b 0; 1 c 0"));
    assert!(code.included_in(&diagram).holds());
    let verdict = code.compare(&diagram, Equivalence::WeakTrace);
    let difference = verdict.evidence().unwrap();
    assert_eq!((difference.side, labels(difference.trace.as_ref().unwrap())), (Side::Second, "a c".into()));
}
