mod corpus;
mod outline;

use scpp_core::source::Memory;

use super::*;

/// The declarations of the user's files, with one entry for each `.cpp`.
fn outlines(files: &[(&str, &str)]) -> Vec<String> {
    let loader = files.iter().fold(Memory::default(), |loader, (path, text)| loader.with(path, *text));
    let (mut reader, mut sources) = (Reader::new(&loader, Settings::plain()), Sources::default());
    let read = |(path, _): &(&str, &str)| {
        let declarations = reader.file(&mut sources, path.as_ref());
        let own = declarations.iter().filter(|it| sources.is_users(it.decl.span));
        own.map(|it| outline::decl(&it.decl)).collect::<Vec<_>>().join("; ")
    };
    files.iter().filter(|(path, _)| path.ends_with(".cpp")).map(read).collect()
}

#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(outlines(&[("a.cpp", source)]), [expected]);
}

#[track_caller]
fn check_body(source: &str, expected: &str) {
    check(&format!("void g() {{ {source} }}"), &format!("g: fn() Void {{{expected}}}"));
}

#[track_caller]
fn check_expr(source: &str, expected: &str) {
    check_body(&format!("x = {source};"), &format!("(x = {expected})"));
}

#[test]
fn operators_bind_as_in_the_standard() {
    check_expr(
        "a || b && c | d ^ e & g == h < i << j + k * l",
        "(a || (b && (c | (d ^ (e & (g == (h < (i << (j + (k * l))))))))))",
    );
    check_expr("a - b - c >> 1", "(((a - b) - c) >> 1)");
    check_expr("a ? b : c ? d : e >>= 1", "(a ? b : (c ? d : (e >>= 1)))");
    check_expr("-*p++->*m", "(Minus(Deref(PostIncrement(p))) ->* m)");
    check_expr("sizeof(int) * sizeof a + 1", "((Sizeof * Sizeof) + 1)");
    check_expr("new (p) int*[n][2]", "new(p) [n][2]*Int");
    check_expr("[] {}() + [=](int) {}(1)", "(Lambda() + Lambda(1))");
    check_expr("new (T)(1)", "new() T");
    check_expr("(xs + ... + 0) + (..., g(xs))", "(Fold + Fold)");
}

#[test]
fn names_decide_between_casts_and_operators() {
    check_expr("(T) - b * c", "((Minus(b) as T) * c)");
    check_expr("(a) - b * c", "(a - (b * c))");
    check_expr("(a)(b) + (T)(b) + (a)++", "((a(b) + (b as T)) + PostIncrement(a))");
    check_expr("(unsigned long)(T*)&a", "((AddressOf(a) as *T) as UnsignedLong)");
}

#[test]
fn names_decide_between_arguments_and_comparisons() {
    check_expr("f<a>(b)", "f<a>(b)");
    check_expr("g(a < b, c > (d))", "g((a < b), (c > d))");
    check_expr("a < b && c > -1", "((a < b) && (c > Minus(1)))");
    check_expr("p.a < b || c > (d)", "((p.a < b) || (c > d))");
    check_expr("a < b >> c", "(a < (b >> c))");
    check_expr("A<B<(1 > 2)>>::v > p.get<0>()", "(A::v<B<(1 > 2)>> > p.get<0>())");
}

#[test]
fn names_decide_between_declarations_and_expressions() {
    check_body("T * b; a * b; T(x); g(x); T y(a); T z(1);", "b: *T, (a * b), x: T, g(x), y: fn(a) T or T, z: T");
    check_body("a < b; A<b> c; int(x).y;", "(a < b), c: A<b>, Construct.y");
}

#[test]
fn declarators_are_turned_inside_out() {
    check("int *a[2], (*b)[3], *const c;", "a: [2]*Int, b: *[3]Int, c: const *Int");
    check("void (*signal(int, void (*)(int)))(int);", "signal: fn(Int, *fn(Int) Void) *fn(Int) Void");
    check("long unsigned const (C::*m)(void) const;", "m: C::*fn() const UnsignedLong");
    check(
        "template <class... Ts> auto g(Ts&&... xs) -> F<void(Ts...)>;",
        "template 1 g: fn(&&Ts...) F<fn(Ts...) Void>",
    );
}

