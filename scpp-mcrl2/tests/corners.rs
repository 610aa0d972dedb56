//! What single statements and expressions do on the real tools. The expected values are those of C++.

use scpp_lts::{Lts, StateId};
use scpp_mcrl2::Engine;

const PRELUDE: &str = r#"
    record Pair(a: i32, b: i32);
    record Box(tag: i32, items: [Pair; 2], none: [i32; 0]);
    record Node(next: pointer);
    static box: Box;
    static kept: pointer;
    static buffer: [u8; 4096];
    static table: [i32; 3] = [5, 6, 7];
    fn start() {}
    fn show(value: i64) { emit load "x"(object "T", of(value)); }
    fn leak() { let local: i32; local = 1; @kept = &local; }
    fn leak_and_throw() { let local: i32; local = 1; @kept = &local; throw; }
    fn swapped(pair: Pair) -> Pair { pair = init_list Pair(pair.b, pair.a); return pair; }
    fn bump(n: i32) -> i32 { ref_assign(&n, n + 1); return n; }
    fn second(self: Pair) -> i32 { return self.b; }
    fn nothing() -> i32 { return blank(i32); }
    fn forgetful() -> i32 {}
    fn sum(n: i32) -> i32 { let rest: i32; ite n == 0 { return 0; } rest = call sum(n - 1); return rest + n; }
    fn dive(n: i32) { ite n == 0 { throw; } call dive(n - 1); }
"#;

/// Runs each body, in which `show(e)!` shows an integer and `ITEMS` points into an array. All are operations of one
/// system, so that the tools start only once.
fn check(cases: &[(&str, &str)]) {
    let locals = "let i: i32, j: i32, p: pointer, q: pointer, f: lambda, pair: Pair, byte: u8;";
    let mut text = format!("{PRELUDE} system \"T\" starts start;");
    for (index, (body, _)) in cases.iter().enumerate() {
        let body = body.replace("show(", "call show(convert(").replace(")!", ", i64));");
        let body = body.replace("ITEMS", "ref_element(ref_field(&@box, Box.items), [Pair; 2])");
        text += &format!("fn case{index}() {{ {locals} {body} halt; }} operation call \"{index}\"() runs case{index};");
    }
    let system = text.parse().unwrap();
    let (ours, built_in) = (Engine::default().explore(&system).unwrap(), crate::built_in(&system));
    for (index, (body, expected)) in cases.iter().enumerate() {
        assert_eq!(trace(&ours, index), *expected, "mCRL2: {body}");
        assert_eq!(trace(&built_in, index), *expected, "built in: {body}");
    }
}

