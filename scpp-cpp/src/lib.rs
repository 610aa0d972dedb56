//! The C++ front end of scpp.

mod ast;
mod lex;
mod parse;
mod preprocess;
