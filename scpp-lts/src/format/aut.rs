//! The Aldebaran format.
//!
//! It has no comments, so a partial model gets one more state, which nothing reaches, with an `unexplored` transition
//! to each cut state. Other tools see the same behaviour, and reading the file gives the cut states back.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use foldhash::fast::FixedState;
use scpp_core::source::{Sources, Span, decode};
use scpp_core::{Diagnostic, Error};

use super::unreadable;
use crate::graph::{Edge, TAU};
use crate::label::Alphabet;
use crate::lts::{Cut, Lts};

const UNEXPLORED: &str = "unexplored";

impl Lts {
    /// Writes the model in the `.aut` format. `out` needs no buffer.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_aut(&self, mut out: impl Write) -> io::Result<()> {
        let cut = self.cut_numbers();
        let states = self.state_count() + usize::from(!cut.is_empty());
        let mut buffer = format!("des (0,{},{states})\n", self.transition_count() + cut.len()).into_bytes();
        let mut digits = itoa::Buffer::new();
        let marks = cut.iter().map(|&state| (self.graph.len(), UNEXPLORED, state));
        let edges = self.graph.pairs().map(|(source, edge)| (source, self.label(edge.label).text(), edge.target));
        for (source, label, target) in edges.chain(marks) {
            buffer.push(b'(');
            buffer.extend_from_slice(digits.format(source).as_bytes());
            buffer.extend_from_slice(b",\"");
            buffer.extend_from_slice(label.as_bytes());
            buffer.extend_from_slice(b"\",");
            buffer.extend_from_slice(digits.format(target).as_bytes());
            buffer.extend_from_slice(b")\n");
            if buffer.len() >= 1 << 16 {
                out.write_all(&buffer)?;
                buffer.clear();
            }
        }
        out.write_all(&buffer)
    }

    /// The model in the `.aut` format.
    pub fn to_aut(&self) -> String {
        super::to_text(|out| self.write_aut(out))
    }

    /// Reads an `.aut` file; see [`Lts::parse_aut`].
    ///
    /// # Errors
    /// If the file cannot be read or is malformed.
    pub fn read_aut(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let is_file = std::fs::metadata(path).map(|metadata| metadata.is_file());
        let bytes = is_file.and_then(|is_file| match is_file {
            true => std::fs::read(path),
            false => Err(io::Error::other("it is not a regular file")),
        });
        Self::parse_aut(path, bytes.map_err(|why| unreadable(path, &why))?)
    }

    /// Parses the `.aut` format as mCRL2, CADP and LTSmin write it, in any common encoding. `path` is for messages.
    ///
    /// `tau` is hidden, and so is CADP's `i`. In quotes, that is an ordinary action of mCRL2's, unless the header has
    /// CADP's spaces after its commas. Unreachable states are dropped.
    ///
    /// # Errors
    /// A located message for the first fault, such as counts that do not match the header.
    pub fn parse_aut(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<Self, Error> {
        let path = path.as_ref();
        let (text, _) = decode(bytes.as_ref()).map_err(|why| unreadable(path, &why))?;
        drop(bytes);
        parse(&text).map_err(|Fault { range, message, help }| {
            let mut sources = Sources::default();
            let span = Span::new(sources.add(path, text), range);
            Error::new([Diagnostic::error("syntax", span, message).with_help(help)], &sources)
        })
    }
}

struct Fault {
    range: Range<usize>,
    message: String,
    help: &'static str,
}

