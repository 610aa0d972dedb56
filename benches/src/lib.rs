//! The inputs of the benchmarks, and each stage of the pipeline as a job of any size.
//!
//! ```
//! let chain = scpp_benches::inputs::chain(4, &["a", "tau"]);
//! assert_eq!(chain.state_count(), 5);
//! ```

pub mod inputs;
pub mod jobs;
