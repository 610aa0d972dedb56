//! One file of each format, as version 1 has it. The files in `stored` must never change.

use serde_json::Value;

use crate::support::Folder;

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored");

fn stored(name: &str) -> String {
    format!("{STORED}/{name}")
}

/// Whether a script that reads `old` can read `new`: all members are still there, and hold the same kind of value.
fn keeps_shape(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps_shape(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => old.iter().all(|old| new.iter().any(|new| keeps_shape(old, new))),
        _ => std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

#[test]
fn a_project_a_model_and_a_formula_still_open() {
    let folder = Folder::with(&[]);
    let ran = folder.scpp(&["diff", &stored("scpp.toml"), &stored("kettle.aut"), "--equivalence", "strong"]);
    assert_eq!(ran.status, 0, "{ran:?}");
    let ran = folder.scpp(&["check", &stored("scpp.toml"), "--configuration", "checked"]);
    assert!(ran.status == 0 && ran.out.contains("limited.mcf"), "{ran:?}");
}

#[test]
fn json_only_gains_members() {
    let (folder, project) = (Folder::with(&[]), stored("scpp.toml"));
    folder.scpp(&["model", &project, "-o", "model.json"]);
    for (name, now) in [
        ("kettle.json", folder.read("model.json")),
        ("kettle.inspect.json", folder.scpp(&["inspect", &project, "--json"]).out),
        ("kettle.check.json", folder.scpp(&["check", &project, "--configuration", "checked", "--json"]).out),
    ] {
        let old: Value = serde_json::from_str(&std::fs::read_to_string(stored(name)).unwrap()).unwrap();
        let new: Value = serde_json::from_str(&now).unwrap();
        assert!(keeps_shape(&old, &new) && new["version"] == 1, "{name} is now {new:#}");
    }
}
