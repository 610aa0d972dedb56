//! The C++ front end of scpp.

mod ast;
mod parse;
