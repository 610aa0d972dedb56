//! Formulas of the modal mu-calculus.

mod cursor;
mod evaluate;
mod normal;
mod parse;
mod parse_data;
mod syntax;
mod vocabulary;

use std::path::Path;
use std::str::FromStr;

use scpp_core::source::{Disk, FileId, Sources, Span};
use scpp_core::{Diagnostic, Error};

pub(crate) use evaluate::Evaluated;
pub(crate) use normal::Node;
pub(crate) use syntax::{Actions, Sort};
pub(crate) use vocabulary::{Vocabulary, matches};

use crate::format::unreadable;
use crate::lts::Lts;

/// A formula of the modal mu-calculus in mCRL2's syntax, whose actions are plain labels with `_` for any value.
///
/// ```
/// use scpp_lts::{Formula, Lts, Property};
///
/// let model = Lts::from_transitions([(0, "call(Gate, open, [1])", 1), (1, "return(Gate, open, true)", 0)]);
/// let formula: Formula = "[true* . call(Gate, open, _)] <return(Gate, open, _)> true".parse()?;
/// assert!(model.check(&Property::Formula(formula))?.holds());
/// # Ok::<(), scpp_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) nodes: Vec<Node>,
    pub(crate) root: usize,
    pub(crate) patterns: Vec<syntax::Pattern>,
    conditions: Vec<syntax::Data>,
    sorts: Vec<(Sort, Span)>,
    sources: Sources,
}

impl Formula {
    /// Reads an `.mcf` file, in any common encoding.
    ///
    /// # Errors
    /// If the file cannot be read, or as for [`Formula::parse`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let file = sources.load(&Disk, path.as_ref()).map_err(|why| unreadable(path.as_ref(), &why))?;
        Self::from_file(sources, file)
    }

    /// Parses a formula. `path` is for messages.
    ///
    /// # Errors
    /// A located message if the text is no formula, or negates a fixpoint variable.
    pub fn parse(path: impl AsRef<Path>, text: &str) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let file = sources.add(path.as_ref(), text);
        Self::from_file(sources, file)
    }

    fn from_file(sources: Sources, file: FileId) -> Result<Self, Error> {
        let text = sources.get(file).map_or("", |file| file.text());
        let mut parser = parse::Parser::new(cursor::Cursor::new(text, file));
        let graph = parser.formula().and_then(|tree| normal::normalise(&tree));
        let (nodes, root) = graph.map_err(|error| Error::new([*error], &sources))?;
        let parse::Parser { patterns, conditions, sorts, .. } = parser;
        Ok(Self { nodes, root, patterns, conditions, sorts, sources })
    }

    /// The formula's file, which its diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// A warning for each action of the formula that never happens in `model`, and so may make it hold for no reason.
    pub fn unmatched(&self, model: &Lts) -> Vec<Diagnostic> {
        Vocabulary::new(model, None, self).unmatched(self)
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse("<formula>", text)
    }
}
