//! Whole files: the built-in headers, the cases, and mutations of them.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use scpp_core::source::Disk;

use super::*;
use crate::ast::*;

/// Parses every body in a declaration, and collects the syntax errors of declarations and statements.
fn collect_errors(decl: &Decl, errors: &mut Vec<Diagnostic>) {
    match &*decl.kind {
        DeclKind::Simple { base, declarators, .. } => {
            if let TypeKind::Class(class) = &*base.kind {
                class.members.iter().for_each(|member| collect_errors(member, errors));
            }
            for init in declarators.iter().filter_map(|declarator| declarator.init.as_ref()) {
                match init {
                    Init::Body(body) => body_errors(body, errors),
                    Init::Assign(value) => expr_errors(value, errors),
                    Init::Direct(arguments) => arguments.values.iter().for_each(|value| expr_errors(value, errors)),
                    _ => {}
                }
            }
        }
        DeclKind::Namespace { members, .. } | DeclKind::Linkage(members) => {
            members.iter().for_each(|member| collect_errors(member, errors));
        }
        DeclKind::Template { decl, .. } => collect_errors(decl, errors),
        DeclKind::Error { diagnostic, .. } => errors.push(diagnostic.clone()),
        _ => {}
    }
}

fn body_errors(body: &Body, errors: &mut Vec<Diagnostic>) {
    body.parse().statements.iter().for_each(|stmt| stmt_errors(stmt, errors));
}

fn expr_errors(expr: &Expr, errors: &mut Vec<Diagnostic>) {
    match &*expr.kind {
        ExprKind::Error(error) => errors.push(error.clone()),
        ExprKind::Lambda(lambda) => body_errors(&lambda.body, errors),
        ExprKind::Ambiguous(it) => expr_errors(&it.settle(&mut |_| Meaning::Unknown), errors),
        ExprKind::Assign(_, _, value) | ExprKind::Paren(value) | ExprKind::Member { object: value, .. } => {
            expr_errors(value, errors);
        }
        ExprKind::Call(callee, values) => values.iter().chain([callee]).for_each(|value| expr_errors(value, errors)),
        ExprKind::Braced(values) | ExprKind::Construct(_, Arguments { values, .. }) => {
            values.iter().for_each(|value| expr_errors(value, errors));
        }
        _ => {}
    }
}

fn stmt_errors(stmt: &Stmt, errors: &mut Vec<Diagnostic>) {
    let inner: Vec<&Stmt> = match &*stmt.kind {
        StmtKind::Error(error) => return errors.push(error.clone()),
        StmtKind::Decl(decl) => return collect_errors(decl, errors),
        StmtKind::Expr(expr) | StmtKind::Ambiguous { expr, .. } | StmtKind::Return(Some(expr)) => {
            return expr_errors(expr, errors);
        }
        StmtKind::Block(statements) => statements.iter().collect(),
        StmtKind::If { then, otherwise, .. } => otherwise.iter().chain([then]).collect(),
        StmtKind::Switch { body, .. }
        | StmtKind::While { body, .. }
        | StmtKind::DoWhile { body, .. }
        | StmtKind::For { body, .. }
        | StmtKind::RangeFor { body, .. } => vec![body],
        StmtKind::Try(body, handlers) => body.iter().chain(handlers.iter().flat_map(|handler| &handler.body)).collect(),
        _ => Vec::new(),
    };
    inner.into_iter().for_each(|stmt| stmt_errors(stmt, errors));
}

/// The errors in a file and its headers, each with its place.
fn errors_in(loader: &dyn Loader, path: &Path, include: Vec<PathBuf>) -> Vec<String> {
    let (mut reader, mut sources) =
        (Reader::new(loader, Settings { include, ..Settings::plain() }), Sources::default());
    let declarations = reader.file(&mut sources, path);
    let mut errors: Vec<_> = reader.take_diagnostics().into_iter().filter(Diagnostic::is_error).collect();
    declarations.iter().for_each(|it| collect_errors(&it.decl, &mut errors));
    let place = |error: &Diagnostic| sources.locate(error.span).map(|it| it.to_string()).unwrap_or_default();
    errors.iter().map(|error| format!("{}: {}", place(error), error.message)).collect()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .filter(|it| !it.path().is_symlink())
        .map(|it| it.path())
        .collect();
    paths.sort();
    paths.iter().flat_map(|path| entries(path).into_iter().chain([path.clone()])).collect()
}

fn cpp_files(folder: &Path) -> Vec<PathBuf> {
    let is_cpp = |path: &PathBuf| {
        is_header(path) || path.extension().is_some_and(|it| ["cpp", "cc", "cxx", "ino"].iter().any(|cpp| it == *cpp))
    };
    entries(folder).into_iter().filter(is_cpp).collect()
}

