//! Holds the models of random classes against g++.
//!
//! `judge COUNT [FIRST_SEED]` compares that many classes, and `judge shrink SEED` prints a small class that shows the
//! difference of one.

#![expect(clippy::print_stdout, reason = "this is a program")]

use std::error::Error;
use std::process::ExitCode;

use scpp_examples::random::{Class, judge, shrink};

/// How many classes one run of the compiler takes.
const BATCH: usize = 50;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let agrees = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["shrink", seed] => show(seed.parse()?)?,
        [count] => compare(0, count.parse()?)?,
        [count, first] => compare(first.parse()?, count.parse()?)?,
        _ => return Err("usage: judge COUNT [FIRST_SEED] | judge shrink SEED".into()),
    };
    Ok(if agrees { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn compare(first: u64, count: usize) -> std::io::Result<bool> {
    let (mut classes, mut actions, mut differences) = (0, 0, 0);
    while classes < count {
        let batch: Vec<_> = (first..).skip(classes).take(BATCH.min(count - classes)).map(Class::new).collect();
        let verdict = judge(&batch)?;
        verdict.differences.iter().for_each(|difference| println!("{difference}"));
        classes += batch.len();
        actions += verdict.actions;
        differences += verdict.differences.len();
        println!("{classes} classes, {actions} actions, {differences} differences");
    }
    Ok(differences == 0)
}

fn show(seed: u64) -> std::io::Result<bool> {
    let class = Class::new(seed);
    let found = judge(std::slice::from_ref(&class))?.differences.pop();
    let Some((class, difference)) = found.map(|difference| shrink(class, difference)) else { return Ok(true) };
    println!("{}\n/*\n{}\n{difference}\n*/", class.source(), class.settings());
    Ok(false)
}
