//! Habits of real classes, each in a few lines, and the project files that are kept for public ones.

use scpp_core::Project;
use scpp_lts::Options;

use crate::support::{entries, extract, has_trace, labels, model, says};

/// The arguments with which the user calls `f`.
fn guesses(source: &str) -> Vec<String> {
    let calls = labels(&model(source, ""), "call(Subject, f, [");
    calls.iter().map(|call| call["call(Subject, f, [".len()..call.len() - 2].to_string()).collect()
}

/// The model of partial code.
fn partial(source: &str) -> scpp_lts::Lts {
    model(&format!("#include \"missing.h\"\n{source}"), "")
}

#[test]
fn a_guess_follows_arithmetic_to_the_comparison() {
    assert_eq!(
        guesses("struct Subject { bool f(int echo) { int cm = echo / 29 / 2; return cm < 200; } };"),
        ["0", "11600"]
    );
    assert_eq!(guesses("struct Subject { bool f(int raw) { return 3 * raw - 10 > 50; } };"), ["0", "21"]);
    assert_eq!(guesses("struct Subject { bool f(double raw) { return raw * 0.5 + 1 >= 4; } };"), ["0.0", "6.0"]);
    assert_eq!(guesses("struct Subject { bool f(int code) { return code >> 4 == 3; } };"), ["0", "48"]);
}

#[test]
fn a_string_is_guessed_from_the_literals_that_it_meets() {
    let source = r#"#include <cstring>
        #include <string>
        struct Subject {
          int f(std::string word) { return word == "on" ? 1 : !strcmp(word.c_str(), "off") ? 2 : 0; }
          bool g(const std::string& other) { return other == "apart"; }
        };"#;
    assert_eq!(guesses(source), ["''", "'a'", "'off'", "'on'"]);
}

#[test]
fn a_duration_takes_its_default() {
    let source = "#include <chrono>\nstruct Subject { Subject(std::chrono::seconds wait = std::chrono::minutes(2)) : wait(wait) {}
        long f() { return wait.count(); } private: std::chrono::seconds wait; };";
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, 120)"]);
}

#[test]
fn data_with_a_virtual_destructor_is_a_value_that_keeps_its_type() {
    let source = "struct Event { virtual ~Event() {} }; struct Turn : Event { int angle; };
        struct Subject { int f(Turn* turn) { Event* event = turn; int angle = dynamic_cast<Turn*>(event)->angle; delete event; return angle; } };";
    let model = model(source, "bounds.Subject.f.turn.angle = [7]");
    assert_eq!(labels(&model, "call"), ["call(Subject, f, [{7}])"]);
    assert!(labels(&model, "return(Subject, f, 7").len() == 1 && labels(&model, "fault").is_empty());
}

#[test]
fn writing_a_part_of_a_union_member_makes_it_active() {
    let source = "union Head { long size; unsigned char raw[2]; struct { char low, high; } pair; };
        struct Subject { int f() { Head head; head.size = 1; head.raw[1] = 5; int five = head.raw[1]; head.pair.low = 2; return five * head.pair.low; } };";
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, 10)"]);
}

#[test]
fn null_behind_a_reference_is_an_empty_value() {
    let source = "#include <memory>\n#include <optional>\nstruct Disk { virtual void flush() = 0; };
        struct Subject { bool f(const std::optional<int>& limit, std::shared_ptr<Disk> disk) { return limit || disk; } };";
    let model = model(source, "bounds.Subject.f = { limit = ['null'], disk = ['null'] }");
    assert!(has_trace(&model, &["call(Subject, f, [null, null])", "return(Subject, f, false)"]));
}

#[test]
fn a_whole_value_may_leave_fields_out() {
    let source =
        "struct Limits { int low, high; bool strict; float row[2]; }; struct Subject { void f(Limits limits) {} };";
    let model = model(source, "bounds.Subject.f.limits = [{ high = 3 }]");
    assert_eq!(labels(&model, "call"), ["call(Subject, f, [{0, 3, false, [0.0, 0.0]}])"]);
    let error = extract(source, "bounds.Subject.f.limits = [{ hihg = 3 }]").unwrap_err();
    assert!(error.to_string().contains("hihg"), "{error}");
}

