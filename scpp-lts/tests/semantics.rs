//! What single statements and expressions do. The expected values are those of C++.

use scpp_lts::{Options, StateId};

const PRELUDE: &str = r#"
    record Pair(a: i32, b: i32);
    record Box(tag: i32, items: [Pair; 2], none: [i32; 0]);
    static box: Box;
    static kept: pointer;
    fn show(value: i64) { emit load "x"(object "T", of(value)); }
    fn leak() { let local: i32; local = 1; @kept = &local; }
    fn leak_and_throw() { let local: i32; local = 1; @kept = &local; throw; }
    fn swapped(pair: Pair) -> Pair { pair = init_list Pair(pair.b, pair.a); return pair; }
    fn bump(n: i32) -> i32 { ref_assign(&n, n + 1); return n; }
    fn second(self: Pair) -> i32 { return self.b; }
    fn once(first: bool) -> i32 { let n: i32; ite first { n = 7; } return n; }
    fn halved(n: i32) -> i32 { while n > 1 { n = n / 2; ite n == 3 { return 30; } } ite n == 1 { return n; } }
    fn add(to: pointer, n: i32) { let old: i32; old = ref_load(to); ref_assign(to, old + n); }
    fn grow(self: Pair, by: i32) -> i32 { self.a = self.a + by; return self.a; }
    fn tagged(self: Box) -> i32 { self.tag = self.tag + 1; call show(convert(self.tag, i64)); return self.tag; }
    fn idle(self: Pair) {}
    record Outer(inner: Pair);
    fn idles(self: Outer) { call idle(&self.inner); }
    fn sum(n: i32) -> i32 { let rest: i32; ite n == 0 { return 0; } rest = call sum(n - 1); return rest + n; }
"#;

/// Runs `body`, in which `show(e)` shows an integer, and gives what happens.
fn run(body: &str) -> Result<String, String> {
    let body = body.replace("show(", "call show(convert(").replace(")!", ", i64));");
    let locals = "let i: i32, j: i32, p: pointer, q: pointer, other: pointer, f: lambda, pair: Pair, byte: u8;";
    let system = crate::system(&format!("{PRELUDE} fn main() {{ {locals} {body} }} system \"T\" starts main;"));
    let options = Options::default().with_max_hidden_steps(20_000_000).with_threads(1);
    let lts = scpp_lts::explore(&system, &options).map_err(|error| error.to_string())?;
    let (mut state, mut shown) = (StateId::INITIAL, Vec::new());
    while let Some(step) = lts.outgoing(state).next() {
        shown.push(step.label.text().replace("load(T, x, ", "").replace("fault(", "").replace(')', ""));
        if std::mem::replace(&mut state, step.target) == step.target {
            break;
        }
    }
    Ok(shown.join(" "))
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        assert_eq!(run(body).as_deref(), Ok(*expected), "{body}");
    }
}

