//! Damaged formulas and `.aut` files give a result or an error, and never a panic.
//!
//! Each test tries a few thousand inputs, or goes on for `SCPP_FUZZ_SECONDS`.

use std::time::{Duration, Instant};

use fastrand::Rng;
use scpp_lts::{Equivalence, Formula, Lts, Property};

const MODEL: &str = r#"des (0,7,5)
(0,"call(A, f, [1, {true, 'x'}])",1)
(1,"return(A, f, -2, [0.5])",2)
(1, i, 1)
(2,"throw(locks[0].m, g, error)",0)
(2,#61#,0)
(2,"fault(null)",3)
(4,"unexplored",3)
"#;

const FORMULAS: [&str; 5] = [
    "[true* . call(A, f, [_, {true, 'x'}]) . (!return(A, _, -2))+ + nil] <tau || a> true % done",
    "form nu X(n: Nat = 0, l: List(Int) = []). val(n < 3 && #l <= 2) => [a] X(n + 1, n |> l); ",
    "forall v: Int, b: Bool. exists w: Value. <exists r: Real. return(A, f, v, [r])> val(if(b, v mod 2, -v) != 0)",
    "mu X. nu Y. !(<throw(locks[0].m, g*, _)> !X) || [fault(null)] Y && false",
    "val(head([1, 2] ++ tail([3]) <| 4) * max(5 div 2, abs(-1)) in [2] || [1e+20] . 0 >= 0.5)",
];

fn damage(rng: &mut Rng, corpus: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = corpus[rng.usize(..corpus.len())].clone();
    for _ in 0..rng.usize(1..4) {
        let part = |rng: &mut Rng, length: usize| {
            let start = rng.usize(..=length);
            start..length.min(start + rng.usize(..12))
        };
        let other = &corpus[rng.usize(..corpus.len())];
        let (range, piece) = (part(rng, bytes.len()), &other[part(rng, other.len())]);
        let extras =
            ["é", "\u{FEFF}", "\r", "4294967295", "170141183460469231731687303715884105727", "'", "\\", "\u{A0}"];
        let new = match rng.u32(..12) {
            0 => vec![rng.u8(..)],
            1 | 2 => vec![rng.u8(b' '..=b'~')],
            3 => extras[rng.usize(..extras.len())].into(),
            4 => piece.repeat(rng.usize(..300)),
            5 | 6 => Vec::new(),
            _ => piece.into(),
        };
        bytes.splice(if rng.bool() { range } else { range.start..range.start }, new);
    }
    bytes
}

/// Inputs that `accepts` takes are damaged further.
#[expect(clippy::print_stdout, reason = "`--nocapture` shows how far a timed run came")]
fn fuzz(seeds: &[&str], accepts: impl Fn(&[u8]) -> bool + std::panic::RefUnwindSafe) {
    let seconds = std::env::var("SCPP_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (end, rng) = (Instant::now() + Duration::from_secs(seconds), &mut Rng::with_seed(seconds));
    let mut corpus: Vec<Vec<u8>> = seeds.iter().map(|&seed| seed.into()).collect();
    assert!(corpus.iter().all(|seed| accepts(seed)));
    let mut rounds = 0;
    for round in (0..).take_while(|&round| round < 2000 || Instant::now() < end) {
        rounds += 1;
        let input = damage(rng, &corpus);
        let outcome = std::panic::catch_unwind(|| accepts(&input));
        if outcome.unwrap_or_else(|_| panic!("round {round}: {}", input.escape_ascii())) && input.len() < 400 {
            corpus.push(input);
        }
        if corpus.len() > 300 {
            corpus.swap_remove(rng.usize(seeds.len()..corpus.len()));
        }
    }
    println!("{rounds} inputs");
}

#[test]
fn damaged_formulas() {
    let model = Lts::parse_aut("m.aut", MODEL).unwrap();
    fuzz(&FORMULAS, |bytes| {
        let formula = String::from_utf8_lossy(bytes).parse::<Formula>();
        let verdict = formula.and_then(|formula| model.check(&Property::Formula(formula)));
        verdict.inspect_err(|error| assert!(error.to_string().contains("error: "))).is_ok()
    });
}

#[test]
fn damaged_aut_files() {
    fuzz(&[MODEL, "des (1, 2, 3)\r\n(1, tau, 2)\r\n(2, \"b c\", 1)"], |bytes| {
        let parsed = Lts::parse_aut("m.aut", bytes).inspect_err(|error| assert!(error.to_string().contains("m.aut")));
        let Ok(model) = parsed else { return false };
        let again = Lts::parse_aut("again.aut", model.to_aut()).unwrap();
        assert!(model.cut().is_some() || model.compare(&again, Equivalence::Strong).holds());
        model.diagram().reduce(Equivalence::Weak).state_machine().to_dot().starts_with("digraph")
    });
}

#[test]
fn random_models_are_drawn_the_same_way_twice() {
    for seed in 0..25 {
        let model = crate::random::build(&crate::random::edges(&mut Rng::with_seed(seed), 12));
        let picture = model.diagram().to_svg();
        assert!(!picture.contains("NaN") && picture == model.diagram().to_svg(), "seed {seed}");
    }
}
