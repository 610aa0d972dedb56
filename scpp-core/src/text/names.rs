//! Unique spellings for names that need not be unique.

use std::collections::HashMap;
use std::fmt::Write;

const KEYWORDS: &str = "allocate ask blank bool call call_lambda catch choose constant convert copy difference else \
    emit enclosing f32 f64 false fault flag free halt init_lambda init_list ite jump label lambda length let math \
    null offset pointer ref_assign ref_element ref_field ref_load refuse release resize return self throw true try \
    void while zero";

/// Spells the names of one table. A repeated name gets `#2`, `#3` and so on, and an empty one is `$` and its position.
/// `bare` says that the names stand alone, where they could be taken for keywords.
pub(super) fn spell<'a>(names: impl IntoIterator<Item = &'a String>, bare: bool) -> Vec<String> {
    let mut seen = HashMap::new();
    let spell = |(position, name): (usize, &'a String)| {
        if name.is_empty() {
            return format!("${position}");
        }
        let plain = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !(bare && (KEYWORDS.split(' ').any(|keyword| keyword == name) || integer_type(name).is_some()));
        let text = if plain { name.clone() } else { quote(name.as_bytes(), '`') };
        let count = seen.entry(name).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { text } else { format!("{text}#{count}") }
    };
    names.into_iter().enumerate().map(spell).collect()
}

/// The type that a word such as `i32` or `u8` stands for.
pub(super) fn integer_type(word: &str) -> Option<crate::ir::Int> {
    let bits = word.strip_prefix(['i', 'u'])?.parse().ok().filter(|bits| (1..=64).contains(bits))?;
    Some(crate::ir::Int { bits, signed: word.starts_with('i') })
}

/// `bytes` between two `mark`s, with `\xNN` for all that is not plain ASCII.
pub(super) fn quote(bytes: &[u8], mark: char) -> String {
    let mut text = String::from(mark);
    for &byte in bytes {
        match char::from(byte) {
            c @ ' '..='~' if c != mark && c != '\\' => text.push(c),
            _ => drop(write!(text, "\\x{byte:02x}")),
        }
    }
    text.push(mark);
    text
}