#[test]
fn special_members_have_no_result() {
    check(
        "struct X { X(int) : a{1}, b(2) {} ~X(); operator bool() const; X (*p)(); X operator>>(int); int : 2; };",
        "class X {X: fn(Int) Omitted {}, ~X: fn() Omitted, operator (conversion): fn() Omitted, p: *fn() X, \
         operator>>: fn(Int) X, : Int}",
    );
    check("template <class T> A<T>::A() try {} catch (...) {}", "template 1 A::A<T>: fn() Omitted {}");
}

#[test]
fn statements_of_every_kind_parse() {
    check_body(
        "if (int a = 1; T* p = g()) ; else ; for (auto& [k, v] : m) ; for (;;) break; do ; while (0); \
         switch (a) case 1 ... 2: default: return; again: goto again; try {} catch (const E&) {} asm(\"nop\");",
        "If, RangeFor, For, DoWhile, Switch, Label, Goto, Try, Unsupported",
    );
}

#[test]
fn literals_have_their_values() {
    check_expr("g(0x1F, 017, 0b11, 1'000ul, 'ab')", "g(31, 15, 3, 1000, 24930)");
    check_expr(
        "g(0x1.8p1, 1e2f, '\\377', \"\\u00e9\" R\"(\\)\")",
        "g(Double(3.0), Float(100.0), Char(255, Plain), String([195, 169, 92], Plain))",
    );
    check_expr("09", "error: this integer is malformed or too large");
}

#[test]
fn undefined_macros_are_passed_over() {
    check(
        "class LIB_API X { Q_OBJECT\n public: PROPERTY(int, a); X(); };",
        "class X {Empty, Access, Empty, Empty, X: fn() Omitted}",
    );
    check("EXPORT Foo a(); void IRAM_ATTR b(); const char c[] PROGMEM;", "a: fn() Foo; b: fn() Void; c: []const Char");
    check("DWORD WINAPI d(); Foo e GUARDED_BY(m); BOOL OK;", "d: fn() DWORD; e: Foo; OK: BOOL");
    check("TEST(a, b) { ? } int z;", "Empty; z: Int");
}

#[test]
fn an_error_costs_only_its_own_declaration_or_statement() {
    check(
        "struct X { int a b; int c = 1 +; int d; };",
        "class X {error: expected one type and one name, found `b`, c: Int = error: expected an expression, found `;`, d: Int}",
    );
    check_body(
        "a = (1 ; { b c d; e; } g();",
        "error: expected `)`, found `;`, {error: expected one type and one name, found `d`, e}, g()",
    );
    check("} int a;", "error: expected a type, found `}`; a: Int");
}

#[test]
fn a_header_is_read_once() {
    let files = [
        ("h.h", "struct H {}; int NAME;"),
        ("a.cpp", "#define NAME a\n#include \"h.h\""),
        ("b.cpp", "#define NAME b\n#include \"h.h\""),
    ];
    assert_eq!(outlines(&files), ["class H {}; a: Int", "b: Int"]);
}

#[test]
fn limits_end_runaway_input() {
    let nesting = "this nests deeper than the limit of 1024";
    for (open, close, message) in [
        ("(", ")", nesting),
        ("{", "}", nesting),
        ("-", "", "this expression chains more operators than the limit of 4096"),
        ("a + ", "", "this expression chains more operators than the limit of 4096"),
        ("A<", ">", nesting),
        ("sizeof(a(b[", "]))", "this "),
    ] {
        let source = format!("int x = {} 1 {};", format!("{open} ").repeat(5000), close.repeat(5000));
        let [outline] = &outlines(&[("a.cpp", &source)])[..] else { unreachable!() };
        assert!(outline.starts_with(&format!("x: Int = error: {message}")), "{open}: {outline}");
    }
}
