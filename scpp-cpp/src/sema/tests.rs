//! What is refused, and what is inferred. Programs that run are tested in `scpp-examples/programs`.

use scpp_core::source::Memory;
use scpp_core::{Machine, Project, Severity};

use crate::Cpp;

/// Calls each method of the class `S` once, with the first choice everywhere. Gives the labels, the first error with its
/// line, and the assumptions.
fn run(source: &str, settings: &str) -> String {
    let project = Project::new().with_loader(Memory::default().with("s.cpp", source)).with_source("s.cpp");
    let system = match project.with_class("S").with_settings(settings).unwrap().extract(&Cpp::default()) {
        Ok(system) => system,
        Err(error) => return error.to_string(),
    };
    let mut machine = Machine::for_system(&system);
    let error = machine.start().err().or_else(|| {
        system.operations.iter().find_map(|call| machine.perform(call, &vec![0; call.parameters.len()]).err())
    });
    let mut lines: Vec<_> = machine.take_actions().iter().map(ToString::to_string).collect();
    lines.extend(error.map(|error| {
        let line = system.sources.locate(error.span).map_or(0, |location| location.line);
        format!("line {line}: {} ({})", error.message, error.help.unwrap_or_default())
    }));
    let assumptions = system.diagnostics.iter().filter(|note| note.severity == Severity::Assumption);
    lines.extend(assumptions.map(|note| note.message.clone()));
    lines.join("\n")
}

#[track_caller]
fn check(source: &str, settings: &str, expected: &[&str]) {
    let outcome = run(source, settings);
    for part in expected {
        assert!(outcome.contains(part), "no `{part}` in:\n{outcome}");
    }
}

/// Checks that a statement is refused at its line, and only once a run gets there.
#[track_caller]
fn refused(declarations: &str, statement: &str, message: &str) {
    let source = format!("{declarations}\nstruct S {{ void f(bool on) {{\nif (on) {{ {statement} }} }} }};");
    check(&source, r#"bounds = { "S.f.on" = [false] }"#, &["return(S, f, void)"]);
    check(&source, r#"bounds = { "S.f.on" = [true] }"#, &[message]);
}

#[test]
fn what_has_no_model_is_refused_at_its_line() {
    refused("", r#"asm("nop");"#, "line 3: cannot model inline assembly");
    refused("", "float x = 1; int n = *(int*)&x;", "line 3: cannot model type punning");
    refused("", "float x = 1; void* p = &x; int n = *(int*)p;", "line 3: cannot model type punning");
    refused("union U { int n; float x; };", "U u; u.x = 1; int n = u.n;", "line 3: cannot model type punning");
    refused("", "*(volatile int*)0x4000 = 1;", "line 3: cannot model a number as an address");
}

#[test]
fn a_missing_return_is_a_fault_where_the_result_is_used() {
    let source = "int g() {} struct S { void f() { g(); } int h() { return g() + 1; } };";
    check(source, "show = 'boundary'", &["return(S, f, void)\ncall(S, h, [])\nfault(uninitialised)"]);
}

#[test]
fn endless_templates_and_constants_meet_a_limit() {
    refused("template <class T> struct A : A<T*> {};", "A<int> a;", "limit");
    refused("template <int N> struct F { enum { v = F<N + 1>::v }; };", "int n = F<0>::v;", "limit");
    refused("template <int N> struct F { static const int v = F<N + 1>::v; };", "int n = F<0>::v;", "limit");
    refused("template <class T> auto g(T t) { return g(&t); }", "g(1);", "limit");
}

#[test]
fn a_bad_declaration_costs_only_itself() {
    refused("typedef Missing Alias;", "Alias a;", "`Missing` is not declared");
    refused("", "int count = 0; cuont++;", "there is `count`");
}

#[test]
fn a_definition_that_does_not_parse_is_no_stub() {
    refused("void g(int); void g(int) % {}", "g(1);", "line 1: ");
    let classes = "struct A { virtual void g() {} }; struct B : A { void g() % {} };";
    refused(classes, "B b; A& a = b; a.g();", "line 1: ");
}

#[test]
fn unknown_functions_types_and_constants_are_inferred() {
    let source = r#"
        #include "missing.h"
        class S : Device {
          Ticks16 waited = 0;
          Bus* bus;
        public:
          S(Bus* bus) : bus(bus) {}
          int f() {
            waited += 70000;
            Status status = bus->write(waited);
            if (status != STATUS_BUSY) beep(2);
            return waited;
          }
        };"#;
    let expected = [
        "call(bus, write, [4464])",
        "return(bus, write, STATUS_BUSY)",
        "return(S, f, 4464)",
        "`Ticks16` is taken to be `unsigned short`",
        "`STATUS_BUSY` is not declared",
        "`Device::beep` is not declared",
    ];
    check(source, "", &expected);
}

#[test]
fn a_declared_line_replaces_the_inference() {
    let source = "#include \"missing.h\"\nstruct S { int f() { int row[SIZE] = {}; return sizeof row + level(); } };";
    check(source, "", &["line 2: the value of `SIZE` is needed here", "define = "]);
    let settings = r#"declare = ["constexpr int SIZE = 2;", "inline char level() { return 1; }"]"#;
    check(source, settings, &["return(S, f, 9)"]);
}

#[test]
fn ignored_calls_keep_the_side_effects_of_their_arguments() {
    let source = r#"
        #include "missing.h"
        void report(int, int);
        class S {
          int n = 0;
          int bump() { return n += 10; }
        public:
          int f() {
            LOG_INFO("%d %s", n++, describe(1 / 0));
            qDebug() << "n" << bump();
            report(1 / 0, n += 100);
            return n;
          }
        };"#;
    check(source, r#"ignore = ["rep*"]"#, &["call(S, f, [])\nreturn(S, f, 111)", "`LOG_INFO` is not declared"]);
}
