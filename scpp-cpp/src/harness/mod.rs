//! Test programs that replay a model on the compiled class.

mod build;
mod headers;

use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use scpp_core::gli::Input;
use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Diagnostic, Error, FrontEnd, Job, Outcome, Project, Show};

use crate::Cpp;
use crate::front_end::with_program;
use crate::sema::Rigging;
use build::Build;
use headers::StandIns;

macro_rules! support {
    ($($name:literal)*) => {
        [$((concat!("support/", $name), include_str!(concat!("support/", $name)))),*]
    };
}

/// The files that are the same for every class.
const SUPPORT: [(&str, &str); 6] = support!("board.hpp" "labels.cpp" "replay.cpp" "replay.hpp" "rig.hpp" "values.hpp");

/// What runs the tests and reports on them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framework {
    /// A `main` that needs no library.
    #[default]
    Plain,
    /// GoogleTest, with one test for each run.
    GoogleTest,
}

/// Writes a C++ program that replays runs of a model on the compiled class, with stubs that answer as the runs say.
///
/// The runs come from an engine. Those of `scpp_lts::Lts::tour` take every transition.
///
/// ```
/// use scpp_core::{Project, source::Memory};
/// use scpp_cpp::Harness;
///
/// let source = "class Lamp { bool on = false; public: bool toggle() { return on = !on; } };";
/// let project = Project::new().with_loader(Memory::default().with("lamp.hpp", source));
/// let harness = Harness::new(&project.with_source("lamp.hpp").with_class("Lamp"))?;
/// assert_eq!(harness.system().name, "Lamp");
///
/// let runs = [["call(Lamp, toggle, [])", "return(Lamp, toggle, true)"]];
/// let files = harness.files("tests", runs);
/// assert!(files.iter().any(|(path, _)| path.ends_with("tests/Makefile")));
/// # Ok::<(), scpp_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Harness {
    system: System,
    input: Input,
    rigging: Rigging,
    framework: Framework,
}

impl Harness {
    /// Translates a project in the view [`Show::Boundary`], which has all that can be seen from outside the class.
    ///
    /// # Errors
    /// Those of [`Project::extract`], and if the project has no class or is for other integer widths than the default.
    pub fn new(project: &Project) -> Result<Self, Error> {
        let recorder: Recorder = Recorder::default();
        let mut system: System = project.clone().without_properties().with_show(Show::Boundary).extract(&recorder)?;
        let refusal = |message: &str, help: &str| {
            Error::new([Diagnostic::error("tests", Span::NONE, message).with_help(help)], &system.sources)
        };
        let Some((input, mut rigging)) = recorder.0.into_inner().filter(|(input, _)| !input.whole_program) else {
            return Err(refusal("tests are written for a class", "name one with `class`, in place of `entry`"));
        };
        if (input.target.int_bits, input.target.long_bits) != (32, 64) {
            let help: &str =
                "test a model with the default widths: `--set 'target = { int_bits = 32, long_bits = 64 }'`";
            return Err(refusal("tests need an `int` of 32 bits and a `long` of 64", help));
        }
        system.diagnostics.append(&mut rigging.warnings);
        Ok(Harness { system, input, rigging, framework: Framework::default() })
    }

    /// Sets the framework.
    #[must_use]
    pub fn with_framework(self, framework: Framework) -> Self {
        Self { framework, ..self }
    }

    /// The system whose runs the program can replay. Its diagnostics say what the program leaves out.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The paths and texts of the program's files in `folder`, where `make` builds and runs it. Nothing is written.
    ///
    /// Each run is a row of plain labels from the initial state. The program includes the sources where they are.
    pub fn files(
        &self,
        folder: impl AsRef<Path>,
        runs: impl IntoIterator<Item = impl IntoIterator<Item = impl Display>>,
    ) -> Vec<(PathBuf, String)> {
        let (folder, stand_ins) = (folder.as_ref(), StandIns::new(&self.system.sources, &self.system.diagnostics));
        let build: Build = Build::new(&self.input, &self.system, folder);
        let main: &str = match self.framework {
            Framework::Plain => include_str!("support/plain.cpp"),
            Framework::GoogleTest => include_str!("support/googletest.cpp"),
        };
        let own: [(&str, String); 4] = [
            ("Makefile", build.makefile(self.framework)),
            ("tests.cpp", self.program(&build, &stand_ins)),
            ("runs.cpp", scripts(runs)),
            ("support/main.cpp", main.into()),
        ];
        let files = own.into_iter().chain(SUPPORT.map(|(name, text)| (name, text.into())));
        let headers = stand_ins.files.into_iter().map(|(name, text)| (folder.join("include").join(name), text));
        files.map(|(name, text)| (folder.join(name), text)).chain(headers).collect()
    }

    /// The sources, with all that must stand before and after them.
    fn program(&self, build: &Build, stand_ins: &StandIns) -> String {
        let define = |define: &String| {
            let (name, value): (&str, &str) = define.split_once('=').unwrap_or((define, "1"));
            format!("#define {name} {value}")
        };
        let support: &str = if stand_ins.files.is_empty() { "rig" } else { "board" };
        // A reserved name may configure the standard headers. Any other, such as `N`, could break the support code.
        let (reserved, own): (Vec<&String>, Vec<&String>) =
            self.input.define.iter().partition(|name| name.starts_with('_'));
        let before = (reserved.into_iter().map(define))
            .chain([format!("#include \"support/{support}.hpp\"")])
            .chain(own.into_iter().map(define))
            .chain(stand_ins.prelude.iter().cloned())
            .chain(self.input.declare.iter().cloned())
            .chain(Some(self.rigging.before.clone()).filter(|text| !text.is_empty()));
        format!(
            "// Puts scripted stubs around `{}`. `scpp tests` wrote this, and `make` runs it.\n{}\n\n\
             // The sources, as one unit.\n#define main scpp_main_of_sources\n{}#undef main\n\n{}",
            self.system.name,
            before.collect::<Vec<String>>().join("\n"),
            build.sources.iter().map(|path| format!("#include \"{path}\"\n")).collect::<String>(),
            self.rigging.after,
        )
    }
}

/// The text of `runs.cpp`. A label has no quotes, so none can end its string.
fn scripts(runs: impl IntoIterator<Item = impl IntoIterator<Item = impl Display>>) -> String {
    let mut text: String =
        "// The runs of the model. `scpp tests` wrote this.\n#include \"support/replay.hpp\"\n\n".into();
    text += "const char* const scpp_test::runs[] = {\n";
    let mut count: usize = 0;
    for run in runs {
        let _ = writeln!(text, "// Run {count}\nR\"run(");
        for label in run.into_iter().map(|label| label.to_string()).filter(|label| label != "tau") {
            let _ = writeln!(text, "{label}");
        }
        text += ")run\",\n";
        count += 1;
    }
    text + &format!("nullptr,\n}};\nconst std::size_t scpp_test::run_count = {count};\n")
}

/// The front end, which also writes down what stands around the subject.
#[derive(Default)]
struct Recorder(OnceLock<(Input, Rigging)>);

impl FrontEnd for Recorder {
    fn extensions(&self) -> &[&str] {
        Cpp {}.extensions()
    }

    fn translate(&self, job: Job<'_>) -> Result<Outcome, Error> {
        let input: &Input = job.input();
        with_program(input, |program| {
            let (outcome, rig) = job.run_with_rig(program)?;
            if let Some(system) = outcome.system() {
                self.0.get_or_init(|| (input.clone(), program.rigging(&rig, system)));
            }
            Ok(outcome)
        })
    }
}
