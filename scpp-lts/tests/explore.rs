//! The explorer: states, stubs, limits and threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scpp_lts::{Cut, Exploration, Lts, Options, Stepper};

use crate::{actuator, explore, reduced_size, size, system};

fn with(text: &str, options: Options) -> Exploration {
    scpp_lts::explore(&system(text), &options).unwrap()
}

/// Three counters, a stub that answers or throws, and a free choice.
const WIDE: &str = r#"
    static counts: [i32; 3];
    fn start() {}
    fn first() -> label { return label(of(@counts[0])); }
    fn step(which: i32) {
      let by: i32, thrown: i32;
      ask 0(object "motor", of(which)) -> (by) catch thrown;
      ite thrown != 0 { by = choose(0, 1); }
      @counts[which] = (@counts[which] + by) % 14;
      emit return "step"(object "Wide", of(@counts[which]));
    }
    system "Wide" starts start;
    operation call "step"("Wide.step.which" in (0, 1, 2)) runs step;
    stub visible "Motor" "drive" returns("Motor.drive.return" in (1, 2)) writes() throws("stall");
    watch "first" runs first;
"#;

#[test]
fn the_actuator_has_the_size_in_the_paper() {
    let model = explore(&actuator(4));
    assert_eq!((size(&model), reduced_size(&model), model.cut()), ((15, 20), (15, 20), None));
}

#[test]
fn threads_do_not_change_a_byte() {
    for options in [Options::default(), Options::default().with_max_states(9000), Options::default().with_max_depth(9)]
    {
        let alone = with(WIDE, options.clone().with_threads(1)).to_aut();
        assert!([2, 5].iter().all(|&threads| with(WIDE, options.clone().with_threads(threads)).to_aut() == alone));
    }
}

#[test]
fn a_limit_gives_a_partial_model_and_names_what_grows() {
    let model = with(&actuator(1_000_000), Options::default().with_max_states(300));
    assert_eq!((model.cut(), model.cut_states().len()), (Some(Cut::States), 1));
    let growth = &model.diagnostics()[1];
    assert_eq!(growth.message, "`length` takes 101 values, from 0 to 100");
    assert!(growth.help.as_ref().unwrap().contains(r#"constraint = "length <= 3""#));
    assert_eq!(with(&actuator(1_000_000), Options::default().with_max_memory(50_000)).cut(), Some(Cut::Memory));
    assert_eq!(with(&actuator(4), Options::default().with_max_states(15)).cut(), None);
}

#[test]
fn depth_counts_the_users_calls() {
    let model = with(&actuator(4), Options::default().with_max_depth(2));
    assert_eq!((size(&model), model.cut()), ((7, 8), Some(Cut::Depth)));
    assert_eq!(with(&actuator(4), Options::default().with_max_depth(5)).cut(), None);
    // One call adds 0, 1 or 2 to one of three counters.
    assert_eq!(with(WIDE, Options::default().with_max_depth(1)).cut_states().len(), 6);
}

#[test]
fn a_constraint_cuts_the_states_in_which_it_is_false() {
    let text =
        actuator(9).replace("fn start", "fn short() -> bool { return @stroke < 2; } fn start") + "constraint short;";
    let model = explore(&text);
    assert_eq!((size(&model), model.cut()), ((7, 8), Some(Cut::Constraint)));
    let back = Lts::parse_aut("cut.aut", model.to_aut()).unwrap();
    assert_eq!((size(&back), back.cut(), back.cut_states().len()), ((7, 8), Some(Cut::File), 1));
}

#[test]
fn progress_is_reported_and_can_cancel() {
    let states = Arc::new(AtomicUsize::new(0));
    let seen = states.clone();
    let options = Options::default()
        .on_progress(move |progress| states.store(progress.states, Ordering::Relaxed))
        .cancel_when(move || seen.load(Ordering::Relaxed) > 0);
    assert_eq!(with(&actuator(1_000_000), options).cut(), Some(Cut::Cancelled));
}

#[test]
fn dead_locals_and_the_numbers_of_cells_make_no_states() {
    let model = explore(
        r#"
        static a: pointer;
        static b: pointer;
        fn start() { let cell: pointer; cell = allocate(1, i32); @a = cell; cell = allocate(1, i32); @b = cell; }
        fn renew(order: i32) {
          let dead: i32, lost: pointer;
          dead = order;
          lost = allocate(order, i32);
          ite order == 0 { lost = allocate(1, i32); @a = lost; lost = allocate(1, i32); @b = lost; }
          else { lost = allocate(1, i32); @b = lost; lost = allocate(1, i32); @a = lost; }
          dead = choose(0, 1);
        }
        system "T" starts start;
        operation call "renew"("T.renew.order" in (0, 1, 2)) runs renew;
        "#,
    );
    assert_eq!(size(&model), (2, 4));
}

#[test]
fn an_endless_run_of_actions_is_a_cycle() {
    let model = explore(r#"fn start() { while true { emit tick 1; emit tick 2; } } system "T" starts start;"#);
    assert_eq!(reduced_size(&model), (2, 2));
}

#[test]
fn the_stepper_shows_the_same_behaviour_with_fields() {
    fn assert_shareable<T: Send + Sync>(_: &T) {}
    let stepper = Stepper::new(&system(WIDE), &Options::default()).unwrap();
    assert_shareable(&(&stepper, stepper.initial(), explore(&actuator(1))));
    let (mut state, mut seen) = (stepper.initial().clone(), Vec::new());
    for pick in [0, 0, 1, 0] {
        let step = stepper.successors(&state).unwrap().remove(pick);
        state = step.state;
        seen.push(format!("{} {} {}", step.action, stepper.fields(&state)[0], state.is_stable()));
    }
    let expected = [
        "call(Wide, step, [0]) first = 0 false",
        "call(motor, drive, [0]) first = 0 false",
        "return(motor, drive, 2) first = 0 false",
        "return(Wide, step, 2) first = 2 true",
    ];
    assert_eq!(seen, expected);
}
