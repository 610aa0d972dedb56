//! The end-to-end tests.

mod mcrl2;
