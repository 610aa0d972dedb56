//! Bounds of every kind, guesses, and what is said about wrong ones.

use crate::support::{extract, has_trace, labels, model, says};

/// The calls of `f(T x)` under a bound for `x`.
fn calls(declarations: &str, parameters: &str, bounds: &str) -> Vec<String> {
    let source = format!("{declarations}\nstruct Subject {{ void f({parameters}) {{}} }};");
    let calls = labels(&model(&source, &format!("[bounds]\n{bounds}")), "call(Subject, f, [");
    calls.iter().map(|label| label["call(Subject, f, [".len()..label.len() - 2].to_string()).collect()
}

#[test]
fn numbers_take_constants_ranges_and_steps() {
    assert_eq!(
        calls("", "int x", r#""Subject.f.x" = [-1, "3..=4", "10..=35 step 10"]"#),
        ["-1", "10", "20", "30", "3", "4"]
    );
    assert_eq!(calls("", "char", r#""Subject.f.0" = ["a", "0x10"]"#), ["16", "97"]);
    assert_eq!(calls("", "float x", r#""Subject.f.x" = "0.1..=0.3 step 0.1""#), ["0.1", "0.2", "0.3"]);
}

#[test]
fn booleans_and_enums_take_all_their_values() {
    assert_eq!(calls("enum class E { A, B };", "bool b, E e", ""), ["false, A", "false, B", "true, A", "true, B"]);
    assert_eq!(calls("enum class E { A, B };", "E e", r#""ns::Subject<int>.f.e" = ["E::B"]"#), ["B"]);
}

#[test]
fn sequences_strings_and_buffers_take_sizes_or_whole_values() {
    let sized = r#""Subject.f.x" = { size = "0..=2", of = [1, 2] }"#;
    assert_eq!(
        calls("#include <vector>", "const std::vector<int>& x", sized),
        ["[1, 1]", "[1, 2]", "[1]", "[2, 1]", "[2, 2]", "[2]", "[]"]
    );
    assert_eq!(calls("#include <string>", "std::string x", r#""Subject.f.x" = ["", "go"]"#), ["''", "'go'"]);
    assert_eq!(calls("", "const char* x", r#""Subject.f.x" = ["go", "null"]"#), ["'go'", "null"]);
    assert_eq!(
        calls("", "const unsigned char* x, int length", "Subject.f.x = [[7, 8]]\nSubject.f.length = 2"),
        ["[7, 8], 2"]
    );
}

#[test]
fn structs_and_optionals_take_their_parts() {
    let point = "struct P { int x; bool b; };";
    assert_eq!(calls(point, "P p", r#""Subject.f.p" = { x = [5] }"#), ["{5, false}", "{5, true}"]);
    assert_eq!(
        calls(point, "const P& p", r#""Subject.f.p" = [{ x = 1, b = true }, [2, false]]"#),
        ["{1, true}", "{2, false}"]
    );
    assert_eq!(calls("#include <optional>", "std::optional<bool> x", ""), ["false", "null", "true"]);
}

#[test]
fn a_variant_takes_its_alternatives() {
    let source =
        "#include <variant>\nstruct Go {}; struct Stop { int why; }; using Event = std::variant<Go, Stop, bool>;";
    let bound = "Subject.f.e.Stop.why = [4]";
    assert_eq!(calls(source, "Event e", bound), ["{Go}", "{Stop, 4}", "{bool, false}", "{bool, true}"]);
    assert_eq!(calls(source, "Event e", "Subject.f.e = ['Go']"), ["{Go}"]);
    let model = model(
        &format!("{source} struct Subject {{ Event f(Event e) {{ return e.index() ? e : Stop{{7}}; }} }};"),
        &format!("[bounds]\n{bound}"),
    );
    let shown = ["{Stop, 4}", "{Stop, 7}", "{bool, false}", "{bool, true}"];
    assert_eq!(labels(&model, "return"), shown.map(|event| format!("return(Subject, f, {event})")));
}

#[test]
fn lists_sets_and_maps_are_filled_in_turn() {
    let source = "#include <list>\n#include <map>\n#include <queue>\n#include <set>
        struct Subject { int f(std::list<int> l, const std::set<int>& s, std::map<int, bool> m, std::queue<int> q) {
            return l.back() * 1000 + *s.begin() * 100 + m.at(8) * 10 + q.front(); } };";
    let bounds = "[bounds.Subject.f]\nl = [[1, 2]]\ns = [[5, 3]]\nm = [[[8, true]]]\nq = { size = 1, of = [4] }";
    assert_eq!(labels(&model(source, bounds), "return"), ["return(Subject, f, 2314)"]);
}

#[test]
fn a_method_that_is_a_template_is_reported() {
    let system = extract("struct Subject { template <class T> void put(T) {} void f() {} };", "").unwrap();
    assert!(says(&system, "`put` is a template"));
}

#[test]
fn a_bounded_sequence_reaches_the_code() {
    let source = "#include <string>\n#include <vector>
        struct Subject { int f(std::vector<int> v, const std::string& s) { v.push_back(s.size()); return v[0] * 10 + v.back(); } };";
    let model = model(source, "[bounds]\nSubject.f.v = [[4]]\nSubject.f.s = ['abc']");
    assert!(has_trace(&model, &["call(Subject, f, [[4], 'abc'])", "return(Subject, f, 43)"]));
}

#[test]
fn an_unknown_bound_is_guessed_from_comparisons_and_reported() {
    let source =
        "struct Subject { int f(int x) { return x > 40 ? 2 : g(x); } private: int g(int y) { return y == 7; } };";
    let system = extract(source, "").unwrap();
    assert!(says(&system, "`Subject.f.x` is guessed to be [0, 7, 41]"), "{:?}", system.diagnostics);
}

#[test]
fn a_constructor_takes_any_of_its_bounded_arguments() {
    let source = "struct Subject { Subject() {} Subject(int n) : n(n) {} int f() { return n; } private: int n = 9; };";
    assert_eq!(
        labels(&model(source, "[bounds]\nSubject.Subject.n = [1, 2]"), "return"),
        ["return(Subject, f, 1)", "return(Subject, f, 2)"]
    );
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, 9)"]);
}

#[test]
fn a_wrong_setting_is_a_located_error_with_a_hint() {
    let source = "enum E { Auto }; struct Subject { void move(unsigned char delta, E e) {} };";
    for (settings, expected) in [
        ("sorces = []", "<settings>:1:1: error: unknown key `sorces` (did you mean `sources`?)"),
        ("version = 2\nnew = 1", "this project file has version 2"),
        ("methods = ['mvoe']", "unknown method `mvoe` (did you mean `move`?)"),
        ("[bounds]\n'Subject.move.detla' = 1", "did you mean `Subject.move.delta`?"),
        ("[bounds]\n'Subject.move.delta' = [300]", "<settings>:2:25: error: expected numbers from 0 to 255"),
        ("[bounds]\n'Subject.move.delta' = '3..=1'", "a range whose first end is the lower"),
        ("[bounds]\n'Subject.move.delta' = []", "at least one value"),
        ("[bounds]\n'Subject.move.e' = ['Atuo']", "did you mean `Auto`?"),
        ("[stubs.Subject]\nthrow = {}", "did you mean `throws`?"),
    ] {
        let error = extract(source, settings).unwrap_err().to_string();
        assert!(error.contains(expected), "{settings}: {error}");
    }
}

/// `SCPP_FUZZ_ROUNDS` makes it a long run.
#[test]
fn any_bound_gives_a_system_or_an_error_of_the_users() {
    let source = "enum E { A }; struct M; struct P { int x; E e; };
        struct Subject { void f(signed char a, float b, E c, P d, const char* e, unsigned long* f, M& g, int (*h)(), bool (&i)[2]) {} };";
    let words: Vec<&str> = r#"[ ] [ ] , , " " { } = .. ..= step size of x e category null A 0 1 -1 2 0.5 1e400 nan 0x 0xff 9223372036854775807 true é ' \ ."#.split(' ').collect();
    let rounds = std::env::var("SCPP_FUZZ_ROUNDS").map_or(40, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(rounds);
    for _ in 0..rounds {
        let mut project =
            scpp_core::Project::new().with_loader(scpp_core::source::Memory::default().with("a.cpp", source));
        for position in 0..9 {
            let text: String = (0..random.usize(1..7)).map(|_| words[random.usize(..words.len())]).collect();
            project = project.clone().with_bound(&format!("Subject.f.{position}"), &text).unwrap_or(project);
        }
        if let Err(error) = project.with_source("a.cpp").with_class("Subject").extract(&scpp_cpp::Cpp::default()) {
            assert!(
                error.diagnostics().iter().all(|said| !["internal", "ill-formed"].contains(&&*said.code)),
                "{error}"
            );
        }
    }
}
