//! The rendered text. The ignored tests put the very text of the snapshots through the real tools.

use std::path::Path;
use std::process::Command;

use scpp_core::Action;
use scpp_core::ir::{Fault, Value};
use scpp_core::system::System;
use scpp_lts::{Cut, Equivalence, Lts};
use scpp_mcrl2::{Engine, parse_action, render, skeleton, spell_action};

use crate::{GATE, QUEUE, built_in, system};

#[test]
fn the_interface_and_the_stubs_are_rendered() {
    insta::assert_snapshot!("gate", render(&system(GATE)).unwrap());
}

#[test]
fn the_heap_recursion_and_lambdas_are_rendered() {
    insta::assert_snapshot!("queue", render(&system(QUEUE)).unwrap());
}

#[test]
fn a_skeleton_offers_each_answer_of_a_stub() {
    insta::assert_snapshot!("skeleton", skeleton(&system(GATE), "Motor").unwrap());
    assert!(skeleton(&system(GATE), "Moter").unwrap_err().to_string().contains("did you mean `Motor`?"));
}

#[test]
fn code_without_a_model_gives_a_warning() {
    let specification = render(&system(QUEUE)).unwrap();
    let [warning] = specification.diagnostics() else { panic!("{:?}", specification.diagnostics()) };
    assert_eq!(warning.message, "cannot model inline assembly: a run that gets here performs `refused(1)`");
    assert_eq!(specification.refusal(1).unwrap().message, "cannot model inline assembly");
}

#[test]
fn floats_are_refused_only_if_the_code_computes_with_them() {
    let with = |body| system(&format!("static x: f64; static y: f64; fn go() {{ {body} }} system \"T\" starts go;"));
    assert!(render(&with("@x = convert(0, f64); @y = @x;")).is_ok());
    let error = render(&with("@x = @x + @y;")).unwrap_err().to_string();
    assert!(error.contains("mCRL2 has no IEEE floats") && error.contains("--engine native"), "{error}");
}

#[test]
fn each_action_reads_back() {
    let (object, method) = (|| "a.b[2]".to_string(), || "operator|".to_string());
    let text = Value::StringType(b"\"|\xff".to_vec());
    let value = Value::Record(vec![text, Value::OrderedSet(vec![]), Value::PType("in".into()), Value::Null]);
    for action in [
        Action::Tau,
        Action::Call { object: object(), method: method(), arguments: vec![Value::Number(-(1 << 63)), value.clone()] },
        Action::Return { object: object(), method: method(), value: Value::VoidType, outputs: vec![Value::float(0.5)] },
        Action::Throw { object: object(), method: method(), exception: "int".into() },
        Action::Load { object: object(), field: "end".into(), value: Value::EnumType("Number".into()) },
        Action::Store { object: object(), field: "x".into(), value: Value::Uninitialised },
        Action::Tick(Value::Boolean(true)),
        Action::Fault(Fault::DivisionByZero),
        Action::Violation(3),
    ] {
        assert_eq!(parse_action(&spell_action(&action)), Some(action));
    }
    let deep = format!("tick({})", "Record([".repeat(100_000));
    for label in ["", "tau tau", "call_func(a, b)", "fault(none)", "tick(Number(1)", "call(a, b, [])", &deep] {
        assert_eq!(parse_action(label), None);
    }
}

fn tool(folder: &Path, name: &str, arguments: &[&str]) -> String {
    let output = Command::new(name).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Has `ltscompare` judge the state space of a specification against the built-in model.
fn assert_same_model(text: &str, system: &System) {
    let folder = tempfile::tempdir().unwrap();
    let ours = built_in(system).relabel(|label| spell_action(label.action().unwrap()));
    std::fs::write(folder.path().join("ours.aut"), ours.to_aut()).unwrap();
    std::fs::write(folder.path().join("model.mcrl2"), text).unwrap();
    tool(folder.path(), "mcrl22lps", &["model.mcrl2", "model.lps"]);
    tool(folder.path(), "lps2lts", &["model.lps", "theirs.aut"]);
    assert_eq!(tool(folder.path(), "ltscompare", &["-edpbranching-bisim", "ours.aut", "theirs.aut"]).trim(), "true");
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_accepts_the_snapshots_and_finds_the_built_in_model() {
    let snapshots = [
        include_str!("snapshots/main__specification__gate.snap"),
        include_str!("snapshots/main__specification__queue.snap"),
    ];
    for (snapshot, text) in snapshots.into_iter().zip([GATE, QUEUE]) {
        assert_same_model(snapshot.splitn(3, "---\n").last().unwrap(), &system(text));
    }
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_takes_any_name_for_a_method() {
    let names = "delta in Int Number Value Name State Call k m e s v x o f load store check event tick fault null \
                 Objects call_func start start_1 one True true self init sqrt 2nd a'b $ % Zähler operator[] end";
    let mut text = String::from("static m: i32; fn start() {} system \"State\" starts start;");
    for (index, name) in names.split_whitespace().enumerate() {
        text += &format!(
            "fn `{name}`#{index}(`{name}`: i32) {{ @m = `{name}`; emit return \"{name}\"(object \"State\", enum \"{name}\"); }}
             operation call \"{name}\"(\"{name}\" in (0, 1)) runs `{name}`#{index};"
        );
    }
    let system = system(&text);
    assert_same_model(render(&system).unwrap().text(), &system);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_gives_plain_labels_and_the_states_that_the_constraint_cuts() {
    let summary = |lts: Lts| {
        let lts = lts.reduce(Equivalence::DpBranching);
        let mut labels: Vec<_> = lts.transitions().map(|step| step.label.to_string()).collect();
        labels.sort();
        (lts.cut(), lts.state_count(), labels)
    };
    let theirs = summary(Engine::default().explore(&system(GATE)).unwrap());
    assert_eq!(theirs.0, Some(Cut::Constraint));
    assert_eq!(theirs, summary(built_in(&system(GATE))));
}
