//! Reduction, comparison and checking against the mCRL2 toolset, on 500 random models and formulas.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use scpp_lts::{Equivalence, Lts, Property};

use crate::{random, size};

fn run(folder: &Path, command: &str) -> String {
    let mut words = command.split(' ');
    let output =
        Command::new(words.next().unwrap()).args(words).current_dir(folder).output().expect("mCRL2 is on PATH");
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn option(equivalence: Equivalence) -> &'static str {
    match equivalence {
        Equivalence::Strong => "bisim",
        Equivalence::DpBranching => "dpbranching-bisim",
        Equivalence::Branching => "branching-bisim",
        Equivalence::Weak => "weak-bisim",
        _ => "weak-trace",
    }
}

#[test]
#[ignore = "needs mCRL2"]
fn mcrl2_gives_the_same_sizes_and_verdicts() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let write = |name: &str, text: &str| std::fs::write(folder.join(name), text).unwrap();
    let says_true = |command: &str| run(folder, command).trim().ends_with("true");
    write("actions.mcrl2", "act a, b, c;");
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let edges = random::edges(rng, 40);
        let (first, second) = (random::build(&edges), random::build(&random::variant(rng, &edges)));
        write("first.aut", &first.to_aut());
        write("second.aut", &second.to_aut());
        for &equivalence in Equivalence::ALL {
            let name = option(equivalence);
            run(folder, &format!("ltsconvert -e{name} first.aut reduced.aut"));
            let theirs = Lts::read_aut(folder.join("reduced.aut")).unwrap();
            assert_eq!(size(&first.reduce(equivalence)), size(&theirs), "seed {seed}, {name}");
            let equal = says_true(&format!("ltscompare -e{name} first.aut second.aut"));
            assert_eq!(first.compare(&second, equivalence).holds(), equal, "seed {seed}, {name}");
        }
        let included = says_true("ltscompare -pweak-trace-ac second.aut first.aut");
        assert_eq!(second.included_in(&first).holds(), included, "seed {seed}");
        let formula = random::formula(rng, 5, &[]).text;
        write("formula.mcf", &formula);
        run(folder, "lts2pbes -D actions.mcrl2 -f formula.mcf first.aut formula.pbes");
        let ours = first.check(&Property::Formula(formula.parse().unwrap())).unwrap();
        assert_eq!(ours.holds(), says_true("pbessolve formula.pbes"), "seed {seed}: {formula}");
    }
}
