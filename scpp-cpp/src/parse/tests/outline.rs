//! A short text for a tree, with every bracket shown.

use crate::ast::*;

/// Names that start with a capital are types, and `f` is a template.
fn meaning(path: &Path) -> Meaning {
    match path.last().name.to_string().as_str() {
        "f" => Meaning::Template,
        name if name.starts_with(char::is_uppercase) => Meaning::Type,
        _ => Meaning::Value,
    }
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

/// The name of an enum's variant.
fn variant(kind: &impl std::fmt::Debug) -> String {
    format!("{kind:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

fn path(path: &Path) -> String {
    let argument = |argument: &TypeOrExpr| match argument {
        TypeOrExpr::Type(it) | TypeOrExpr::Either(it, _) => ty(it),
        TypeOrExpr::Expr(it) => expr(it),
    };
    let arguments =
        path.segments.iter().filter_map(|it| it.args.as_ref()).map(|it| format!("<{}>", list(it, argument)));
    path.to_string() + &arguments.collect::<String>()
}

pub(super) fn ty(it: &Type) -> String {
    let text = match &*it.kind {
        TypeKind::Builtin(builtin) => format!("{builtin:?}"),
        TypeKind::Named(name) => path(name),
        TypeKind::Pointer(inner) => format!("*{}", ty(inner)),
        TypeKind::Reference(inner) => format!("&{}", ty(inner)),
        TypeKind::RvalueReference(inner) => format!("&&{}", ty(inner)),
        TypeKind::MemberPointer { class, pointee } => format!("{class}::*{}", ty(pointee)),
        TypeKind::Array(inner, length) => format!("[{}]{}", list(length.as_slice(), expr), ty(inner)),
        TypeKind::Function(function) => {
            format!("fn({}) {}", list(&function.params, |it| ty(&it.ty)), ty(&function.result))
        }
        TypeKind::Pack(inner) => format!("{}...", ty(inner)),
        TypeKind::Class(class) => {
            format!("class {} {{{}}}", list(class.name.as_slice(), path), list(&class.members, decl))
        }
        other => variant(other),
    };
    if it.cv.is_const { format!("const {text}") } else { text }
}

pub(super) fn expr(it: &Expr) -> String {
    match &*it.kind {
        ExprKind::Literal(Literal::Int { value, .. }) => value.to_string(),
        ExprKind::Literal(literal) => format!("{literal:?}"),
        ExprKind::Name(name) => path(name),
        ExprKind::Paren(inner) => expr(inner),
        ExprKind::Unary(op, operand) => format!("{op:?}({})", expr(operand)),
        ExprKind::Binary(op, left, right) => format!("({} {} {})", expr(left), op.spelling(), expr(right)),
        ExprKind::Assign(op, left, right) => {
            format!("({} {}= {})", expr(left), op.map_or("", BinaryOp::spelling), expr(right))
        }
        ExprKind::Conditional(a, b, c) => format!("({} ? {} : {})", expr(a), list(b.as_slice(), expr), expr(c)),
        ExprKind::Call(callee, arguments) => format!("{}({})", expr(callee), list(arguments, expr)),
        ExprKind::Member { object, member, .. } => format!("{}.{}", expr(object), path(member)),
        ExprKind::Cast(_, to, operand) => format!("({} as {})", expr(operand), ty(to)),
        ExprKind::New(new) => format!("new({}) {}", list(&new.placement, expr), ty(&new.ty)),
        ExprKind::Ambiguous(ambiguous) => expr(&ambiguous.settle(&mut meaning)),
        ExprKind::Error(error) => format!("error: {}", error.message),
        other => variant(other),
    }
}

pub(super) fn decl(it: &Decl) -> String {
    match &*it.kind {
        DeclKind::Simple { base, declarators, .. } if declarators.is_empty() => ty(base),
        DeclKind::Simple { declarators, .. } => list(declarators, |it| {
            let rest = match (&it.init, &it.or_variable) {
                (Some(Init::Body(body)), _) => format!(" {{{}}}", list(&body.parse().statements, stmt)),
                (Some(Init::Assign(value)), _) => format!(" = {}", expr(value)),
                (_, Some(variable)) => format!(" or {}", ty(&variable.ty)),
                _ => String::new(),
            };
            format!("{}: {}{rest}", list(it.name.as_slice(), path), ty(&it.ty))
        }),
        DeclKind::Namespace { members, .. } => format!("namespace {{{}}}", list(members, decl)),
        DeclKind::Template { params, decl: inner, .. } => format!("template {} {}", params.len(), decl(inner)),
        DeclKind::Error { diagnostic, .. } => format!("error: {}", diagnostic.message),
        other => variant(other),
    }
}

fn stmt(it: &Stmt) -> String {
    match &*it.kind {
        StmtKind::Expr(it) => expr(it),
        StmtKind::Decl(it) => decl(it),
        StmtKind::Ambiguous { head, decl: it, .. } if meaning(head) == Meaning::Type => decl(it),
        StmtKind::Ambiguous { expr: it, .. } => expr(it),
        StmtKind::Block(statements) => format!("{{{}}}", list(statements, stmt)),
        StmtKind::Error(error) => format!("error: {}", error.message),
        other => variant(other),
    }
}
