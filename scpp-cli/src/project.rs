//! From the command line to a project, and from that to a system.

use std::path::{Path, PathBuf};

use scpp_core::report::Report;
use scpp_core::system::System;
use scpp_core::{FrontEnd, Project, Show};

use crate::Context;
use crate::status::{Outcome, failure};

pub(crate) const DEFAULT_FILE: &str = "scpp.toml";

/// A project, as most commands take it.
#[derive(clap::Args, Clone)]
pub(crate) struct ProjectArgs {
    /// A project file, or source files with --class [default: ./scpp.toml]
    #[arg(value_name = "PROJECT")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) overrides: Overrides,
}

/// The flags that override a project file.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Project")]
pub(crate) struct Overrides {
    /// The subject, such as ns::Gate or "Ring<int, 3>"
    #[arg(long, value_name = "NAME")]
    pub(crate) class: Option<String>,
    /// Run one free function once, in place of a class
    #[arg(long, value_name = "FUNCTION", conflicts_with = "class")]
    pub(crate) entry: Option<String>,
    /// Search this folder for headers
    #[arg(short = 'I', long, value_name = "DIR")]
    pub(crate) include: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    pub(crate) define: Vec<String>,
    /// Bound an input, as in Actuator.move.delta=-1,1 or Stage.jog.axis=0..=2
    #[arg(long, value_name = "KEY=VALUES", value_parser = key_and_values)]
    pub(crate) bound: Vec<(String, String)>,
    /// Which actions are visible
    #[arg(long, value_parser = ["all", "boundary", "interface"])]
    pub(crate) show: Option<String>,
    /// Apply one of the project's [configurations]
    #[arg(long, visible_alias = "config", value_name = "NAME")]
    pub(crate) configuration: Option<String>,
    /// Any line of a project file, as in 'clock.steps = [10]'
    #[arg(long, value_name = "TOML")]
    pub(crate) set: Vec<String>,
}

/// The `=` after the key is the first that is not part of an operator's name.
fn key_and_values(text: &str) -> Result<(String, String), String> {
    let is_separator = |&(at, _): &(usize, &str)| {
        let member = text[..at].rsplit('.').next().unwrap_or_default();
        !member.strip_prefix("operator").is_some_and(|rest| rest.chars().all(|c| c.is_ascii_punctuation()))
    };
    let (at, _) =
        text.match_indices('=').find(is_separator).ok_or("expected KEY=VALUES, such as Actuator.move.delta=-1,1")?;
    Ok((text[..at].into(), text[at + 1..].into()))
}

impl ProjectArgs {
    pub(crate) fn load(&self) -> Outcome<Project> {
        self.overrides.load(&self.paths)
    }

    /// The project file that is meant, if any.
    pub(crate) fn file(&self) -> Option<PathBuf> {
        project_file(&self.paths)
    }
}

pub(crate) fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("aut"))
}

fn is_project(path: &Path) -> bool {
    path.is_dir() || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
}

fn project_file(paths: &[PathBuf]) -> Option<PathBuf> {
    match paths.iter().find(|path| is_project(path)) {
        Some(folder) if folder.is_dir() => Some(folder.join(DEFAULT_FILE)),
        Some(file) => Some(file.clone()),
        None => paths.is_empty().then(|| DEFAULT_FILE.into()),
    }
}

impl Overrides {
    /// The project that `paths` name, with the flags applied.
    pub(crate) fn load(&self, paths: &[PathBuf]) -> Outcome<Project> {
        if paths.is_empty() && !Path::new(DEFAULT_FILE).exists() {
            let help = "name a project file, or sources and a class: scpp model gate.cpp --class Gate";
            return Err(failure("usage", format!("there is no `{DEFAULT_FILE}` here"), help));
        } else if paths.iter().filter(|path| is_project(path)).count() > 1 {
            return Err(failure(
                "usage",
                "there is more than one project file",
                "name one; `[configurations]` can hold its variants",
            ));
        }
        let project = project_file(paths).map_or(Ok(Project::new()), Project::load)?;
        self.apply(paths.iter().filter(|path| !is_project(path)).fold(project, Project::with_source))
    }

    pub(crate) fn apply(&self, mut project: Project) -> Outcome<Project> {
        project = self.configuration.iter().try_fold(project, |project, name| project.with_configuration(name))?;
        project = self.set.iter().try_fold(project, |project, line| project.with_settings(line))?;
        project = self.bound.iter().try_fold(project, |project, (key, values)| project.with_bound(key, values))?;
        project = self.class.iter().fold(project, |project, class| project.with_class(class));
        project = self.entry.iter().fold(project, |project, entry| project.with_entry(entry));
        project = self.define.iter().fold(project, |project, define| project.with_define(define));
        project = self.include.iter().fold(project, Project::with_include);
        Ok(match self.show.as_deref() {
            Some("all") => project.with_show(Show::All),
            Some("boundary") => project.with_show(Show::Boundary),
            Some(_) => project.with_show(Show::Interface),
            None => project,
        })
    }
}

impl Context<'_> {
    pub(crate) fn front_end(&self, project: &Project) -> Outcome<&dyn FrontEnd> {
        project
            .front_end(self.front_ends)
            .ok_or_else(|| failure("usage", "this program knows no language", "pass a front end to `scpp_cli::run`"))
    }

    /// The system of a project, after showing what it rests on.
    pub(crate) fn extract(&self, project: &Project) -> Outcome<System> {
        let progress = self.terminal.progress("translating");
        let system = project.extract(self.front_end(project)?)?;
        drop(progress);
        self.terminal.report(&system.diagnostics, &system.sources);
        Ok(system)
    }

    pub(crate) fn inspect(&self, project: &Project) -> Outcome<Report> {
        let _progress = self.terminal.progress("translating");
        project.inspect(self.front_end(project)?)
    }
}

#[cfg(test)]
mod tests {
    use super::key_and_values;

    #[test]
    fn the_name_of_an_operator_stays_in_the_key() {
        assert_eq!(key_and_values("A.f.x=0..=3").unwrap(), ("A.f.x".into(), "0..=3".into()));
        assert_eq!(key_and_values("A.operator+=.x=1").unwrap(), ("A.operator+=.x".into(), "1".into()));
    }
}
