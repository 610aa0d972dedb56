//! `check` and `diff`.

use serde_json::{Value, json};

use crate::support::{Folder, Ran};

const TANK: &str = "struct Valve { bool open(); };
class Tank {
public:
  int fill() {
    if (level < TOP && valve.open()) ++level;
    return level;
  }
  void drain() {
    if (level > 9) level = 9;
    else level = 0;
  }
private:
  Valve valve;
  int level = 0;
};
";
const PROJECT: &str = "sources = ['tank.hpp']\nclass = 'Tank'\ndefine = ['TOP=2']\n";

fn tank() -> Folder {
    Folder::with(&[
        ("tank.hpp", TANK),
        ("scpp.toml", PROJECT),
        ("bounded.mcf", "forall n: Int. [true* . return(Tank, fill, n)] val(n <= 2)"),
        ("never-full.mcf", "[true* . return(Tank, fill, 2)] false"),
        ("drains.mcf", "mu X. [!call(Tank, drain, _)] X"),
    ])
}

fn run(folder: &Folder, line: &str) -> Ran {
    folder.scpp(&line.split(' ').collect::<Vec<_>>())
}

#[track_caller]
fn expect(folder: &Folder, line: &str, status: i32, parts: &[&str]) {
    let ran = run(folder, line);
    let says = |part: &&str| ran.out.contains(part) || ran.err.contains(part);
    assert!(ran.status == status && parts.iter().all(says), "{line}: {}\n{}{}", ran.status, ran.out, ran.err);
}

fn json(folder: &Folder, line: &str) -> Value {
    serde_json::from_str(&run(folder, &format!("{line} --json")).out).unwrap()
}

#[test]
fn properties_come_from_flags_and_from_the_project() {
    let folder = tank();
    let listed = "invariants = ['level <= 2']\nalways = ['level >= 0']\nformulas = ['../bounded.mcf']";
    folder.write("other/scpp.toml", PROJECT.replace("tank.hpp", "../tank.hpp") + listed);
    let ran = run(&folder, "check --invariant level<3 --formula bounded.mcf");
    let expected = "holds   no fault\nholds   no deadlock\nholds   no divergence\nholds   invariant level<3\n\
                    holds   formula bounded.mcf\n";
    assert_eq!((ran.status, ran.out.as_str()), (0, expected));
    expect(&folder, "check other", 0, &["invariant level <= 2", "always level >= 0", "bounded.mcf"]);
    expect(&folder, "check other -D TOP=3", 1, &["fails   invariant level <= 2", "level = 3"]);
}

#[test]
fn a_failure_has_source_lines_and_fields_as_text_json_and_a_sequence_diagram() {
    let folder = tank();
    let line = "check --formula never-full.mcf --mermaid why.mmd";
    expect(&folder, line, 1, &["8  return(Tank, fill, 2)", "tank.hpp:6  return level;", "level = 2"]);
    assert_eq!(folder.read("why.mmd").matches("p1->>p2: open()").count(), 2);
    let last = &json(&folder, line)["properties"][3]["trace"]["steps"][7];
    assert_eq!((&last["label"], &last["location"]["line"]), (&json!("return(Tank, fill, 2)"), &json!(6)));
    assert_eq!(last["fields"], json!([{ "name": "level", "value": "2" }]));
    expect(&folder, "check --formula drains.mcf", 1, &["and then forever:"]);
    expect(&folder, "check --formula never-full.mcf --labels mcrl2", 1, &["return_func(Tank, fill, Number(2), [])"]);
}

#[test]
fn an_invariant_may_be_false_inside_a_call() {
    let folder = tank();
    folder.write("tank.hpp", TANK.replace("else level = 0;", "level = -1; valve.open(); level = 0;"));
    expect(&folder, "check --invariant level>=0", 0, &[]);
    expect(&folder, "check --always level>=0", 1, &["call(Tank, drain, [])", "level = -1"]);
}

