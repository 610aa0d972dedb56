//! The conformance list of the test kit.

use scpp_core::testing::conform;
use scpp_java::Java;

fn solution(case: &str) -> &'static str {
    match case {
        "state" => "return s += n;",
        "division" => "return n / 2 * 10 + n % 2;",
        "branches" => "if (n < 0) return -1; else if (n == 0) return 0; return 1;",
        "loop" => "int t = 0; while (n > 0) t += n--; return t;",
        "continue" => "int t = 0; for (int i = 0; i <= n; ++i) { if (i % 2 == 0) continue; t += i; } return t;",
        "break" => "int t = 0; while (n-- > 0) for (int i = 1;; ++i) { ++t; if (i == 2) break; } return t;",
        "short-circuit" => "s = 0; boolean b = n > 0 || bump(); return s;",
        "recursion" => "return n > 0 ? n * run(n - 1) : 1;",
        "switch" => "int t = 0; switch (n) { case 1: t += 1; default: t += 10; break; case 2: t += 100; } return t;",
        "exceptions" => "try { return checked(n); } catch (IllegalStateException e) { return -1; }",
        "clean-up" => "try { return s; } finally { s += n; }",
        "virtual" => "A a = n == 0 ? new A() : new B(); return a.f();",
        "lambda" => "java.util.function.IntUnaryOperator f = m -> m + n; return f.applyAsInt(f.applyAsInt(1));",
        other => panic!("no solution for {other}"),
    }
}

#[test]
fn every_case_conforms() {
    const HELPERS: &str = "private int s; private boolean bump() { return ++s > 0; }
        private int checked(int n) { if (n < 0) throw new IllegalStateException(); return n; }
        static class A { int f() { return 1; } } static class B extends A { int f() { return 2; } }";
    let probe = |body| format!("class Probe {{ {HELPERS} public int run(int n) {{ {body} }} }}");
    assert_eq!(conform(&Java::default(), |case| Some(probe(solution(case.name)))), [""; 0]);
}
