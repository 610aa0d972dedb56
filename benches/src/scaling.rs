//! What ten times the input costs. Each job runs in a process of its own, so that its memory can be told.

use std::io::{Error, Result};
use std::process::Command;
use std::time::Instant;

use scpp_benches::jobs::{JOBS, Job};

use crate::measure::once;

const RUNS: usize = 3;

/// The table of the jobs whose names hold `word`.
pub(crate) fn table(word: &str) -> Result<()> {
    println!("\n| job | input | seconds | MiB | input grows | time grows | memory grows |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for job in JOBS.iter().filter(|job| job.name.contains(word)) {
        let ([n, t, m], [large_n, large_t, large_m]) = (measure(job, job.sizes[0])?, measure(job, job.sizes[1])?);
        let growth = format!("{:.1}× | {:.1}× | {:.1}×", large_n / n, large_t / t, large_m / m);
        println!(
            "| {} | {n} → {large_n} {} | {t:.3} → {large_t:.3} | {m:.0} → {large_m:.0} | {growth} |",
            job.name, job.unit
        );
    }
    Ok(())
}

/// The size of the input, the seconds of the stage alone, and the memory of the process with its input.
fn measure(job: &Job, size: usize) -> Result<[f64; 3]> {
    let (cost, output) = once(Command::new(std::env::current_exe()?).args(["job", job.name, &size.to_string()]))?;
    let mut numbers = output.split_whitespace().map(str::parse::<f64>);
    match (numbers.next(), numbers.next()) {
        (Some(Ok(input)), Some(Ok(seconds))) => Ok([input, seconds, cost.memory]),
        _ => Err(Error::other(format!("`{}` wrote {output}", job.name))),
    }
}

/// Prints the size of a job's input, and the seconds of the quickest of a few runs.
pub(crate) fn run_job(name: &str, size: &str) -> Result<()> {
    let job = JOBS.iter().find(|job| job.name == name).ok_or_else(|| Error::other("there is no such job"))?;
    let work = (job.prepare)(size.parse().map_err(Error::other)?);
    let run = |_| {
        let start = Instant::now();
        (work(), start.elapsed())
    };
    let (input, time) = (0..RUNS).map(run).min().unwrap_or_default();
    println!("{input} {}", time.as_secs_f64());
    Ok(())
}