#[test]
fn methods_can_be_left_out_and_a_field_only_loaded() {
    let source =
        "struct Subject { void on() { level = 1; } int getA() { return 1; } int getB() { return 2; } int level; };";
    let some = model(source, "methods = ['!get*']\nbounds.Subject.level = []");
    assert_eq!(labels(&some, "call"), ["call(Subject, on, [])"]);
    assert_eq!(labels(&some, "load"), ["load(Subject, level, 0)", "load(Subject, level, 1)"]);
    assert!(labels(&some, "store").is_empty());
    assert_eq!(labels(&model(source, "methods = ['get*', '!getA']"), "call"), ["call(Subject, getB, [])"]);
    assert!(extract(source, "methods = ['!gteA']").is_err());
}

#[test]
fn an_explosion_names_the_getter_that_causes_it() {
    let source =
        "struct Subject { void hit() { ++hits; } unsigned count() { return hits; } private: unsigned hits = 0; };";
    let exploration =
        scpp_lts::explore(&extract(source, "").unwrap(), &Options::default().with_max_states(500)).unwrap();
    assert!(
        exploration
            .diagnostics()
            .iter()
            .filter_map(|note| note.help.as_ref())
            .any(|help| help.contains(r#"methods = ["!count"]"#))
    );
    assert_eq!(model(source, "methods = ['!count']").state_count(), 2);
}

#[test]
fn a_stubbed_assignment_gives_its_own_object() {
    let source = "class Date { int day; public: Date& operator=(const Date&); };
        struct Subject { bool f() { return &(second = first) == &second; } private: Date first, second; };";
    assert_eq!(labels(&model(source, ""), "return(Subject"), ["return(Subject, f, true)"]);
}

#[test]
fn an_object_that_a_stub_returns_has_its_public_fields_bounded() {
    let source = "struct Plan { int floor; Plan next() const; };
        struct Subject { bool f() { return plan.next().floor == 4; } private: Plan plan; };";
    assert_eq!(labels(&model(source, ""), "return(Subject"), ["return(Subject, f, false)", "return(Subject, f, true)"]);
}

#[test]
fn what_no_code_names_takes_no_room() {
    let source = "struct Link { virtual void send() = 0; }; class Net { Link* table[200]; char pool[50000]; public: Link* first(); };
        struct Subject { Subject(Net& net) : net(net) {} void f() { net.first()->send(); } private: Net& net; };";
    let system = extract(source, "").unwrap();
    let text = system.program.to_string();
    assert!(!text.contains("50000") && !text.contains("table[1]"), "{text}");
    assert!(system.watches.iter().all(|watch| !watch.name.starts_with("net.")));
}

#[test]
fn a_time_in_a_string_is_not_merged() {
    let class = |text| {
        format!("#include <string>\nunsigned long millis(); struct Subject {{ bool f() {{ last = {text}; return millis() - start > 5; }}
            private: std::string last; unsigned long start = 0; }};")
    };
    assert!(says(&extract(&class("std::string(1, char(millis()))"), "").unwrap(), "the clock runs free"));
    assert!(says(&extract(&class("std::to_string(millis())"), "").unwrap(), "the clock runs free"));
    assert!(!says(&extract(&class("std::to_string(7) + \" ms\""), "").unwrap(), "the clock runs free"));
}

#[test]
fn an_assignment_to_an_element_of_an_unknown_type_is_a_stub() {
    let model = partial(
        "struct Subject { bool f() { doc[\"on\"] = 3; doc[\"in\"][\"deep\"] = 4; return doc[\"on\"] == 5; } private: Json doc; };",
    );
    let calls = labels(&model, "call(").join(" ");
    assert!(calls.contains("['on', 3])") && calls.contains("['deep', 4])"), "{calls}");
    assert_eq!(labels(&model, "return(Subject").len(), 2);
}

#[test]
fn an_unknown_function_may_give_what_each_use_wants() {
    let model = partial(
        "struct Subject { bool f() { int port = setting(1); const char* host = setting(2); return port == 80 && *host; } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, false)", "return(Subject, f, true)"]);
}

