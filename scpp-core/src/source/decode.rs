//! The one place where bytes become text.

use std::io::{Error, ErrorKind, Result};

/// How a file's bytes were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, with or without a byte-order mark.
    Utf8,
    /// UTF-16 of either byte order.
    Utf16,
    /// Not Unicode. Each byte became the character with its number, so a front end can get the bytes of a literal back.
    SingleByte,
}

/// Decodes a file as an editor would. Lone carriage returns become line feeds; CRLF stays.
///
/// # Errors
/// `InvalidData` for broken UTF-16, for UTF-32 and for binary files.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding)> {
    let (mut text, encoding) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(invalid("it is UTF-32; save it as UTF-8")),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            match std::str::from_utf8(bytes) {
                Ok(text) => (text.to_owned(), Encoding::Utf8),
                Err(_) => (bytes.iter().copied().map(char::from).collect(), Encoding::SingleByte),
            }
        }
    };
    text.truncate(text.trim_end_matches(['\0', '\x1A']).len());
    if text.contains('\0') {
        return Err(invalid("it holds NUL bytes, so it is not a text file"));
    }
    if !text.contains('\n') && text.contains('\r') {
        text = text.replace('\r', "\n");
    }
    Ok((text, encoding))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<(String, Encoding)> {
    let (pairs, rest) = bytes.as_chunks::<2>();
    match char::decode_utf16(pairs.iter().copied().map(unit)).collect() {
        Ok(text) if rest.is_empty() => Ok((text, Encoding::Utf16)),
        _ => Err(invalid("it starts as UTF-16 but is cut short or broken; save it as UTF-8")),
    }
}

fn invalid(why: &str) -> Error {
    Error::new(ErrorKind::InvalidData, why)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "int é;\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [&b"\xFF\xFE"[..], &little].concat(),
            [&b"\xFE\xFF"[..], &big].concat(),
            little,
            big,
            b"int \xE9;\n".to_vec(),
            b"int \xE9;\r\x1A".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap().0, text);
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        for bytes in [&b"\x7FELF\0\0\x01"[..], b"\xFF\xFEa\0b", b"\xFF\xFE\0\0a\0\0\0"] {
            assert_eq!(decode(bytes).unwrap_err().kind(), ErrorKind::InvalidData);
        }
    }
}
