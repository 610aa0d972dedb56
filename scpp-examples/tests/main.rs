//! The end-to-end tests.

mod bounds;
mod cases;
mod collaborators;
mod embedding;
mod fuzz;
mod mcrl2;
mod rules;
mod support;
mod time;
mod tiny;
