//! Every way of holding a collaborator, and all that can stand in for one.

use scpp_core::source::Memory;

use crate::support::{explore, extract, extract_with, has_trace, labels, model, says};

const MOTOR: &str = "#include <memory>\n#include <functional>\nstruct Motor { virtual ~Motor() = default; virtual bool start(int speed) = 0; };\n";

#[test]
fn a_collaborator_is_named_after_where_it_comes_in() {
    for (holding, name) in [
        ("Subject(Motor& left) : m(&left) {} private: Motor* m;", "left"),
        ("Subject(Motor* left) : m(left) {} private: Motor* m;", "left"),
        ("Subject(std::unique_ptr<Motor> left) : m(std::move(left)) {} private: std::unique_ptr<Motor> m;", "left"),
        ("Subject(std::shared_ptr<Motor> left) : m(left) {} private: std::shared_ptr<Motor> m;", "left"),
        ("private: Motor* m = &spare;", "spare"),
        ("private: Motor* m = &instance();", "instance"),
    ] {
        let source = format!(
            "{MOTOR} extern Motor& spare; Motor& instance(); struct Subject {{ bool run() {{ return m->start(3); }} {holding} }};"
        );
        let model = model(&source, "");
        assert_eq!(labels(&model, &format!("call({name}, start")), [format!("call({name}, start, [3])")], "{holding}");
        assert_eq!(
            labels(&model, "return(Subject"),
            ["return(Subject, run, false)", "return(Subject, run, true)"],
            "{holding}"
        );
    }
}

#[test]
fn a_setter_takes_the_objects_of_a_category() {
    let source = format!(
        "{MOTOR} struct Subject {{ void use(Motor* next) {{ m = next; }} bool run() {{ return m->start(1); }} private: Motor* m; }};"
    );
    let model = model(
        &source,
        "[categories.motors]\nobjects = ['a', 'b']\n[bounds]\nSubject.use.next = { category = 'motors' }\nb.start.return = [true]",
    );
    assert!(has_trace(&model, &["call(Subject, run, [])", "fault(null)"]));
    assert!(has_trace(
        &model,
        &["call(Subject, use, [b])", "return(Subject, use, void)", "call(Subject, run, [])", "call(b, start, [1])"]
    ));
    assert_eq!(labels(&model, "return(a"), ["return(a, start, false)", "return(a, start, true)"]);
    assert_eq!(labels(&model, "return(b"), ["return(b, start, true)"]);
}

#[test]
fn set_up_calls_run_first_and_can_hand_in_a_callback() {
    let source = format!("{MOTOR} struct Subject {{ void begin(int n) {{ base = n; }} void watch(std::function<void(int)> handler) {{ h = handler; }}
        void run() {{ h(base); }} private: int base; std::function<void(int)> h; }};");
    let model = model(&source, "setup = ['begin(4)', 'watch']\nmethods = ['run']");
    assert!(has_trace(
        &model,
        &[
            "call(Subject, run, [])",
            "call(handler, invoke, [4])",
            "return(handler, invoke, void)",
            "return(Subject, run, void)"
        ]
    ));
}

const COUNTERS: &str = "struct Counter { int next() { return n = (n + 1) % 2; } private: int n = 0; };
    struct Subject { int both() { int first = a.next(); return first * 10 + b.next(); } private: Counter a, b; };";

#[test]
fn one_object_or_a_whole_class_can_be_stubbed() {
    let one = model(COUNTERS, "[stubs.b]\n[bounds]\nCounter.next.return = 7");
    assert_eq!(labels(&one, "return(Subject"), ["return(Subject, both, 17)", "return(Subject, both, 7)"]);
    let all = model(COUNTERS, "[stubs.Counter]\n[bounds]\nCounter.next.return = 7");
    assert_eq!(labels(&all, "return"), ["return(Subject, both, 77)", "return(a, next, 7)", "return(b, next, 7)"]);
}

