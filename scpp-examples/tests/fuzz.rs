//! Damaged C++, Java and bounds go through the whole pipeline. They give a model or an error, and never a panic.
//!
//! Each test tries a few inputs, or goes on for `SCPP_FUZZ_SECONDS`. Inputs that fail are left in `target/tmp`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
use scpp_core::source::{Disk, Loader, Memory};
use scpp_core::{Error, FrontEnd, Project};
use scpp_cpp::Cpp;
use scpp_java::Java;
use scpp_lts::Options;

use crate::support::entries;

const CPP_PIECES: &str = "( ) [ ] { } < > >> :: ; , ... # ## \\\n \" ' /* R\"( = * & && ~ ? : é template operator decltype \
    class enum union new delete sizeof requires try case auto void const static virtual this return goto throw typename \
    using friend constexpr nullptr __VA_OPT__( \n#if\t \n#else\n \n#endif\n \n#include \n#define\tM(a,...) \n#define\tint \
    M( 0 -1 0x 1e .5 64 4294967296 9223372036854775807 ({ [[ _Pragma( defined []{} \"\"";
const JAVA_PIECES: &str = "( ) [ ] { } < > :: -> ; , ... \" ' = ? : é class enum record interface extends new try \
    finally case yield var void static final this super return throw null instanceof 0 -1 0x 1e .5 64 4294967296L \"\"";
const BOUND_PIECES: &str = "[ ] { } , = ..= .. step \" ' size of category null unknown true 0 -1 0x 1e400 nan inf 0.1 -0.0 \
    255 4294967296 -9223372036854775808 170141183460469231731687303715884105727 é \\ [] {} ''";

/// Removes, copies, swaps and inserts words and signs.
fn damage(rng: &mut Rng, text: &str, pieces: &str) -> String {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let tokens = text.as_bytes().chunk_by(|a, b| is_word(a) && is_word(b) || *b == b' ');
    let mut tokens: Vec<String> = tokens.map(|token| String::from_utf8_lossy(token).into()).collect();
    let pieces: Vec<&str> = pieces.split(' ').collect();
    for _ in 0..rng.usize(1..4) {
        let (at, from) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
        let is_alike = |token: &&String| is_word(&token.as_bytes()[0]) == is_word(&tokens[at].as_bytes()[0]);
        tokens[at] = match rng.u8(..10) {
            0 => " ".into(),
            1 => tokens[from..].iter().take(rng.usize(1..12)).chain([&tokens[at]]).cloned().collect(),
            2 => format!("{} {}", pieces[rng.usize(..pieces.len())], tokens[at]),
            3 | 4 => format!("{} ", pieces[rng.usize(..pieces.len())]),
            _ => tokens[from..].iter().find(is_alike).unwrap_or(&tokens[from]).clone(),
        };
    }
    tokens.concat()
}

/// Whether there is a model. It panics on a fault of ours.
fn run(project: Result<Project, Error>, front_end: &dyn FrontEnd) -> bool {
    let model = project.and_then(|project| {
        let system = project.extract(front_end)?;
        let _ = scpp_mcrl2::render(&system);
        scpp_lts::explore(
            &system,
            &Options::default().with_max_states(50).with_max_hidden_steps(20_000).with_threads(1),
        )
    });
    model.inspect_err(|error| assert!(error.diagnostics().iter().all(|it| it.code != "internal"), "{error}")).is_ok()
}

#[expect(clippy::print_stdout, reason = "a long run says how much it tried")]
fn fuzz<T>(name: &str, rounds: usize, make: impl Fn(&mut Rng) -> (String, T), accepts: impl Fn(&str, T) -> bool) {
    let seconds = std::env::var("SCPP_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (end, rng) = (Instant::now() + Duration::from_secs(seconds), &mut Rng::with_seed(seconds));
    let (mut tried, mut accepted, mut failed) = (0, 0, Vec::new());
    while tried < rounds || Instant::now() < end {
        let (input, context) = make(rng);
        // It is saved first, in case the process does not survive it.
        let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{seconds}-{}-{name}", failed.len()));
        std::fs::write(&saved, &input).unwrap();
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| accepts(&input, context))) {
            Ok(has_model) => accepted += usize::from(has_model),
            Err(_) => failed.push(saved),
        }
        tried += 1;
    }
    println!("{name}: {tried} inputs, {accepted} with a model");
    assert!(failed.is_empty(), "{failed:#?}");
}