#[test]
fn faults_divergence_and_deadlock_are_found_unasked() {
    let folder = tank();
    folder.write("tank.hpp", TANK.replace("return level;", "return 6 / (2 - level);"));
    expect(&folder, "check", 1, &["fails   no fault", "fault(division_by_zero)", "tank.hpp:6"]);
    folder.write("tank.hpp", TANK.replace("return level;", "while (level == 2) {} return level;"));
    expect(&folder, "check", 1, &["holds   no fault", "fails   no divergence", "and then forever:"]);
    folder.write("tank.hpp", TANK);
    folder.write("once.aut", "des (0,2,3)\n(0,\"call(valve, open, [])\",1)\n(1,\"return(valve, open, true)\",2)\n");
    expect(&folder, "check --set stubs.valve.process='once.aut'", 1, &["fails   no deadlock"]);
}

#[test]
fn an_entry_runs_once() {
    let folder = Folder::with(&[("main.cpp", "int main() { if (N > 1) throw 1; return 0; }")]);
    expect(&folder, "check main.cpp --entry main -D N=1", 0, &["holds   no deadlock"]);
    expect(&folder, "check main.cpp --entry main -D N=2", 1, &["fault(terminate)"]);
}

#[test]
fn a_typo_is_an_error() {
    let folder = tank();
    folder.write("typo.mcf", "[true* .\r\n call(Tank, fil, _)] false");
    expect(&folder, "check --formula typo.mcf", 2, &["typo.mcf:2:13", "did you mean `fill`?"]);
    expect(&folder, "check --formula lost.mcf", 2, &["cannot read `lost.mcf`"]);
    expect(&folder, "check --invariant levle<3", 2, &["levle"]);
}

#[test]
fn unreached_statements_are_listed_on_request() {
    let folder = tank();
    expect(&folder, "check --unreached", 0, &["no run reaches:\n  tank.hpp:9:20  level = 9"]);
    assert_eq!(json(&folder, "check --unreached")["unreached"].as_array().unwrap().len(), 1);
    expect(&folder, "check --unreached --depth 1", 3, &["no run of the partial model reaches:"]);
    expect(&folder, "check --unreached --invariant level<0", 1, &["what no run reaches is not known"]);
}

#[test]
fn a_run_that_was_cut_short_never_says_that_something_holds() {
    let folder = tank();
    for limit in ["--max-states 20", "--max-memory 0", "--max-depth 3", "--set constraint='level<4'"] {
        let flags = format!("-D TOP=1000 {limit}");
        let check = format!("check --invariant level<500 --always level>=0 --formula ok.mcf {flags}");
        folder.write("ok.mcf", "[true*] <true> true");
        let answer = json(&folder, &check);
        let verdicts: Vec<_> = answer["properties"].as_array().unwrap().iter().map(|it| &it["verdict"]).collect();
        assert_eq!(verdicts, [&json!("unknown"); 6], "{limit}");
        expect(&folder, &check, 3, &["partial"]);
        expect(&folder, &format!("diff . . {flags}"), 3, &["unknown"]);
        expect(&folder, &format!("diff . . -e inclusion {flags}"), 3, &["unknown"]);
        run(&folder, &format!("model -o part.aut {flags}"));
        expect(&folder, "check part.aut", 3, &["unknown no fault"]);
        expect(&folder, "diff part.aut part.aut -e strong", 3, &["unknown"]);
    }
    expect(&folder, "check -D TOP=1000 --max-states 40 --formula never-full.mcf", 1, &["fails   formula"]);
}

#[test]
#[cfg(target_os = "linux")]
fn too_little_memory_gives_a_partial_model_or_a_refusal() {
    let folder = tank();
    let wide = "int level = 0; double log[9000]; public: Tank() { for (int i = 0; i < 9000; ++i) log[i] = i + 0.1; }
                double peek() { return log[level]; }";
    folder.write("tank.hpp", TANK.replace("int level = 0;", wide));
    std::fs::File::create(folder.path("huge.aut")).unwrap().set_len(600 << 20).unwrap();
    for (mib, arguments, status, message) in [
        (512, "-D TOP=8999", 3, "the limit on memory was reached"),
        (512, "huge.aut", 3, "not enough memory"),
        (250, "-D TOP=2", 3, "the translation cannot start"),
        (1200, "-D TOP=2", 0, ""),
    ] {
        let line = format!("ulimit -v {} && exec \"$0\" check --threads 1 {arguments}", mib << 10);
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", &line, env!("CARGO_BIN_EXE_scpp")]).current_dir(folder.path("")).output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(status) && errors.contains(message),
            "{line}: {}: {errors}",
            output.status
        );
    }
}