fn trace(lts: &Lts, case: usize) -> String {
    let lts = lts.reduce(scpp_lts::Equivalence::DpBranching);
    let call = lts.outgoing(StateId::INITIAL).find(|step| step.label.text() == format!("call(T, {case}, [])"));
    let (mut state, mut shown) = (call.unwrap().target, Vec::new());
    while let Some(step) = lts.outgoing(state).next() {
        shown.push(step.label.text().replace("load(T, x, ", "").replace("fault(", "").replace(')', ""));
        if std::mem::replace(&mut state, step.target) == step.target {
            break;
        }
    }
    shown.join(" ")
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_integers_follow_their_types() {
    check(&[
        ("i = -7; show(i / 2)! show(i % 2)! show(7 / -2)! show(i / -2)! show(0 / i)!", "-3 -1 -3 3 0"),
        ("i = -7; show(i >> 1)! show(i << 29)! show(i << 28)!", "-4 536870912 -1879048192"),
        ("i = -7; show(i & 12)! show(i | 12)! show(i ^ 12)! show(i ^ -1)! show(i & -3)!", "8 -3 -11 6 -7"),
        ("i = 2147483647; show(i +~ 1)! show(i + 1)!", "-2147483648 overflow"),
        ("i = -2147483648; j = -1; show(i % j)!", "overflow"),
        ("i = 0; show(1 % i)!", "division_by_zero"),
        ("i = 32; show(1 << i)!", "overflow"),
        ("i = -1; show(1 >> i)!", "overflow"),
        ("i = -1; show(convert(i, u32) / 2:u32)! show(convert(i, u64) > 1:u64)!", "2147483647 1"),
        ("i = -1; show(convert(i, u64) * convert(i, u64))! show(convert(i, u64) >> 60)!", "1 15"),
        ("i = 300; show(convert(i, i8))! show(convert(i, bool))!", "44 1"),
        ("byte = 200:u8; show(byte)! ref_assign(&byte, -1:i8); show(byte)!", "200 255"),
    ]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_finds_the_first_fault() {
    check(&[
        ("show(i)!", "uninitialised"),
        ("i = 1; release i; show(i)!", "uninitialised"),
        ("i = call nothing(); show(1)! show(i)!", "1 uninitialised"),
        ("i = call forgetful(); show(1)!", "uninitialised"),
        ("pair.a = 1; @box.items[0] = pair; show(@box.items[0].a)! show(@box.items[0].b)!", "1 uninitialised"),
        ("j = 0; while j < 2 { ite j == 1 { show(i)! } i = 5; j = j + 1; }", "5"),
        ("j = 0; i = 1 / j; show(1)!", "division_by_zero"),
        ("j = 0; i = 1 / j; show(pair.a + i)!", "division_by_zero"),
        ("j = 0; i = 1 / j; show(false && (i == 1))!", "division_by_zero"),
        ("j = 0; show((j == 0) || ((1 / j) == 1))! show((j != 0) && (i == 1))!", "1 0"),
        ("p = null; j = 0; ref_assign(ref_field(p, Pair.a), 1 / j);", "null"),
        ("p = null; j = 0; ref_assign(p, 1 / j);", "division_by_zero"),
    ]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_keeps_pointers_in_their_arrays() {
    check(&[
        ("p = ITEMS; q = offset(p, 2, Pair); show(difference(q, p, Pair))! pair = ref_load(q);", "2 out_of_bounds"),
        (
            "p = offset(offset(ITEMS, 2, Pair), -1, Pair); show(length(p, Pair))! p = offset(p, 2, Pair);",
            "1 out_of_bounds",
        ),
        ("p = ITEMS; show(p < offset(p, 1, Pair))! show(ref_field(p, Pair.b) <= ref_field(p, Pair.a))!", "1 0"),
        ("p = ref_field(ITEMS, Pair.a); q = offset(p, 1, i32); show(p < q)! i = ref_load(q);", "1 out_of_bounds"),
        ("p = ITEMS; show(enclosing(ref_field(p, Pair.b), Pair.b) == p)! q = enclosing(p, Pair.a);", "1 out_of_bounds"),
        ("p = ref_element(ref_field(&@box, Box.none), [i32; 0]); i = ref_load(p);", "out_of_bounds"),
        ("i = 1; @box.items[i].b = 7; j = call second(offset(ITEMS, 1, Pair)); show(j)!", "7"),
        ("i = -1; @box.items[i].b = 7;", "out_of_bounds"),
        ("i = 4095; @buffer[i] = 9:u8; show(@buffer[i])! show(@buffer[i + 1])!", "9 out_of_bounds"),
        ("i = ref_load(offset(ref_element(&@table, [i32; 3]), 2, i32)); show(i)!", "7"),
        ("p = null; show(difference(offset(p, 0, i32), p, i32))! show(p < ITEMS)! p = offset(p, 1, i32);", "0 1 null"),
    ]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_knows_what_dangles() {
    check(&[
        ("call leak(); i = ref_load(@kept);", "dangling"),
        ("call leak(); show(1)! p = allocate(1, i32); show(p == @kept)! i = ref_load(@kept);", "1 0 dangling"),
        ("try { call leak_and_throw(); show(1)! } catch { show(2)! } i = ref_load(@kept);", "2 dangling"),
        ("i = 1; p = &i; release i; i = 2; j = ref_load(p);", "dangling"),
        ("j = 0; while j < 3 { ite j == 1 { p = &i; i = 4; } j = j + 1; } j = ref_load(p); show(j)!", "4"),
        ("p = allocate(1, i32); free(p); q = allocate(1, i32); show(p == q)! free(p);", "0 dangling"),
        ("p = allocate(1, i32); q = allocate(2, i32); free(p); free(q); show(p == q)!", "1"),
        ("p = allocate(2, i32); free(offset(p, 1, i32));", "dangling"),
        ("free(ITEMS);", "dangling"),
        ("p = null; free(p); i = call second(p);", "null"),
        ("i = -1; p = allocate(i, i32);", "out_of_bounds"),
        (
            "p = allocate(1, i32); q = offset(p, 1, i32); resize(p, 2, i32); ref_assign(q, 5); i = ref_load(q); show(i)!",
            "5",
        ),
        ("p = allocate(1, i32); ref_assign(p, 4); resize(p, 0, i32); show(1)! i = ref_load(p);", "1 out_of_bounds"),
    ]);
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_runs_deep_calls_and_endless_loops() {
    check(&[
        ("pair = init_list Pair(1, 2); pair = call swapped(pair); show((pair.a * 10) + pair.b)!", "21"),
        ("i = 1; j = call bump(i); show((i * 10) + j)!", "12"),
        ("pair.b = 9; f = init_lambda second(&pair); show(0)! i = call_lambda(f); show(i)!", "0 9"),
        ("f = zero(lambda); i = call_lambda(f);", "null"),
        ("i = call sum(2000); show(i)!", "2001000"),
        ("try { call dive(2000); } catch { show(1)! } call dive(1);", "1 terminate"),
        ("show(1)! i = 0; while true { i = (i + 1) % 7; p = allocate(1, i32); }", "1 tau"),
        ("flag goto 1; jump goto 1;", "tau"),
        ("while true { p = allocate(1, Node); ref_assign(ref_field(p, Node.next), p); @kept = p; }", "tau"),
        (&format!("i = 0; {} show(i)!", "i = i + 1; @box.tag = i;".repeat(2000)), "2000"),
    ]);
}
