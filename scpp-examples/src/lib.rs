//! Runnable examples and end-to-end tests of scpp.
//!
//! [`tiny`] is the tutorial front end, and [`random`] makes classes to hold against g++.
//!
//! ```
//! use scpp_core::ir::Value;
//! use scpp_core::testing::Fixture;
//! use scpp_examples::tiny::Tiny;
//!
//! let fixture = Fixture::new(&Tiny, "(class Doubler (method twice (n) (return (* n 2))))", "Doubler")?;
//! let run = fixture.start()?.call("twice", &[Value::Number(21)])?;
//! assert_eq!(run.labels(), ["call(Doubler, twice, [21])", "return(Doubler, twice, 42)"]);
//! # Ok::<(), scpp_core::Error>(())
//! ```

pub mod random;
pub mod tiny;
