//! Preprocessed tokens, made ready for the grammar.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use scpp_core::source::Span;
use ustr::{Ustr, UstrSet};

use crate::lex::{Kind, Token};

/// The keywords of C++20 that older programs use as names (`concept`, `requires`, `char8_t`) are not among these.
const KEYWORDS: &str = "alignas alignof asm auto bool break case catch char char16_t char32_t class co_await co_return \
    co_yield const const_cast consteval constexpr constinit continue decltype default delete do double dynamic_cast \
    else enum explicit extern false float for friend goto if inline int long mutable namespace new noexcept nullptr \
    operator private protected public register reinterpret_cast return short signed sizeof static static_assert \
    static_cast struct switch template this thread_local throw true try typedef typeid typename union unsigned using \
    virtual void volatile wchar_t while __attribute__ __declspec __int128 __null __typeof__ __underlying_type";

/// A row of tokens whose brackets are matched.
pub(super) struct Tokens {
    pub all: Vec<Token>,
    /// For an opening bracket, the index of the one that closes it; else 0.
    pub partner: Vec<u32>,
    /// The number of brackets around each token.
    pub depth: Vec<u32>,
    /// What comes after the last token.
    pub end: Token,
}

impl Tokens {
    pub(super) fn new(preprocessed: Vec<Token>) -> Rc<Self> {
        static SET: LazyLock<UstrSet> = LazyLock::new(|| KEYWORDS.split(' ').map(Ustr::from).collect());
        let mut all = Vec::with_capacity(preprocessed.len());
        for token in preprocessed {
            match token.kind {
                Kind::Ident if SET.contains(&token.text) => all.push(Token { kind: Kind::Keyword, ..token }),
                Kind::Punct if token.is(">>") => {
                    let half = Token { text: ">".into(), ..token };
                    all.extend([Token { kind: Kind::HalfShift, ..half }, half]);
                }
                _ => all.push(token),
            }
        }
        let (partner, depth) = match_brackets(&all);
        let end = Token::new(Kind::End, "", all.last().map_or(Span::NONE, |last| last.span));
        Rc::new(Tokens { all, partner, depth, end })
    }
}

/// Braces are trusted most: a `}` closes whatever is open inside its block.
fn match_brackets(tokens: &[Token]) -> (Vec<u32>, Vec<u32>) {
    let (mut partner, mut depth) = (vec![0; tokens.len()], Vec::with_capacity(tokens.len()));
    let mut open: Vec<(u8, usize)> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        depth.push(open.len() as u32);
        match *token.text.as_bytes() {
            [b'('] => open.push((b')', at)),
            [b'['] => open.push((b']', at)),
            [b'{'] => open.push((b'}', at)),
            [close @ (b')' | b']' | b'}')] => {
                while close == b'}' && open.pop_if(|(wanted, _)| *wanted != close).is_some() {}
                if let Some((_, start)) = open.pop_if(|(wanted, _)| *wanted == close) {
                    partner[start] = at as u32;
                }
            }
            _ => {}
        }
    }
    (partner, depth)
}

/// Some neighbouring tokens, kept to be parsed later.
#[derive(Clone)]
pub(super) struct Excerpt {
    pub tokens: Rc<Tokens>,
    pub range: Range<usize>,
}

impl Excerpt {
    pub(super) fn whole(preprocessed: Vec<Token>) -> Self {
        let tokens = Tokens::new(preprocessed);
        Excerpt { range: 0..tokens.all.len(), tokens }
    }

    pub(super) fn as_slice(&self) -> &[Token] {
        &self.tokens.all[self.range.clone()]
    }
}

impl fmt::Debug for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().iter().try_for_each(|token| write!(f, "{} ", token.text))
    }
}
