//! The mCRL2 tools on our specification of the stage, and on the paper's encoding of it.

use std::io::{Error, Result};
use std::process::Command;

use scpp_benches::inputs::Workload;
use scpp_core::Show;

use crate::measure::{Cost, best};

const LENGTH: usize = 9;
const TARGET: f64 = 3.0;

/// The text of `paper.mcrl2`, with the length that the benchmarks use.
pub(crate) fn papers() -> Result<String> {
    let text = std::fs::read_to_string(Workload::STAGE.file("paper.mcrl2"))?;
    let resized = text.replace("LENGTH = 3;", &format!("LENGTH = {LENGTH};"));
    if resized == text { Err(Error::other("paper.mcrl2 no longer sets LENGTH to 3")) } else { Ok(resized) }
}

pub(crate) fn table() -> Result<()> {
    if Command::new("mcrl22lps").arg("--version").output().is_err() {
        println!("\nmCRL2 is not installed, so the two encodings are not compared");
        return Ok(());
    }
    let project = Workload::STAGE.project(LENGTH).with_show(Show::All);
    let system = project.extract(&scpp_cpp::Cpp::default()).map_err(Error::other)?;
    let ours = scpp_mcrl2::render(&system).map_err(Error::other)?;
    println!("\n| specification | states | `mcrl22lps` and `lps2lts --cached` |\n| --- | --- | --- |");
    let (theirs, ours) = (row("`paper.mcrl2`", &papers()?)?, row("scpp's", ours.text())?);
    let (speed, work) = (theirs.wall / ours.wall, theirs.cpu / ours.cpu);
    let verdict = if speed >= TARGET { "met" } else { "MISSED" };
    println!("\n{speed:.2}× as fast ({work:.2}× by CPU time); the target is {TARGET}×: {verdict}");
    Ok(())
}

fn row(name: &str, specification: &str) -> Result<Cost> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("model.mcrl2"), specification)?;
    let (mut linearise, mut explore) = (Command::new("mcrl22lps"), Command::new("lps2lts"));
    linearise.args(["model.mcrl2", "model.lps"]).current_dir(&folder);
    explore.args(["--cached", "model.lps", "model.aut"]).current_dir(&folder);
    let cost = best(&mut [linearise, explore])?;
    let states = scpp_lts::Lts::read_aut(folder.path().join("model.aut")).map_err(Error::other)?.state_count();
    println!("| {name} | {states} | {cost} |");
    Ok(cost)
}
