//! An owned syntax tree of bounded depth, made by tree-sitter.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use scpp_core::Diagnostic;
use scpp_core::source::{FileId, Span};
use tree_sitter::{Parser, TreeCursor};

/// What lies deeper is an error, so that every recursion over a tree ends in time.
const MAX_DEPTH: usize = 1000;
/// The size in bytes of the largest file, whose tree takes some hundred times as much.
const MAX_SIZE: usize = 4 << 20;
const TOO_DEEP: &str = "too deep";

/// A result whose error becomes a refusal.
pub(crate) type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// A node, with the kinds and field names of tree-sitter-java. Comments are left out.
#[derive(Clone)]
pub(crate) struct Syntax(Rc<Node>);

struct Node {
    kind: &'static str,
    field: Option<&'static str>,
    named: bool,
    broken: bool,
    span: Span,
    source: Arc<str>,
    children: Vec<Syntax>,
}

impl Syntax {
    pub(crate) fn parse(file: FileId, source: &Arc<str>) -> Result<Self> {
        if source.len() > MAX_SIZE {
            let message: String = format!("this file is larger than the limit of {} MiB", MAX_SIZE >> 20);
            let error: Diagnostic = Diagnostic::error("limit", Span::new(file, 0..0), message);
            return Err(error.with_help("declare the part of it that the class needs with `declare`").into());
        }
        let mut parser = Parser::new();
        let tree =
            parser.set_language(&tree_sitter_java::LANGUAGE.into()).ok().and_then(|()| parser.parse(&**source, None));
        let failure = || Diagnostic::error("internal", Span::new(file, 0..0), "the Java parser did not start");
        Ok(Self::copy(&mut tree.ok_or_else(failure)?.walk(), file, source, 0))
    }

    fn copy(cursor: &mut TreeCursor<'_>, file: FileId, source: &Arc<str>, depth: usize) -> Self {
        let (node, field, mut children) = (cursor.node(), cursor.field_name(), Vec::new());
        let kind = if depth < MAX_DEPTH { node.kind() } else { TOO_DEEP };
        if depth < MAX_DEPTH && cursor.goto_first_child() {
            loop {
                if !cursor.node().kind().ends_with("_comment") {
                    children.push(Self::copy(cursor, file, source, depth + 1));
                }
                if !cursor.goto_next_sibling() {
                    break;
                }
            }
            cursor.goto_parent();
        }
        let broken = node.has_error() || kind == TOO_DEEP || children.iter().any(|child| child.0.broken);
        let span = Span::new(file, node.byte_range());
        Self(Rc::new(Node { kind, field, named: node.is_named(), broken, span, source: source.clone(), children }))
    }

    pub(crate) fn kind(&self) -> &'static str {
        self.0.kind
    }

    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    pub(crate) fn text(&self) -> &str {
        self.0.source.get(self.0.span.range()).unwrap_or_default()
    }

    /// All children, punctuation too.
    pub(crate) fn tokens(&self) -> &[Syntax] {
        &self.0.children
    }

    /// The children that are neither punctuation nor annotations.
    pub(crate) fn parts(&self) -> impl DoubleEndedIterator<Item = &Syntax> {
        self.tokens().iter().filter(|child| child.0.named && !child.kind().ends_with("annotation"))
    }

    pub(crate) fn first(&self) -> Result<&Syntax> {
        self.parts().next().ok_or_else(|| self.malformed())
    }

    pub(crate) fn last(&self) -> Result<&Syntax> {
        self.parts().next_back().ok_or_else(|| self.malformed())
    }

    pub(crate) fn fields(&self, name: &'static str) -> impl Iterator<Item = &Syntax> {
        self.tokens().iter().filter(move |child| child.0.field == Some(name))
    }

    pub(crate) fn field(&self, name: &'static str) -> Option<&Syntax> {
        self.fields(name).next()
    }

    /// A field that the grammar requires.
    pub(crate) fn get(&self, name: &'static str) -> Result<&Syntax> {
        self.field(name).ok_or_else(|| self.malformed())
    }

    /// The text of the field `name`.
    pub(crate) fn name(&self) -> &str {
        self.field("name").map_or("", Self::text)
    }

    pub(crate) fn child(&self, kind: &str) -> Option<&Syntax> {
        self.tokens().iter().find(|child| child.kind() == kind)
    }

    pub(crate) fn has_modifier(&self, word: &str) -> bool {
        self.child("modifiers").is_some_and(|modifiers| modifiers.child(word).is_some())
    }

    /// The expression inside any parentheses.
    pub(crate) fn bare(&self) -> &Syntax {
        match self.first() {
            Ok(inner) if self.kind() == "parenthesized_expression" => inner.bare(),
            _ => self,
        }
    }

    /// Whether this node or one below it passes the test.
    pub(crate) fn contains(&self, test: &dyn Fn(&Syntax) -> bool) -> bool {
        test(self) || self.tokens().iter().any(|child| child.contains(test))
    }

    /// The first syntax error in this node.
    pub(crate) fn check(&self) -> Result<()> {
        if !self.0.broken {
            return Ok(());
        }
        if self.kind() == TOO_DEEP {
            let message = format!("this code nests deeper than {MAX_DEPTH} levels");
            return Err(Diagnostic::error("limit", self.span(), message).into());
        }
        self.tokens().iter().try_for_each(Self::check)?;
        Err(self.malformed())
    }

    pub(crate) fn malformed(&self) -> Box<Diagnostic> {
        let missing = self.text().is_empty().then(|| format!("expected `{}`", self.kind()));
        Diagnostic::error("syntax", self.span(), missing.unwrap_or_else(|| "this is not valid Java".into())).into()
    }
}

impl fmt::Debug for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

/// Refuses a construct. `what` is a noun.
pub(crate) fn unsupported<T>(span: Span, what: impl fmt::Display) -> Result<T> {
    Err(Diagnostic::unsupported(span, what).into())
}

pub(crate) fn unknown_name(span: Span, message: String) -> Box<Diagnostic> {
    let help = "add its source to the project, or name the call in `ignore`; only part of the Java library is modelled";
    Diagnostic::error("unknown-name", span, message).with_help(help).into()
}
