//! The end-to-end tests.

mod bounds;
mod cases;
mod collaborators;
mod mcrl2;
mod rules;
mod support;
mod time;
