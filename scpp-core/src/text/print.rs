//! From SCPP to text.

use std::fmt;

use super::names::{quote, spell};
use super::{FLAGS, OPERATIONS, OPERATORS, spelling};
use crate::ir::{
    Emit, Expr, Float, Function, FunctionId, Label, LocalId, Program, RecordId, Step, Stmt, StmtKind, Type, Value,
    Variable,
};
use crate::system::{Domain, System};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printer = Printer::new(self);
        let functions = (0..self.functions.len()).map(|index| printer.function(index.into()));
        let parts: Vec<String> = [printer.tables()].into_iter().filter(|t| !t.is_empty()).chain(functions).collect();
        f.write_str(&parts.join("\n"))
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let functions = Printer::new(&self.program).functions;
        let function = |id: FunctionId| name(&functions, id.index());
        writeln!(f, "{}\nsystem {} starts {};", self.program, string(&self.name), function(self.start))?;
        for operation in &self.operations {
            let (kind, name) = (spelling(&OPERATIONS, &operation.kind), string(&operation.name));
            let parameters = list(&operation.parameters, domain);
            writeln!(f, "operation {kind} {name}({parameters}) runs {};", function(operation.driver))?;
        }
        for stub in &self.stubs {
            write!(
                f,
                "stub {} {} {}",
                if stub.visible { "visible" } else { "hidden" },
                string(&stub.class),
                string(&stub.method)
            )?;
            let (result, outputs) = (list(stub.result.as_slice(), domain), list(&stub.outputs, domain));
            writeln!(f, " returns({result}) writes({outputs}) throws({});", list(&stub.throws, |name| string(name)))?;
        }
        for watch in &self.watches {
            writeln!(f, "watch {} runs {};", string(&watch.name), function(watch.function))?;
        }
        self.constraint.iter().try_for_each(|&id| writeln!(f, "constraint {};", function(id)))
    }
}

impl Program {
    /// The text form of one function; empty if there is no such function.
    pub fn print(&self, function: FunctionId) -> String {
        Printer::new(self).function(function)
    }
}

/// Knows how the names of a program are spelt.
pub(crate) struct Printer<'a> {
    program: &'a Program,
    records: Vec<String>,
    fields: Vec<Vec<String>>,
    enums: Vec<String>,
    statics: Vec<String>,
    functions: Vec<String>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Self {
            program,
            records: spell(program.records.iter().map(|record| &record.name), true),
            fields: program.records.iter().map(|r| spell(r.fields.iter().map(|field| &field.name), false)).collect(),
            enums: spell(program.enums.iter().map(|enumeration| &enumeration.name), false),
            statics: spell(program.statics.iter().map(|variable| &variable.name), false),
            functions: spell(program.functions.iter().map(|function| &function.name), false),
        }
    }

    fn tables(&self) -> String {
        let mut text = String::new();
        for ((record, name), names) in self.program.records.iter().zip(&self.records).zip(&self.fields) {
            let fields =
                list(record.fields.iter().zip(names), |(field, name)| format!("{name}: {}", self.ty(&field.ty)));
            text += &format!("record {name}({fields});\n");
        }
        for (enumeration, name) in self.program.enums.iter().zip(&self.enums) {
            let enumerators = list(&enumeration.enumerators, |(name, number)| format!("{} = {number}", string(name)));
            text += &format!("enum {name}({enumerators});\n");
        }
        for (variable, name) in self.program.statics.iter().zip(&self.statics) {
            let constant = variable.constant.as_ref().map(|constant| format!(" = {}", value(constant)));
            text += &format!("static {name}: {}{};\n", self.ty(&variable.ty), constant.unwrap_or_default());
        }
        text
    }

    pub(crate) fn function(&self, id: FunctionId) -> String {
        let Some(function) = self.program.functions.get(id.index()) else { return String::new() };
        let locals = spell(function.locals.iter().map(|local| &local.name), true);
        let mut declared =
            function.locals.iter().zip(&locals).map(|(local, name)| format!("{name}: {}", self.ty(&local.ty)));
        let receiver = function.receiver.map(|record| format!("self: {}", name(&self.records, record.index())));
        let parameters =
            list(receiver.into_iter().chain(declared.by_ref().take(function.parameters as usize)), |text| text);
        let result =
            if function.result == Type::Void { String::new() } else { format!(" -> {}", self.ty(&function.result)) };
        let mut text = format!("fn {}({parameters}){result} {{\n", self.functions[id.index()]);
        let variables = list(declared, |text| text);
        if !variables.is_empty() {
            text += &format!("  let {variables};\n");
        }
        Code { printer: self, function, locals }.block(&function.body, 1, &mut text);
        text + "}\n"
    }

    pub(crate) fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "bool".into(),
            Type::Int(int) => format!("{}{}", if int.signed { 'i' } else { 'u' }, int.bits),
            Type::Float(Float::Single) => "f32".into(),
            Type::Float(Float::Double) => "f64".into(),
            Type::Pointer => "pointer".into(),
            Type::Lambda => "lambda".into(),
            Type::Record(record) => name(&self.records, record.index()).into(),
            Type::Array(element, length) => format!("[{}; {length}]", self.ty(element)),
            Type::Label => "label".into(),
        }
    }

    fn field(&self, record: Option<RecordId>, field: u32) -> &str {
        record.and_then(|record| self.fields.get(record.index())).map_or("?", |fields| name(fields, field as usize))
    }
}