#[test]
fn an_unknown_type_that_stands_for_another_is_that_type() {
    let source = "#include \"missing.h\"\nvoid open(dir_t* dir); void send(Document& document); struct Bus { int id() { return 9; } };
        struct Subject { int f() { dir handle; open(&handle); BigDocument data; send(data); static auto bus = connect(); Bus& own = bus; return own.id(); } };";
    let system = extract(source, "").unwrap();
    assert!(
        says(&system, "`BigDocument` is taken to be `Document`")
            || says(&system, "`Document` is taken to be `BigDocument`")
    );
    assert_eq!(labels(&crate::support::explore(&system), "return(Subject"), ["return(Subject, f, 9)"]);
}

#[test]
fn an_unknown_template_that_is_used_as_a_pointer_points_to_its_argument() {
    let model = partial("struct Part { int get() { return 4; } };
        struct Subject { Subject(Ref<Part> part) : part(part) {} int f() { return part->get(); } private: Ref<Part> part; };");
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, 4)"]);
}

#[test]
fn an_unknown_struct_takes_nested_designators() {
    let model =
        partial("struct Subject { int f() { Uuid id{.head{.kind = 2}, .tail = 3}; return id.head.kind * id.tail; } };");
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, 6)"]);
}

#[test]
fn boost_without_its_headers_is_the_standard_library() {
    let source = "#include <boost/scoped_ptr.hpp>\nstruct Subject : boost::noncopyable { int f() { boost::mutex::scoped_lock lock(mutex);
        held.reset(new int(6)); return *held; } private: boost::mutex mutex; boost::scoped_ptr<int> held; };";
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, 6)"]);
}

#[test]
fn the_file_system_is_a_stub() {
    let model = partial(
        "#include <filesystem>\nnamespace fs = std::filesystem; struct Subject { bool f() { return fs::exists(\"/a\"); } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, false)", "return(Subject, f, true)"]);
}

#[test]
fn the_kept_project_files_are_short_and_say_what_they_are_for() {
    for path in entries("real").into_iter().filter(|path| path.extension().is_some_and(|ending| ending == "toml")) {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines: Vec<_> = text.lines().collect();
        assert!(
            lines.len() <= 30 && lines[0].starts_with("# https://") && lines[1].starts_with("# commit "),
            "{path:?}"
        );
        Project::load(&path).unwrap();
    }
}

#[test]
fn a_stub_makes_a_new_object_for_each_unique_pointer_that_it_returns() {
    let source = "#include <memory>\nstruct Job { void run(); }; std::unique_ptr<Job> next(); struct Subject { void f() { next()->run(); } };";
    let model = model(source, "");
    assert!(labels(&model, "fault").is_empty() && labels(&model, "return(Subject").len() == 1);
}

#[test]
fn a_time_behind_a_smart_pointer_behaves_like_one_in_a_field() {
    let class = |members: &str, start: &str, stamp: &str| {
        format!("#include <memory>\n#include <optional>\nunsigned millis(); struct Session {{ unsigned since = millis(); }};
            struct Subject {{ void open() {{ {start}; }} bool old() {{ return on && millis() - {stamp} >= 30; }} private: bool on; {members}; }};")
    };
    let settings = "clock.steps = [10]";
    let plain = model(&class("Session one", "on = true, one = Session()", "one.since"), settings);
    for source in [
        class("std::unique_ptr<Session> one", "on = true, one.reset(new Session)", "one->since"),
        class("std::shared_ptr<Session> one, two", "on = true, one = two = std::make_shared<Session>()", "two->since"),
        class(
            "std::optional<std::unique_ptr<Session>> one",
            "on = true, one = std::make_unique<Session>()",
            "(*one)->since",
        ),
    ] {
        let other = model(&source, settings);
        assert!(other.included_in(&plain).holds() && plain.included_in(&other).holds(), "{source}");
    }
}

#[test]
fn a_time_in_a_linked_structure_is_not_merged() {
    let source = "#include <memory>\nunsigned millis(); struct Link { unsigned since = millis(); std::unique_ptr<Link> next; };
        struct Subject { void f() { auto link = std::make_unique<Link>(); link->next = std::move(first); first = std::move(link); }
        bool old() { return millis() - first->next->since > 5; } private: std::unique_ptr<Link> first; };";
    assert!(says(&extract(source, "").unwrap(), "the clock runs free"));
}

#[test]
fn the_constructor_of_an_unknown_base_goes_by_its_own_name() {
    let model = partial("struct Subject : machine::Context { Subject() : Context(1) {} int f() { return 3; } };");
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, 3)"]);
}

