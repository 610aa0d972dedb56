//! Reduction, comparison and checking against their definitions, on small random models.

use std::collections::BTreeSet;

use fastrand::Rng;
use scpp_lts::{Cut, Equivalence, Lts, Property, Side, Verdict};

use crate::random::{self, ACTIONS};
use crate::size;

type Set = BTreeSet<usize>;

/// Two models side by side.
struct Both {
    edges: Vec<Vec<(String, usize)>>,
    second: usize,
}

impl Both {
    fn new(first: &Lts, second: &Lts) -> Self {
        let rows = |lts: &Lts, offset: usize| {
            let row = |state| {
                lts.outgoing(state).map(|step| (step.label.to_string(), step.target.0 as usize + offset)).collect()
            };
            lts.states().map(row).collect::<Vec<_>>()
        };
        Self { edges: [rows(first, 0), rows(second, first.state_count())].concat(), second: first.state_count() }
    }

    fn after(&self, states: &Set, action: &str) -> Set {
        states.iter().flat_map(|&state| &self.edges[state]).filter(|edge| edge.0 == action).map(|edge| edge.1).collect()
    }

    /// What `states` reach by hidden steps through states that are `allowed`.
    fn silently(&self, mut states: Set, allowed: impl Fn(usize) -> bool) -> Set {
        for _ in 0..self.edges.len() {
            states.extend(self.after(&states, "tau").into_iter().filter(|&state| allowed(state)));
        }
        states
    }

    fn weakly(&self, states: &Set, action: &str) -> Set {
        let before = self.silently(states.clone(), |_| true);
        if action == "tau" { before } else { self.silently(self.after(&before, action), |_| true) }
    }

    /// The class of each state, by splitting until nothing changes.
    fn classes(&self, equivalence: Equivalence) -> Vec<usize> {
        let mut class = vec![0; self.edges.len()];
        loop {
            let signature = |state: usize| {
                let (alone, inert) = (Set::from([state]), |other| class[other] == class[state]);
                let inside = self.silently(alone.clone(), inert);
                let targets = |action| match equivalence {
                    Equivalence::Strong => self.after(&alone, action),
                    Equivalence::Weak => self.weakly(&alone, action),
                    _ => self.after(&inside, action).into_iter().filter(|&to| action != "tau" || !inert(to)).collect(),
                };
                let longest = class.iter().fold(alone.clone(), |set, _| &self.after(&set, "tau") & &inside);
                let diverges = equivalence == Equivalence::DpBranching && !longest.is_empty();
                (
                    class[state],
                    diverges,
                    ACTIONS.map(|action| targets(action).iter().map(|&to| class[to]).collect::<Set>()),
                )
            };
            let signatures: Vec<_> = (0..class.len()).map(signature).collect();
            let next: Vec<_> =
                signatures.iter().map(|own| signatures.iter().position(|other| other == own).unwrap()).collect();
            if std::mem::replace(&mut class, next.clone()) == next {
                return class;
            }
        }
    }

    /// The length of a shortest visible trace that the first model has and the second lacks.
    fn extra_trace(&self) -> Option<usize> {
        let (mut layer, mut seen) = (vec![[Set::from([0]), Set::from([self.second])]], BTreeSet::new());
        for length in 1.. {
            let steps = layer
                .iter()
                .flat_map(|pair| ACTIONS[1..].iter().map(|action| pair.each_ref().map(|set| self.weakly(set, action))));
            layer = steps.filter(|pair| !pair[0].is_empty() && seen.insert(pair.clone())).collect();
            if layer.is_empty() || layer.iter().any(|pair| pair[1].is_empty()) {
                return (!layer.is_empty()).then_some(length);
            }
        }
        None
    }
}

fn equivalent(first: &Lts, second: &Lts, equivalence: Equivalence) -> bool {
    let both = Both::new(first, second);
    if equivalence == Equivalence::WeakTrace {
        return both.extra_trace().or(Both::new(second, first).extra_trace()).is_none();
    }
    let classes = both.classes(equivalence);
    classes[0] == classes[both.second]
}

fn check(lts: &Lts, formula: &str) -> Verdict {
    lts.check(&Property::Formula(formula.parse().unwrap())).unwrap()
}

#[test]
fn a_reduced_model_is_equivalent_and_has_one_state_for_each_class() {
    for seed in 0..100 {
        let model = random::build(&random::edges(&mut Rng::with_seed(seed), 9));
        for &equivalence in Equivalence::ALL {
            let reduced = model.reduce(equivalence);
            assert!(equivalent(&model, &reduced, equivalence), "seed {seed}, {equivalence}");
            assert_eq!(size(&reduced.reduce(equivalence)), size(&reduced), "seed {seed}, {equivalence}");
            let apart = if equivalence == Equivalence::WeakTrace { Equivalence::Strong } else { equivalence };
            let classes = Both::new(&reduced, &crate::lts("")).classes(apart);
            assert!(
                classes.into_iter().zip(0..reduced.state_count()).all(|(a, b)| a == b),
                "seed {seed}, {equivalence}"
            );
        }
    }
}

#[test]
fn a_difference_is_found_and_its_evidence_tells_the_models_apart() {
    let mut formulas = 0;
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let edges = random::edges(rng, 7);
        let (first, second) = (random::build(&edges), random::build(&random::variant(rng, &edges)));
        let extra = first.included_in(&second).evidence().map(|why| why.trace.as_ref().unwrap().steps.len());
        assert_eq!(extra, Both::new(&first, &second).extra_trace(), "seed {seed}");
        for &equivalence in Equivalence::ALL {
            let verdict = first.compare(&second, equivalence);
            assert_eq!(verdict.holds(), equivalent(&first, &second, equivalence), "seed {seed}, {equivalence}");
            let Some(difference) = verdict.evidence() else { continue };
            formulas += usize::from(difference.formula.is_some());
            let formula = difference.formula.clone().unwrap_or_else(|| {
                let skip = if equivalence == Equivalence::Strong { "" } else { "<tau*>" };
                let steps = &difference.trace.as_ref().unwrap().steps;
                steps.iter().map(|step| format!("{skip}<{}>", step.label)).collect::<String>() + "true"
            });
            let truths = [&first, &second].map(|model| check(model, &formula).holds());
            assert_eq!(
                truths,
                [Side::First, Side::Second].map(|side| side == difference.side),
                "seed {seed}: {formula}"
            );
        }
    }
    assert!(formulas > 50);
}

#[test]
fn formulas_mean_what_their_fixpoints_do() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (model, sample) = (random::build(&random::edges(rng, 8)), random::formula(rng, 5, &[]));
        let truth = (sample.meaning)(&model, &[]) & 1 == 1;
        assert_eq!(check(&model, &sample.text).holds(), truth, "seed {seed}: {}", sample.text);
        let partial = model.cut_at(&"a".into(), Cut::States);
        match check(&partial, &sample.text) {
            Verdict::Holds => assert_eq!(partial.cut(), None, "seed {seed}"),
            Verdict::Fails(_) => assert!(!truth, "seed {seed}: {}", sample.text),
            Verdict::Unknown(_) => {}
        }
    }
}
