//! Identifiers.
//!
//! A name in a label is spelt the same in every specification, so it goes first: whatever else has that name gets a
//! prime. All other identifiers come from one [`Allocator`], since a variable may not be named like any function.

use std::collections::HashSet;
use std::fmt::Write;

use scpp_core::ir::Fault;

use crate::runtime;
use crate::token::{Token, tokens};

/// mCRL2's keywords and built-in names, and the constructors that labels hold.
const RESERVED: &str = "\
    act allow block comm condeq condsm cons delay delta dist div end eqinf eqn eqninf exists false forall form glob \
    hide if in inf init lambda map mod mu nil nu pbes pres proc rename sort struct sum sup tau true val var whr yaled \
    Bag Bool FBag FSet Int List Nat Pos Real Set abs ceil count exp floor head max min pick pred rhead round rtail \
    sqrt succ tail Bag2Set Set2Bag Int2Nat Int2Pos Int2Real Nat2Int Nat2Pos Nat2Real Pos2Int Pos2Nat Pos2Real \
    Real2Int Real2Nat Real2Pos Terminate self \
    Number Boolean VoidType OrderedSet Record PType EnumType StringType Null Uninitialised Float";

/// The sorts, processes and actions that formulas and custom processes mention. They never get a prime, and need
/// none, because they are not data.
const PUBLIC: &str = "\
    Name Value TopInterface Objects Stubs call_func return_func throw_func load_comm store_comm tick fault violation \
    refused unexplored call_func_b return_func_b throw_func_b";

/// Starts the spelling of a name that starts with no letter.
const PADDING: &str = "x''_";

fn is_reserved(word: &str) -> bool {
    RESERVED.split(' ').any(|reserved| reserved == word)
}

fn starts_word(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() || *byte == b'_'
}

/// The digits at the start of `text`, if there are some and `end` follows them.
fn digits_before(text: &[u8], end: u8) -> Option<&[u8]> {
    let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    (count > 0 && text.get(count) == Some(&end)).then(|| &text[..count])
}

/// The identifier for a name in a label: `delta'`, `drive'servo`, `locks'0'`, `operator''2B`.
pub(crate) fn spell(name: &str) -> String {
    if is_reserved(name) {
        return format!("{name}'");
    }
    let mut rest = name.as_bytes();
    let mut out = String::from(if rest.first().is_some_and(starts_word) { "" } else { PADDING });
    while let [byte, tail @ ..] = rest {
        rest = tail;
        if byte.is_ascii_alphanumeric() || *byte == b'_' {
            out.push(char::from(*byte));
        } else if *byte == b'.' && tail.first().is_some_and(starts_word) {
            out.push('\'');
        } else if let (b'[', Some(digits)) = (byte, digits_before(tail, b']')) {
            let _ = write!(out, "'{}'", digits.escape_ascii());
            rest = &tail[digits.len() + 1..];
        } else {
            let _ = write!(out, "''{byte:02X}");
        }
    }
    out
}

/// The name that [`spell`] gives this identifier for.
pub(crate) fn unspell(identifier: &str) -> Option<String> {
    let (mut rest, mut out) = (identifier.strip_prefix(PADDING).unwrap_or(identifier).as_bytes(), Vec::new());
    loop {
        rest = match rest {
            [] | [b'\''] => return String::from_utf8(out).ok().filter(|name| spell(name) == identifier),
            [b'\'', b'\'', high, low, tail @ ..] => {
                out.push((char::from(*high).to_digit(16)? * 16 + char::from(*low).to_digit(16)?) as u8);
                tail
            }
            [b'\'', tail @ ..] if tail.first().is_some_and(starts_word) => {
                out.push(b'.');
                tail
            }
            [b'\'', tail @ ..] => {
                let digits = digits_before(tail, b'\'')?;
                out.extend([b"[", digits, b"]"].concat());
                &tail[digits.len() + 1..]
            }
            [byte, tail @ ..] => {
                out.push(*byte);
                tail
            }
        };
    }
}