#[test]
fn what_only_the_library_calls_is_inferred_too() {
    let model = partial(
        "#include <memory>\nstruct Part { Part() { count = 2; count += 3; } Count count; };
        struct Subject { int f() { return std::make_shared<Part>()->count; } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, 5)"]);
}

#[test]
fn a_subject_whose_header_is_missing_is_not_made_up() {
    let error = extract("#include \"subject.h\"\nint Subject::f() { return ++count; }", "").unwrap_err();
    assert!(error.to_string().contains("but not the class"), "{error}");
}

#[test]
fn each_field_of_a_large_struct_gets_to_differ() {
    let codes: Vec<_> = (0..20).map(|code| format!("E{code}")).collect();
    let source = format!(
        "enum Code {{ {} }}; struct Error {{ Code code; bool fatal; }}; struct Subject {{ bool f(Error e) {{ return e.fatal; }} }};",
        codes.join(", ")
    );
    assert_eq!(labels(&model(&source, ""), "return").len(), 2);
}

#[test]
fn an_algorithm_may_compare_objects_of_an_unknown_class() {
    let model = partial(
        "#include <algorithm>\nstruct Subject { bool f() { return std::max(Span(1), end - Moment::zero()).empty(); } private: Moment end; };",
    );
    assert_eq!(labels(&model, "return(Subject").len(), 2);
}

#[test]
fn an_unknown_class_may_be_made_from_the_result_of_a_stub() {
    let model = partial(
        "struct Subject { bool f() { Text text = name(1); File file(name(2)); return file.open() && text.empty(); } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, false)", "return(Subject, f, true)"]);
}

#[test]
fn an_unknown_class_may_be_made_from_a_duration() {
    let model = partial(
        "#include <chrono>
        struct Subject { bool f() { return g(std::chrono::seconds(1)); } private: bool g(const Span& s) { return s.ok(); } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, false)", "return(Subject, f, true)"]);
}

#[test]
fn arduino_makes_a_word_of_two_bytes() {
    let source = "#include <Arduino.h>\nstruct Subject { word f() { return word(1, 2) + word(3); } };";
    assert_eq!(labels(&model(source, ""), "return(Subject"), ["return(Subject, f, 261)"]);
}

#[test]
fn an_unknown_function_writes_a_local_that_has_no_value() {
    let model = partial(
        "struct Subject { bool f() { int level, known; known = 3; measure(level, known); return level > 5 && known == 3; } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, false)", "return(Subject, f, true)"]);
    assert!(labels(&model, "fault").is_empty());
}

#[test]
fn an_unknown_name_in_capitals_that_is_assigned_is_a_variable() {
    for source in [
        "int f() { PORT = 1; PORT |= 4; return PORT; }",
        "int g() { return PORT & 0; } int f() { PORT = 5; return PORT; }",
    ] {
        assert_eq!(
            labels(&partial(&format!("struct Subject {{ {source} }};")), "return(Subject, f"),
            ["return(Subject, f, 5)"]
        );
    }
}

#[test]
fn a_loop_over_an_unknown_container_asks_for_its_size() {
    let model = partial(
        "struct Subject { bool f() { for (auto& item : items) if (item.level() > 7) return true; return false; } private: List<Item> items; };",
    );
    assert_eq!(labels(&model, "return(Subject").len(), 2);
    assert_eq!(labels(&model, "call(items, size"), ["call(items, size, [])"]);
}

