//! The server of `scpp gui`, without a browser.

use serde_json::{Value, json};

use super::process::{Gui, exchange};
use super::{LIFT, LIFT_PROJECT, ODOMETER};
use crate::support::Folder;

fn lift() -> (Folder, Gui) {
    let folder = Folder::with(&[("lift.hpp", LIFT), ("scpp.toml", LIFT_PROJECT)]);
    let gui = Gui::start(&folder, &[]);
    (folder, gui)
}

fn bound(gui: &Gui, values: &str) {
    let edit = json!({ "bound": { "within": [], "key": "Lift.move.floors", "values": values } });
    assert_eq!(gui.send("edit", json!({ "edits": [edit] }))["error"], Value::Null);
}

#[test]
fn only_the_printed_address_is_served() {
    let (folder, gui) = lift();
    let (port, query) = (gui.port, &gui.query);
    let status = |target: &str, headers: &str| exchange(port, &format!("{target} HTTP/1.1\r\n{headers}"), "{}").0;
    let (page, command, own) =
        (format!("GET /?{query}"), format!("POST /command?{query}"), format!("Host: 127.0.0.1:{port}"));
    assert_eq!(status(&page, &own), 200);
    assert_eq!(status(&page, &format!("Host: localhost:{port}")), 200);
    assert_eq!(status(&command, &format!("{own}\r\nOrigin: http://127.0.0.1:{port}")), 200);

    let other = Gui::start(&folder, &[]);
    for target in ["GET /", "POST /command", "GET /?token=", &format!("GET /?{}", other.query), &page[..page.len() - 1]]
    {
        assert_eq!(status(target, &own), 403, "{target}");
    }
    assert_eq!(status(&page, &format!("Host: elsewhere.invalid:{port}")), 403);
    for origin in ["http://elsewhere.invalid", "null", &format!("http://127.0.0.1:{}", other.port)] {
        assert_eq!(status(&command, &format!("{own}\r\nOrigin: {origin}")), 403, "{origin}");
    }
    assert_eq!(status(&format!("GET /lift.hpp?{query}"), &own), 404);
    assert!(gui.send("dance", json!({}))["error"].as_str().unwrap().contains("no command"));

    let taken = folder.scpp(&["gui", "--port", &port.to_string()]);
    assert_eq!((taken.status, taken.err.contains("cannot listen")), (2, true), "{taken:?}");
}

#[test]
fn the_page_cannot_name_a_file_outside_the_project() {
    let source = format!("#include \"../shared.hpp\"\n{LIFT}");
    let folder = Folder::with(&[
        ("lift/lift.hpp", &source),
        ("lift/scpp.toml", LIFT_PROJECT),
        ("shared.hpp", "const int FLOORS = 4;"),
        ("notes.hpp", "not for the page"),
    ]);
    let gui = Gui::start(&folder, &["lift"]);
    assert_eq!(gui.results()["model"]["stable"], 2);
    bound(&gui, "1");
    assert_eq!(gui.results()["model"]["stable"], 4, "what the project on the disk includes stays readable");

    let mut settings = vec![
        (vec!["sources"], json!(["lift.hpp", "../notes.hpp"])),
        (vec!["sources"], json!([folder.path("notes.hpp")])),
        (vec!["declare"], json!([format!("#include \"{}\"", folder.path("notes.hpp").display())])),
        (vec!["formulas"], json!(["../notes.hpp"])),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path("notes.hpp"), folder.path("lift/link.hpp")).unwrap();
        settings.push((vec!["sources"], json!(["link.hpp"])));
    }
    gui.send("generate", json!({ "checks": true }));
    for (path, value) in settings {
        gui.set(&path, value);
        let results = gui.results();
        assert!(results["failure"].to_string().contains("outside the project"), "{path:?}: {results}");
        assert!(results["model"].is_null() && !results.to_string().contains("not for the page"), "{results}");
        gui.send("reload", json!({ "keep": false }));
    }
}

#[test]
fn saving_keeps_comments_and_line_ends() {
    let stored = format!("\u{feff}{}", LIFT_PROJECT.replace('\n', "\r\n"));
    let folder = Folder::with(&[("lift.hpp", LIFT), ("scpp.toml", &stored)]);
    let gui = Gui::start(&folder, &[]);
    bound(&gui, "0..=1");
    assert_eq!(folder.read("scpp.toml"), stored);
    assert_eq!(gui.send("save", json!({}))["session"]["dirty"], false);
    assert_eq!(folder.read("scpp.toml"), stored.replace("[2]", "\"0..=1\""));
}

