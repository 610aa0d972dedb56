//! TOML values that know where they stand.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::source::{FileId, Span};
use crate::{Diagnostic, closest};

pub(crate) type Read<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Bool(bool),
    Integer(i128),
    Float(f64),
    String(String),
    List(Vec<Node>),
    Table(Vec<(Text, Node)>),
}

/// A key or a string.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) span: Span,
}

impl Node {
    pub(crate) fn parse(file: FileId, text: &str) -> Read<Self> {
        let table = DeTable::parse(text).map_err(|error| {
            let span = Span::new(file, error.span().unwrap_or_default());
            let help: String = repair(text, span.range().start);
            Diagnostic::error("project", span, error.message().trim()).with_help(help)
        })?;
        Self::new(file, Spanned::new(0..0, DeValue::Table(table.into_inner())))
    }

    fn new(file: FileId, value: Spanned<DeValue<'_>>) -> Read<Self> {
        let span = Span::new(file, value.span());
        let kind = match value.into_inner() {
            DeValue::Boolean(truth) => Some(Kind::Bool(truth)),
            DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix()).ok().map(Kind::Integer),
            DeValue::Float(number) => number.as_str().parse().ok().map(Kind::Float),
            DeValue::String(text) => Some(Kind::String(text.into_owned())),
            DeValue::Array(items) => {
                Some(Kind::List(items.into_iter().map(|item| Self::new(file, item)).collect::<Read<_>>()?))
            }
            DeValue::Table(table) => {
                let entries = table.into_iter().map(|(key, value)| {
                    Ok((
                        Text { span: Span::new(file, key.span()), text: key.into_inner().into_owned() },
                        Self::new(file, value)?,
                    ))
                });
                Some(Kind::Table(entries.collect::<Read<_>>()?))
            }
            DeValue::Datetime(_) => None,
        };
        let unusable =
            || Diagnostic::error("project", span, "no setting takes such a value").with_help("put it between quotes");
        Ok(Self { kind: kind.ok_or_else(unusable)?, span })
    }

    /// The error for a value that is not `what`.
    pub(crate) fn expected(&self, what: &str, example: &str) -> Box<Diagnostic> {
        Diagnostic::error("project", self.span, format!("expected {what}"))
            .with_help(format!("for example: {example}"))
            .into()
    }

    pub(crate) fn text(&self) -> Read<Text> {
        match &self.kind {
            Kind::String(text) => Ok(Text { text: text.clone(), span: self.span }),
            _ => Err(self.expected("a string", "\"text\"")),
        }
    }

    /// The items of a list. Anything else is a list of one.
    pub(crate) fn items(&self) -> &[Node] {
        if let Kind::List(items) = &self.kind { items } else { std::slice::from_ref(self) }
    }

    pub(super) fn texts(&self) -> Read<Vec<Text>> {
        self.items().iter().map(Self::text).collect()
    }

    pub(super) fn strings(&self) -> Read<Vec<String>> {
        Ok(self.texts()?.into_iter().map(|text| text.text).collect())
    }

    pub(super) fn truth(&self) -> Read<bool> {
        if let Kind::Bool(truth) = self.kind { Ok(truth) } else { Err(self.expected("`true` or `false`", "true")) }
    }

    pub(super) fn positive(&self) -> Read<u32> {
        let number = if let Kind::Integer(number) = self.kind { u32::try_from(number).ok() } else { None };
        number.filter(|&number| number > 0).ok_or_else(|| self.expected("a whole number from 1 to 4294967295", "10"))
    }

    pub(super) fn entries(&self) -> Read<&[(Text, Node)]> {
        if let Kind::Table(entries) = &self.kind {
            Ok(entries)
        } else {
            Err(self.expected("a table", "{ key = \"value\" }"))
        }
    }
}

/// What most likely mends a syntax error at `offset`.
fn repair(text: &str, offset: usize) -> String {
    let (before, after): (&str, &str) = text.split_at_checked(offset).unwrap_or_default();
    let line: String = before.rsplit('\n').take(1).chain(after.lines().take(1)).collect();
    match line.chars().find(|&c: &char| "\u{A0}\u{200B}“”‘’".contains(c)) {
        Some(c) => format!("this line holds U+{:04X}, as word processors type; use plain quotes and spaces", c as u32),
        None if line.contains('\\') => "write paths with `/`, or between single quotes".into(),
        None => "a project file is TOML: `key = \"text\"`, `key = [1, 2]`, `[table]`".into(),
    }
}

impl Text {
    /// The error for a word that is not among `known`, which are the `what`s.
    pub(crate) fn unknown<'a>(&self, what: &str, known: impl IntoIterator<Item = &'a str>) -> Box<Diagnostic> {
        let mut known: Vec<&str> = known.into_iter().collect();
        known.dedup();
        let help = match closest(&self.text, known.iter().copied()) {
            Some(word) => format!("did you mean `{word}`?"),
            None if known.is_empty() => "there is none".into(),
            None => format!(
                "there are: {}{}",
                known[..known.len().min(30)].join(", "),
                if known.len() > 30 { ", ..." } else { "" }
            ),
        };
        Diagnostic::error("project", self.span, format!("unknown {what} `{}`", self.text)).with_help(help).into()
    }
}

/// A TOML string.
pub(crate) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
