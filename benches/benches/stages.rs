//! Criterion's measurements of each job at its smaller size.

use std::cell::LazyCell;

use criterion::Criterion;
use scpp_benches::jobs::JOBS;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for job in JOBS {
        let work = LazyCell::new(|| (job.prepare)(job.sizes[0]));
        criterion.bench_function(job.name, |bencher| bencher.iter(&**work));
    }
    criterion.final_summary();
}