#[test]
fn a_change_on_the_disk_is_never_overwritten() {
    let (folder, gui) = lift();
    bound(&gui, "[1]");
    let theirs = format!("show = 'interface'  # theirs\n{LIFT_PROJECT}");
    folder.write("scpp.toml", &theirs);
    let answer = gui.send("save", json!({}));
    assert!(answer["error"].as_str().unwrap().contains("has changed on the disk"), "{answer}");
    assert_eq!((&answer["session"]["conflict"], folder.read("scpp.toml")), (&json!(true), theirs.clone()));

    gui.send("reload", json!({ "keep": true }));
    assert_eq!(gui.send("save", json!({}))["error"], Value::Null);
    assert_eq!(folder.read("scpp.toml"), theirs.replace("[2]", "[1]"));
}

#[test]
fn a_file_that_appears_meanwhile_is_not_overwritten() {
    let folder = Folder::with(&[("lift.hpp", LIFT)]);
    let gui = Gui::start(&folder, &["lift.hpp", "--class", "Lift"]);
    folder.write("scpp.toml", "# theirs\n");
    assert!(gui.send("save", json!({}))["error"].is_string());
    assert_eq!(folder.read("scpp.toml"), "# theirs\n");
}

#[test]
fn the_model_follows_the_sources_and_the_project_file() {
    let (folder, gui) = lift();
    assert_eq!(gui.results()["model"]["stable"], 2);
    folder.write("lift.hpp", LIFT.replace("% 4", "% 10"));
    gui.until(|session| session["news"]["model"]["stable"] == 5);
    folder.write("scpp.toml", LIFT_PROJECT.replace("[2]", "[1]"));
    gui.until(|session| session["news"]["model"]["stable"] == 10);
    std::fs::remove_file(folder.path("lift.hpp")).unwrap();
    gui.until(|session| session["news"]["failure"].to_string().contains("cannot read `lift.hpp`"));
    folder.write("lift.hpp", LIFT);
    gui.until(|session| session["news"]["model"]["stable"] == 4);
}

#[test]
fn flags_become_edits_and_configurations_switch() {
    let folder = Folder::with(&[("src/lift.hpp", LIFT)]);
    let slow = "configurations.slow.bounds.'Lift.move.floors' = [1]";
    let gui = Gui::start(&folder, &["src/lift.hpp", "--class", "Lift", "--bound", "Lift.move.floors=2", "--set", slow]);
    assert_eq!(gui.results()["model"]["stable"], 2);
    gui.send("configure", json!({ "name": "slow" }));
    assert_eq!(gui.results()["model"]["stable"], 4);
    assert!(gui.send("configure", json!({ "name": "fast" }))["error"].is_string());

    let specification = gui.send("specification", json!({}))["value"].take();
    gui.send("save", json!({}));
    assert_eq!(folder.scpp(&["model", "--configuration", "slow", "-o", "lift.mcrl2"]).status, 0);
    assert_eq!(specification, folder.read("lift.mcrl2"));
}

#[test]
fn a_cancelled_run_leaves_a_partial_model_whose_runs_go_on() {
    let folder = Folder::with(&[("odometer.hpp", ODOMETER)]);
    let gui = Gui::start(&folder, &["odometer.hpp", "--class", "Odometer", "--max-states", "1000000000"]);
    gui.until(|session| session["progress"]["states"].as_u64() > Some(0));
    gui.send("cancel", json!({}));
    let session = gui.until(|session| session["progress"].is_null());
    let model = &session["news"]["model"];
    assert_eq!(model["partial"], "the run was cancelled");

    let [states, texts] = ["states", "texts"].map(|key| model["runs"][key].as_array().unwrap().len());
    assert!(model["runs"]["states"][states - 1]["next"].is_null());
    let wish = json!({ "revision": session["revision"], "state": states - 1, "states": states, "texts": texts });
    assert_eq!(gui.send("grow", wish)["value"]["states"][(states - 1).to_string()]["next"][0][1], states);
}

#[test]
#[ignore = "needs the mCRL2 toolset"]
fn a_skeleton_stands_in_for_its_stub_through_mcrl2() {
    let source = "struct Pin { bool read(); };
        class Latch { Pin pin; bool on = false; public: bool poll() { return on = on || pin.read(); } };";
    let folder = Folder::with(&[("latch.hpp", source)]);
    let gui = Gui::start(&folder, &["latch.hpp", "--class", "Latch"]);
    let size = || ["states", "transitions"].map(|key| gui.results()["model"][key].take());
    // poll, read, two answers and two returns; and then poll again, whose return is like that of the first.
    assert_eq!(size(), [6, 7]);
    folder.write("pin.mcrl2", gui.send("skeleton", json!({ "stub": "Pin" }))["value"].as_str().unwrap());
    gui.set(&["stubs", "Pin", "process"], json!("pin.mcrl2"));
    assert_eq!(size(), [6, 7], "{}", gui.results());
    assert_eq!(gui.results()["model"]["runs"]["states"][0]["fields"], json!([]), "the toolset knows no fields");
}
