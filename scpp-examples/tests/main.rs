//! The end-to-end tests.

mod bounds;
mod cases;
mod collaborators;
mod counters;
mod embedding;
mod fuzz;
mod mcrl2;
mod properties;
mod random;
mod random_time;
mod real;
mod replay;
mod rules;
mod support;
mod time;
mod tiny;