#[test]
fn a_fake_keeps_state_for_each_object_and_chooses() {
    let fake = "#include <scpp.hpp>
        struct Fake { int next() { int step = scpp::choose(1, 3); scpp::assume(step != 2); return n = n == 0 ? step : 0; } int n = 0; };";
    let model = model(&format!("{fake}{COUNTERS}"), "[stubs.Counter]\nfake = 'Fake'");
    let results = ["0", "11", "13", "31", "33"].map(|result| format!("return(Subject, both, {result})"));
    assert_eq!(labels(&model, "return(Subject"), results);
}

#[test]
fn an_aut_file_can_answer_for_an_object() {
    let aut = "des (0,4,4)\n(0,\"call(b, next, [])\",1)\n(1,\"return(b, next, 5)\",2)\n(2,\"call(b, next, [])\",3)\n(3,\"return(b, next, 6)\",0)\n";
    let system = extract_with(Memory::default().with("b.aut", aut), COUNTERS, "[stubs.b]\naut = 'b.aut'").unwrap();
    assert_eq!(labels(&explore(&system), "return(Subject"), ["return(Subject, both, 15)", "return(Subject, both, 6)"]);
}

#[test]
fn a_stub_fills_a_bounded_buffer() {
    let source = "int receive(unsigned char* data, int size); struct Subject { int poll() { unsigned char in[2] = {}; receive(in, 2); return in[0] + in[1]; } };";
    let model = model(source, "[bounds]\nGlobalNamespace.receive.data = [[3, 4]]\nGlobalNamespace.receive.return = 2");
    let trace = [
        "call(Subject, poll, [])",
        "call(GlobalNamespace, receive, [[0, 0], 2])",
        "return(GlobalNamespace, receive, 2, [[3, 4]])",
        "return(Subject, poll, 7)",
    ];
    assert!(has_trace(&model, &trace), "{}", model.to_aut());
}

#[test]
fn all_shows_what_happens_between_objects_and_nothing_within_one() {
    let source = "int total; int twice(int n) { return 2 * n; }
        struct Part { int level = 0; int get() { return own(); } int own() { return level; } };
        struct Subject { int run() { part.level = 1; total = twice(part.get()); return help(); } private: int help() { return total; } Part part; };";
    let trace = [
        "call(Subject, run, [])",
        "store(part, level, 1)",
        "call(part, get, [])",
        "return(part, get, 1)",
        "call(GlobalNamespace, twice, [1])",
        "return(GlobalNamespace, twice, 2)",
        "store(GlobalNamespace, total, 2)",
        "load(GlobalNamespace, total, 2)",
        "return(Subject, run, 2)",
    ];
    let model = model(source, "show = 'all'");
    assert!(has_trace(&model, &trace) && model.transition_count() == trace.len(), "{}", model.to_aut());
}

#[test]
fn fields_that_nothing_depends_on_are_left_out_and_reported() {
    let source = "struct Subject { bool flip(int x) { ++calls; if (calls > most) most = calls; return on = !on; } private: int calls = 0, most = 0; bool on = false; };";
    let system = extract(source, "[bounds]\nSubject.flip.x = 0").unwrap();
    assert!(says(&system, "`Subject.calls` is left out") && says(&system, "`Subject.most` is left out"));
    assert_eq!(explore(&system).state_count(), 4);
    assert!(!says(&extract(source, "invariants = ['most < 3']").unwrap(), "left out"));
}

#[test]
fn an_open_order_that_can_matter_is_a_warning() {
    let class = |body| {
        format!(
            "struct Subject {{ int f() {{ return {body}; }} private: int bump() {{ return n = 1; }} int get() {{ return m; }} int n, m; }};"
        )
    };
    assert!(says(&extract(&class("n + bump()"), "").unwrap(), "order of these operands"));
    assert!(says(&extract(&class("(&n)[n] = bump()"), "").unwrap(), "order of these operands"));
    assert!(!says(&extract(&class("n = bump()"), "").unwrap(), "order of these operands"));
    assert!(!says(&extract(&class("get() + bump()"), "").unwrap(), "order of these operands"));
}

const TALLY: &str = "struct Tally { int bump() { return ++n; } private: int n = 0; };";

