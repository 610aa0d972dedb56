//! Finds the methods that are only ever called on one static object, and takes their receivers away.

use super::place::Place;
use crate::ir::{Expr, Function, FunctionId, Stmt, StmtKind, Type, Variable, each_statement, each_statement_mut};
use crate::system::{Operation, System, Watch};

/// What the calls of a function that were seen so far have as their receiver.
#[derive(Clone, PartialEq)]
enum Receiver {
    Uncalled,
    Fixed(Place),
    Any,
}

pub(super) fn fix(system: &System, functions: &mut [Function]) {
    let receivers: Vec<Receiver> = receivers(system);
    for (function, receiver) in functions.iter_mut().zip(&receivers) {
        if let Receiver::Fixed(place) = receiver
            && let Some(record) = function.receiver.take()
        {
            place.bind(record, &mut function.body);
        }
        each_statement_mut(&mut function.body, &mut |statement: &mut Stmt| {
            if let StmtKind::Call { function, receiver, .. } = &mut statement.kind
                && matches!(receivers[function.index()], Receiver::Fixed(_))
            {
                *receiver = None;
            }
        });
    }
}

fn receivers(system: &System) -> Vec<Receiver> {
    let functions: &[Function] = &system.program.functions;
    let drivers = system.operations.iter().map(|operation: &Operation| operation.driver);
    let watches = system.watches.iter().map(|watch: &Watch| watch.function);
    let roots = drivers.chain(watches).chain(system.constraint).chain([system.start]);
    let mut calls: Vec<(FunctionId, Receiver)> = roots.map(|root: FunctionId| (root, Receiver::Any)).collect();
    let mut known: Vec<Receiver> = vec![Receiver::Uncalled; functions.len()];
    while let Some((id, receiver)) = calls.pop() {
        let known: &mut Receiver = &mut known[id.index()];
        *known = match *known {
            Receiver::Uncalled => receiver,
            Receiver::Fixed(_) if *known != receiver => Receiver::Any,
            _ => continue,
        };
        let (caller, this): (&Function, Option<&Place>) =
            (&functions[id.index()], if let Receiver::Fixed(place) = known { Some(place) } else { None });
        each_statement(&caller.body, &mut |statement: &Stmt| {
            if let StmtKind::Call { function, receiver, .. } = &statement.kind {
                let wanted: Option<Type> = functions[function.index()].receiver.map(Type::Record);
                let place: Option<Place> = receiver
                    .as_ref()
                    .and_then(|pointer: &Expr| Place::of(&system.program, caller, this, pointer))
                    .filter(|place: &Place| matches!(place.variable, Variable::Static(_)))
                    .filter(|place: &Place| wanted.as_ref() == Some(&place.ty));
                calls.push((*function, place.map_or(Receiver::Any, Receiver::Fixed)));
            }
            statement.each_expression(&mut |expr: &Expr| {
                if let Expr::InitLambda(function, _) = *expr {
                    calls.push((function, Receiver::Any));
                }
            });
        });
    }
    known
}
