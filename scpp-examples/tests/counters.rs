//! Counters that are left out or stopped must give the model that counting on gives.

use scpp_lts::{Equivalence, Options, Verdict};

use crate::support::{explore, extract, has_trace, says};

fn class(members: &str) -> String {
    format!("#include <atomic>\nstruct Subject {{ {members} }};")
}

/// Whether the model has all runs of 9 calls of the class that counts on.
fn is_exact(members: &str) -> bool {
    let whole = explore(&extract(&class(members), "").unwrap());
    let counting = extract(&class(members), "slice = false").unwrap();
    let start = scpp_lts::explore(&counting, &Options::default().with_max_depth(9)).unwrap();
    !matches!(start.reduce(Equivalence::DpBranching).included_in(&whole), Verdict::Fails(_))
}

#[test]
fn an_atomic_that_nothing_reads_is_left_out_beside_one_that_matters() {
    let members = "int f() { hits++; hits.fetch_add(2); turn = (turn + 1) % 2; return turn; } private: std::atomic<int> hits{0}, turn{0};";
    let system = extract(&class(members), "").unwrap();
    assert!(says(&system, "`Subject.hits` is left out") && !says(&system, "`Subject.turn`"));
    assert_eq!(explore(&system).state_count(), 4);
    assert!(is_exact(members));
}

#[test]
fn a_counter_stops_above_all_that_it_is_compared_with() {
    for (ty, step) in [("int", "++n"), ("unsigned long", "n += 2"), ("std::atomic<int>", "n++")] {
        let members = format!(
            "Subject(int limit = 3) : most(limit) {{}} void fail() {{ {step}; }} void pass() {{ n = 0; }}
            bool open() {{ return count() >= most; }} bool just() {{ return n == 6; }}
            private: long count() {{ return n; }} {ty} n{{0}}; int most;"
        );
        assert!(says(&extract(&class(&members), "").unwrap(), "`Subject.n` stops at 7"), "{ty}");
        assert!(is_exact(&members), "{ty}");
    }
}

#[test]
fn a_counter_counts_on_where_the_code_can_tell() {
    for other in [
        "int get() { return n; }",
        "void less() { --n; }",
        "bool odd() { return n % 2; }",
        "bool low() { return char(n) < 2; }",
        "bool same() { return n == m; } void more() { ++m; }",
        "void by(signed char d = -1) { n += d; }",
        "void poke() { int* p = &m; *p = 9; } bool past() { return n > m; }",
    ] {
        let members =
            format!("void inc() {{ ++n; }} bool big() {{ return n > 2; }} {other} private: int n = 0, m = 0;");
        assert!(!says(&extract(&class(&members), "").unwrap(), "stops at"), "{other}");
    }
}

#[test]
fn a_counter_near_its_end_still_overflows() {
    let system = extract(&class("bool inc() { return ++n > 0; } private: int n = 2147483646;"), "").unwrap();
    let trace = ["call(Subject, inc, [])", "return(Subject, inc, true)", "call(Subject, inc, [])", "fault(overflow)"];
    assert!(has_trace(&explore(&system), &trace));
}
