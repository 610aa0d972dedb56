//! `model`, `inspect` and `init`, and the files that they read.

use crate::support::Folder;

const LAMP: &str = "// Une lumière.
bool powered();
class Lamp {
public:
  int set(int level) { return now = powered() && level > LIMIT ? LIMIT : 0; }
private:
  int now = 0;
};
";
const PROJECT: &str =
    "sources = [\"lamp.hpp\"]\nclass = \"Lamp\"\ndefine = [\"LIMIT=3\"]\n\n[bounds]\n\"Lamp.set.level\" = [9] # mine\n";

fn lamp() -> Folder {
    Folder::with(&[("lamp.hpp", LAMP), ("scpp.toml", PROJECT)])
}

fn aut(folder: &Folder, arguments: &[&str]) -> String {
    let ran = folder.scpp(&[&["model", "-o", "model.aut"], arguments].concat());
    assert_eq!(ran.status, 0, "{}", ran.err);
    folder.read("model.aut")
}

#[test]
fn wrong_input_is_located_has_a_hint_and_leaves_the_output_alone() {
    for (file, text, place) in [
        ("lamp.hpp", LAMP.replace("level >", "level > *)"), "lamp.hpp:5:"),
        ("lamp.hpp", LAMP.replace("{ return", "{ asm(\"nop\"); return"), "lamp.hpp:5:"),
        ("scpp.toml", PROJECT.replace("\"Lamp\"", "\"Lump\""), "scpp.toml:2:9"),
        ("scpp.toml", PROJECT.replace("define", "defines"), "scpp.toml:3:1"),
        ("scpp.toml", PROJECT.replace("lamp.hpp", "lost.hpp"), "scpp.toml:1:12"),
        ("scpp.toml", format!("version = 2\n{PROJECT}"), "scpp.toml:1:11"),
    ] {
        for output in ["old.aut", "old.mcrl2"] {
            let folder = lamp();
            folder.write(file, &text);
            folder.write(output, "old");
            let ran = folder.scpp(&["model", "-o", output]);
            assert!(ran.status == 2 && ran.err.contains(place) && ran.err.contains("help:"), "{text}\n{ran:?}");
            assert_eq!(folder.read(output), "old");
        }
    }
}

#[test]
fn flags_and_configurations_override_the_file() {
    let folder = lamp();
    folder.write("scpp.toml", format!("{PROJECT}[configurations.dim]\ndefine = ['LIMIT=1']\n"));
    assert!(aut(&folder, &[]).contains("return(Lamp, set, 3)"));
    assert!(aut(&folder, &["--configuration", "dim"]).contains("return(Lamp, set, 1)"));
    let flagged = aut(&folder, &["-DLIMIT=2", "--bound", "Lamp.set.level=-1,4..=5", "--show", "interface"]);
    assert!(flagged.contains("call(Lamp, set, [5])") && flagged.contains("set, 2)") && !flagged.contains("powered"));
}

#[test]
fn files_as_people_save_them_give_the_same_model() {
    let expected = aut(&lamp(), &[]);
    let saves: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.trim_end().into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for save in saves {
        let folder = Folder::with(&[]);
        folder.write("mes é/main.cpp", save("#include \"Sub\\LAMP.hpp\"\n"));
        folder.write("mes é/sub/lamp.hpp", save(LAMP));
        folder.write("mes é/scpp.toml", save(&format!("# é\n{}", PROJECT.replace("lamp.hpp", "main.cpp"))));
        assert_eq!(aut(&folder, &["mes é/scpp.toml"]), expected);
    }
}

#[test]
fn a_line_splice_and_a_raw_string_survive_crlf() {
    let source = "#define ADD(a) \\\n a + 1\nclass A { public: int f() { return ADD(sizeof R\"(a\nb)\"); } };";
    let folder = Folder::with(&[("a.cpp", &source.replace('\n', "\r\n"))]);
    assert!(aut(&folder, &["a.cpp", "--class", "A"]).contains("return(A, f, 5)"));
}

