//! Rules applied to nodes that no parser made.

use scpp_core::gli::{Expression, Loop, Modify, Statement};
use scpp_core::ir::{BinaryOp, FunctionId, Program, Value};
use scpp_core::testing::Tree;
use scpp_core::{Ending, Machine};

fn run(program: &Program) -> Result<Ending, String> {
    Machine::new(program).call(FunctionId(0), None, Vec::new()).map_err(|error| error.message)
}

#[test]
fn finally_runs_on_a_break_and_the_break_goes_on() {
    let n = Tree::local("n", Tree::int());
    let read = || Expression::Variable(n.clone()).into();
    let add = |step| {
        Statement::Expression(
            Expression::Modify(Modify::new(read(), BinaryOp::Plus, Tree::number(step), Tree::int())).into(),
        )
    };
    let round = Statement::Block(vec![
        Statement::Finally(Statement::Break(None).into(), add(1).into()).into(),
        add(100).into(),
    ]);
    let body = vec![
        Statement::Expression(Expression::Assign(read(), Tree::number(0)).into()).into(),
        Statement::Loop(Loop::new(None, round.into())).into(),
        Statement::Return(Some(read())).into(),
    ];
    assert_eq!(run(&Tree::apply(Statement::Block(body), Tree::int())), Ok(Ending::Return(Value::Number(1))));
}

#[test]
fn a_wrong_node_is_named() {
    let complaint = |statement| run(&Tree::apply(statement, Tree::int())).unwrap_err();
    assert!(complaint(Statement::Break(None)).contains("`Break` or `Continue` with nowhere to go"));
    assert!(
        complaint(Statement::Return(Some(Expression::Field(Tree::number(1), 0).into())))
            .contains("`Field` of something")
    );
    let condition = Statement::If(Tree::number(1), Statement::Return(Some(Tree::number(1))).into(), None);
    assert!(complaint(condition).contains("a condition is a `i32`, not a `bool`"));
}