/// Prints the body of one function.
struct Code<'a> {
    printer: &'a Printer<'a>,
    function: &'a Function,
    locals: Vec<String>,
}

impl Code<'_> {
    fn block(&self, block: &[Stmt], depth: usize, text: &mut String) {
        let indent = "  ".repeat(depth.min(40));
        for statement in block {
            let (head, second) = match &statement.kind {
                StmtKind::Ite { condition, .. } => (format!("ite {}", self.expr(condition)), "else"),
                StmtKind::While { condition, .. } => (format!("while {}", self.expr(condition)), ""),
                StmtKind::Catch { .. } => ("try".into(), "catch"),
                simple => {
                    *text += &format!("{indent}{};\n", self.simple(simple));
                    continue;
                }
            };
            *text += &format!("{indent}{head} {{\n");
            for (position, inner) in statement.kind.blocks().into_iter().enumerate() {
                if position > 0 && !inner.is_empty() {
                    *text += &format!("{indent}}} {second} {{\n");
                }
                self.block(inner, depth + 1, text);
            }
            *text += &format!("{indent}}}\n");
        }
    }

    fn simple(&self, kind: &StmtKind) -> String {
        let e = |expr| self.expr(expr);
        let ty = |ty| self.printer.ty(ty);
        let into = |local: &Option<LocalId>| local.map(|local| format!("{} = ", self.local(local))).unwrap_or_default();
        match kind {
            StmtKind::Return(None) => "return".into(),
            StmtKind::Return(Some(value)) => format!("return {}", e(value)),
            StmtKind::Assign { variable, path, value } => format!("{} = {}", self.target(*variable, path), e(value)),
            StmtKind::Call { result, function, receiver, arguments } => {
                let function = name(&self.printer.functions, function.index());
                format!("{}call {function}({})", into(result), list(receiver.iter().chain(arguments), e))
            }
            StmtKind::CallLambda { result, lambda, arguments } => {
                format!("{}call_lambda({})", into(result), list([lambda].into_iter().chain(arguments), e))
            }
            StmtKind::RefLoad { local, pointer } => format!("{} = ref_load({})", self.local(*local), e(pointer)),
            StmtKind::RefAssign { pointer, value } => format!("ref_assign({}, {})", e(pointer), e(value)),
            StmtKind::Copy { to, from, ty: of } => format!("copy({}, {}, {})", e(to), e(from), ty(of)),
            StmtKind::Jump(mark) => format!("jump {} {}", spelling(&FLAGS, &mark.flag), mark.label),
            StmtKind::Flag(mark) => format!("flag {} {}", spelling(&FLAGS, &mark.flag), mark.label),
            StmtKind::Throw => "throw".into(),
            StmtKind::Allocate { local, element, count } => {
                format!("{} = allocate({}, {})", self.local(*local), e(count), ty(element))
            }
            StmtKind::Resize { pointer, element, count } => {
                format!("resize({}, {}, {})", e(pointer), e(count), ty(element))
            }
            StmtKind::Free(pointer) => format!("free({})", e(pointer)),
            StmtKind::Release(local) => format!("release {}", self.local(*local)),
            StmtKind::Choose { local, low, high } => {
                format!("{} = choose({}, {})", self.local(*local), e(low), e(high))
            }
            StmtKind::Emit(emit) => format!("emit {}", self.emit(emit)),
            StmtKind::Ask(ask) => {
                let labels = list([&ask.object].into_iter().chain(&ask.arguments), |label| self.label(label));
                let answers = list(&ask.answers, |&local| self.local(local).into());
                let thrown = ask.thrown.map(|local| format!(" catch {}", self.local(local))).unwrap_or_default();
                format!("ask {}({labels}) -> ({answers}){thrown}", ask.stub.0)
            }
            StmtKind::Fault(fault) => format!("fault {fault}"),
            StmtKind::Halt => "halt".into(),
            StmtKind::Refuse(diagnostic) => format!("refuse {}", string(&diagnostic.message)),
            StmtKind::Ite { .. } | StmtKind::While { .. } | StmtKind::Catch { .. } => String::new(),
        }
    }

    fn emit(&self, emit: &Emit) -> String {
        let (kind, member, labels): (_, _, Vec<&Label>) = match emit {
            Emit::Call { object, method, arguments } => {
                ("call", method, [object].into_iter().chain(arguments).collect())
            }
            Emit::Return { object, method, value, outputs } => {
                ("return", method, [object, value].into_iter().chain(outputs).collect())
            }
            Emit::Throw { object, method, exception } => ("throw", method, vec![object, exception]),
            Emit::Load { object, field, value } => ("load", field, vec![object, value]),
            Emit::Store { object, field, value } => ("store", field, vec![object, value]),
            Emit::Tick(step) => return format!("tick {}", value(step)),
            Emit::Violation(property) => return format!("violation {property}"),
        };
        format!("{kind} {}({})", string(member), list(labels, |label| self.label(label)))
    }

    fn target(&self, variable: Variable, path: &[Step]) -> String {
        let program = self.printer.program;
        let mut text = self.variable(variable);
        let mut ty = program.type_of_variable(self.function, variable);
        for step in path {
            (text, ty) = match (step, ty) {
                (Step::Field(field), Some(Type::Record(record))) => (
                    format!("{text}.{}", self.printer.field(Some(*record), *field)),
                    program.type_of_field(*record, *field),
                ),
                (Step::Index(index), Some(Type::Array(element, _))) => {
                    (format!("{text}[{}]", self.expr(index)), Some(&**element))
                }
                _ => (text + ".?", None),
            };
        }
        text
    }

    fn local(&self, local: LocalId) -> &str {
        name(&self.locals, local.index())
    }

    fn variable(&self, variable: Variable) -> String {
        match variable {
            Variable::Local(local) => self.local(local).into(),
            Variable::Global(field) => format!("self.{}", self.printer.field(self.function.receiver, field)),
            Variable::Static(id) => format!("@{}", name(&self.printer.statics, id.index())),
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr {
            Expr::Binary(_) | Expr::And(..) | Expr::Or(..) | Expr::Not(_) => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let e = |expr| self.expr(expr);
        let ty = |ty| self.printer.ty(ty);
        let member = |record: &RecordId, field: &u32| {
            format!("{}.{}", name(&self.printer.records, record.index()), self.printer.field(Some(*record), *field))
        };
        match expr {
            Expr::Constant(constant @ Value::Number(_), Type::Int(int)) if Type::Int(*int) == Type::I32 => {
                value(constant)
            }
            Expr::Constant(constant @ Value::Boolean(_), Type::Bool)
            | Expr::Constant(constant @ Value::Null, Type::Pointer) => value(constant),
            Expr::Constant(Value::Number(number), of @ Type::Int(_)) => format!("{number}:{}", ty(of)),
            Expr::Constant(constant, of) => format!("constant({}, {})", value(constant), ty(of)),
            Expr::Zero(of) => format!("zero({})", ty(of)),
            Expr::Blank(of) => format!("blank({})", ty(of)),
            Expr::Read(variable) => self.variable(*variable),
            Expr::At(array, index) => format!("{}[{}]", self.operand(array), e(index)),
            Expr::Member(whole, record, field) => {
                format!("{}.{}", self.operand(whole), self.printer.field(Some(*record), *field))
            }
            Expr::InitList(of, parts) => format!("init_list {}({})", ty(of), list(parts, e)),
            Expr::Not(truth) => format!("!{}", self.operand(truth)),
            Expr::And(left, right) => format!("{} && {}", self.operand(left), self.operand(right)),
            Expr::Or(left, right) => format!("{} || {}", self.operand(left), self.operand(right)),
            Expr::Binary(binary) => {
                let (op, wraps) = (spelling(&OPERATORS, &binary.op), if binary.wrapping { "~" } else { "" });
                format!("{} {op}{wraps} {}", self.operand(&binary.left), self.operand(&binary.right))
            }
            Expr::Convert(to, from) => format!("convert({}, {})", e(from), ty(to)),
            Expr::Math(math, _, operands) => format!("math {}({})", math.name(), list(operands, e)),
            Expr::This => "self".into(),
            Expr::Ref(variable) => format!("&{}", self.variable(*variable)),
            Expr::RefField(pointer, record, field) => format!("ref_field({}, {})", e(pointer), member(record, field)),
            Expr::Enclosing(pointer, record, field) => format!("enclosing({}, {})", e(pointer), member(record, field)),
            Expr::RefElement(pointer, of) => format!("ref_element({}, {})", e(pointer), ty(of)),
            Expr::Offset(pointer, count, of) => format!("offset({}, {}, {})", e(pointer), e(count), ty(of)),
            Expr::Difference(left, right, of) => format!("difference({}, {}, {})", e(left), e(right), ty(of)),
            Expr::Length(pointer, of) => format!("length({}, {})", e(pointer), ty(of)),
            Expr::InitLambda(function, environment) => {
                format!("init_lambda {}({})", name(&self.printer.functions, function.index()), e(environment))
            }
            Expr::Label(label) => format!("label({})", self.label(label)),
        }
    }

    fn label(&self, label: &Label) -> String {
        let l = |label| self.label(label);
        match label {
            Label::Constant(constant) => value(constant),
            Label::Of(shown) => format!("of({})", self.expr(shown)),
            Label::Enum(id, shown) => format!("named {}({})", name(&self.printer.enums, id.index()), self.expr(shown)),
            Label::Sequence(parts) => format!("sequence({})", list(parts, l)),
            Label::Record(parts) => format!("record({})", list(parts, l)),
            Label::Append(sequence, last) => format!("append({}, {})", l(sequence), l(last)),
            Label::Text(sequence) => format!("text({})", l(sequence)),
        }
    }
}

fn value(shown: &Value) -> String {
    match shown {
        Value::OrderedSet(items) => format!("[{}]", list(items, value)),
        Value::Record(fields) => format!("{{{}}}", list(fields, value)),
        Value::PType(name) => format!("object {}", string(name)),
        Value::EnumType(name) => format!("enum {}", string(name)),
        Value::StringType(bytes) => quote(bytes, '"'),
        Value::Float(bits) => format!("float \"{:?}\"", f64::from_bits(*bits)),
        _ => shown.to_string(),
    }
}

fn domain(domain: &Domain) -> String {
    let choices = list(&domain.choices, |choice| match choice.label == choice.value {
        true => value(&choice.label),
        false => format!("{} = {}", value(&choice.label), value(&choice.value)),
    });
    format!("{} in ({choices})", string(&domain.key))
}

fn string(text: &str) -> String {
    quote(text.as_bytes(), '"')
}

fn name(table: &[String], index: usize) -> &str {
    table.get(index).map_or("?", String::as_str)
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}
