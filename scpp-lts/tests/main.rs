//! The tests of the public API.

mod check;
mod explore;
mod formats;
mod fuzz;
mod naive;
mod peers;
mod random;
mod semantics;

use scpp_core::system::System;
use scpp_lts::{Equivalence, Exploration, Lts, Options};

fn system(text: &str) -> System {
    text.parse().unwrap()
}

fn explore(text: &str) -> Exploration {
    scpp_lts::explore(&system(text), &Options::default()).unwrap()
}

/// A model from `"0 a 1; 1 tau 0"`.
fn lts(transitions: &str) -> Lts {
    Lts::from_transitions(transitions.split(';').filter(|part| !part.trim().is_empty()).map(|transition| {
        let (source, rest) = transition.trim().split_once(' ').unwrap();
        let (label, target) = rest.rsplit_once(' ').unwrap();
        (source.parse().unwrap(), label, target.parse().unwrap())
    }))
}

fn size(lts: &Lts) -> (usize, usize) {
    (lts.state_count(), lts.transition_count())
}

fn reduced_size(lts: &Lts) -> (usize, usize) {
    size(&lts.reduce(Equivalence::DpBranching))
}

/// The paper's Actuator, with `length` from 0 to `most`.
fn actuator(most: u32) -> String {
    format!(
        r#"
        static stroke: i32;
        fn start() {{}}
        fn shown() -> label {{ return label(of(@stroke)); }}
        fn move(delta: i32) {{
          let before: i32;
          before = @stroke;
          @stroke = @stroke + delta;
          ite @stroke > {most} {{ @stroke = {most}; }}
          ite @stroke < 0 {{ @stroke = 0; }}
          emit return "move"(object "Actuator", of(@stroke - before));
        }}
        system "Actuator" starts start;
        operation call "move"("Actuator.move.delta" in (-1, 1)) runs move;
        watch "length" runs shown;
        "#
    )
}