#[test]
fn a_stored_model_agrees_with_its_project_until_the_behaviour_changes() {
    let folder = tank();
    expect(&folder, "model --show interface -o tank.aut", 0, &[]);
    folder.write("tank.hpp", TANK.replace("++level", "level = level + 1"));
    for mode in ["strong", "dpbranching", "branching", "weak", "weak-trace", "inclusion"] {
        expect(&folder, &format!("diff tank.aut scpp.toml --show interface -e {mode}"), 0, &[]);
    }
    folder.write("tank.hpp", TANK.replace("++level", "level += 2"));
    let line = "diff tank.aut scpp.toml --show interface";
    let parts = ["only the new one", "tank.hpp:6  return level;", "the other can do:\n  return(Tank, fill, 0)"];
    expect(&folder, line, 1, &parts);
    let answer = json(&folder, line);
    assert_eq!((&answer["only"], &answer["instead"][1]), (&json!("new"), &json!("return(Tank, fill, 1)")));
    expect(&folder, "diff scpp.toml tank.aut --show interface", 1, &["only the old one"]);
}

#[test]
fn models_with_the_same_traces_are_told_apart_by_a_formula_that_check_confirms() {
    let folder = Folder::with(&[
        ("late.aut", "des (0,3,2)\n(0,coin,1)\n(1,tea,0)\n(1,coffee,0)"),
        ("early.aut", "des (0,4,3)\n(0,coin,1)\n(0,coin,2)\n(1,tea,0)\n(2,coffee,0)"),
    ]);
    expect(&folder, "diff late.aut early.aut", 0, &["agree (weak-trace)"]);
    let answer = json(&folder, "diff late.aut early.aut -e branching");
    folder.write("why.mcf", answer["formula"].as_str().unwrap());
    let fails = |name| run(&folder, &format!("check {name} --formula why.mcf")).status == 1;
    assert_eq!([fails("late.aut"), fails("early.aut")], [answer["only"] == "new", answer["only"] == "old"]);
}

#[test]
fn hidden_and_renamed_traces_keep_their_source_lines() {
    let folder = tank();
    let view =
        "hide = ['*(valve, _, _)', 'call*', 'return(_, drain, _)']\n[rename]\n'return(Tank, fill, _)' = 'at($1)'";
    folder.write("scpp.toml", format!("{PROJECT}{view}"));
    folder.write("low.aut", "des (0,2,1)\n(0,at(0),0)\n(0,at(1),0)");
    expect(&folder, "diff . low.aut -e inclusion --mermaid why.mmd", 1, &["2  at(2)  tank.hpp:6  return level;"]);
    assert!(folder.read("why.mmd").contains("at(2)"));
    expect(&folder, "diff . low.aut -e inclusion -D TOP=1", 0, &["each trace of"]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_as_the_engine_gives_the_same_answers() {
    let folder = tank();
    expect(&folder, "check --engine mcrl2 --invariant level<3 --formula bounded.mcf", 0, &["holds   formula"]);
    expect(&folder, "check --engine mcrl2 --invariant level<2", 1, &["fails   invariant level<2"]);
    expect(&folder, "check --engine mcrl2 --formula never-full.mcf", 1, &["8  return(Tank, fill, 2)"]);
    expect(&folder, "model -o tank.aut --labels mcrl2", 0, &[]);
    expect(&folder, "diff tank.aut . --engine mcrl2 --labels mcrl2 -e strong", 0, &[]);
}
