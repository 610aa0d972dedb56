//! What has no model is refused where it stands, and bad input does no harm.

use crate::{has_labels, model};

/// Checks that a method on the second line is refused, at that line and with these words.
#[track_caller]
fn refuses(body: &str, words: &str) {
    let source = format!("enum E {{ X, Y }} class A {{ public void f() {{\n{body}\n}} }}");
    let error = model(&source, "").err().unwrap_or_else(|| panic!("`{body}` has a model"));
    let refusal = error.diagnostics().iter().find(|diagnostic| diagnostic.is_error()).unwrap();
    assert!(refusal.message.contains(words), "{error}");
    assert_eq!(error.sources().locate(refusal.span).map(|location| location.line), Some(2), "{error}");
}

#[test]
fn what_java_leaves_open_is_refused() {
    refuses("new Object().hashCode();", "hash code");
    refuses("E.X.hashCode();", "hash code");
    refuses("for (E e : new HashSet<>(List.of(E.X, E.Y))) {}", "order");
    refuses("for (int n : new HashSet<>(List.of(1, 17))) {}", "order");
    refuses("for (int n : Set.of(1, 2)) {}", "order");
    refuses("String a = \"a\"; boolean same = a + \"b\" == \"ab\";", "`==` on equal strings");
    refuses("(\"\" + new Object()).length();", "text");
}

#[test]
fn what_is_not_modelled_is_refused() {
    refuses("new Thread().start();", "`Thread` has no source");
    refuses("List.of(1).stream();", "`List.stream` is not modelled");
    refuses("Math.sin(1);", "`Math.sin` is not modelled");
    refuses("new ArrayList<Integer>() {};", "a subclass of `ArrayList`");
    refuses("List<String> l = (List) List.of(1); l.get(0).length();", "not of its declared type");
}

#[test]
fn an_error_costs_only_its_method() {
    let source =
        "class A { public int good() { return 1; } public void bad() { int x = ; } void other() { Gone.call(); } }";
    has_labels(source, "methods = ['good']", &["return(A, good, 1)"]);
    refuses("int x = 1 +;", "");
}

#[test]
fn deep_and_cyclic_code_is_an_error() {
    refuses(&format!("int x = {}1{};", "(".repeat(50_000), ")".repeat(50_000)), "nests deeper");
    refuses(&format!("int x = 1{};", " + 1".repeat(50_000)), "nests deeper");
    for source in [
        "class A extends B { public void f() {} } class B extends A {}",
        "class A extends A.B { public void f() {} class B extends A {} }",
        "class A<T extends T> { T t; public void f() { t.g(); } }",
        "interface I extends I {} class A implements I { public void f() {} }",
    ] {
        assert!(model(source, "").is_err(), "{source}");
    }
}

#[test]
fn damaged_sources_never_panic() {
    let source = include_str!("../../scpp-examples/cases/java/language/nested/Nested.java").replace("Nested", "A");
    for start in (0..source.len() - 9).step_by(37) {
        let damaged = format!("{}{}", &source[..start], &source[start + 9..]);
        let files = scpp_core::source::Memory::default().with("A.java", damaged);
        let project = scpp_core::Project::new().with_loader(files).with_source("A.java");
        if let Err(error) = project.inspect(&scpp_java::Java::default()) {
            assert!(error.diagnostics().iter().all(|diagnostic| diagnostic.code != "internal"), "{error}");
        }
    }
}
