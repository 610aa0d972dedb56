//! An interrupt, a full disk or a closed pipe leaves the old file whole, and nothing else behind.

use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::Folder;

const PROJECT: &str = "sources = ['a.cpp']\nclass = 'A'\n";

/// A class with a million states, and an old model of it.
fn counter() -> Folder {
    let source = "class A { int n = 0; public: int next(int by) { return n = (n + by) % 1000000; } };";
    let folder = Folder::with(&[("a.cpp", source), ("scpp.toml", PROJECT), ("old.aut", "old")]);
    std::fs::create_dir(folder.path("tmp")).unwrap();
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!((folder.read("old.aut"), folder.read("scpp.toml")), ("old".into(), PROJECT.into()));
    let names = ["", "tmp"].into_iter().flat_map(|inner| folder.path(inner).read_dir().unwrap());
    let litter: Vec<_> =
        names.flatten().filter(|entry| entry.file_name().to_string_lossy().contains("scpp-")).collect();
    assert!(litter.is_empty(), "{litter:?}");
}

/// Whether there is such a process.
fn signal(name: &str, process: &str) -> bool {
    let mut kill = Command::new("sh");
    kill.args(["-c", "kill -s $0 $1", name, process]).stderr(Stdio::null()).status().unwrap().success()
}

/// Returns once the run has said something.
fn start(mut command: Command) -> Child {
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
    child
}

#[test]
fn a_full_disk_is_an_error() {
    let folder = counter();
    for arguments in ["model --max-states 500 -o old.aut", "init"] {
        // With this limit, every write to a file fails.
        let script = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {arguments}");
        let mut shell = Command::new("sh");
        let output =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_scpp")]).current_dir(folder.path("")).output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && messages.contains("cannot write"), "{messages}");
        assert_untouched(&folder);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = counter();
    for arguments in [&["inspect", "--ir"][..], &["inspect", "--json"], &["--help"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = folder.command(arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments:?}");
    }
}

#[test]
fn an_interrupt_stops_the_explorer() {
    for name in ["INT", "TERM"] {
        let folder = counter();
        let child = start(folder.command(&["model", "-o", "old.aut"]));
        assert!(signal(name, &child.id().to_string()));
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
        assert_untouched(&folder);
    }
}

#[test]
fn an_interrupt_stops_a_tool() {
    let folder = counter();
    folder.write("tools/mcrl22lps", "#!/bin/sh\necho $$ > starting && mv starting tool.pid && exec sleep 60\n");
    std::fs::set_permissions(folder.path("tools/mcrl22lps"), PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = folder.command(&["model", "--engine", "mcrl2", "--mcrl2-path", "tools", "-o", "old.aut"]);
    command.env("TMPDIR", folder.path("tmp"));
    let mut child = start(command);
    while !folder.path("tool.pid").exists() {
        assert!(child.try_wait().unwrap().is_none(), "{:?}", child.wait_with_output());
        std::thread::sleep(Duration::from_millis(20));
    }
    assert!(signal("INT", &child.id().to_string()));
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
    assert!(!signal("0", folder.read("tool.pid").trim()), "the tool still runs");
    assert_untouched(&folder);
}

#[test]
fn a_saved_file_keeps_its_link_and_its_permissions() {
    let folder = counter();
    std::os::unix::fs::symlink("old.aut", folder.path("link.aut")).unwrap();
    std::fs::set_permissions(folder.path("old.aut"), PermissionsExt::from_mode(0o640)).unwrap();
    assert_eq!(folder.scpp(&["model", "--bound", "A.next.by=0", "-o", "link.aut"]).status, 0);
    assert!(folder.path("link.aut").is_symlink() && folder.read("old.aut").starts_with("des (0,2,2)"));
    assert_eq!(folder.path("old.aut").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