#[test]
fn integers_follow_their_types() {
    check(&[
        ("i = -7; show(i / 2)! show(i % 2)! show(i >> 1)! show(i << 29)!", "-3 -1 -4 536870912"),
        ("i = 2147483647; show(i +~ 1)! show(i + 1)!", "-2147483648 overflow"),
        ("i = -2147483648; j = -1; show(i % j)!", "overflow"),
        ("i = 65536; show(i * i)!", "overflow"),
        ("i = 0; show(1 / i)!", "division_by_zero"),
        ("i = 32; show(1 << i)!", "overflow"),
        ("i = -1; show(convert(i, u32) / 2:u32)! show(convert(i, u64) > 1:u64)!", "2147483647 1"),
        ("i = 300; show(convert(i, i8))! show(convert(i, bool))!", "44 1"),
        ("i = 16777217; show(convert(i, f32))! show(convert(i, f64))!", "16777216 16777217"),
        (r#"show(convert(constant(float "3e9", f64), i32))!"#, "overflow"),
        ("byte = 200:u8; show(byte)! ref_assign(&byte, -1:i8); show(byte)!", "200 255"),
    ]);
}

#[test]
fn a_scalar_is_written_before_it_is_read() {
    check(&[
        ("show(i)!", "uninitialised"),
        ("i = 1; release i; show(i)!", "uninitialised"),
        ("pair.a = 1; @box.items[0] = pair; show(@box.items[0].a)! show(@box.items[0].b)!", "1 uninitialised"),
        ("j = 0; while j < 2 { ite j == 1 { show(i)! } i = 5; j = j + 1; }", "5"),
    ]);
}

#[test]
fn pointers_stay_in_their_arrays() {
    let first = "p = ref_element(ref_field(&@box, Box.items), [Pair; 2]);";
    let cases = [
        ("q = offset(p, 2, Pair); show(difference(q, p, Pair))! show(p < q)! pair = ref_load(q);", "2 1 out_of_bounds"),
        ("q = offset(offset(p, 2, Pair), -1, Pair); show(length(q, Pair))! q = offset(p, 3, Pair);", "1 out_of_bounds"),
        (
            "q = offset(ref_field(p, Pair.a), 1, i32); show(q == ref_field(p, Pair.b))! i = ref_load(q);",
            "0 out_of_bounds",
        ),
        ("show(enclosing(ref_field(p, Pair.b), Pair.b) == p)! q = enclosing(p, Pair.a);", "1 out_of_bounds"),
        (
            "p = ref_element(ref_field(&@box, Box.none), [i32; 0]); show(length(p, i32))! i = ref_load(p);",
            "0 out_of_bounds",
        ),
        (
            "i = 1; @box.items[i].b = 7; j = call second(offset(p, 1, Pair)); show(j)! @box.items[i + 1].b = 7;",
            "7 out_of_bounds",
        ),
    ];
    for (body, expected) in cases {
        check(&[(&format!("{first} {body}"), expected)]);
    }
}

#[test]
fn what_has_ended_dangles() {
    check(&[
        ("call leak(); i = ref_load(@kept);", "dangling"),
        ("try { call leak_and_throw(); show(1)! } catch { show(2)! } i = ref_load(@kept);", "2 dangling"),
        ("i = 1; p = &i; release i; i = 2; j = ref_load(p);", "dangling"),
        ("p = allocate(1, i32); free(p); q = allocate(1, i32); show(p == q)! free(p);", "0 dangling"),
        ("p = allocate(2, i32); free(offset(p, 1, i32));", "dangling"),
        ("p = null; free(p); i = call second(p);", "null"),
        ("call leak_and_throw();", "terminate"),
    ]);
}

#[test]
fn a_cell_keeps_its_pointers_when_it_is_resized() {
    let start = "p = allocate(1, i32); ref_assign(p, 4); q = offset(p, 1, i32); other = allocate(1, i32);";
    check(&[
        (&format!("{start} resize(p, 2, i32); ref_assign(q, 5); i = ref_load(p); j = ref_load(q); show(i * j)!"), "20"),
        (&format!("{start} resize(p, 0, i32); i = ref_load(p);"), "out_of_bounds"),
    ]);
}

#[test]
fn calls_pass_copies() {
    check(&[
        ("pair = init_list Pair(1, 2); pair = call swapped(pair); show((pair.a * 10) + pair.b)!", "21"),
        ("i = 1; j = call bump(i); show((i * 10) + j)!", "12"),
        ("pair.b = 9; f = init_lambda second(&pair); i = call_lambda(f); show(i)!", "9"),
        ("i = call sum(9000); show(i)!", "40504500"),
    ]);
}

#[test]
fn short_functions_that_are_written_out_behave_as_calls() {
    check(&[
        ("i = 0; while i < 2 { j = call once(i == 0); show(j)! i = i + 1; }", "7 uninitialised"),
        ("i = call halved(12); j = call halved(8); show(i + j)! call halved(0);", "31 uninitialised"),
        ("i = 4; j = call halved(i); show(i)!", "4"),
        ("i = 1; call add(&i, i); call add(&i, 3); show(i)! call add(&j, 1);", "5 uninitialised"),
        ("pair.a = 1; i = call grow(&pair, pair.a); i = call grow(&pair, i); show(pair.a)!", "4"),
        ("call tagged(&@box); call tagged(&@box); show(@box.tag)!", "1 2 2"),
        ("call tagged(&@box); p = null; call tagged(p);", "1 null"),
        ("p = null; call idles(p);", "null"),
    ]);
}

#[test]
fn a_long_computation_survives_the_collection_of_its_garbage() {
    let body = "q = &j; j = 0; i = 0;
        while i < 600000 { p = allocate(3, i32); ref_assign(p, i); j = ref_load(p); i = i + 1; }
        i = ref_load(q); show(i)!";
    check(&[(body, "599999")]);
}

#[test]
fn a_hidden_loop_that_repeats_is_a_tau_loop() {
    check(&[("show(1)! i = 0; while true { i = (i + 1) % 7; p = allocate(1, i32); }", "1 tau")]);
}

#[test]
fn what_has_no_model_is_refused() {
    for (body, expected) in [
        ("i = call sum(-1);", "limit on call depth"),
        ("i = 0; while true { i = i +~ 1; }", "hidden steps"),
        ("p = allocate(2000000000, i32);", "larger than the limit"),
        ("p = allocate(1, i32); show(p < &i)!", "order of pointers"),
        (r#"refuse "no model";"#, "no model"),
    ] {
        let error = run(body).unwrap_err();
        assert!(error.contains(expected), "{body}: {error}");
    }
}
