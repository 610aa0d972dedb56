//! The part of a specification that is the same for all systems: values, memory and control, written in mCRL2.
//!
//! The files consist of paragraphs. A specification gets those that declare sorts, and of the others only those whose
//! mappings it uses, directly or not.

use std::collections::HashMap;

use crate::token::{Token, identifiers, tokens};

const FILES: [&str; 5] = [
    include_str!("runtime/values.mcrl2"),
    include_str!("runtime/integers.mcrl2"),
    include_str!("runtime/memory.mcrl2"),
    include_str!("runtime/bounds.mcrl2"),
    include_str!("runtime/control.mcrl2"),
];

const COLLECTOR: &str = include_str!("runtime/collect.mcrl2");

/// Takes the place of the collector in a program that makes no cells.
const NO_COLLECTOR: &str = "\
map collect: State -> State;
var s: State;
eqn collect(s) = s;";

fn paragraphs(collector: &'static str) -> impl Iterator<Item = &'static str> {
    FILES.into_iter().chain([collector]).flat_map(|file| file.split("\n\n")).map(str::trim_end)
}

/// A paragraph's declarations, and the rest of it.
fn split(paragraph: &str) -> (&str, &str) {
    paragraph.split_once("\nvar ").unwrap_or((paragraph, ""))
}

/// The names of the run-time's sorts and functions.
pub(crate) fn globals() -> impl Iterator<Item = &'static str> {
    paragraphs(COLLECTOR).flat_map(|paragraph| identifiers(split(paragraph).0))
}

/// Every name in the run-time, variables included.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    paragraphs(COLLECTOR).flat_map(identifiers)
}

/// The mappings that a paragraph declares.
fn mappings(paragraph: &str) -> Vec<&str> {
    let header: Vec<_> = tokens(split(paragraph).0).collect();
    let declared = header.windows(2).filter_map(|pair| match pair {
        [Token::Identifier(name), Token::Other(":")] => Some(*name),
        _ => None,
    });
    declared.collect()
}

/// The paragraphs that `program` needs.
pub(crate) fn needed_by(program: &str) -> String {
    let makes_cells = identifiers(program).any(|name| name.starts_with("with_cell"));
    let all: Vec<_> = paragraphs(if makes_cells { COLLECTOR } else { NO_COLLECTOR }).collect();
    let mut needed: Vec<_> = all.iter().map(|paragraph| identifiers(paragraph).next() == Some("sort")).collect();
    let mut home = HashMap::new();
    for (index, paragraph) in all.iter().enumerate() {
        home.extend(mappings(paragraph).into_iter().map(|name| (name, index)));
    }
    let mut texts = vec![program];
    while let Some(text) = texts.pop() {
        for &index in identifiers(text).filter_map(|name| home.get(name)) {
            if !std::mem::replace(&mut needed[index], true) {
                texts.push(all[index]);
            }
        }
    }
    all.iter().zip(needed).filter(|(_, needed)| *needed).flat_map(|(paragraph, _)| [paragraph, "\n\n"]).collect()
}