/// The disk, with one file changed.
#[derive(Debug)]
struct Changed(PathBuf, String);

impl Loader for Changed {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        if path == self.0 { Ok(self.1.clone().into()) } else { Disk.read(path) }
    }
}

fn fuzz_cases(name: &str, groups: &[&str], pieces: &str, front_end: &dyn FrontEnd) {
    let folders = groups.iter().flat_map(|group| entries(group));
    let projects: Vec<Project> = folders.map(|folder| Project::load(folder.join("scpp.toml")).unwrap()).collect();
    let make = |rng: &mut Rng| {
        let project = &projects[rng.usize(..projects.len())];
        let file = project.sources().next().unwrap();
        (damage(rng, &std::fs::read_to_string(file).unwrap(), pieces), (project, file))
    };
    fuzz(name, 12, make, |text, (project, file)| {
        run(Ok(project.clone().with_loader(Changed(file.into(), text.into()))), front_end)
    });
}

#[test]
fn damaged_cpp() {
    fuzz_cases(
        "source.cpp",
        &["cases/language", "cases/faults", "cases/paper", "cases/time"],
        CPP_PIECES,
        &Cpp::default(),
    );
}

#[test]
fn damaged_jvm_classes() {
    fuzz_cases("source.java", &["cases/java/language", "cases/java/paper"], JAVA_PIECES, &Java::default());
}

/// Types, each with a bound that fits it.
const BOUNDS: [(&str, &str); 12] = [
    ("int", r#"[1, "0..=100 step 25", "0x10"]"#),
    ("unsigned long", r#""5..=7""#),
    ("signed char", "-1, 2..=3, a"),
    ("double", r#"[0.5, "0.0..=1.0 step 0.25"]"#),
    ("float", "0.1..=0.3 step 0.1"),
    ("Mode", r#"["Auto", "Manual"]"#),
    ("const char*", r#"["", "go", "null"]"#),
    ("const int (&", r#"{ size = 2, of = [1, 2] }"#),
    ("const int*", r#"{ size = "0..=2", of = "1..=2" }"#),
    ("Point", r#"{ x = [0, 1], on = [true] }"#),
    ("Point&", r#"[{ x = 0, on = true }, [1, false]]"#),
    ("Motor*", r#"["left", "right", "null"]"#),
];

fn run_bound(ty: &str, bound: &str) -> bool {
    let parameter = if ty.ends_with("(&") { format!("{ty} p)[2]") } else { format!("{ty} p") };
    let source = format!(
        "enum Mode {{ Auto, Manual }}; struct Point {{ int x; bool on; }}; struct Motor {{ virtual void go() = 0; }};
        class A {{ public: void f({parameter}) {{}} }};"
    );
    let project = Project::new().with_loader(Memory::default().with("a.cpp", source)).with_source("a.cpp");
    run(project.with_class("A").with_bound("A.f.p", bound), &Cpp::default())
}

#[test]
fn damaged_bounds() {
    assert_eq!(BOUNDS.iter().find(|(ty, bound)| !run_bound(ty, bound)), None);
    let make = |rng: &mut Rng| {
        let (ty, bound) = BOUNDS[rng.usize(..BOUNDS.len())];
        let ty = if rng.u8(..4) == 0 { BOUNDS[rng.usize(..BOUNDS.len())].0 } else { ty };
        (format!("{ty}\n{}", damage(rng, bound, BOUND_PIECES)), ())
    };
    fuzz("bound.txt", 40, make, |text, ()| text.split_once('\n').is_some_and(|(ty, bound)| run_bound(ty, bound)));
}
