//! Each limit of `docs/limits.md` gives a refusal that names it, within 2 GiB, and what real code brings passes.

use std::process::Command;

use crate::support::Folder;

/// The exit status and the messages of `scpp model`.
fn model(file: &str, source: &str, flags: &[&str]) -> (Option<i32>, String) {
    let folder = Folder::with(&[(file, source)]);
    let cap = if cfg!(target_os = "linux") { "ulimit -v 2097152;" } else { "" };
    let script = format!("{cap} ulimit -t 120; exec \"$0\" model {file} --class A --threads 1 \"$@\"");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_scpp")]).args(flags).current_dir(folder.path(""));
    let output = shell.output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

fn class(before: &str, body: &str) -> String {
    format!("{before}\nclass A {{ public: int f(bool b) {{ {body} }} }};")
}

#[track_caller]
fn refused(before: &str, body: &str, words: &str) {
    let (status, messages) = model("a.cpp", &class(before, body), &["--max-hidden-steps", "5000000"]);
    assert!(status == Some(3) && messages.contains(words) && messages.contains("a.cpp:"), "{status:?}: {messages}");
}

#[track_caller]
fn passes(before: &str, body: &str) {
    assert_eq!(model("a.cpp", &class(before, body), &[]), (Some(0), String::new()));
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

/// `step` for each number, in which `@` is that number and `%` the one before.
fn chain(step: &str, length: usize) -> String {
    (1..=length).map(|n| step.replace('@', &n.to_string()).replace('%', &(n - 1).to_string())).collect()
}

#[test]
fn the_size_of_a_file() {
    let (status, messages) = model("a.cpp", &" ".repeat((32 << 20) + 1), &[]);
    assert!(status == Some(2) && messages.contains("larger than the limit of 32 MiB"), "{messages}");
    let (status, messages) = model("A.java", &"{(<".repeat(2 << 20), &[]);
    assert!(status == Some(3) && messages.contains("larger than the limit of 4 MiB"), "{messages}");
}

#[test]
fn the_number_of_tokens() {
    refused(&";".repeat(5_000_000), "", "limit of 4000000 tokens");
    refused("", &";".repeat(1_500_001), "limit of 1500000 tokens");
}

#[test]
fn nesting() {
    passes("", &format!("return {};", nested("(", "b", ")", 256)));
    passes("", &(nested("if (b) {", "return 1;", "}", 256) + "return 0;"));
    passes("", &format!("return {}1;", "b + ".repeat(2500)));
    refused("", &format!("return {};", nested("(", "b", ")", 20_000)), "limit of 1024");
    refused("", &nested("{", "", "}", 20_000), "limit of 1024");
    refused("", &format!("return {}1;", "b + ".repeat(20_000)), "limit of 4096");
}

#[test]
fn includes_and_macros() {
    refused("#include \"a.cpp\"", "", "includes nest deeper than the limit of 200");
    refused("#define F(x) x", &nested("F(", "", ")", 1100), "macros nest deeper than the limit of 1024");
    refused("#define D(x) x x x x x x x x", &nested("D(", "1", ")", 30), "limit of 16000000 tokens");
    refused(&format!("#define F({}z)", chain("a@, ", 5000)), "", "limit of 4096");
}

#[test]
fn templates() {
    let sum = "template <int N> struct F { static const int v = F<N - 1>::v + 1; };";
    passes(&format!("{sum} template <> struct F<0> {{ static const int v = 0; }};"), "return F<800>::v;");
    refused(sum, "return F<0>::v;", "the nesting of expressions and templates");
    refused("template <int N> int g() { return g<N + 1>(); }", "return g<0>();", "the depth of template instances");
    refused("template <class... T> int g(T... t) { return g(1, t...); }", "return g();", "parameters in this pack");
}

#[test]
fn hierarchies() {
    let diamonds = chain("struct L@ : virtual S% {}; struct R@ : virtual S% {}; struct S@ : L@, R@ {};", 40);
    refused(&format!("struct S0 {{ int v = 0; }}; {diamonds}"), "S40 s; return s.v;", "direct and indirect bases");
    let doubling = format!("struct S0 {{ int v; }}; {}", chain("struct S@ { S% a, b; };", 60));
    refused(&doubling, "S60 s; return 0;", "the number of nested members");
    let grid = "class S { int v; public: int g() { return v; } }; class A { S s[99][99][99]; public: void f() {} };";
    let (status, messages) = model("a.cpp", grid, &[]);
    assert!(status == Some(3) && messages.contains("more members than the limit of 100000"), "{messages}");
}

#[test]
fn the_size_of_a_function() {
    refused("struct S { ~S() {} };", &chain("S s@; if (b) return @;", 600), "more clean-ups than the limit of 500");
    let body = nested("try { if (b) return 1; } finally {", "", "}", 40);
    let (status, messages) =
        model("A.java", &format!("class A {{ public int f(boolean b) {{ {body} return 0; }} }}"), &[]);
    assert!(status == Some(3) && messages.contains("more statements than the limit of 200000"), "{messages}");
}

#[test]
fn arrays() {
    passes("char a[65536];", "return a[b];");
    refused("int a[2000000000];", "return a[b];", "an array of 2000000000 elements");
    refused("int a[100000][100000];", "return a[b][b];", "more than 1048576 values");
    refused("", "return *new int[2000000000]();", "limit of 4194303 scalars");
}

#[test]
fn endless_runs() {
    passes("", "struct L { int g(int n) { return n ? g(n - 1) : 0; } } l; return l.g(5000);");
    refused("", "return f(b) + 1;", "call depth (10000)");
    refused("struct S { S* next = new S; };", "S s; return 0;", "call depth (10000)");
    refused("constexpr int g(int n) { return g(n + 1); }", "int a[g(0)]; return 0;", "nest deeper");
    refused("", "for (unsigned long n = 1; n; ++n) {} return 0;", "limit of 5000000 hidden steps");
}