#[test]
fn a_project_file_that_is_ambiguous_names_the_cause() {
    for (line, cause) in [
        (r#"include = ["lib\new"]"#, "a backslash in this path is read as an escape"),
        (r#"include = ["lib\motor"]"#, "write paths with `/`"),
        ("show = “all”", "U+201C"),
        ("show\u{A0}= 'all'", "U+00A0"),
        ("version = 2\nkey_of_the_future = 1", "version 2"),
    ] {
        let folder = lamp();
        folder.write("scpp.toml", format!("{line}\n{PROJECT}"));
        let ran = folder.scpp(&["model"]);
        assert!(ran.status == 2 && ran.err.contains(cause) && ran.err.contains("scpp.toml:1:"), "{ran:?}");
    }
}

#[test]
fn init_keeps_the_bytes_of_a_file_in_a_code_page() {
    let (folder, saved) = (lamp(), [b"# \x93caf\xE9\x94 \x80\n", PROJECT.as_bytes()].concat());
    folder.write("scpp.toml", &saved);
    assert_eq!(folder.scpp(&["init"]).status, 0);
    let now = std::fs::read(folder.path("scpp.toml")).unwrap();
    assert!(now.len() > saved.len() && now.starts_with(&saved), "{}", now.escape_ascii());
}

#[test]
fn a_compilation_database_gives_include_paths_and_defines() {
    let database =
        r#"[{"directory": "..", "file": "src/main.cpp", "command": "c++ -I 'my headers' -DLIMIT=2 -c src/main.cpp"}]"#;
    let files = [
        ("my headers/lamp.hpp", LAMP),
        ("src/main.cpp", "#include <lamp.hpp>"),
        ("build/compile_commands.json", database),
    ];
    assert!(aut(&Folder::with(&files), &["src/main.cpp", "--class", "Lamp"]).contains("return(Lamp, set, 2)"));
}

#[test]
fn a_bad_method_costs_only_itself() {
    let folder = lamp();
    folder.write("lamp.hpp", LAMP.replace("private:", "  void spin() { asm(\"nop\"); }\nprivate:"));
    let report: serde_json::Value = serde_json::from_str(&folder.scpp(&["inspect", "--json"]).out).unwrap();
    let methods = report["classes"][0]["methods"].as_array().unwrap();
    let problems = |name: &str| {
        methods.iter().find(|method| method["name"] == name).unwrap()["problems"].as_array().unwrap().len()
    };
    assert_eq!((problems("set"), problems("spin")), (0, 1));
    assert_eq!(aut(&folder, &["--set", "methods = ['set']"]), aut(&lamp(), &[]));
}

#[test]
fn init_writes_down_the_guesses_and_later_keeps_what_the_user_wrote() {
    let (folder, sources) = (Folder::with(&[("lamp.hpp", LAMP)]), ["lamp.hpp", "--class", "Lamp", "-DLIMIT=3"]);
    let guessed = aut(&folder, &sources);
    assert_eq!(folder.scpp(&[&["init"], &sources[..]].concat()).status, 0);
    assert!(
        folder.read("scpp.toml").contains("\"Lamp.set.level\" = [0, 4]  # guessed"),
        "{}",
        folder.read("scpp.toml")
    );
    assert_eq!(aut(&folder, &[]), guessed);

    folder.write("scpp.toml", PROJECT);
    folder.write("lamp.hpp", LAMP.replace("level", "glow"));
    let ran = folder.scpp(&["init"]);
    assert!(ran.status == 0 && ran.out.contains("`Lamp.set.level` no longer matches"), "{ran:?}");
    assert!(folder.read("scpp.toml").starts_with(PROJECT) && folder.read("scpp.toml").contains("Lamp.set.glow"));
}

#[test]
fn a_limit_gives_a_partial_model_and_names_what_grows() {
    let folder = Folder::with(&[("a.cpp", "class A { public: int next() { return ++count; } private: int count; };")]);
    let ran = folder.scpp(&["model", "a.cpp", "--class", "A", "--max-states", "500"]);
    assert!(ran.status == 3 && ran.out.contains("partial") && ran.err.contains("count"), "{ran:?}");
    let ran = folder.scpp(&["model", "a.cpp", "--class", "A", "--set", "constraint = 'count < 2'"]);
    assert!(ran.status == 0 && ran.out.contains("5 states") && ran.out.contains("partial"), "{ran:?}");
}

#[test]
fn a_database_with_whole_paths_serves_a_source_that_is_named_from_here() {
    let folder = Folder::with(&[("src/a.cpp", "struct A { int f() { return LIMIT; } };")]);
    let entry =
        serde_json::json!({ "directory": folder.path("build"), "command": "g++ -DLIMIT=40", "file": "../src/a.cpp" });
    folder.write("build/compile_commands.json", format!("[{entry}]"));
    let ran = folder.scpp(&["model", "src/a.cpp", "--class", "A", "-o", "a.aut"]);
    assert!(ran.status == 0 && folder.read("a.aut").contains("return(A, f, 40)"), "{ran:?}");
}