fn corpus() -> PathBuf {
    std::env::var_os("SCPP_CORPUS").expect("SCPP_CORPUS must name a folder of C++ projects").into()
}

#[test]
fn the_built_in_headers_parse() {
    let source: String = crate::preprocess::built_in_names().map(|name| format!("#include <{name}>\n")).collect();
    let errors = errors_in(&Memory::default().with("a.cpp", source), "a.cpp".as_ref(), Vec::new());
    assert!(errors.is_empty(), "{}", errors.join("\n"));
}

/// Each folder in `SCPP_CORPUS` is a project, whose folders called `include`, `inc` or `src` are searched for headers.
#[test]
#[ignore = "needs a corpus"]
#[expect(clippy::print_stdout, reason = "the figures are its result")]
fn a_corpus_parses_without_a_panic() {
    let (mut clean, mut all) = (0, 0);
    for project in corpus().read_dir().unwrap().flatten().map(|entry| entry.path()) {
        let mut include = entries(&project);
        include.retain(|path| ["include", "inc", "src"].iter().any(|name| path.ends_with(name)));
        include.sort_by_key(|path| path.components().count());
        include.push(project.clone());
        for file in cpp_files(&project) {
            let errors = errors_in(&Disk, &file, include.clone());
            errors.iter().take(3).for_each(|error| println!("{error}"));
            (clean, all) = (clean + usize::from(errors.is_empty()), all + 1);
        }
    }
    println!("{clean} of {all} files parse with no error");
    assert!(all > 0);
}

/// Cuts, copies and inserts pieces of text. The same seed gives the same result.
fn mutate(seed: u64, texts: &[String]) -> String {
    const PIECES: &str = "( ) [ ] { } < > >> :: ; , ... # ## \\\n \" ' /* R\"( = * & ~ ? : é template operator decltype \
        class enum new sizeof requires try case auto __VA_OPT__( __attribute__ \n#if \n#else\n \n#endif\n \n#include \
        \n#define\tM(a,...) \n#define\tint M( 0x 1e .5p ({ [[ _Pragma( defined __has_include(";
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound.max(1)
    };
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let mut text: Vec<char> = texts[below(texts.len())].chars().take(4000).collect();
    for _ in 0..=below(24) {
        let start = below(text.len());
        let end = text.len().min(start + below(24));
        let times = if below(40) == 0 { below(1500) } else { 1 };
        let (removed, new) = match below(4) {
            0 => (start..end, String::new()),
            1 => (start..start, text[start..end].iter().collect()),
            _ => (start..start, (0..=below(3)).map(|_| pieces[below(pieces.len())]).collect()),
        };
        text.splice(removed, new.repeat(times).chars());
    }
    text.into_iter().collect()
}

/// Parses mutations until `more` says no, and gives their number.
fn fuzz(texts: &[String], more: impl Fn(u64) -> bool) -> u64 {
    (0..).take_while(|&seed| more(seed)).fold(0, |count, seed| {
        let text = mutate(seed, texts);
        // The built-in headers would take most of the time.
        let loader =
            Memory::default().with("a.cpp", text.replace("#include <", "#include <no/").replace("std::", "s::"));
        let parse = std::panic::AssertUnwindSafe(|| errors_in(&loader, "a.cpp".as_ref(), Vec::new()));
        assert!(std::panic::catch_unwind(parse).is_ok(), "seed {seed} panics:\n{text}");
        count + 1
    })
}

#[test]
fn mutations_do_not_panic() {
    let texts =
        [include_str!("../../../include/variant").to_owned(), include_str!("../../../include/bits/keyed.h").to_owned()];
    assert_eq!(fuzz(&texts, |seed| seed < 100), 100);
}

#[test]
#[ignore = "needs a corpus and ten minutes"]
#[expect(clippy::print_stdout, reason = "the figures are its result")]
fn mutations_of_a_corpus_do_not_panic() {
    let texts: Vec<_> = cpp_files(&corpus()).iter().filter_map(|file| std::fs::read_to_string(file).ok()).collect();
    let (start, last) = (Instant::now(), std::cell::Cell::new((Instant::now(), Duration::ZERO, 0)));
    let count = fuzz(&texts, |seed| {
        let (before, longest, slowest) = last.get();
        let (longest, slowest) = (longest, slowest).max((before.elapsed(), seed.saturating_sub(1)));
        last.set((Instant::now(), longest, slowest));
        start.elapsed() < Duration::from_secs(600)
    });
    println!("{count} mutations; the slowest, seed {}, took {:?}", last.get().2, last.get().1);
}
