//! The Java cases of `scpp-examples`.

use std::path::{Path, PathBuf};
use std::process::Command;

use scpp_core::Project;
use scpp_lts::{Equivalence, Lts};

fn cases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../scpp-examples/cases")
}

fn folders(group: &str, at_least: usize) -> Vec<PathBuf> {
    let folders: Vec<_> =
        cases().join("java").join(group).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(folders.len() >= at_least);
    folders
}

fn assert_same(folder: &Path, model: &Lts, expected: &Lts) {
    let verdict = model.compare(expected, Equivalence::WeakTrace);
    assert!(verdict.holds(), "{}: {:?}", folder.display(), verdict.evidence());
}

fn model(folder: &Path) -> Lts {
    crate::explore(&Project::load(folder.join("scpp.toml")).unwrap()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn the_paper_cases_give_the_models_of_their_cpp_versions() {
    for folder in folders("paper", 6) {
        let expected =
            Lts::read_aut(cases().join("paper").join(folder.file_name().unwrap()).join("expected.aut")).unwrap();
        let renamed = expected.relabel(|label| {
            label.text().replace("runtime_error", "RuntimeException").replace("logic_error", "IllegalStateException")
        });
        assert_same(&folder, &model(&folder), &renamed);
    }
}

#[test]
fn the_language_cases_give_the_recorded_models() {
    for folder in folders("language", 10) {
        assert_same(&folder, &model(&folder), &Lts::read_aut(folder.join("expected.aut")).unwrap());
    }
}

#[test]
#[ignore = "needs Java"]
fn java_gives_the_recorded_models() {
    for folder in folders("language", 10) {
        let run =
            Command::new("java").arg(cases().join("java/Oracle.java")).arg(&folder).output().expect("`java` runs");
        assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
        let recorded = Lts::read_aut(folder.join("expected.aut")).unwrap();
        assert_same(&folder, &Lts::parse_aut("java", run.stdout).unwrap(), &recorded);
    }
}
