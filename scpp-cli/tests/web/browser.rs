//! The pages, as a user works with them.

use std::path::Path;

use serde_json::json;

use super::driver::{Browser, DOWN, END, ENTER, ESCAPE, LEFT, RIGHT, SELECT_ALL, TAB};
use super::process::{Gui, eventually};
use super::{LIFT, LIFT_PROJECT, ODOMETER};
use crate::support::Folder;

const CURRENT_STEP: &str = ".run [aria-current=step]";

fn gate_file(name: &str) -> String {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scpp-examples");
    std::fs::read_to_string(examples.join("cases/paper/gate").join(name)).unwrap()
}

fn gate() -> Folder {
    Folder::with(&[("gate.hpp", &gate_file("gate.hpp")), ("gate.cpp", &gate_file("gate.cpp"))])
}

fn report(folder: &Folder, arguments: &[&str]) -> Browser {
    let ran = folder.scpp(&[arguments, &["-o", "report.html"]].concat());
    assert_ne!(ran.status, 2, "{ran:?}");
    Browser::open(&format!("file://{}", folder.path("report.html").display()))
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_gate_goes_from_bare_sources_to_a_saved_project_and_a_counterexample() {
    let folder = gate();
    let gui = Gui::start(&folder, &[]);
    let page = Browser::open(&gui.url);
    page.click("label", "gate.cpp");
    page.click("#classes button", "GateController");
    page.sees("#size", "(2 stable)");
    page.fill("MotorController.drive throws", &["std::runtime_error", ENTER]);
    page.sees("#size", "(3 stable)");
    page.click("[aria-label=Show] option", "boundary");
    page.click("#save", "Save");
    page.sees("#save", "Saved");
    // The saved project is that of the compiled class's recorded behaviour.
    folder.write("expected.aut", gate_file("expected.aut"));
    assert_eq!(folder.scpp(&["diff", "scpp.toml", "expected.aut"]).status, 0, "{}", folder.read("scpp.toml"));

    // A motor that never drives leaves the gate closed or jammed.
    page.fill("MotorController.drive.return", &[SELECT_ALL, "false", ENTER]);
    page.sees("#size", "(2 stable)");
    page.sees(".bounds .tag", "given");

    page.click("[role=tab]", "Checks");
    page.fill("Add to invariants", &["model.position() != Position::Jammed", ENTER]);
    page.click("button", "Run checks");
    page.click("button", "Step through");
    page.sees("#refuted", "Counterexample to invariant model.position() != Position::Jammed");
    page.sees(".fields", "model.current Closed");
    for step in ["open()", "motor.drive(1)", "motor.drive throws runtime_error", "motor.brake()"] {
        page.click("[aria-label=Forward]", "");
        page.sees(CURRENT_STEP, step);
    }
    page.sees(".peek .current", "brake()");
    page.click(".run .steps button", "open returns false");
    page.sees(".fields", "Jammed");

    page.click("#save", "Save");
    page.sees("#save", "Saved");
    let checked = folder.scpp(&["check"]);
    assert!(checked.status == 1 && checked.out.contains("fails   invariant model.position()"), "{checked:?}");
    page.finish();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn members_are_translated_stubbed_or_replaced_and_problems_show_in_the_source() {
    let source = "\
struct Pin {
  bool read() { asm(\"nop\"); return true; }
  int number() { return 4; }
};
struct StuckPin { bool read() { return false; } };
class Door {
  Pin pin;
  bool open = false;
public:
  bool poll() { return open = pin.read(); }
  bool isOpen() { return open; }
  void push(int force) { if (force > 7) open = false; }
};";
    let folder = Folder::with(&[("door.hpp", source)]);
    let gui = Gui::start(&folder, &["door.hpp", "--class", "Door"]);
    let page = Browser::open(&gui.url);
    page.sees(".bounds .tag", "guessed");
    page.click(".tree button", "1 problem");
    page.sees(".listing .marked.error", "asm");

    page.click("[role=tab]", "Project");
    page.click("[aria-label='Pin.read'] option", "stub");
    page.sees("#size", "(2 stable)");
    page.click("[aria-label='Pin.read'] option", "custom");
    page.fill("Stand-in for Pin", &["StuckPin", ENTER]);
    page.sees("#size", "(1 stable)");
    page.click("[aria-label='The user can use isOpen']", "");
    page.click("button", "Accept");
    page.sees(".bounds .tag", "given");

    page.fill("Add a configuration", &["real", ENTER]);
    page.sees("#scope", "real");
    page.click("[aria-label=Pin] option", "translate");
    page.sees("#card-problems", "assembly");
    page.click("#configuration option", "No configuration");
    page.sees("#size", "(1 stable)");

    let settings = gui.until(|_| true)["settings"].take();
    assert_eq!(settings["stubs"], json!({"Pin":{"fake":"StuckPin","methods":["read"]}}));
    assert_eq!(settings["methods"], json!(["!isOpen"]));
    assert_eq!(settings["configurations"], json!({"real":{"stubs":{"Pin":{"methods":[]}}}}));
    page.finish();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn categories_and_sequences_are_bounded_and_the_model_is_exported() {
    let source = "\
#include <vector>
struct Sensor { virtual bool hot() = 0; };
class Hub {
  Sensor* sensor = nullptr;
public:
  void attach(Sensor* next) { sensor = next; }
  bool alarm() { return sensor && sensor->hot(); }
  int count(const std::vector<int>& codes) { return codes.size(); }
};";
    let folder = Folder::with(&[("hub.hpp", source)]);
    let gui = Gui::start(&folder, &["hub.hpp", "--class", "Hub"]);
    let page = Browser::open(&gui.url);
    page.sees("#size", "(2 stable)");
    page.fill("Add a category", &["sensors", ENTER]);
    page.fill("Objects of sensors", &["inside, outside", ENTER]);
    page.fill("Hub.attach.next", &[SELECT_ALL, "{ category = 'sensors' }", ENTER]);
    page.sees("#size", "(3 stable)");
    page.fill("Add a bound", &["Hub.count.codes = { size = 2, of = [7] }", ENTER]);
    page.click("[role=tab]", "Model");
    page.sees(".choices", "attach(outside)");
    page.sees(".choices", "count([7, 7])");

    page.download_to(&folder.path(""));
    page.click("button", "Export mCRL2");
    page.click("#save", "Save");
    page.sees("#save", "Saved");
    assert_eq!(folder.scpp(&["model", "-o", "own.mcrl2"]).status, 0);
    let exported = || std::fs::read_to_string(folder.path("Hub.mcrl2")).unwrap_or_default();
    eventually(|| (exported() == folder.read("own.mcrl2")).then_some(()).ok_or_else(exported));
    page.finish();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_change_on_the_disk_is_offered_and_text_can_be_edited() {
    let folder = Folder::with(&[("lift.hpp", LIFT), ("scpp.toml", LIFT_PROJECT)]);
    let gui = Gui::start(&folder, &[]);
    let page = Browser::open(&gui.url);
    page.fill("Lift.move.floors", &[SELECT_ALL, "[1]", ENTER]);
    page.sees("#size", "(4 stable)");
    folder.write("scpp.toml", format!("# Theirs.\n{LIFT_PROJECT}"));
    page.click("#conflict button", "redo my edits");
    page.click("#save", "Save");
    page.sees("#save", "Saved");
    assert_eq!(folder.read("scpp.toml"), format!("# Theirs.\n{}", LIFT_PROJECT.replace("[2]", "[1]")));

    page.click("[role=tab]", "Project file");
    page.fill("Project file", &[SELECT_ALL, "sources = ['lift.hpp']\nclas = 'Lift'\n", TAB]);
    page.sees("#card-problems-in-the-file", "clas");
    page.click("button", "Drop unsaved edits");
    page.sees("#size", "(4 stable)");
    page.finish();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_report_works_by_keyboard() {
    let folder = gate();
    folder.write("scpp.toml", gate_file("scpp.toml"));
    folder.write("calm.mcf", "[true* . throw(GateController, _, _)] false");
    let page = report(&folder, &["check", "--formula", "calm.mcf"]);
    page.sees(".verdict", "fails formula calm.mcf");
    page.press(&["4", TAB, TAB, TAB]);
    page.sees(":focus", "Step through");
    page.press(&[ENTER, END]);
    page.sees(CURRENT_STEP, "throws logic_error");
    page.sees(".drawing .current", "model.current = Jammed");
    page.press(&[LEFT, LEFT, RIGHT]);
    page.sees("#position", "step 7 of 8");

    page.press(&["/", "current=open", ENTER]);
    page.sees(".drawing .current.hit", "model.current = Open");
    page.press(&[ESCAPE, "n", DOWN, ENTER]);
    page.sees(CURRENT_STEP, "close()");
    page.sees(".peek .current", "GateController::close()");

    let transform = || page.evaluate(".drawing", "all[0].getAttribute('transform')");
    let fitted = transform();
    page.press(&["+"]);
    assert_ne!(transform(), fitted);
    page.press(&["0"]);
    assert_eq!(transform(), fitted);

    page.click("button", "Show SCPP");
    page.press(&[DOWN, DOWN, DOWN]);
    page.sees("[aria-label=Source] .current", "the gate is jammed");
    page.sees("[aria-label=SCPP] .current", "GateModel.position");
    page.press(&["3"]);
    page.sees(".findings", "MotorController.drive is a stub");
    page.finish();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_large_model_opens_as_a_neighbourhood_that_the_server_can_extend() {
    let folder = Folder::with(&[("odometer.hpp", ODOMETER)]);
    let project = ["odometer.hpp", "--class", "Odometer", "--max-states", "400"];
    let page = report(&folder, &[&["model"], &project[..]].concat());
    page.sees(".graph-note", "too many to draw");
    page.sees(".drawing .current", "miles = 0");
    page.click(".drawing [data-state]", "miles = 1");
    page.sees(".drawing .current", "miles = 1");
    page.sees(".drawing", "roll() / 2");
    page.finish();

    let gui = Gui::start(&folder, &project);
    let page = Browser::open(&gui.url);
    page.sees("header", "partial");
    page.click("[role=tab]", "Model");
    page.fill("Find a field value or an action", &["miles = 199", ENTER]);
    for miles in 200..205 {
        page.click(".drawing [data-state]", &format!("miles = {miles}"));
    }
    page.sees(".fields", "204");
    page.finish();
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn markup_in_sources_and_labels_is_shown_as_text() {
    const MARKUP: &str = "</script><b id=made>&amp;<!--";
    let source = format!(
        "#include <string>\nclass Sign {{\n  std::string text;\npublic:\n  \
         std::string show() {{ return text = \"{MARKUP}\"; }}\n  bool blank() {{ return text.empty(); }}\n}};"
    );
    let folder = Folder::with(&[("sign.hpp", &source), ("scpp.toml", "sources = ['sign.hpp']\nclass = 'Sign'\n")]);
    let gui = Gui::start(&folder, &[]);
    for page in [report(&folder, &["model"]), Browser::open(&gui.url)] {
        page.click("[role=tab]", "Model");
        page.click(".choices button", "show()");
        page.click(".choices button", MARKUP);
        for view in [CURRENT_STEP, ".fields", ".peek", ".drawing .current"] {
            page.sees(view, MARKUP);
        }
        page.click("button", "Nearby");
        page.sees(".drawing .current", MARKUP);
        page.click("[role=tab]", "Source");
        page.sees("[aria-label=Source]", MARKUP);
        assert_eq!(page.evaluate("#made, script", "all.length"), 2);
        page.finish();
    }
}
