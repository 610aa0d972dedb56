//! The expected expansions are those of `g++ -std=c++20 -E`.

use scpp_core::source::Memory;

use super::*;

/// The tokens of each `.cpp` file, and the messages.
fn preprocess(files: &[(&str, &str)], settings: Settings) -> (Vec<String>, Vec<String>) {
    let loader = files.iter().fold(Memory::default(), |loader, (path, text)| loader.with(path, *text));
    let (mut preprocessor, mut sources) = (Preprocessor::new(&loader, settings), Sources::default());
    let texts = files.iter().filter(|(path, _)| path.ends_with(".cpp")).map(|(path, _)| {
        let (_, tokens) = preprocessor.file(&mut sources, Path::new(path)).unwrap();
        tokens.iter().map(|token| token.text.as_str()).collect::<Vec<_>>().join(" ")
    });
    (texts.collect(), preprocessor.diagnostics.iter().map(|it| format!("{}: {}", it.severity, it.message)).collect())
}

#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(preprocess(&[("a.cpp", source)], Settings::plain()), (vec![expected.into()], vec![]));
}

#[track_caller]
fn check_message(source: &str, expected: &str) {
    assert_eq!(preprocess(&[("a.cpp", source)], Settings::plain()).1, [expected]);
}

#[test]
fn a_macro_does_not_expand_inside_itself() {
    check("#define a a + b\n#define b a * b\na", "a + a * b");
    check("#define f(x) x * g\n#define g(x) f(x)\nf(2)(9)", "2 * 9 * g");
    check("#define id(x) x\n#define self id(self)\nid(self) id(id)(1)", "self id ( 1 )");
}

#[test]
fn operands_of_hash_signs_are_not_expanded() {
    check("#define s(x) #x\n#define t(x) s(x)\n#define N 4\ns(N) t(N) s( a  +\"\\n\" )", r#""N" "4" "a +\"\\n\"""#);
    check("#define c(x, y, z) x ## y ## z\n#define N 4\nc(N,1,) c(,,N) c(<,<,=) c(,,) c(1,,2)", "N1 4 <<= 12");
}

#[test]
fn variadic_macros_drop_their_comma() {
    check("#define f(a, ...) g(a __VA_OPT__(,) __VA_ARGS__)\nf(1) f(1, 2, 3)", "g ( 1 ) g ( 1 , 2 , 3 )");
    check("#define f(a, rest...) g(a, ## rest)\nf(1) f(1, 2)", "g ( 1 ) g ( 1 , 2 )");
}

#[test]
fn conditions_use_the_arithmetic_of_the_language() {
    for condition in ["-1 > 0u", "-7 / 2 == -3", "1 || 1 / 0", "'a' == 97 && '\\xff' < 0", "(0 ? 1 : 2) << 1 == 4"] {
        check(&format!("#if {condition}\nyes\n#else\nno\n#endif"), "yes");
    }
    check(
        "#define D defined(D) and not defined E\n#if 0\ndon't\n#if 1\n#else\n#endif\n#elif D\nb\n#elif 1/0\n#endif",
        "b",
    );
    check("#if __has_include(<cassert>) && !__has_include(\"gone.h\")\nyes\n#endif", "yes");
}

#[test]
fn lines_are_spliced_before_all_else() {
    check("#define A 1 \\\r\n + 2\r\nA lo\\\nng // gone \\\n too\n__LINE__", "1 + 2 long 6");
    check("R\"x(a\\\n)\" )x\" 1'000.5e+3f a<::b> <% %>", "R\"x(a\\\n)\" )x\" 1'000.5e+3f a < :: b > { }");
}

#[test]
fn directives_work_among_arguments() {
    check("#define f(x) [x]\nf(\n#ifdef f\n1\n#else\n2\n#endif\n) _Pragma(\"once\") f", "[ 1 ] f");
}

#[test]
fn each_source_has_its_own_macros() {
    let files = [
        ("lib/h.h", "#pragma once\n#define H 1\nh"),
        ("a.cpp", "#include \"lib\\h.h\"\n#include <lib/h.h>\n#define A 2\nA H"),
        ("b.cpp", "A H D"),
    ];
    let settings = Settings { define: vec!["D=3".into()], ..Settings::plain() };
    assert_eq!(preprocess(&files, settings), (vec!["h 2 1".into(), "A H 3".into()], vec![]));
}

#[test]
fn settings_shape_the_macros() {
    let source = "#define LOG_INFO(x) print(x)\nLOG_INFO(n++) __INT_MAX__ CHAR_MIN";
    let settings = Settings { ignore: vec!["LOG_*".into()], int_bits: 16, char_is_signed: false, ..Settings::plain() };
    assert_eq!(preprocess(&[("a.cpp", source)], settings).0, ["LOG_INFO ( n ++ ) 32767 0"]);
    check("#define NDEBUG\n#include <assert.h>\nassert(x)", "( ( void ) 0 )");
}

#[test]
fn bad_input_is_named() {
    check_message("#include <gone.h>", "note: the header `gone.h` was not found");
    check_message("#error no board", "error: #error no board");
    check_message("#if 1", "error: this conditional has no `#endif`");
    check_message("#if 1 +\n#endif", "error: cannot decide this condition: an integer is missing");
    check_message("/* open", "error: this comment never ends");
    check_message("#define f(x)\nf(", "error: the arguments of the macro `f` never end");
}

#[test]
fn limits_end_runaway_input() {
    check_message("#include \"a.cpp\"", "error: includes nest deeper than the limit of 200");
    let nested = format!("#define f(x) x\n{}1{}", "f(".repeat(1100), ")".repeat(1100));
    check_message(&nested, "error: macros nest deeper than the limit of 1024");
    let doubling = format!("#define d(x) x x x x x x x x\n{}1{}", "d(".repeat(30), ")".repeat(30));
    check_message(&doubling, "error: includes and macros make more than the limit of 16000000 tokens");
}
