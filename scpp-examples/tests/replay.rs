//! Generated tests, built by g++ and run on the compiled classes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use scpp_core::Project;
use scpp_core::source::Memory;
use scpp_cpp::{Framework, Harness};
use scpp_examples::random::Class;
use tempfile::TempDir;

use crate::support::{entries, explore};

/// A copy of a project, with its tests in `replay`.
struct Copy(TempDir);

impl Copy {
    fn of(folder: impl AsRef<Path>) -> Self {
        let copy = Self(tempfile::tempdir().unwrap());
        for file in entries(folder.as_ref().to_str().unwrap()) {
            fs::copy(&file, copy.path(file.file_name().unwrap())).unwrap();
        }
        copy
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn with_tests(self, framework: Framework) -> Self {
        let project = self.path("scpp.toml");
        self.with_tests_of(&project, framework)
    }

    fn with_tests_of(self, project: &Path, framework: Framework) -> Self {
        let harness = Harness::new(&Project::load(project).unwrap()).unwrap().with_framework(framework);
        let model = explore(harness.system());
        let runs = model.tour().map(|run| run.into_iter().map(|step| step.label));
        for (path, text) in harness.files(self.path("replay"), runs) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        self
    }

    fn make(&self, targets: &[&str]) -> Result<String, String> {
        let output =
            Command::new("make").args(targets).current_dir(self.path("replay")).output().expect("make is needed");
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() { Ok(text) } else { Err(text) }
    }

    /// Builds and runs plain tests. What is the same for all classes is compiled once.
    fn run(&self) -> Result<String, String> {
        const SHARED: [&str; 3] = ["support/labels.o", "support/main.o", "support/replay.o"];
        static OBJECTS: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
            let copy = Copy::of("cases/paper/gate").with_tests(Framework::Plain);
            copy.make(&SHARED).unwrap();
            SHARED.map(|name| fs::read(copy.path("replay").join(name)).unwrap())
        });
        SHARED
            .iter()
            .zip(&*OBJECTS)
            .for_each(|(name, bytes)| fs::write(self.path("replay").join(name), bytes).unwrap());
        self.make(&[])
    }

    fn assert_passes(&self) {
        let report = self.run().unwrap_or_else(|report| panic!("{report}"));
        assert!(report.contains(" runs passed") && !report.contains("\n0 of"), "{report}");
    }

    /// The report after one change to a source, which is then taken back.
    fn failure_after(&self, file: &str, from: &str, to: &str) -> String {
        let text = fs::read_to_string(self.path(file)).unwrap();
        assert!(text.contains(from), "{from}");
        fs::write(self.path(file), text.replacen(from, to, 1)).unwrap();
        let report = self.run().expect_err(to);
        fs::write(self.path(file), text).unwrap();
        report
    }
}

#[test]
fn tests_pass_with_every_kind_of_value_and_stub_and_fail_for_the_wrong_object() {
    let workshop = Copy::of("tests/replay/workshop").with_tests(Framework::Plain);
    workshop.assert_passes();
    let report = workshop.failure_after("workshop.hpp", "valves[index]", "valves[1 - index]");
    assert!(
        report.contains("the model does call(valves[0], set, [true])\n  the class does call(valves[1],"),
        "{report}"
    );
}

#[test]
fn tests_declare_what_was_inferred_for_missing_headers() {
    let sketch = Copy::of("tests/replay/sketch").with_tests(Framework::Plain);
    sketch.assert_passes();
    let report = sketch.failure_after("sketch.cpp", "< period", "<= period");
    assert!(report.contains("the class does return(Beacon, step, 'waiting')"), "{report}");
}

#[test]
fn tests_fail_when_the_class_changes() {
    let gate = Copy::of("cases/paper/gate").with_tests(Framework::Plain);
    gate.assert_passes();
    let report = gate.failure_after("gate.cpp", "motor.brake();", "");
    assert!(report.contains("the model does call(motor, brake, [])"), "{report}");
    let report = gate.failure_after("gate.hpp", "current = next;", "*(volatile int*)nullptr = 0;");
    assert!(report.contains("the class ends: Segmentation fault"), "{report}");
}

#[test]
fn tests_expect_assertions_and_termination_and_pass_time() {
    for case in ["faults/assertion", "faults/terminate", "time/breaker"] {
        Copy::of(Path::new("cases").join(case)).with_tests(Framework::Plain).assert_passes();
    }
}

#[test]
fn tests_pass_for_a_random_class() {
    let (class, copy) = (Class::new(1), Copy(tempfile::tempdir().unwrap()));
    fs::write(copy.path("subject.cpp"), class.source()).unwrap();
    fs::write(copy.path("scpp.toml"), class.settings()).unwrap();
    copy.with_tests(Framework::Plain).assert_passes();
}

#[test]
#[ignore = "takes a minute of g++"]
fn slow_tests_pass_for_every_case() {
    for case in ["paper", "language", "library", "faults", "time"]
        .into_iter()
        .flat_map(|group| entries(&format!("cases/{group}")))
    {
        let report = Copy(tempfile::tempdir().unwrap()).with_tests_of(&case.join("scpp.toml"), Framework::Plain).run();
        assert!(report.is_ok(), "{}: {}", case.display(), report.unwrap_err());
    }
}

#[test]
#[ignore = "needs GoogleTest"]
fn googletest_has_a_test_for_each_run() {
    let gate = Copy::of("cases/paper/gate").with_tests(Framework::GoogleTest);
    let report = gate.make(&[]).unwrap();
    assert!(report.contains("[  PASSED  ] 4 tests."), "{report}");
    let text = fs::read_to_string(gate.path("gate.cpp")).unwrap();
    fs::write(gate.path("gate.cpp"), text.replace("motor.brake();", "")).unwrap();
    assert!(gate.make(&[]).unwrap_err().contains("[  FAILED  ] Runs/Replay.AgreesWithTheModel/"));
}

#[test]
fn tests_need_a_class_and_the_widths_of_the_host() {
    let files = Memory::default().with("a.cpp", "struct A { void f() {} }; int main() {}");
    let project = Project::new().with_loader(files).with_source("a.cpp");
    let error = |settings| Harness::new(&project.clone().with_settings(settings).unwrap()).unwrap_err().to_string();
    assert!(error("entry = 'main'").contains("tests are written for a class"));
    assert!(error("class = 'A'\ntarget.int_bits = 16").contains("tests need an `int` of 32 bits"));
}
