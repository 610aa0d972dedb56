//! `.java` sources in the commands.

use crate::support::Folder;

const DOOR: &str = "public class Door { private int open; public int push(boolean in) { return open = in ? 1 : 0; } }";

#[test]
fn every_command_but_tests_takes_them() {
    let folder = Folder::with(&[("Door.java", DOOR), ("wide/Door.java", &DOOR.replace("? 1", "? 2"))]);
    let status = |arguments: &[&str]| folder.scpp(arguments).status;
    assert!(folder.scpp(&["inspect", "Door.java"]).out.contains("push(in)"));
    assert_eq!(status(&["init", "Door.java", "--class", "Door"]), 0);
    assert_eq!(status(&["init", "wide/Door.java", "--class", "Door", "-o", "wide/scpp.toml"]), 0);
    assert_eq!(status(&["model", "-o", "door.aut", "-o", "door.mcrl2", "-o", "door.html"]), 0);
    assert!(folder.read("door.aut").contains("return(Door, push, 1)"));
    assert_eq!([".", "wide"].map(|project| status(&["check", project, "--invariant", "open < 2"])), [0, 1]);
    assert_eq!([".", "wide"].map(|project| status(&["diff", "door.aut", project])), [0, 1]);
    assert_eq!(status(&["tests", "-o", "tests"]), 2);
}
