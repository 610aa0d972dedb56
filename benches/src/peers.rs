//! The `scpp` binary beside mCRL2, a compiled search and g++.

use std::env::consts::EXE_SUFFIX;
use std::io::{Error, Result};
use std::path::PathBuf;
use std::process::Command;

use scpp_benches::inputs::{Workload, many_methods};
use tempfile::TempDir;

use crate::measure::{Cost, best, once};

const STAGE: Workload = Workload::STAGE;

struct Bench {
    scpp: PathBuf,
    folder: TempDir,
}

/// What a ratio must be.
enum Target {
    /// At least this many times as fast.
    Faster(f64),
    /// The same, and in less memory.
    FasterAndSmaller(f64),
    /// At most these many times the time and the memory.
    Within(f64, f64),
}

impl Target {
    fn judge(&self, ours: Cost, theirs: Cost) -> String {
        let (speed, memory) = (theirs.wall / ours.wall, ours.memory / theirs.memory);
        let (result, target, is_met) = match *self {
            Self::Faster(least) => (format!("{speed:.2}× as fast"), format!("{least}×"), speed >= least),
            Self::FasterAndSmaller(least) => (
                format!("{speed:.2}× as fast, {memory:.2}× the memory"),
                format!("{least}×, below 1×"),
                speed >= least && memory < 1.0,
            ),
            Self::Within(time, size) => {
                let result = format!("{:.2}× the time, {memory:.2}× the memory", 1.0 / speed);
                (result, format!("at most {time}×, {size}×"), 1.0 / speed <= time && memory <= size)
            }
        };
        format!("{result} | {target}: {}", if is_met { "met" } else { "MISSED" })
    }
}

pub(crate) fn table() -> Result<()> {
    let bench = Bench::new()?;
    println!("| work | scpp | against | its cost | ratio | target |\n| --- | --- | --- | --- | --- | --- |");
    let ours = best(&mut [bench.model(STAGE, 9, "--show all -o reduced.aut")])?;
    let work = "`LENGTH=9`, `--show all`, source to reduced `.aut`";
    let peer = "`mcrl22lps`, `lps2lts --cached`, `ltsconvert` on `paper.mcrl2`";
    row(work, ours, peer, bench.papers_encoding(), &Target::Faster(300.0))?;

    let ours = best(&mut [bench.model(STAGE, 99, "--reduce none")])?;
    row("`LENGTH=99`, `--reduce none`", ours, "`compiled.cpp`", bench.compiled_search(), &Target::Within(4.0, 3.0))?;

    let ours = best(&mut [bench.model(STAGE, 39, "-o reduced.aut")])?;
    once(&mut bench.model(STAGE, 39, "--reduce none -o whole.aut"))?;
    let theirs = best(&mut [bench.command("ltsconvert -edpbranching-bisim whole.aut theirs.aut")]);
    row("`LENGTH=39`, source to reduced `.aut`", ours, "`ltsconvert` alone", theirs, &Target::FasterAndSmaller(2.0))?;

    for (name, workload, size) in [("", STAGE, 99), ("link, ", Workload::LINK, 60), ("depot, ", Workload::DEPOT, 9)] {
        let with = |threads| best(&mut [bench.model(workload, size, &format!("--reduce none --threads {threads}"))]);
        row(
            &format!("{name}`{}`, 2 threads", workload.define(size)),
            with(2)?,
            "1 thread",
            with(1),
            &Target::Faster(1.6),
        )?;
    }

    std::fs::write(bench.folder.path().join("big.cpp"), many_methods(20_000))?;
    let mut inspect = Command::new(&bench.scpp);
    inspect.args(["inspect", "big.cpp", "--class", "Big"]).current_dir(&bench.folder);
    let theirs = best(&mut [bench.command("g++ -fsyntax-only big.cpp")]);
    row("`inspect`, 20,000 lines", best(&mut [inspect])?, "`g++ -fsyntax-only`", theirs, &Target::Faster(1.0))
}

fn row(work: &str, ours: Cost, peer: &str, theirs: Result<Cost>, target: &Target) -> Result<()> {
    match theirs {
        Ok(theirs) => println!("| {work} | {ours} | {peer} | {theirs} | {} |", target.judge(ours, theirs)),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            println!("| {work} | {ours} | {peer} | not installed | | |");
        }
        Err(error) => return Err(error),
    }
    Ok(())
}

impl Bench {
    /// Builds `scpp`, which lands beside this program, unless `SCPP_BINARY` names one.
    fn new() -> Result<Self> {
        if let Some(path) = std::env::var_os("SCPP_BINARY") {
            return Ok(Self { scpp: std::path::absolute(path)?, folder: tempfile::tempdir()? });
        }
        let mut cargo: Command = Command::new(env!("CARGO"));
        cargo.args(["build", "--release", "--package", "scpp-cli"]).current_dir(env!("CARGO_MANIFEST_DIR"));
        if !cargo.status()?.success() {
            return Err(Error::other("scpp does not build"));
        }
        let scpp: PathBuf = std::env::current_exe()?.with_file_name(format!("scpp{EXE_SUFFIX}"));
        Ok(Self { scpp, folder: tempfile::tempdir()? })
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).current_dir(&self.folder);
        command
    }

    fn model(&self, workload: Workload, size: usize, flags: &str) -> Command {
        let mut command = Command::new(&self.scpp);
        command.arg("model").arg(workload.file("scpp.toml")).args(["-D", &workload.define(size)]);
        command.args(flags.split(' ')).current_dir(&self.folder);
        command
    }

    fn papers_encoding(&self) -> Result<Cost> {
        std::fs::write(self.folder.path().join("paper.mcrl2"), crate::encodings::papers()?)?;
        best(&mut [
            self.command("mcrl22lps paper.mcrl2 paper.lps"),
            self.command("lps2lts --cached paper.lps paper.aut"),
            self.command("ltsconvert -edpbranching-bisim paper.aut theirs.aut"),
        ])
    }

    fn compiled_search(&self) -> Result<Cost> {
        once(
            self.command("g++ -std=c++20 -O2 -fno-access-control -DLENGTH=99 -o compiled")
                .arg(STAGE.file("compiled.cpp")),
        )?;
        best(&mut [Command::new(self.folder.path().join("compiled"))])
    }
}
