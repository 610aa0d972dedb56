//! One snapshot for each translation rule, and one test for each place where the paper's rules disagree with C++.

use scpp_core::ir::Value;
use scpp_core::testing::{Fixture, conform, translate};
use scpp_cpp::Cpp;

fn probe(members: &str) -> String {
    format!("#include <cassert>\n#include <functional>\nstruct Probe {{ {members} }};")
}

#[test]
fn each_rule_gives_its_snapshot() {
    for (name, members) in [
        ("assign", "void run(int n) { int twice = n * 2; total = twice; total += n; ++total; } private: int total;"),
        ("call", "int run(int n) { return add(n, add(1, 2)); } private: int add(int a, int b) { return a + b; }"),
        ("ite", "int run(int n) { if (n < 0) return -1; else return n > 9 ? 9 : n; }"),
        ("while", "int run(int n) { while (n > 9) { if (n == 20) break; n = n - 9; } return n; }"),
        (
            "for",
            "int run(int n) { int sum = 0; for (int i = 0; i < n; ++i) { if (i == 2) continue; sum += i; } return sum; }",
        ),
        ("do_while", "int run(int n) { do n /= 2; while (n > 9); return n; }"),
        ("switch", "int run(int n) { switch (n) { case 1: n = 5; default: ++n; break; case 2: n = 0; } return n; }"),
        ("goto", "int run(int n) { again: if (n > 9) { n -= 9; goto again; } return n; }"),
        (
            "short_circuit",
            "bool run(int n) { return (n > 0 && n < 9) || set(); } private: bool set() { return on = true; } bool on;",
        ),
        (
            "sequencing",
            "int run() { int pair[2] = {n, bump()}; return pair[0]; } private: int bump() { return ++n; } int n;",
        ),
        ("references", "int run(int n) { twice(n); return n; } private: static void twice(int& r) { r = r + r; }"),
        (
            "lambda",
            "int run(int n) { auto add = [n](int m) { return n + m; }; int (*f)(int) = id; return f(add(1)); } private: static int id(int n) { return n; }",
        ),
        ("throw_and_catch", "int run(int n) { try { if (n < 0) throw n; } catch (int e) { return -e; } return n; }"),
        (
            "clean_up",
            "int run(int n) { Guard guard{count}; if (n > 0) return n; return count; } private: struct Guard { int& c; ~Guard() { ++c; } }; int count;",
        ),
        ("heap", "int run(int n) { int* p = new int(n); n = *p; delete p; return n; }"),
    ] {
        insta::assert_snapshot!(name, translate(&Cpp::default(), &probe(members), "Probe").unwrap(), members);
    }
}

/// Each row is members with `int run()`, and what g++ makes that return.
const CORRECTIONS: &[(&str, &str, i128)] = &[
    (
        "continue runs the increment",
        "int run() { int s = 0; for (int i = 0; i < 4; ++i) { if (i == 1) continue; s += i; } return s; }",
        5,
    ),
    (
        "break leaves the inner loop",
        "int run() { int s = 0, i = 0; while (i++ < 3) { while (true) break; ++s; } return s; }",
        3,
    ),
    (
        "a jump passes other flags",
        "int run() { int s = 0; for (;;) { if (s) break; while (false) {} s += 2; } return s; }",
        2,
    ),
    (
        "a default in the middle",
        "int run() { int s = 0; for (int i = 0; i < 3; ++i) { switch (i) { case 0: continue; default: s += 10; case 2: ++s; } s += 100; } return s; }",
        212,
    ),
    (
        "a later try does not catch",
        "int f() { throw 1; try {} catch (int) { return 1; } } int run() { try { return f(); } catch (char) { return 2; } catch (int) { return 3; } }",
        3,
    ),
    (
        "skipped statements stay skipped",
        "int run() { int s = 0; try { throw 1; s += 1; } catch (...) { s += 10; } return s; }",
        10,
    ),
    (
        "references alias",
        "void f(int& a, int& b) { ++a; ++b; throw 0; } int run() { int x = 0; try { f(x, x); } catch (int) {} return x; }",
        2,
    ),
    ("a reference to an own field", "int n = 1; int f(int& r) { r = 5; return n; } int run() { return f(n); }", 5),
    ("pointers are reseated", "int run() { int a = 1, b = 2, *p = &a, *q = &b; p = q; return a * 10 + *p; }", 12),
    ("an inner name hides an outer", "int run() { int x = 1; { int x = 2; ++x; } return x; }", 1),
    (
        "reads stay before later effects",
        "int n = 1; int bump() { return ++n; } int run() { int a[] = {n, bump()}; return (true || bump()) * 100 + a[0] * 10 + n; }",
        112,
    ),
    (
        "captures are taken at once",
        "std::function<int()> f(int n) { return [n] { return n; }; } int run() { auto g = f(4); int n = 9; return g() + n; }",
        13,
    ),
    ("numbers have widths", "int run() { unsigned char c = 250; c += 10; return c * 10 + -7 / 2; }", 37),
    (
        "members start and end",
        "struct M { int* p; int v = 7; ~M() { *p += v; } }; int run() { int s = 0; { M m{&s}; } return s; }",
        7,
    ),
];

