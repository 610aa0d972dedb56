//! Dynamic types. Virtual calls and typed exceptions become plain functions that test the tags in use.

use indexmap::{IndexMap, IndexSet};

use super::{Books, FunctionH, TagH, TypeH, misuse};
use crate::ir::{Code, Expr, Fault, Field, Function, FunctionId, Label, RecordId, StmtKind, Type, Value, Variable};

/// The tags in use, and the functions that have a case for each.
#[derive(Default)]
pub(crate) struct Dynamic {
    tags: IndexSet<TagH>,
    tables: IndexMap<Question, Table>,
    exceptions: Option<Exceptions>,
}

/// What a function of a tag answers.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Question {
    /// Calls the overrider. The fields lead from the receiver to its tag.
    Dispatch(FunctionH, Vec<u32>),
    /// The part of an exception that this handler takes, or null.
    Catch(TypeH),
    /// Destroys an exception.
    Dispose,
    /// The label of an exception.
    Name,
}

struct Table {
    function: FunctionId,
    /// The cases so far.
    code: Code,
    tag: Expr,
    /// How many tags have been asked about; `None` before the function has any body.
    settled: Option<usize>,
}

/// Where exceptions are kept. Both statics hold a tag and a pointer to the thrown value, and are zero when idle.
#[derive(Clone, Copy)]
pub(crate) struct Exceptions {
    pub(crate) record: RecordId,
    /// The one that is looking for a handler.
    pub(crate) thrown: Variable,
    /// The one of the innermost running handler.
    pub(crate) handled: Variable,
}

impl Exceptions {
    pub(crate) fn ty(self) -> Type {
        Type::Record(self.record)
    }

    /// The pointer to the thrown value.
    pub(crate) fn value(self, exception: Expr) -> Expr {
        Expr::Member(exception.into(), self.record, 1)
    }
}

impl Books<'_> {
    pub(crate) fn tag(&mut self, tag: TagH) -> Expr {
        Expr::int(self.dynamic.tags.insert_full(tag).0 + 1)
    }

    pub(crate) fn exceptions(&mut self) -> Exceptions {
        let exceptions = self.dynamic.exceptions.unwrap_or_else(|| {
            let fields =
                vec![Field { name: "tag".into(), ty: Type::I32 }, Field { name: "value".into(), ty: Type::Pointer }];
            let record = self.add_record("Exception", fields);
            let [thrown, handled] =
                ["thrown", "handled"].map(|name| self.program.add_static(name, Type::Record(record)));
            Exceptions { record, thrown, handled }
        });
        *self.dynamic.exceptions.insert(exceptions)
    }

    /// A function with the signature of `method` that calls the right overrider.
    pub(crate) fn dispatcher(&mut self, method: FunctionH, tag_path: Vec<u32>) -> FunctionId {
        self.table(Question::Dispatch(method, tag_path))
    }

    /// From an exception to the pointer that a handler of type `ty` gets, or null.
    pub(crate) fn catcher(&mut self, ty: TypeH) -> FunctionId {
        self.table(Question::Catch(ty))
    }

    /// Destroys an exception.
    pub(crate) fn disposer(&mut self) -> FunctionId {
        self.table(Question::Dispose)
    }

    /// From an exception to its label.
    pub(crate) fn exception_namer(&mut self) -> FunctionId {
        self.table(Question::Name)
    }

    fn table(&mut self, question: Question) -> FunctionId {
        if let Some(table) = self.dynamic.tables.get(&question) {
            return table.function;
        }
        let (code, tag) = match &question {
            Question::Dispatch(method, path) => self.dispatch_head(*method, path),
            Question::Catch(ty) => {
                let name = self.class(*ty).map_or_else(|| "catch".into(), |class| format!("catch {}", class.name));
                self.exception_head(&name, Type::Pointer)
            }
            Question::Dispose => self.exception_head("dispose", Type::Void),
            Question::Name => self.exception_head("exception_name", Type::Label),
        };
        let function = self.program.add_function(code.function.clone());
        self.dynamic.tables.insert(question, Table { function, code, tag, settled: None });
        function
    }

    fn dispatch_head(&mut self, method: FunctionH, path: &[u32]) -> (Code, Expr) {
        let head = self.head(method);
        let mut code = Code::of(Function { name: format!("virtual {}", head.name), ..head });
        code.span = crate::source::Span::NONE;
        let tag =
            match code.function.receiver.and_then(|record| self.program.follow(Expr::This, Type::Record(record), path))
            {
                Some((pointer, Type::I32)) => code.load(pointer, Type::I32),
                _ => {
                    code.refuse(misuse(code.function.span, "the path of `VirtualCall` leads to no tag"));
                    Expr::int(0)
                }
            };
        (code, tag)
    }

    fn exception_head(&mut self, name: &str, result: Type) -> (Code, Expr) {
        let (mut code, exceptions) = (Code::new(name, result), self.exceptions());
        let exception = code.parameter("exception", exceptions.ty());
        (code, Expr::Member(exception.into(), exceptions.record, 0))
    }

    /// Gives each table its cases for the tags that are new to it. Returns whether anything changed.
    pub(super) fn settle_dynamic_types(&mut self) -> bool {
        let (mut tables, count) = (std::mem::take(&mut self.dynamic.tables), self.dynamic.tags.len());
        let mut changed = false;
        for (question, table) in tables.iter_mut().filter(|(_, table)| table.settled != Some(count)) {
            for position in table.settled.unwrap_or(0)..count {
                let then = table.code.block(|code| _ = self.case(question, self.dynamic.tags[position], code));
                if !then.is_empty() {
                    table.code.push(StmtKind::Ite {
                        condition: table.tag.is(position + 1),
                        then,
                        otherwise: Vec::new(),
                    });
                }
            }
            let otherwise = table.code.block(|code| match question {
                // An object without a tag has not been constructed.
                Question::Dispatch(..) => code.push(StmtKind::Fault(Fault::Uninitialised)),
                Question::Catch(_) => code.push(StmtKind::Return(Some(Expr::null()))),
                Question::Dispose => {}
                Question::Name => code.push(StmtKind::Fault(Fault::Terminate)),
            });
            let body = [table.code.out.clone(), otherwise].concat();
            self.program.functions[table.function.index()] = Function { body, ..table.code.function.clone() };
            (table.settled, changed) = (Some(count), true);
        }
        self.dynamic.tables = tables;
        changed
    }

    /// Adds the code for one tag, if it has any.
    fn case(&mut self, question: &Question, tag: TagH, code: &mut Code) -> Option<()> {
        let (receiver, arguments) = code.own_arguments();
        let result = if let Question::Dispatch(method, _) = question {
            let overrider = self.language.overrider(&tag, method)?;
            let overrider = self.function(overrider);
            code.call(&self.program, overrider, receiver, arguments)
        } else {
            let exception = self.language.exception(&tag)?;
            let value = self.exceptions().value(arguments.into_iter().next()?);
            match question {
                Question::Catch(handler) => {
                    let (path, ty) = (self.language.catches(handler, &tag)?, self.ty(exception.ty));
                    Some(self.program.follow(value, ty, &path)?.0)
                }
                Question::Name => Some(Expr::Label(Label::Constant(Value::EnumType(exception.name)).into())),
                _ => {
                    let destructor = self.function(exception.destructor?);
                    code.call(&self.program, destructor, Some(value), Vec::new());
                    return Some(());
                }
            }
        };
        code.push(StmtKind::Return(result));
        Some(())
    }
}
