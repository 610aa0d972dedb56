//! Models as files and pictures.

use scpp_lts::{Cut, Equivalence, Lts};

use crate::{actuator, explore, lts};

#[test]
fn aut_files_of_other_tools_give_the_same_model() {
    let ours = "des (0,3,3)\n(0,\"send(1, [a, b])\",1)\n(1,\"tau\",2)\n(2,\"done\",0)\n";
    let cadp = "des (2, 3, 3)\r\n(2, \"send( 1,[a , b] )\", 0)\r\n(0, i, 1)\r\n(1, done, 2)";
    let padded =
        "\u{FEFF}des(7,3,4000000000)   \n\n(3999999999,\"done\",7)\n(7,\"send(1,[a,b])\",9)\n(9,tau,3999999999)\n";
    let utf16: Vec<u8> = padded.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let quoted = cadp.replace(" i,", " \"i\",");
    let ltsmin = "des(0,3,3)              \n(0,\"send(1, [a, b])\",1)\n(1,tau,2)\n(2,#646F6e65#,0)\n";
    for bytes in [ours, cadp, padded, &quoted, ltsmin].map(str::as_bytes).into_iter().chain([&utf16[..]]) {
        assert_eq!(Lts::parse_aut("m.aut", bytes).unwrap().to_aut(), ours);
    }
    let visible = ours.replace("tau", "i");
    assert_eq!(Lts::parse_aut("m.aut", &visible).unwrap().to_aut(), visible);
}

#[test]
fn any_kind_of_space_in_a_label_is_one_space() {
    let model = Lts::parse_aut("m.aut", "des (0,1,1)\n(0,\"a(b,\u{85}, c \t d)\",0)").unwrap();
    assert_eq!(model.labels()[1].text(), "a(b, , c d)");
}

#[test]
fn a_bad_aut_file_gets_a_located_message() {
    for (text, expected) in [
        ("", "m.aut:1:1: error: expected the header"),
        ("des(?,?,?)   \n(0,a,1)\n", "was broken off"),
        ("des (0,0,0)", "m.aut:1:1: error: there is no state 0"),
        ("des (0,2,2)\n(0,a,1)\n", "declares 2 transitions, but the file has 1"),
        ("des (0,1,2)\n(0,a,2)\n", "m.aut:2:6: error: there is no state 2"),
        ("des (0,1,2)\n(0,\"a,1)\n", "m.aut:2:1: error: expected a transition"),
        ("des (0,1,2)\n(0,a,0 1/2 1)\n", "probabilistic"),
    ] {
        let error = Lts::parse_aut("m.aut", text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn the_state_machine_has_one_edge_for_each_call_and_names_states_by_fields() {
    let model = explore(&actuator(1));
    let machine = model.diagram().reduce(Equivalence::DpBranching).state_machine();
    let expected = concat!(
        r#"{"version":1,"name":"Actuator","partial":null,"initial":0,"states":2,"cut":[],"#,
        r#""stable":[{"state":0,"fields":[{"name":"length","value":"0"}]},{"state":1,"fields":[{"name":"length","value":"1"}]}],"#,
        r#""transitions":[[0,"move(-1) / 0",0],[0,"move(1) / 1",1],[1,"move(-1) / -1",0],[1,"move(1) / 0",1]]}"#,
        "\n"
    );
    assert_eq!(machine.to_json(), expected);
    assert!(machine.to_dot().contains(r#"label="length = 1""#) && machine.to_svg().contains(">length = 1<"));
}

#[test]
fn the_state_machine_shows_how_each_call_ends() {
    let model = lts("0 call(A, f, []) 1; 1 call(m, g, []) 2; 2 return(m, g, 1) 3; 3 return(A, f, void) 0; 2 throw(m, g, e) 4;
        4 throw(A, f, e) 0; 2 return(m, g, 2) 5; 5 tau 5; 2 return(m, g, 3) 6; 6 fault(null) 7; 0 load(A, x, 1) 0; 0 tick(5) 0");
    let machine = model.diagram().state_machine();
    let mut labels: Vec<_> = machine.lts().transitions().map(|step| step.label.text()).collect();
    labels.sort_unstable();
    assert_eq!(labels, ["f()", "f() / fault(null)", "f() / never returns", "f() / throw e", "tick(5)"]);
}

#[test]
fn text_stays_text() {
    let model = Lts::from_transitions([(0, "</text><script>\"\\&lt;\u{1}", 0)]);
    let diagram = model.diagram().with_title("<b>");
    assert!(
        diagram.to_svg().contains("&lt;/text&gt;&lt;script&gt;\"\\&amp;lt;\u{FFFD}")
            && !diagram.to_svg().contains("<b>")
    );
    assert!(diagram.to_dot().contains(r#"[label="</text><script>\"\\&amp;lt; "]"#));
}

#[test]
fn every_output_of_a_partial_model_says_so() {
    let model = lts("0 a 1; 1 b 2").cut_at(&"b".into(), Cut::Depth);
    assert_eq!(model.to_aut(), "des (0,2,3)\n(0,\"a\",1)\n(2,\"unexplored\",1)\n");
    for diagram in [model.diagram(), model.diagram().state_machine()] {
        assert!(diagram.to_svg().contains("partial model") && diagram.to_dot().contains("partial model"));
        assert!(diagram.to_json().contains(r#""partial":"depth""#));
    }
}

#[test]
fn empty_and_large_models_can_be_drawn() {
    assert!(lts("").diagram().to_svg().contains("state 0"));
    assert!(explore(&actuator(60)).diagram().to_svg().contains("only the first 160 of 183 states"));
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let labels = ["a", "tau"];
    let chain = Lts::from_transitions((0..40_000).map(|state| (state, labels[state as usize % 2], state + 1)));
    let sizes: Vec<_> = Equivalence::ALL.iter().map(|&equivalence| chain.reduce(equivalence).state_count()).collect();
    assert_eq!(sizes, [40_001, 20_001, 20_001, 20_001, 20_001]);
}
