//! Headers for a compiler, in place of those that the model has gone without.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use scpp_core::Diagnostic;
use scpp_core::source::Sources;

use crate::preprocess::headers::{self, OF_BOARDS, built_in_name};

/// What the headers of boards say that only scpp understands, and the same for a compiler.
const DIALECT: [(&str, &str); 9] = [
    ("class [[scpp::transparent]]", "struct"),
    (" [[scpp::transparent]]", ""),
    (" [[scpp::object]]", ""),
    ("__is_integral(T)", "std::is_integral_v<T>"),
    ("std::__put_", "scpp_test::put_"),
    ("strlcpy(", "scpp_test::copy_text("),
    ("__scpp_", "scpp_test::"),
    ("(nullptr_t)", "(decltype(nullptr))"),
    (
        "constexpr TickType_t configTICK_RATE_HZ = 1000;",
        "#ifndef configTICK_RATE_HZ\n#define configTICK_RATE_HZ 1000\n#endif",
    ),
];

/// The stand-ins for the headers of some sources.
#[derive(Debug, Default)]
pub(super) struct StandIns {
    /// The texts, by name.
    pub files: BTreeMap<String, String>,
    /// The lines that bring in what a missing header is taken to.
    pub prelude: Vec<String>,
}

impl StandIns {
    pub(super) fn new(sources: &Sources, diagnostics: &[Diagnostic]) -> Self {
        let mut all: StandIns = StandIns::default();
        let missing = diagnostics.iter().filter(|note| note.code == "missing-header");
        for name in missing.filter_map(|note| note.message.split('`').nth(1)) {
            if Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
                all.files
                    .insert(name.into(), "// This header was not found. `tests.cpp` declares what is needed.\n".into());
            }
        }
        let is_partial: bool = !all.files.is_empty();
        let names: Vec<&str> = sources.iter().filter_map(|(_, file)| built_in_name(file)).collect();
        let (of_boards, standard): (Vec<&str>, Vec<&str>) = names.iter().partition(|name| OF_BOARDS.contains(name));
        let is_header = |name: &&str| is_partial && !name.starts_with("bits/") && headers::named(name).is_some();
        let include = |name: &str| format!("#if __has_include(<{name}>)\n#include <{name}>\n#endif");
        all.prelude.extend(standard.into_iter().filter(is_header).map(include));
        if sources.iter().any(|(_, file)| file.path().ends_with("FreeRTOSConfig.h")) {
            all.prelude.push(include("FreeRTOSConfig.h"));
        }
        for header in of_boards.into_iter().filter_map(headers::named) {
            all.files.insert(header.name.into(), for_compiler(header.text));
            all.prelude.push(format!("#include \"include/{}\"", header.name));
        }
        all
    }
}

/// The text of a built-in header. A function that it says to ignore gets a body.
fn for_compiler(text: &str) -> String {
    let line = |line: &str| match line.split_once("[[scpp::ignore]] ") {
        Some((indent, rest)) => {
            let body: &str = if rest.starts_with("void") { "{}" } else { "{ return {}; }" };
            format!("{indent}inline {} {body}\n", rest.trim_end_matches(';'))
        }
        None => line.replace("#include <WString.h>", "#include \"WString.h\"") + "\n",
    };
    let text: String = text.lines().map(line).collect();
    DIALECT.iter().fold(format!("#pragma once\n{text}"), |text, (from, to)| text.replace(from, to))
}