#[test]
fn an_unknown_struct_can_be_cleared_by_its_size() {
    let model = partial(
        "#include <cstring>\nstruct Subject { int f() { packet_t p; p.id = 4; memset(&p, 0, sizeof p); return p.id; } };",
    );
    assert_eq!(labels(&model, "return"), ["return(Subject, f, 0)"]);
}

#[test]
fn a_subject_that_shares_itself_has_an_owner() {
    let source = "#include <memory>\nstruct Subject : std::enable_shared_from_this<Subject> { long f() { return shared_from_this().use_count(); } };";
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, 2)"]);
}

#[test]
fn the_posix_clocks_tell_the_time() {
    let source = "#include <sys/time.h>\nstruct Subject { bool f() { timeval now; gettimeofday(&now, nullptr); return now.tv_sec >= 2; } };";
    let model = model(source, "clock.steps = [1000]");
    assert!(has_trace(
        &model,
        &[
            "tick(1000)",
            "call(Subject, f, [])",
            "return(Subject, f, false)",
            "tick(1000)",
            "call(Subject, f, [])",
            "return(Subject, f, true)"
        ]
    ));
}

#[test]
fn a_shared_pointer_that_is_passed_by_value_names_the_same_object_each_time() {
    let source = "#include <memory>\nstruct Node { virtual void ping() = 0; };
        struct Subject { bool f(std::shared_ptr<Node> node) { bool known = !last || last == node; last = node; return known; } private: std::shared_ptr<Node> last; };";
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, true)"]);
}

#[test]
fn an_unknown_function_writes_the_byte_whose_address_it_gets() {
    let model = partial(
        "enum class Message : unsigned char { Wake, Sleep }; struct Subject { Message f() { Message message; receive(&message); return message; } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, Sleep)", "return(Subject, f, Wake)"]);
}

#[test]
fn an_enumerator_may_be_an_unknown_constant() {
    let model = partial(
        "enum Level { Fine = Status::OK, Bad = Status::ERROR }; struct Subject { bool f(Level level) { return level == Bad; } };",
    );
    assert!(has_trace(
        &model,
        &[
            "call(Subject, f, [Fine])",
            "return(Subject, f, false)",
            "call(Subject, f, [Bad])",
            "return(Subject, f, true)"
        ]
    ));
}

#[test]
fn a_number_fits_a_known_overload_better_than_an_unknown_enum() {
    let model = partial(
        "struct Subject { int f() { return pick(0); } private: int pick(long) { return 1; } int pick(Span s) { return s == Forever(); } };",
    );
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, 1)"]);
}

#[test]
fn a_class_that_is_only_declared_elsewhere_leaves_the_name_clear() {
    let source = "namespace old { class Subject; } namespace now { struct Subject { int f() { return 1; } }; }";
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, 1)"]);
}

#[test]
fn an_integer_is_printed_with_its_precision() {
    let source = r#"#include <cstdio>
        #include <string>
        struct Subject { std::string f() { char text[20]; snprintf(text, 20, "%.2x/%06.3d/%.0d.", 10, -7, 0); return text; } };"#;
    assert_eq!(labels(&model(source, ""), "return"), ["return(Subject, f, '0a/  -007/.')"]);
}

#[test]
fn the_unknown_operands_of_min_and_max_take_the_type_of_the_others() {
    let model = partial(
        "#include <algorithm>\nstruct Subject { unsigned f() { return std::min(7u, std::max(level(), 2u)) + std::min(0u, LIMIT); } };",
    );
    assert_eq!(labels(&model, "return(Subject")[0], "return(Subject, f, 2)");
}

#[test]
fn an_unknown_function_gives_what_it_is_bound_or_assigned_to() {
    let model = partial("#include <memory>\n#include <vector>\nstruct Subject { Subject() : conf(load()) {}
        int f() { auto& registry = Registry::instance(); row = list(); auto [low, high] = range(); return conf && registry.full() && low > 3 && high < 0 && row.empty(); }
        private: std::shared_ptr<Conf> conf; std::vector<int> row; };");
    assert_eq!(labels(&model, "return(Subject"), ["return(Subject, f, 0)", "return(Subject, f, 1)"]);
}
