//! Each stage of the pipeline, with its input made beforehand.

use std::hint::black_box;

use scpp_core::Project;
use scpp_core::system::System;
use scpp_cpp::Cpp;
use scpp_lts::{Equivalence, Exploration, Lts, Options, Property};

use crate::inputs::{self, Workload};

/// Does the work once, and gives the size of its input.
pub type Work = Box<dyn Fn() -> usize>;

/// One stage on one shape of input.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    /// The stage and the shape.
    pub name: &'static str,
    /// What the size of its input counts.
    pub unit: &'static str,
    /// Two arguments of `prepare`, whose inputs differ about tenfold.
    pub sizes: [usize; 2],
    /// Makes the input.
    pub prepare: fn(usize) -> Work,
}

const fn job(name: &'static str, unit: &'static str, sizes: [usize; 2], prepare: fn(usize) -> Work) -> Job {
    Job { name, unit, sizes, prepare }
}

const LIVENESS: &str = "[true* . call(Stage, lock, _)] nu X. mu Y. <return(_, unlock, _)> X || <true> Y";

/// Every job.
pub const JOBS: &[Job] = &[
    job("parse declarations", "lines", [2_000, 20_000], |n| translate(n, inputs::declarations)),
    job("translate methods", "lines", [2_000, 20_000], |n| translate(n, inputs::many_methods)),
    job("translate one method", "lines", [1_000, 10_000], |n| translate(n, inputs::long_method)),
    job("translate nesting", "levels", [8, 80], |n| translate(n, inputs::nested)),
    job("render methods", "lines", [2_000, 20_000], |n| render(n, inputs::many_methods)),
    job("render one method", "lines", [1_000, 10_000], |n| render(n, inputs::long_method)),
    job("explore one method", "lines", [1_000, 10_000], |n| {
        let system = system(&inputs::project_of(inputs::long_method(n)));
        sized(n, move || explored(&system))
    }),
    job("explore stage", "states", [27, 59], |n| explore(Workload::STAGE, n)),
    job("explore link", "states", [20, 43], |n| explore(Workload::LINK, n)),
    job("explore depot", "states", [7, 9], |n| explore(Workload::DEPOT, n)),
    job("reduce stage", "states", [27, 59], |n| reduce(stage(n))),
    job("reduce a chain", "states", [300_000, 3_000_000], |n| reduce(inputs::chain(n, &["a", "tau", "a"]))),
    job("reduce a hidden chain", "states", [100_000, 1_000_000], |n| reduce(inputs::hidden_chain(n))),
    job("check stage", "states", [19, 42], |n| check(stage(n), LIVENESS, None)),
    job("check a chain", "states", [100_000, 1_000_000], |n| {
        check(inputs::chain(n, &["a", "b"]), "[true*] mu X. [true] X", None)
    }),
    job("check a long formula", "modalities", [100, 1_000], |n| {
        check(stage(6), &vec!["[true* . call(_, _, _)] <true> true"; n / 2].join(" && "), Some(n))
    }),
];

fn sized<T>(size: usize, work: impl Fn() -> T + 'static) -> Work {
    Box::new(move || {
        black_box(work());
        size
    })
}

fn system(project: &Project) -> System {
    project.extract(&Cpp::default()).expect("the input translates")
}

fn explored(system: &System) -> Exploration {
    scpp_lts::explore(system, &Options::default().with_threads(1)).expect("the input has a model")
}

fn stage(length: usize) -> Lts {
    explored(&system(&Workload::STAGE.project(length))).into_lts()
}

fn translate(size: usize, source: fn(usize) -> String) -> Work {
    let project = inputs::project_of(source(size));
    sized(size, move || system(&project))
}

fn render(size: usize, source: fn(usize) -> String) -> Work {
    let system = system(&inputs::project_of(source(size)));
    sized(size, move || scpp_mcrl2::render(&system).expect("the input renders"))
}

fn explore(workload: Workload, size: usize) -> Work {
    let system = system(&workload.project(size));
    Box::new(move || explored(&system).state_count())
}

fn reduce(model: Lts) -> Work {
    sized(model.state_count(), move || model.reduce(Equivalence::DpBranching))
}

fn check(model: Lts, formula: &str, size: Option<usize>) -> Work {
    let property = Property::Formula(formula.parse().expect("the formula is sound"));
    sized(size.unwrap_or(model.state_count()), move || {
        assert!(model.check(&property).is_ok_and(|verdict| verdict.holds()))
    })
}
