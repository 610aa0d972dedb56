//! `scpp tests`. That its programs build, pass and fail is tested in `scpp-examples`.

use crate::support::Folder;

const PROJECT: &str = "sources = ['src/a.cpp']\nclass = 'A'\nbounds.A.share.by = [0, 2]";

fn divider() -> Folder {
    let source = "class A { int n = 0; public: int share(int by) { return n = (n + 4 / by) % 6; } };";
    Folder::with(&[("src/a.cpp", source), ("scpp.toml", PROJECT)])
}

#[test]
fn tests_include_the_sources_where_they_are_and_say_what_they_cannot_check() {
    let folder = divider();
    let ran = folder.scpp(&["tests", "-o", "build/replay", "--json"]);
    let summary: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!((ran.status, &summary["transitions"], &summary["undefined"]), (0, &10.into(), &1.into()), "{ran:?}");
    assert!(folder.read("build/replay/tests.cpp").contains("#include \"../../src/a.cpp\""));
    assert!(folder.read("build/replay/runs.cpp").contains("call(A, share, [2])\nreturn(A, share, 2)\n"));

    let again = folder.scpp(&["tests", "-o", "build/replay", "--framework", "googletest"]);
    assert!(again.status == 0 && again.out.contains("undefined behaviour"), "{again:?}");
    assert!(folder.read("build/replay/Makefile").contains("-lgtest"));
}

#[test]
fn tests_of_a_model_that_a_limit_cuts_short_say_so() {
    let ran = divider().scpp(&["tests", "-o", "replay", "--max-depth", "1"]);
    assert!(ran.status == 3 && ran.out.contains("the model is partial"), "{ran:?}");
}

#[test]
fn tests_replace_none_of_the_users_files() {
    let folder = divider();
    folder.write("src/Makefile", "mine");
    for taken in ["src", "scpp.toml"] {
        let ran = folder.scpp(&["tests", "-o", taken]);
        assert!(ran.status == 2 && ran.err.contains("name a new folder"), "{ran:?}");
    }
    assert_eq!((folder.read("src/Makefile"), folder.read("scpp.toml")), ("mine".into(), PROJECT.into()));
    assert_eq!(folder.scpp(&["tests", "-o", "replay", "--class", "B"]).status, 2);
    assert!(!folder.path("replay").exists());
}

#[test]
fn tests_are_only_for_cpp() {
    let ran = Folder::with(&[("A.java", "class A {}")]).scpp(&["tests", "A.java", "--class", "A", "-o", "replay"]);
    assert!(ran.status == 2 && ran.err.contains("only for C++"), "{ran:?}");
}
