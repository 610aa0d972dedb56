//! Random classes: g++, the reference interpreter and the explorer take the same walks.

use scpp_examples::random::{Class, judge};

#[test]
fn random_classes_do_what_gcc_makes_them_do() {
    let verdict = judge(&(0..8).chain([29, 47, 1349, 1573]).map(Class::new).collect::<Vec<_>>()).unwrap();
    assert!(verdict.differences.is_empty(), "{}", verdict.differences[0]);
    assert!(verdict.actions > 1000, "only {} actions were compared", verdict.actions);
}
