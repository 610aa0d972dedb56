//! What an embedder relies on.

use std::path::Path;

#[test]
fn results_cross_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    shared::<(scpp_core::Project, scpp_core::Error, scpp_core::system::System, scpp_core::report::Report)>();
    shared::<(scpp_lts::Exploration, scpp_lts::Lts, scpp_lts::Stepper, scpp_lts::State, scpp_lts::Options)>();
    shared::<(scpp_lts::Formula, scpp_lts::Verdict<scpp_lts::Trace>, scpp_lts::Difference)>();
    shared::<(scpp_mcrl2::Specification, scpp_mcrl2::Engine, scpp_cpp::Cpp)>();
}

/// Each block of code in these pages stands in the file that the last link before it names.
#[test]
fn the_code_in_the_manual_is_code_that_runs() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    for page in ["front-end.md", "embedding.md"] {
        let text = std::fs::read_to_string(docs.join(page)).unwrap();
        let blocks: Vec<_> = text.match_indices("```rust\n").chain(text.match_indices("```lisp\n")).collect();
        assert!(blocks.len() > 4, "{page}");
        for (at, fence) in blocks {
            let code = text[at + fence.len()..].split("```").next().unwrap();
            let link = text[..at].rsplit("](../").next().unwrap().split(')').next().unwrap();
            let source = std::fs::read_to_string(docs.join("..").join(link)).unwrap();
            assert!(squeeze(&source).contains(&squeeze(code)), "{page}: {link} no longer has\n{code}");
        }
    }
}
