//! Just enough of mCRL2's lexical syntax to find identifiers, and to lay out long lines.

/// A piece of mCRL2 text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Identifier(&'a str),
    /// An identifier that stands in labels. The renderer marks it with a `$`, which is not included here.
    LabelName(&'a str),
    /// A comment, a number, or any other character.
    Other(&'a str),
}

impl<'a> Token<'a> {
    pub(crate) fn text(self) -> &'a str {
        let (Self::Identifier(text) | Self::LabelName(text) | Self::Other(text)) = self;
        text
    }
}

fn continues_identifier(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

pub(crate) fn tokens(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let rest = &text[first.len_utf8()..];
        let more = match first {
            '%' => rest.find('\n'),
            '$' | '_' | 'a'..='z' | 'A'..='Z' => rest.find(|c| !continues_identifier(c)),
            '0'..='9' => rest.find(|c: char| !c.is_ascii_digit()),
            _ => Some(0),
        };
        let (token, rest) = text.split_at(more.map_or(text.len(), |more| first.len_utf8() + more));
        text = rest;
        Some(match first {
            '$' => Token::LabelName(&token[1..]),
            '_' | 'a'..='z' | 'A'..='Z' => Token::Identifier(token),
            _ => Token::Other(token),
        })
    })
}

/// The identifiers of a text, other than marked ones and those in comments.
pub(crate) fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).filter_map(|token| match token {
        Token::Identifier(name) => Some(name),
        _ => None,
    })
}

/// Any text as the content of a one-line comment.
pub(crate) fn comment(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_ascii_graphic() {
                c
            } else if c.is_whitespace() {
                ' '
            } else {
                '?'
            }
        })
        .collect()
}

/// Breaks the lines of code that are too long at spaces, outside as many brackets as it can.
pub(crate) fn wrap(text: &str) -> String {
    const WIDTH: usize = 120;
    let mut out = String::with_capacity(text.len());
    for mut line in text.lines() {
        let indent = (line.len() - line.trim_start().len()).clamp(4, WIDTH / 3) + 4;
        let mut room = WIDTH;
        let is_code = !line.contains('%');
        while let Some(at) = (is_code && line.len() > room).then(|| break_point(line, room)).flatten() {
            out.push_str(&format!("{}\n{:indent$}", &line[..at], ""));
            (line, room) = (&line[at + 1..], WIDTH - indent);
        }
        out.push_str(line);
        out.push('\n');
    }
    out
}

/// The last of the least nested spaces in the latter two thirds of the room.
fn break_point(line: &str, room: usize) -> Option<usize> {
    let (mut depth, mut best) = (0, None);
    for (at, byte) in line.bytes().enumerate().take(room + 1) {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            b' ' if at > room / 3 && best.is_none_or(|(least, _)| depth <= least) => best = Some((depth, at)),
            _ => {}
        }
    }
    best.map(|(_, at)| at)
}