fn parse(text: &str) -> Result<Lts, Fault> {
    let fault = |part: &str, message: String, help| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Fault { range: start..start + part.len(), message, help }
    };
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let header = lines.next().unwrap_or(text);
    let fields = header.strip_prefix("des").and_then(|rest| three_fields(rest.trim_start()));
    let numbers =
        fields.and_then(|[a, b, c]| Some((a.parse::<u32>().ok()?, b.parse::<usize>().ok()?, c.parse().ok()?)));
    let Some((initial, transitions, states)) = numbers else {
        let help: &str = if header.contains('?') {
            "LTSmin fills in the header last, so the run that wrote this file was broken off"
        } else {
            "an `.aut` file starts with `des (INITIAL, TRANSITIONS, STATES)`, with numbers below 2^32 and no probabilities"
        };
        return Err(fault(header, "expected the header of an `.aut` file".into(), help));
    };
    let check = |part: &str, state: Option<u32>| match state {
        Some(state) if state < states => Ok(state),
        Some(state) => {
            let message = format!("there is no state {state}: the header declares {states}");
            Err(fault(part, message, "states are numbered from 0"))
        }
        None => Err(fault(part, "expected the number of a state".into(), "probabilistic models cannot be read")),
    };
    check(header, Some(initial))?;
    let (mut alphabet, mut edges) = (Alphabet::new(), Vec::new());
    let mut known = HashMap::with_hasher(FixedState::default());
    known.insert("i", TAU);
    known.extend(header.contains(", ").then_some(("\"i\"", TAU)));
    for line in lines {
        let malformed = || fault(line, "expected a transition".into(), "a transition is `(FROM, \"LABEL\", TO)`");
        let [source, written, target] = three_fields(line).ok_or_else(malformed)?;
        let label = match known.get(written) {
            Some(&label) => label,
            None => {
                let label = alphabet.number(label_text(written).ok_or_else(malformed)?.into());
                *known.entry(written).or_insert(label)
            }
        };
        edges.push((check(source, source.parse().ok())?, Edge::new(label, check(target, target.parse().ok())?)));
    }
    if edges.len() != transitions {
        let message = format!("the header declares {transitions} transitions, but the file has {}", edges.len());
        return Err(fault(header, message, "the file may be cut short, or the last two numbers may be swapped"));
    }
    let mark = known.get(format!("\"{UNEXPLORED}\"").as_str()).copied();
    let last = states - 1;
    let is_marker = last != initial && edges.iter().all(|(_, edge)| edge.target != last);
    let marks = edges.iter().filter(|(source, edge)| is_marker && *source == last && Some(edge.label) == mark);
    let cut: Vec<u32> = marks.map(|(_, edge)| edge.target).collect();
    Ok(Lts::from_edges(initial, edges, alphabet.into_labels(), &cut, Cut::File))
}

/// Splits `(a, b, c)` at its first and last comma.
fn three_fields(text: &str) -> Option<[&str; 3]> {
    let (first, rest) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let (second, third) = rest.rsplit_once(',')?;
    Some([first, second, third].map(str::trim))
}

/// LTSmin writes a label that has a backslash or is not ASCII in hexadecimal, between two `#`.
fn from_hexadecimal(written: &str) -> Option<String> {
    let digits: &[u8] = written.strip_prefix('#')?.strip_suffix('#')?.as_bytes();
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let bytes = digits.chunks(2).map(|pair: &[u8]| Some((digit(&pair[0])? << 4 | digit(pair.get(1)?)?) as u8));
    String::from_utf8(bytes.collect::<Option<_>>()?).ok().filter(|text: &String| !text.contains(char::is_control))
}

/// A label without its quotes, with one space after each comma and none before it or just inside brackets.
fn label_text(written: &str) -> Option<String> {
    let decoded: Option<String> = from_hexadecimal(written);
    let inner: &str = match written.strip_prefix('"') {
        Some(rest) => rest.strip_suffix('"')?.trim(),
        None => decoded.as_deref().map_or(written, str::trim),
    };
    let (mut text, mut in_string) = (String::new(), false);
    for c in inner.chars() {
        in_string ^= c == '\'';
        if !in_string && ",([{)]}".contains(c) {
            let after_comma = text.ends_with(", ");
            text.truncate(if after_comma { text.len() } else { text.trim_end().len() });
        }
        match c {
            ',' if !in_string => text.push_str(", "),
            _ if !in_string && c.is_whitespace() => text.extend((!text.ends_with([' ', '(', '[', '{'])).then_some(' ')),
            _ => text.push(c),
        }
    }
    (!text.is_empty()).then_some(text)
}
