//! From text to a tree of words and lists. Nothing here is special to scpp but the spans.

use scpp_core::Diagnostic;
use scpp_core::source::{FileId, Span};

/// A position in the table of forms. The first is the list of all that the files hold.
pub(super) type Id = usize;

/// A word, or a list in parentheses.
#[derive(Default)]
pub(super) struct Form {
    /// Empty for a list.
    pub word: String,
    pub items: Vec<Id>,
    pub parent: Id,
    pub span: Span,
}

/// Adds the forms of one file.
pub(super) fn parse(forms: &mut Vec<Form>, file: FileId, text: &str) -> Result<(), Diagnostic> {
    let (mut open, mut at): (Id, usize) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        let length: Option<usize> = match first {
            ';' => text[at..].find('\n'),
            _ => text[at..].find(|c: char| c.is_whitespace() || "();".contains(c)),
        };
        let end: usize = length.map_or(text.len(), |length: usize| at + length.max(first.len_utf8()));
        let (span, id): (Span, Id) = (Span::new(file, at..end), forms.len());
        match first {
            ')' if open == 0 => return Err(Diagnostic::error("syntax", span, "this closes no list")),
            ')' => (forms[open].span, open) = (forms[open].span.to(span), forms[open].parent),
            _ if first == ';' || first.is_whitespace() => {}
            _ => {
                forms.push(Form { word: text[at..end].replace('(', ""), items: Vec::new(), parent: open, span });
                forms[open].items.push(id);
                open = if first == '(' { id } else { open };
            }
        }
        at = end;
    }
    if open == 0 { Ok(()) } else { Err(Diagnostic::error("syntax", forms[open].span, "this list never ends")) }
}
