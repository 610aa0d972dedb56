//! Makes a class that shows a difference smaller.

use std::ops::Range;

use super::{Class, Difference, judge};

/// Removes statements and blocks from a class for as long as the same stage goes wrong.
pub fn shrink(mut class: Class, mut difference: Difference) -> (Class, Difference) {
    let mut start = 0;
    loop {
        let lines: Vec<_> = class.text.lines().collect();
        if start >= lines.len() {
            return (class, difference);
        }
        let attempt = removable(&lines, start).and_then(|range| {
            let text = [&lines[..range.start], &lines[range.end..], &[""]].concat().join("\n");
            let smaller = Class { text, ..class.clone() };
            let found = judge(std::slice::from_ref(&smaller)).ok()?.differences.pop()?;
            (found.stage == difference.stage).then_some((smaller, found))
        });
        match attempt {
            Some(smaller) => (class, difference) = smaller,
            None => start += 1,
        }
    }
}

/// The lines of the statement or block that starts at a line, unless the class needs it to stay finite and defined.
fn removable(lines: &[&str], start: usize) -> Option<Range<usize>> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let first = lines[start].trim_start();
    let is_needed = ["}", "return ", "if (calls", "virtual ~"].iter().any(|needed| first.starts_with(needed));
    let is_last = |line: &&str| indent(line) == indent(lines[start]) && !line.ends_with('{');
    let length = lines[start..].iter().position(is_last)? + 1;
    (!is_needed).then_some(start..start + length)
}
