//! The data in a report.

use serde_json::Value;

use super::{LIFT, LIFT_PROJECT};
use crate::support::Folder;

fn data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"<script type="application/json" id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn texts<'a>(model: &Value, numbers: impl IntoIterator<Item = &'a Value>) -> Vec<String> {
    let text = |number: &Value| model["runs"]["texts"][number.as_u64().unwrap() as usize].as_str().unwrap().into();
    numbers.into_iter().map(text).collect()
}

#[test]
fn a_report_is_one_file_with_every_module() {
    let folder = Folder::with(&[("lift.hpp", &format!("// </script><!--\n{LIFT}")), ("scpp.toml", LIFT_PROJECT)]);
    assert_eq!(folder.scpp(&["model", "-o", "lift.html"]).status, 0);
    let page = folder.read("lift.html");
    assert_eq!((page.matches("</script").count(), page.matches("<!--").count()), (2, 0));
    assert!(!page.contains(" src=") && !page.lines().any(|line| line.starts_with("import ")));
    assert_eq!(data(&page)["outline"]["files"]["lift.hpp"], folder.read("lift.hpp"));
}

#[test]
fn each_line_of_scpp_knows_its_source_line() {
    let folder = Folder::with(&[("lift.hpp", LIFT), ("scpp.toml", LIFT_PROJECT)]);
    folder.scpp(&["model", "-o", "lift.html"]);
    let functions = data(&folder.read("lift.html"))["outline"]["functions"].take();
    let method = functions.as_array().unwrap().iter().find(|it| it["lines"][0][1].to_string().contains("Lift.move"));
    let lines: Vec<(u32, String)> = serde_json::from_value(method.unwrap()["lines"].clone()).unwrap();
    let with = |part| lines.iter().filter(|(_, text)| text.contains(part)).map(|&(line, _)| line).collect::<Vec<_>>();
    assert_eq!([with("fn "), with("> 3"), with("% 4"), with("return")], [vec![3], vec![4], vec![5], vec![4, 6]]);
}

#[test]
fn the_simulator_keeps_apart_what_reduction_merges() {
    let blinker = "class Blinker { bool on = false; int n = 0; public: void step() { on = !on; if (on) n = 1 - n; } };";
    let folder = Folder::with(&[("blinker.hpp", blinker)]);
    folder.scpp(&["model", "blinker.hpp", "--class", "Blinker", "--set", "slice = false", "-o", "blinker.html"]);
    let model = data(&folder.read("blinker.html"))["model"].take();
    let stable: Vec<_> = model["runs"]["states"].as_array().unwrap().iter().filter(|it| it["stable"] == true).collect();
    let fields: Vec<_> = stable.iter().map(|it| texts(&model, it["fields"].as_array().unwrap()).join(", ")).collect();
    assert_eq!(fields, ["on = false, n = 0", "on = true, n = 1", "on = false, n = 1", "on = true, n = 0"]);
    assert!(model["stable"] == 1 && stable.iter().all(|it| it["calls"] == 0 && it["actions"][0] == 0), "{model}");
}

#[test]
fn a_counterexample_is_a_path_through_the_simulators_states() {
    let folder =
        Folder::with(&[("lift.hpp", LIFT), ("scpp.toml", LIFT_PROJECT), ("stuck.aut", "des (0,1,2)\n(0,\"go\",1)\n")]);
    assert_eq!(folder.scpp(&["check", "--invariant", "floor < 2", "-o", "lift.html"]).status, 1);
    assert_eq!(folder.scpp(&["check", "stuck.aut", "-o", "stuck.html"]).status, 1);
    let lift = ["call(Lift, move, [2])", "return(Lift, move, 2)", "violation(0)"];
    for (file, labels) in [("lift.html", &lift[..]), ("stuck.html", &["go"])] {
        let model = data(&folder.read(file))["model"].take();
        let failed = model["verdicts"].as_array().unwrap().iter().find(|it| it["verdict"] == "fails").unwrap();
        let steps = failed["trace"]["steps"].as_array().unwrap();
        assert_eq!(texts(&model, steps.iter().map(|step| &step["label"])), labels);
        steps.iter().fold(0, |state, step| {
            let mut next = model["runs"]["states"][state]["next"].as_array().unwrap().iter();
            assert!(next.any(|edge| edge[0] == step["label"] && edge[1] == step["state"]), "{step}");
            step["state"].as_u64().unwrap() as usize
        });
    }
    let wrong = folder.scpp(&["check", "-o", "lift.hpp"]);
    assert_eq!((wrong.status, folder.read("lift.hpp")), (2, LIFT.into()));
}

#[test]
fn hidden_and_renamed_actions_keep_their_place_in_the_drawing() {
    let shaping = "hide = ['call(Lift, _, _)']\nrename = { 'return(Lift, move, 0)' = 'home' }";
    let folder = Folder::with(&[("lift.hpp", LIFT), ("scpp.toml", &format!("{shaping}\n{LIFT_PROJECT}"))]);
    folder.scpp(&["model", "-o", "lift.html"]);
    let model = data(&folder.read("lift.html"))["model"].take();
    let mut shown: Vec<_> = model["runs"]["shown"].as_object().unwrap().values().map(Value::to_string).collect();
    shown.sort();
    assert_eq!(shown, ["\"home\"", "\"tau\""]);
    let drawn: Vec<_> =
        model["runs"]["states"].as_array().unwrap().iter().map(|it| it["actions"].to_string()).collect();
    assert_eq!(drawn, ["[0]", "[0]", "[1]", "[1]"]);
}
