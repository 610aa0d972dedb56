//! Running the tools. Shell scripts stand in for them where they are to misbehave.

use std::time::Duration;

use scpp_core::Error;
use scpp_mcrl2::Engine;

use crate::{QUEUE, system};

fn explore(engine: Engine, text: &str) -> (String, String) {
    let error: Error = engine.explore(&system(text)).unwrap_err();
    (error.diagnostics()[0].code.to_string(), error.diagnostics()[0].message.clone())
}

#[test]
fn a_missing_tool_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let message = format!("cannot find mCRL2's `mcrl22lps` in {}", folder.path().display());
    assert_eq!(explore(Engine::default().with_tools(folder.path()), QUEUE), ("mcrl2".into(), message));
}

/// One test, because a script that one thread writes cannot be run while another thread starts a process.
#[cfg(unix)]
#[test]
fn tools_that_misbehave_are_reported_and_stopped() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let script = |name: &str, body: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, format!("#!/bin/sh\nfor output; do :; done\n{body}\n")).unwrap();
        std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
        Engine::default().with_tools(folder.path())
    };
    let message = |engine| explore(engine, QUEUE).1;
    assert_eq!(
        message(script("mcrl22lps", "echo 'no luck' >&2; exit 1")),
        "`mcrl22lps` failed (exit status: 1): no luck"
    );
    assert_eq!(message(script("mcrl22lps", "")), "`mcrl22lps` failed (exit status: 0): it gave no reason");
    script("mcrl22lps", ": > \"$output\"");
    assert!(message(script("lps2lts", "echo junk > \"$output\"")).starts_with("cannot read what `lps2lts` wrote"));
    let strange = script("lps2lts", "printf 'des (0,1,1)\\n(0,\"jump\",0)\\n' > \"$output\"");
    assert_eq!(message(strange), "`lps2lts` wrote the unknown action `jump`");

    let trace = folder.path().join("trace");
    let endless = script("lps2lts", &format!("echo $$ \"$output\" > '{}'; exec sleep 600", trace.display()));
    let started = trace.clone();
    let cancelled =
        endless.clone().cancel_when(move || std::fs::read_to_string(&started).is_ok_and(|t| t.ends_with('\n')));
    assert_eq!(explore(cancelled, QUEUE), ("limit".into(), "`lps2lts` was cancelled".into()));
    let trace = std::fs::read_to_string(trace).unwrap();
    let (process, output) = trace.trim().split_once(' ').unwrap();
    let alive = std::process::Command::new("sh").args(["-c", &format!("kill -0 {process}")]).output().unwrap();
    assert!(!alive.status.success() && !std::path::Path::new(output).parent().unwrap().exists());
    assert!(
        message(endless.with_time_limit(Duration::from_millis(50))).ends_with("was stopped at the time limit of 50ms")
    );
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_stops_at_the_limit_on_states() {
    let states = Engine::default().explore(&system(QUEUE)).unwrap().state_count();
    assert_eq!(Engine::default().with_max_states(states).explore(&system(QUEUE)).unwrap().state_count(), states);
    let (code, message) = explore(Engine::default().with_max_states(states - 1), QUEUE);
    assert_eq!((&*code, message), ("limit", format!("`lps2lts` found more than {} states", states - 1)));
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_reports_the_code_without_a_model_that_a_run_reaches() {
    let reached = QUEUE.replace("@count > 3", "@count > 1");
    assert_eq!(explore(Engine::default(), &reached).1, "cannot model inline assembly");
}