#[test]
fn an_object_passed_by_value_is_a_copy() {
    let model = model(&format!("{TALLY} struct Subject {{ int f(Tally t) {{ return t.bump(); }} }};"), "");
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, 1)"]);
}

#[test]
fn an_object_that_the_callee_deletes_is_new_each_time() {
    let source = format!(
        "{MOTOR} struct Subject {{ bool use(Motor* next) {{ delete m; m = next; return m->start(1); }} private: Motor* m; }};"
    );
    let model = model(&source, "");
    assert_eq!(labels(&model, "fault"), [""; 0]);
    assert_eq!(labels(&model, "call(next"), ["call(next, start, [1])"]);
}

#[test]
fn a_reference_member_is_not_null_where_the_constructor_has_no_body() {
    let source = format!(
        "{MOTOR} struct Board {{ Board(Motor& motor, int& level); void reset(); Motor& motor; int& level; }};
        struct Subject {{ Subject(Board& board) : b(board) {{}} bool run() {{ return b.motor.start(b.level); }} private: Board& b; }};"
    );
    let model = model(&source, "");
    assert_eq!(labels(&model, "fault"), [""; 0]);
    assert_eq!(labels(&model, "call(board"), ["call(board.motor, start, [0])"]);
}

#[test]
fn a_collaborator_whose_constructor_has_no_body_is_reported() {
    let source = "struct Board { Board(); int level() { return *at; } private: int* at; };
        struct Subject { int run(Board& board) { return board.level(); } };";
    assert!(says(&extract(source, "").unwrap(), "`board` starts zeroed"));
}

#[test]
fn an_overload_that_the_fake_lacks_stays_a_stub() {
    let source = "struct Port { int read(); bool read(int pin); }; struct Fake { int read() { return 7; } };
        struct Subject { int f() { return port.read(3) ? port.read() : 0; } private: Port port; };";
    let settings = "[stubs.Port]\nfake = 'Fake'";
    assert_eq!(labels(&model(source, settings), "return(Subject"), ["return(Subject, f, 0)", "return(Subject, f, 7)"]);
    let wrong = extract(&source.replace("int read() {", "long read() {"), settings).unwrap_err();
    assert!(wrong.to_string().contains("another signature"), "{wrong}");
}

#[test]
fn the_user_can_store_to_the_variables_around_the_subject() {
    let source = "struct Bus { void reset(); int voltage; }; struct Status { int code; }; Status status; int supply;
        struct Subject { Subject(Bus* bus) : b(bus) {} int f() { return b->voltage + status.code + supply; } private: Bus* b; };";
    let settings = "fields = ['bus.voltage', 'status.code', 'GlobalNamespace.supply']
        [bounds]\nbus.voltage = 100\nstatus.code = 20\nGlobalNamespace.supply = 3";
    let trace = [
        "store(Subject, bus.voltage, 100)",
        "store(Subject, status.code, 20)",
        "store(Subject, GlobalNamespace.supply, 3)",
        "call(Subject, f, [])",
        "return(Subject, f, 123)",
    ];
    assert!(has_trace(&model(source, settings), &trace));
    let misspelt = extract(source, "fields = ['bus.voltag']").unwrap_err();
    assert!(misspelt.to_string().contains("bus.voltag"), "{misspelt}");
}

#[test]
fn a_pointer_that_a_stub_returns_is_reported_as_a_guess() {
    let source = format!("{MOTOR} Motor* find(); struct Subject {{ bool f() {{ return find() != nullptr; }} }};");
    assert!(says(&extract(&source, "").unwrap(), "`GlobalNamespace.find.return` is guessed"));
}

#[test]
fn the_stubs_in_a_vector_are_named_by_their_places() {
    let source = "#include <vector>
        struct Valve { void open(); }; struct Subject { Subject() : valves(2) {} void f(bool i) { valves[i].open(); } private: std::vector<Valve> valves; };";
    assert_eq!(labels(&model(source, ""), "call(v"), ["call(valves[0], open, [])", "call(valves[1], open, [])"]);
}
