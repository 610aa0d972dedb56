//! A visitor over SCPP that finds where a class can divide by zero.
//!
//! `cargo run -p scpp-examples --example visitor`

#![expect(clippy::print_stdout, reason = "an example shows its result")]

use scpp_core::ir::{BinaryOp, Expr, Function, Stmt, Visit, walk_expression, walk_statement};
use scpp_core::source::{Location, Memory, Span};
use scpp_core::system::System;
use scpp_core::{Error, Project};
use scpp_cpp::Cpp;

const METER: &str = "class Meter {
public:
  int half(int total) { return total / 2; }
  int mean(int total, int count) { return total / count; }
};";

#[derive(Default)]
struct Divisions {
    current: Span,
    found: Vec<Span>,
}

impl Visit for Divisions {
    fn statement(&mut self, statement: &Stmt) {
        self.current = statement.span;
        walk_statement(self, statement);
    }

    fn expression(&mut self, expression: &Expr) {
        if let Expr::Binary(binary) = expression
            && binary.op == BinaryOp::Divide
            && !matches!(binary.right, Expr::Constant(..))
        {
            self.found.push(self.current);
        }
        walk_expression(self, expression);
    }
}

fn main() -> Result<(), Error> {
    let project: Project = Project::new().with_loader(Memory::default().with("meter.hpp", METER));
    let system: System = project.with_source("meter.hpp").with_class("Meter").extract(&Cpp::default())?;

    let mut divisions: Divisions = Divisions::default();
    for statement in system.program.functions.iter().flat_map(|function: &Function| &function.body) {
        divisions.statement(statement);
    }
    let places: Vec<Location> = divisions.found.iter().filter_map(|&span: &Span| system.sources.locate(span)).collect();
    places.iter().for_each(|place: &Location| println!("{place}: the divisor is no constant"));

    assert!(matches!(places[..], [Location { line: 4, .. }]));
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Error> {
    main()
}
