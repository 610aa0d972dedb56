//! The C++ front end of scpp.

mod ast;
mod front_end;
mod lex;
mod parse;
mod preprocess;
mod sema;

pub use front_end::Cpp;
