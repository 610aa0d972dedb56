//! The translation rules, written once for all languages: the paper's T_S (statements), T_E (expressions) and T_A
//! (arguments).

mod arguments;
mod cleanup;
mod expression;
mod place;
mod statement;

use std::collections::{HashMap, HashSet};

use crate::Diagnostic;
use crate::books::{Books, ExpressionH, FunctionH, Requirement, StatementH, VariableH, parameters};
use crate::gli::Storage;
use crate::ir::{Code, Fault, Function, FunctionId, LocalId, Stmt, StmtKind, Type, Variable};
use crate::source::Span;

/// How deep the nodes of one function may nest.
const MAX_NESTING: u32 = 10_000;
/// How many statements one function may have. Those of a `finally` count once for each copy.
const MAX_STATEMENTS: u32 = 200_000;

/// Translates a function's body.
pub(crate) fn function(books: &mut Books<'_>, function: FunctionH, body: StatementH) -> Function {
    let (signature, head) = (books.signature(function), books.head(function));
    let mut rules = Rules { source: Some(function), ..Rules::new(books, head) };
    rules
        .variables
        .extend(parameters(&signature).zip(0..).map(|(variable, n)| (variable, Variable::Local(LocalId(n)))));
    let body = rules.body(body);
    rules.code.out = body;
    if signature.no_throw {
        rules.forbid_exceptions(0);
    }
    rules.finish()
}

/// A function that returns the value of an expression.
pub(crate) fn expression(books: &mut Books<'_>, expression: ExpressionH) -> Function {
    let mut rules = Rules::new(books, Function::new("expression", Type::Void));
    if let Some((value, ty)) = rules.full_value(expression) {
        rules.code.push(StmtKind::Return((ty != Type::Void).then_some(value)));
        rules.code.function.result = ty;
    }
    rules.finish()
}

/// A function that runs one statement.
pub(crate) fn statement(books: &mut Books<'_>, statement: StatementH, result: Type) -> Function {
    let mut rules = Rules::new(books, Function::new("statement", result));
    rules.code.out = rules.body(statement);
    rules.finish()
}

/// Translates the initialiser of a global, if it has one.
pub(crate) fn initialise(books: &mut Books<'_>, global: VariableH) {
    let declared = books.variable(global);
    let Storage::Global { initialiser: Some(initialiser), order } = declared.storage else { return };
    let head = Function { span: declared.span, ..Function::new(format!("initialise {}", declared.name), Type::Void) };
    let mut rules = Rules::new(books, head);
    rules.static_initialiser(initialiser);
    let function = rules.finish();
    let id = books.program.add_function(function);
    books.initialisers.push((order, id));
}

/// Meets all requirements by translation alone, so that whatever needs a stub is refused. Gives a function that
/// initialises the globals.
pub(crate) fn close(books: &mut Books<'_>) -> FunctionId {
    while let Some(requirement) = books.next_requirement() {
        let id = match requirement {
            Requirement::Function(handle, id) => match books.language.body(&handle) {
                Some(body) => {
                    books.program.functions[id.index()] = function(books, handle, body);
                    continue;
                }
                None => id,
            },
            Requirement::Global(global, _) => {
                initialise(books, global);
                continue;
            }
            Requirement::Clock(id) | Requirement::Access(_, id) => id,
        };
        let function = &mut books.program.functions[id.index()];
        let refusal =
            Diagnostic::error("unsupported", function.span, format!("`{}` has no body to run", function.name));
        function.body = vec![Stmt::new(StmtKind::Refuse(refusal.into()), function.span)];
    }
    let mut code = Code::new("initialise", Type::Void);
    call_initialisers(books, &mut code);
    books.program.add_function(code.finish())
}

/// Adds the calls that give all globals their first values.
pub(crate) fn call_initialisers(books: &mut Books<'_>, code: &mut Code) {
    books.initialisers.sort_by_key(|&(order, _)| order);
    for &(_, initialiser) in &books.initialisers {
        code.call(&books.program, initialiser, None, Vec::new());
    }
}

/// The state of the rules within one function.
///
/// A rule that returns `None` has added code that control never gets past: a throw, a fault or a refusal.
struct Rules<'a, 'b> {
    books: &'a mut Books<'b>,
    code: Code,
    /// The function that is being translated, if it is one.
    source: Option<FunctionH>,
    variables: HashMap<VariableH, Variable>,
    /// The temporaries that keep their value once they are set.
    held: HashSet<LocalId>,
    /// The locals that a pointer may name.
    addressed: HashSet<LocalId>,
    /// Counts the statements that can change what an expression reads.
    effects: u32,
    nesting: u32,
    statements: u32,
    targets: statement::Targets,
    lifetimes: cleanup::Lifetimes,
}

impl<'a, 'b> Rules<'a, 'b> {
    fn new(books: &'a mut Books<'b>, head: Function) -> Self {
        let (variables, held, addressed, targets, lifetimes) = Default::default();
        Self {
            books,
            code: Code::of(head),
            source: None,
            variables,
            held,
            addressed,
            effects: 0,
            nesting: 0,
            statements: 0,
            targets,
            lifetimes,
        }
    }

    fn finish(mut self) -> Function {
        if self.statements > MAX_STATEMENTS {
            let message: String = format!("this function has more statements than the limit of {MAX_STATEMENTS}");
            let error: Diagnostic = Diagnostic::error("limit", self.code.function.span, message);
            self.code.out.clear();
            self.code.refuse(error.with_help("split it, and nest fewer `finally` blocks in each other"));
        }
        self.code.finish()
    }

    /// Applies `rule` to a node at `span`.
    fn within<T>(&mut self, span: Span, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.nesting >= MAX_NESTING {
            let error = Diagnostic::error("limit", span, format!("this code nests deeper than {MAX_NESTING} levels"));
            return self.refuse(error.with_help("split it into smaller functions"));
        }
        let outer = self.code.span;
        (self.code.span, self.nesting) = (span.or(outer), self.nesting + 1);
        let result = rule(self);
        (self.code.span, self.nesting) = (outer, self.nesting - 1);
        result
    }

    /// The statements that `rule` adds, as a block of their own, and its result.
    fn apart<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> (Vec<Stmt>, T) {
        let outer = std::mem::take(&mut self.code.out);
        let result = rule(self);
        (std::mem::replace(&mut self.code.out, outer), result)
    }

    /// Adds a statement that can change what an expression reads.
    fn act(&mut self, kind: StmtKind) {
        self.effects += 1;
        self.code.push(kind);
    }

    fn stop<T>(&mut self, kind: StmtKind) -> Option<T> {
        self.act(kind);
        None
    }

    fn refuse<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        self.code.refuse(diagnostic);
        None
    }

    fn misuse<T>(&mut self, what: &str) -> Option<T> {
        self.refuse(crate::books::misuse(self.code.span, what))
    }

    /// Makes an exception in the statements from `start` on a `fault(terminate)`.
    fn forbid_exceptions(&mut self, start: usize) {
        let body = self.code.out.split_off(start);
        let handler = self.code.block(|code| code.push(StmtKind::Fault(Fault::Terminate)));
        self.code.push(StmtKind::Catch { body, handler });
    }

    fn variable(&mut self, handle: VariableH) -> (Variable, Type) {
        let declared = self.books.variable(handle);
        let ty = self.books.ty(declared.ty);
        let variable = *self.variables.entry(handle).or_insert_with(|| match declared.storage {
            Storage::Local => Variable::Local(self.code.function.add_local(&declared.name, ty.clone())),
            _ => self.books.global(handle),
        });
        (variable, ty)
    }
}
