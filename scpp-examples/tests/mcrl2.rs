//! From C++ to mCRL2. The ignored tests have the real tools compare each specification with the built-in model.

use std::path::{Path, PathBuf};
use std::process::Command;

use scpp_core::source::Memory;
use scpp_core::system::System;
use scpp_core::{Error, Project, Show};
use scpp_cpp::Cpp;
use scpp_examples::random::Class;
use scpp_lts::{Equivalence, Lts, Options};
use scpp_mcrl2::{Engine, render, skeleton, spell_action};

const SPOOLER: &str = include_str!("../projects/custom-lock/spooler.hpp");
const MUTEX: &str = include_str!("../projects/custom-lock/lock.mcrl2");

/// The same lock, as a transition system.
const MUTEX_AUT: &str = "des (0,7,5)
(0,\"call(lock, tryAcquire, _)\",1)
(1,\"return(lock, tryAcquire, false)\",0)
(1,\"return(lock, tryAcquire, true)\",2)
(2,\"call(_, try*, [])\",3)
(3,\"return(_, _, false)\",2)
(2,\"call(lock, release, [])\",4)
(4,\"return(lock, release, _)\",0)
";

fn file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn extract(project: Result<Project, Error>) -> System {
    project.and_then(|project| project.extract(&Cpp::default())).unwrap()
}

/// The spooler, with more settings and one more file.
fn spooler(settings: &str, (name, text): (&str, &str)) -> System {
    let files = Memory::default().with("spooler.hpp", SPOOLER).with(name, text);
    let settings = format!("sources = ['spooler.hpp']\nclass = 'Spooler'\n{settings}");
    extract(Project::new().with_loader(files).with_settings(&settings))
}

fn with_process(show: &str, name: &str, text: &str) -> System {
    spooler(&format!("show = '{show}'\n[stubs.lock]\nprocess = '{name}'"), (name, text))
}

fn built_in(system: &System) -> Lts {
    Lts::clone(&scpp_lts::explore(system, &Options::default()).unwrap())
}

fn tool(folder: &Path, line: &str) -> Result<String, String> {
    let mut words = line.split(' ');
    let output = Command::new(words.next().unwrap()).args(words).current_dir(folder).output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).trim().to_string();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(format!("{line}: {}", text(&output.stderr))) }
}

/// Whether the tools, with their default options, find `model` in the specification of `system`.
fn compare(system: &System, model: &Lts) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("model.mcrl2"), render(system).map_err(|error| error.to_string())?.text()).unwrap();
    std::fs::write(folder.join("ours.aut"), model.relabel(|label| spell_action(label.action().unwrap())).to_aut())
        .unwrap();
    tool(folder, "mcrl22lps model.mcrl2 model.lps")?;
    tool(folder, "lps2lts model.lps theirs.aut")?;
    let verdict = tool(folder, "ltscompare -edpbranching-bisim ours.aut theirs.aut")?;
    if verdict == "true" { Ok(()) } else { Err("the models differ".into()) }
}

/// The cases of a group that fail, each with the reason.
fn failures(group: &str) -> Vec<String> {
    let mut cases: Vec<_> = std::fs::read_dir(file(group)).unwrap().map(|entry| entry.unwrap().path()).collect();
    cases.sort();
    assert!(!cases.is_empty());
    let failure = |case: PathBuf| {
        let system = extract(Project::load(case.join("scpp.toml")));
        let why = compare(&system, &built_in(&system)).err()?;
        let why = if why.contains("mCRL2 has no IEEE floats") { "floats" } else { &why };
        Some(format!("{}: {why}", case.file_name()?.display()))
    };
    cases.into_iter().filter_map(failure).collect()
}

#[test]
fn the_actuator_is_rendered() {
    let system = extract(Project::load(file("cases/paper/actuator/scpp.toml")));
    let text = render(&system).unwrap().to_string();
    // The rest is the same for all programs, and is in the snapshots of `scpp-mcrl2`.
    insta::assert_snapshot!(text.split("% --- What every program needs").next().unwrap());
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_agrees_on_the_paper_the_faults_and_time() {
    assert_eq!(["cases/paper", "baselines", "cases/faults", "cases/time"].map(failures).concat(), [""; 0]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_agrees_on_the_language() {
    assert_eq!(failures("cases/language"), ["floats: floats", "templates: floats"]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_agrees_on_the_library() {
    assert_eq!(failures("cases/library"), [""; 0]);
}

/// `SCPP_SEEDS=0..200` tries more classes.
#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_agrees_on_random_classes() {
    let seeds = std::env::var("SCPP_SEEDS").unwrap_or("0..10".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let failure = |seed: u64| {
        let show = [Show::Boundary, Show::All, Show::Interface][seed as usize % 3];
        let system = extract(Class::new(seed).project().map(|project| project.with_show(show)));
        compare(&system, &built_in(&system)).err().map(|why| format!("seed {seed}: {why}"))
    };
    let failures: Vec<_> = (first.parse().unwrap()..end.parse().unwrap()).filter_map(failure).collect();
    assert_eq!(failures, [""; 0]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_runs_a_lock_with_state_in_either_notation() {
    for show in ["all", "interface"] {
        let automaton = with_process(show, "lock.aut", MUTEX_AUT);
        assert_eq!(compare(&automaton, &built_in(&automaton)), Ok(()), "{show}");
        assert_eq!(compare(&with_process(show, "lock.mcrl2", MUTEX), &built_in(&automaton)), Ok(()), "{show}");
    }
    let model = Engine::default().explore(&extract(Project::load(file("projects/custom-lock/scpp.toml")))).unwrap();
    let model = model.reduce(Equivalence::DpBranching);
    let running = model.labels().iter().filter(|label| label.text().starts_with("return(Spooler, running"));
    assert_eq!(running.count(), 2);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_finds_the_bottom_stub_in_its_skeleton() {
    let constraint = "constraint = 'jobs < 3'";
    let stubbed = spooler(constraint, ("unused", ""));
    let process = skeleton(&stubbed, "lock").unwrap();
    let custom = spooler(&format!("{constraint}\n[stubs.lock]\nprocess = 'lock.mcrl2'"), ("lock.mcrl2", &process));
    assert_eq!(compare(&custom, &built_in(&stubbed)), Ok(()));
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_reports_the_mistakes_in_a_custom_process() {
    let error = |from, to| {
        let system = with_process("all", "lock.mcrl2", &MUTEX.replace(from, to));
        Engine::default().explore(&system).unwrap_err().to_string()
    };
    let syntax = error("!held ->", "!held -> ->");
    assert!(syntax.starts_with("lock.mcrl2:4:1: error: `mcrl22lps` failed"), "{syntax}");
    let unknown = error("release, []", "relaese, []");
    assert!(unknown.starts_with("lock.mcrl2:") && unknown.contains("relaese"), "{unknown}");
    assert!(error("Boolean(true)", "Number(7)").contains("answers `Lock.tryAcquire` out of bounds"));
}

#[test]
fn a_custom_process_needs_one_init_and_no_actions() {
    let error = |text: &str| render(&with_process("all", "lock.mcrl2", text)).unwrap_err().to_string();
    assert!(
        error("proc P = delta; % init P;").starts_with("lock.mcrl2:1:1: error: the custom process for `lock` has no")
    );
    assert!(error("init delta;\ninit delta;").starts_with("lock.mcrl2:2:1: error: the custom process has a second"));
    assert!(error("\n act a; init a;").starts_with("lock.mcrl2:2:2: error: a custom process cannot declare actions"));
}

#[test]
fn the_built_in_engine_says_that_a_custom_process_needs_the_other() {
    let error = scpp_lts::explore(&with_process("all", "lock.mcrl2", MUTEX), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("--engine mcrl2"), "{error}");
}
