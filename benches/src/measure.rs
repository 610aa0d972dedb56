//! The time and memory of whole processes.

use std::fmt;
use std::io::{Error, Read, Result, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

/// A pipeline runs this often, unless it takes long.
const RUNS: usize = 5;
const PATIENCE_SECONDS: f64 = 10.0;

/// Seconds and mebibytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    pub(crate) wall: f64,
    pub(crate) cpu: f64,
    pub(crate) memory: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = if self.wall < 1.0 { 3 } else { 2 };
        write!(f, "{:.digits$} s ({:.digits$} s CPU), {:.0} MiB", self.wall, self.cpu, self.memory)
    }
}

/// Runs a command that must succeed, and gives its cost and all that it wrote.
pub(crate) fn once(command: &mut Command) -> Result<(Cost, String)> {
    let (mut log, mut output) = (tempfile::tempfile()?, String::new());
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    let start = Instant::now();
    let usage = command.spawn()?.wait4()?;
    let (wall, cpu) = (start.elapsed().as_secs_f64(), (usage.rusage.utime + usage.rusage.stime).as_secs_f64());
    log.rewind()?;
    log.read_to_string(&mut output)?;
    if !usage.status.success() {
        return Err(Error::other(format!("{command:?} failed: {output}")));
    }
    Ok((Cost { wall, cpu, memory: usage.rusage.maxrss as f64 / f64::from(1 << 20) }, output))
}

/// The quickest of a few runs of some commands in a row.
pub(crate) fn best(pipeline: &mut [Command]) -> Result<Cost> {
    let (start, mut best) = (Instant::now(), None::<Cost>);
    for _ in (0..RUNS).take_while(|_| start.elapsed().as_secs_f64() < PATIENCE_SECONDS) {
        let mut total = Cost::default();
        for command in &mut *pipeline {
            let Cost { wall, cpu, memory } = once(command)?.0;
            total = Cost { wall: total.wall + wall, cpu: total.cpu + cpu, memory: total.memory.max(memory) };
        }
        best = best.filter(|best| best.wall < total.wall).or(Some(total));
    }
    Ok(best.unwrap_or_default())
}
