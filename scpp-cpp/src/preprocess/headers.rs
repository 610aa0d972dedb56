//! The built-in headers.
//!
//! The comment that opens a header may have lines that list its other names (`// also:`), the names in `std` that
//! bring it in (`// std:`), and the global names that do so when some header is missing (`// global:`).

use std::collections::HashMap;
use std::sync::LazyLock;

use scpp_core::source::{File, Sources, Span};
use ustr::{Ustr, UstrMap};

/// What every source starts with.
pub(super) const PRELUDE: &str = include_str!("../../include/bits/prelude.h");
pub(super) const LAYOUT: &str = include_str!("../../include/bits/layout.h");

pub(crate) struct Header {
    pub name: &'static str,
    pub text: &'static str,
}

impl Header {
    /// Whether it models only a part of what a board or framework brings.
    pub(super) fn is_partial(&self) -> bool {
        matches!(self.name, "Arduino.h" | "WString.h" | "FreeRTOS.h" | "pthread.h")
    }

    fn listed(&self, key: &'static str) -> impl Iterator<Item = &'static str> {
        let comment = self.text.lines().map_while(|line| line.strip_prefix("// "));
        comment.filter_map(move |line| line.strip_prefix(key)).flat_map(str::split_whitespace)
    }
}

macro_rules! headers {
    ($($name:literal)*) => {
        &[$(Header { name: $name, text: include_str!(concat!("../../include/", $name)) }),*]
    };
}

pub(super) static ALL: &[Header] = headers! {
    "Arduino.h" "FreeRTOS.h" "WString.h" "algorithm" "any" "array" "atomic" "bit" "bits/adaptor.h" "bits/base.h" "bits/boost.h"
    "bits/bytes.h" "bits/hashed.h" "bits/heap.h" "bits/iterator.h" "bits/keyed.h" "bits/numerals.h" "bits/qt.h"
    "bits/ring.h" "bits/sorting.h" "bitset" "cassert" "cctype" "cerrno" "cfloat" "chrono" "cmath" "compare" "concepts"
    "cstdarg" "cstddef" "cstdint" "cstdio" "cstdlib" "cstring" "ctime" "deque" "exception" "format" "functional"
    "iomanip" "iostream" "iterator" "limits" "list" "map" "math.h" "memory" "mutex" "numeric" "optional"
    "pthread.h" "queue" "ratio" "scpp.hpp" "set" "span" "sstream" "stack" "stdexcept" "string" "string_view" "system_error"
    "thread" "tuple" "type_traits" "typeinfo" "unordered_map" "unordered_set" "utility" "variant" "vector"
};

/// The header that `#include <name>` means.
pub(crate) fn named(name: &str) -> Option<&'static Header> {
    static NAMES: LazyLock<HashMap<&str, &Header>> = LazyLock::new(|| {
        ALL.iter()
            .flat_map(|header| header.listed("also:").chain([header.name]).map(move |name| (name, header)))
            .collect()
    });
    NAMES.get(name).copied()
}

/// The header with the keywords of the framework that the missing header `name` belongs to.
pub(super) fn standing_in_for(name: &str) -> Option<&'static Header> {
    let is_qt = matches!(name.as_bytes(), [b'Q', b'A'..=b'Z' | b't', ..]) && !name.contains('.');
    named("bits/qt.h").filter(|_| is_qt).or_else(|| named("bits/boost.h").filter(|_| name.starts_with("boost/")))
}

/// The header that declares `name`, and whether it does so outside `std` too.
pub(super) fn providing(name: Ustr) -> Option<(&'static Header, bool)> {
    static NAMES: LazyLock<UstrMap<(&Header, bool)>> = LazyLock::new(|| {
        let listed = |key, is_global| {
            ALL.iter().flat_map(move |header| header.listed(key).map(move |name| (name.into(), (header, is_global))))
        };
        listed("global:", true).chain(listed("std:", false)).collect()
    });
    NAMES.get(&name).copied()
}

/// The built-in headers that no compiler brings along.
pub(crate) const OF_BOARDS: [&str; 5] = ["Arduino.h", "FreeRTOS.h", "WString.h", "bits/qt.h", "scpp.hpp"];

pub(crate) fn built_in_name(file: &File) -> Option<&str> {
    file.path().to_str().filter(|_| file.is_built_in())?.strip_prefix('<')?.strip_suffix('>')
}

/// Whether something is declared in a built-in header of which the tests bring a copy.
pub(crate) fn is_of_board(sources: &Sources, span: Span) -> bool {
    sources.get(span.file).and_then(built_in_name).is_some_and(|name| OF_BOARDS.contains(&name))
}