#[test]
fn where_the_paper_and_cpp_disagree_the_model_follows_cpp() {
    for &(name, members, expected) in CORRECTIONS {
        let fixture = Fixture::with_settings(&Cpp::default(), &probe(members), "Probe", "methods = ['run']").unwrap();
        assert_eq!(
            fixture.start().unwrap().call("run", &[]).unwrap().value(),
            Some(&Value::Number(expected)),
            "{name}"
        );
    }
}

#[test]
fn gcc_agrees_with_those_values() {
    let rows = CORRECTIONS.iter().enumerate();
    let classes: String = rows.clone().map(|(n, (_, members, _))| format!("struct P{n} {{ {members} }};\n")).collect();
    let checks: String = rows.map(|(n, (.., expected))| format!("assert(P{n}().run() == {expected});\n")).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rows.cpp"), format!("{}{classes}int main() {{ {checks} }}", probe(""))).unwrap();
    let run = std::process::Command::new("sh")
        .args(["-c", "g++ -std=c++20 -w rows.cpp && ./a.out"])
        .current_dir(&folder)
        .status();
    assert!(run.unwrap().success());
}

#[test]
fn cpp_conforms() {
    let solution = |name| match name {
        "state" => "int run(int n) { return sum += n; } private: int sum = 0;",
        "division" => "int run(int n) { return n / 2 * 10 + n % 2; }",
        "branches" => "int run(int n) { if (n < 0) return -1; if (n == 0) return 0; return 1; }",
        "loop" => "int run(int n) { int s = 0; while (n > 0) s += n--; return s; }",
        "continue" => {
            "int run(int n) { int s = 0; for (int i = 0; i <= n; ++i) { if (i % 2 == 0) continue; s += i; } return s; }"
        }
        "break" => {
            "int run(int n) { int s = 0; while (n--) for (int i = 1;; ++i) { ++s; if (i == 2) break; } return s; }"
        }
        "short-circuit" => {
            "int run(int n) { c = 0; n > 0 || bump(); return c; } private: bool bump() { return ++c; } int c;"
        }
        "recursion" => "int run(int n) { return n ? n * run(n - 1) : 1; }",
        "switch" => {
            "int run(int n) { int s = 0; switch (n) { case 1: s += 1; default: s += 10; break; case 2: s += 100; } return s; }"
        }
        "exceptions" => {
            "int run(int n) { try { return f(n); } catch (int) { return -1; } } private: int f(int n) { if (n < 0) throw n; return n; }"
        }
        "clean-up" => {
            "int run(int n) { G g{s, n}; return s; } private: struct G { int& s; int n; ~G() { s += n; } }; int s = 0;"
        }
        "virtual" => {
            "int run(int n) { A a; B b; A* p = n ? &b : &a; return p->f(); } struct A { virtual int f() { return 1; } }; struct B : A { int f() override { return 2; } };"
        }
        "lambda" => "int run(int n) { auto f = [n](int m) { return m + n; }; return f(f(1)); }",
        other => panic!("no solution for {other}"),
    };
    assert_eq!(conform(&Cpp::default(), |case| Some(probe(solution(case.name)))), [""; 0]);
}

#[test]
fn a_long_row_of_declarations_keeps_each_name_and_what_lambdas_see() {
    let row: String = (1..200).map(|n| format!("int v{n} = v{} + 1; ", n - 1)).collect();
    let source = format!(
        "int v150 = 1000; struct Subject {{ int f() {{
           int v0 = 0; auto early = [](auto by) {{ return v150 + by; }}; {row} return early(v199) + v150 + v3; }} }};"
    );
    let model = crate::support::model(&source, "");
    assert_eq!(crate::support::labels(&model, "return"), ["return(Subject, f, 1352)"]);
}