/// A name for the text that [`resolve`] will finish.
pub(crate) fn marked(name: &str) -> String {
    format!("${}", spell(name))
}

/// Drops the marks of the names in labels, and primes each other identifier until it is not `taken`.
pub(crate) fn resolve(text: &str, taken: &HashSet<&str>) -> String {
    let faults = Fault::ALL.iter().map(|fault| fault.name());
    let fixed: HashSet<_> = RESERVED.split(' ').chain(PUBLIC.split(' ')).chain(faults).collect();
    let mut out = String::with_capacity(text.len());
    for token in tokens(text) {
        let start = out.len();
        out.push_str(token.text());
        while matches!(token, Token::Identifier(_)) && taken.contains(&out[start..]) && !fixed.contains(&out[start..]) {
            out.push('\'');
        }
    }
    out
}

/// Hands out identifiers that are close to a hint, and have no primes.
pub(crate) struct Allocator {
    globals: HashSet<String>,
    variables: HashSet<String>,
}

impl Allocator {
    /// `fixed` are further names that generated text uses as they are, for functions and for variables.
    pub(crate) fn new(functions: &[&str], variables: &[&str]) -> Self {
        let faults = Fault::ALL.iter().map(|fault| fault.name());
        let words = RESERVED.split(' ').chain(PUBLIC.split(' ')).chain(faults).chain(runtime::globals());
        let globals = words.map(String::from).chain(functions.iter().map(|name| name.to_string())).collect();
        let variables = runtime::names().map(String::from).chain(variables.iter().map(|name| name.to_string()));
        Self { globals, variables: variables.collect() }
    }

    /// The name of a new function or constant.
    pub(crate) fn global(&mut self, hint: &str) -> String {
        let name = free(hint, |name| self.globals.contains(name) || self.variables.contains(name));
        self.globals.insert(name.clone());
        name
    }

    /// The name of a new variable, which is added to its `scope`.
    pub(crate) fn variable(&mut self, hint: &str, scope: &mut HashSet<String>) -> String {
        let name = free(hint, |name| self.globals.contains(name) || scope.contains(name));
        self.variables.insert(name.clone());
        scope.insert(name.clone());
        name
    }
}

fn free(hint: &str, taken: impl Fn(&str) -> bool) -> String {
    const LONGEST: usize = 48;
    let words = hint.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("_");
    if stem.len() > LONGEST {
        stem = format!("{}_{}", &stem[..LONGEST / 2], &stem[stem.len() - LONGEST / 2..]);
    }
    if !stem.as_bytes().first().is_some_and(starts_word) {
        stem.insert(0, 'x');
    }
    let (mut name, mut number) = (stem.clone(), 1);
    while taken(&name) {
        number += 1;
        name = format!("{stem}{}{number}", if stem.ends_with(|c: char| c.is_ascii_digit()) { "v" } else { "" });
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_is_an_identifier_that_reads_back() {
        let spellings = [
            ("move", "move"),
            ("delta", "delta'"),
            ("drive.servo", "drive'servo"),
            ("grid[1][20].lock", "grid'1''20''lock"),
            ("operator[]", "operator''5B''5D"),
            ("delta'", "delta''27"),
            ("a.", "a''2E"),
            ("~T", "x''_''7ET"),
            ("", "x''_"),
            ("é1", "x''_''C3''A91"),
        ];
        for (name, identifier) in spellings {
            assert_eq!(spell(name), identifier);
            assert_eq!(unspell(identifier).as_deref(), Some(name));
        }
        assert_eq!(unspell("move'"), None);
    }

    #[test]
    fn names_in_labels_push_others_aside() {
        let taken = HashSet::from(["load", "load'", "tick"]);
        assert_eq!(resolve("tick(load($load, $tick)) % load", &taken), "tick(load''(load, tick)) % load");
    }
}
