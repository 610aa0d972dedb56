//! Names, labels, bounds and stubs.

use crate::{has_labels, model};

#[test]
fn member_objects_are_named_by_their_paths() {
    let source = "
        interface Part { void run(); }
        class Servo implements Part { public void run() {} }
        class Drive { Part servo = new Servo(); void go() { servo.run(); } }
        class A {
            final Drive drive = new Drive();
            Servo[] plain = {new Servo(), new Servo()};
            final List<Part> listed = new ArrayList<>(List.of(new Servo()));
            public Part go() { drive.go(); plain[1].run(); listed.get(0).run(); return plain[0]; }
        }";
    let calls =
        ["call(drive, go, [])", "call(drive.servo, run, [])", "call(plain[1], run, [])", "call(listed[0], run, [])"];
    has_labels(source, "", &[&calls[..], &["return(A, go, plain[0])"]].concat());
}

#[test]
fn an_object_in_a_changing_field_shows_as_its_class() {
    let source = "
        interface State { State next(); }
        class On implements State { public State next() { return new Off(); } }
        class Off implements State { public State next() { return new On(); } }
        class A { State state = new Off(); public State flip() { return state = state.next(); } }";
    has_labels(source, "", &["return(A, flip, On)", "return(A, flip, Off)"]);
}

#[test]
fn bounds_build_values() {
    let source = "
        enum Mode { AUTO, MANUAL }
        record Pair(int number, Mode mode) {}
        class A {
            public Mode mode = Mode.AUTO;
            public int sum(List<Integer> items, int[] more) { return items.get(0) + more[1]; }
            public Mode unpack(Pair pair) { return pair.mode(); }
            public Map<String, Long> put(Map<String, Long> map) { map.put(\"b\", 2L); return map; }
            public boolean filled(Optional<String> text) { return text.isPresent(); }
            public Object echo(Object any) { return any; }
        }";
    let bounds = r#"[bounds]
        "A.sum.items" = { size = "0..=1", of = [4] }
        "A.sum.more" = [[1, 2]]
        "A.unpack.pair" = [{ number = 3, mode = "MANUAL" }]
        "A.put.map" = [[["a", 1]]]
        "A.filled.text" = ["null", "x"]
        "A.echo.any" = [1, true, "MANUAL", "word"]"#;
    let labels = [
        "store(A, mode, MANUAL)",
        "load(A, mode, MANUAL)",
        "call(A, sum, [[4], [1, 2]])",
        "return(A, sum, 6)",
        "throw(A, sum, IndexOutOfBoundsException)",
        "call(A, unpack, [{3, MANUAL}])",
        "return(A, unpack, MANUAL)",
        "return(A, put, [{'a', 1}, {'b', 2}])",
        "return(A, filled, false)",
        "return(A, filled, true)",
        "return(A, echo, 1)",
        "return(A, echo, true)",
        "return(A, echo, MANUAL)",
        "return(A, echo, 'word')",
    ];
    has_labels(source, bounds, &labels);
}

#[test]
fn a_sealed_parameter_takes_each_of_its_records() {
    let source = "
        sealed interface Event permits Start, Move {}
        record Start() implements Event {}
        record Move(boolean up) implements Event {}
        class A { public boolean on(Event event) { return event instanceof Move move && move.up(); } }";
    has_labels(source, "", &["call(A, on, [{Start}])", "call(A, on, [{Move, true}])", "return(A, on, true)"]);
}

#[test]
fn interfaces_and_named_classes_are_stubs() {
    let source = "
        interface Source<T> { T read(); }
        interface Switch extends Source<Boolean> { default boolean off() { return !read(); } }
        class Lamp { int on() { return 1 / 0; } }
        class A {
            final Switch input; final Runnable alarm; final Lamp lamp = new Lamp();
            A(Switch input, Runnable alarm) { this.input = input; this.alarm = alarm; }
            public int poll() { if (input.off()) alarm.run(); return lamp.on(); }
        }";
    let settings = "show = 'boundary'\nbounds.'Lamp.on.return' = [7]\n[stubs.Lamp]";
    has_labels(
        source,
        settings,
        &["return(input, read, false)", "call(alarm, run, [])", "return(lamp, on, 7)", "return(A, poll, 7)"],
    );
}

#[test]
fn equal_contents_are_one_state() {
    let source = "class A {
        final Set<Integer> set = new HashSet<>(); final Map<Boolean, Integer> map = new HashMap<>();
        public void add(int n) { set.add(n); map.put(n == 1, n); for (int item : set) if (item == n) break; }
        public void clear() { set.clear(); map.clear(); }
    }";
    // The statics of `Boolean` are initialised at their first use, so that is done first.
    let model = model(source, "bounds.'A.add.n' = [1, 2]\nsetup = ['add(1)', 'clear()']").unwrap();
    let starts_calls = |state| model.outgoing(state).any(|transition| transition.label.text() == "call(A, clear, [])");
    assert_eq!(model.states().filter(|&state| starts_calls(state)).count(), 4);
}

#[test]
fn the_clock_ticks_and_calls_can_be_ignored() {
    let source = "class A {
        long start = System.currentTimeMillis();
        public boolean late() { Metrics.count(\"late\"); return System.currentTimeMillis() - start > 15; }
    }";
    has_labels(
        source,
        "ignore = ['Metrics.*']\nclock.steps = [10]",
        &["tick(10)", "return(A, late, true)", "return(A, late, false)"],
    );
}

#[test]
fn a_false_assertion_is_a_fault() {
    has_labels(
        "class A { public void f(boolean fine) { assert fine : 1; } }",
        "",
        &["fault(assertion)", "return(A, f, void)"],
    );
}

#[test]
fn patterns_select_cases() {
    let source = "record Box(Object item, int n) {}
        class A { public int f(int k) {
            Object[] all = {null, \"\", \"s\", new Box(\"t\", 5), new Box(1, 6)};
            return switch (all[k]) {
                case null -> 0; case String s when s.isEmpty() -> 1; case String s -> 2;
                case Box(String s, var n) -> n; default -> 9;
            } + 10 * k;
        } }";
    let labels = ["return(A, f, 0)", "return(A, f, 11)", "return(A, f, 22)", "return(A, f, 35)", "return(A, f, 49)"];
    has_labels(source, "bounds.'A.f.k' = '0..=4'", &labels);
}
