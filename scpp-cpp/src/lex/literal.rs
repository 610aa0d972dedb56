//! The values of literal tokens. An error is a message.

use super::raw_start;
use crate::ast::{Encoding, Literal};

/// A value and its user-defined suffix, which may be empty.
pub(crate) type Suffixed<'a> = Result<(Literal, &'a str), &'static str>;

/// Reads `0x1Fu`, `1'000`, `2.5e3f` or `10ms`.
pub(crate) fn number(text: &str) -> Suffixed<'_> {
    let (radix, start) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', b'b' | b'B', ..] => (2, 2),
        _ => (10, 0),
    };
    let digits_from = |from: usize, radix: u32| {
        text[from..].find(|c: char| !c.is_digit(radix) && c != '\'').map_or(text.len(), |length| from + length)
    };
    let whole = digits_from(start, radix.max(10));
    let mantissa = if text[whole..].starts_with('.') { digits_from(whole + 1, radix) } else { whole };
    let marker = if radix == 16 { ['p', 'P'] } else { ['e', 'E'] };
    let end = match text[mantissa..].strip_prefix(marker).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest)) {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => digits_from(text.len() - rest.len(), 10),
        _ => mantissa,
    };
    let (digits, suffix) = (text[start..end].replace('\'', ""), &text[end..]);
    let (literal, suffix) =
        if end == whole { integer(&digits, radix, suffix)? } else { float(&digits, radix, suffix)? };
    let is_known = matches!(suffix, "" | "h" | "min" | "s" | "ms" | "us" | "ns" | "d" | "y" | "i");
    if is_known || suffix.starts_with('_') { Ok((literal, suffix)) } else { Err("this number has an unknown suffix") }
}

fn integer<'a>(digits: &str, radix: u32, suffix: &'a str) -> Suffixed<'a> {
    let radix = if radix == 10 && digits.len() > 1 && digits.starts_with('0') { 8 } else { radix };
    let value = u64::from_str_radix(digits, radix).map_err(|_| "this integer is malformed or too large")?;
    let (unsigned, longs, suffix) = match suffix.to_ascii_lowercase().as_str() {
        "u" => (true, 0, ""),
        "l" | "z" => (false, 1, ""),
        "ul" | "lu" | "uz" | "zu" => (true, 1, ""),
        "ll" | "i64" => (false, 2, ""),
        "ull" | "llu" | "ui64" => (true, 2, ""),
        _ => (false, 0, suffix),
    };
    Ok((Literal::Int { value, decimal: radix == 10, unsigned, longs }, suffix))
}

fn float<'a>(digits: &str, radix: u32, suffix: &'a str) -> Suffixed<'a> {
    let double = if radix == 16 { hexadecimal_float(digits) } else { digits.parse().ok().filter(|_| radix == 10) };
    let double = double.ok_or("this number is malformed")?;
    Ok(match suffix {
        "f" | "F" if radix == 10 => (Literal::Float(digits.parse().unwrap_or(double as f32)), ""),
        "f" | "F" => (Literal::Float(double as f32), ""),
        "l" | "L" => (Literal::LongDouble(double), ""),
        _ => (Literal::Double(double), suffix),
    })
}

fn hexadecimal_float(digits: &str) -> Option<f64> {
    let (mantissa, exponent) = digits.split_once(['p', 'P'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * i32::from(i16::try_from(fraction.len()).ok()?);
    Some(mantissa as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

/// Reads `'a'`, `L'\x41'` or `'ab'`.
pub(crate) fn character(text: &str) -> Suffixed<'_> {
    let (encoding, mut units) = (encoding(text), Vec::new());
    let suffix = append(text, '\'', encoding, &mut units)?;
    match units[..] {
        [] => Err("this character literal is empty"),
        [unit] => Ok((Literal::Char(unit, encoding), suffix)),
        _ if encoding != Encoding::Plain || units.len() > 4 || units.len() == 4 && units[0] > 0x7f => {
            Err("this character literal is too long")
        }
        _ => {
            let value = units.iter().fold(0, |value, &unit| value << 8 | u64::from(unit));
            Ok((Literal::Int { value, decimal: true, unsigned: false, longs: 0 }, suffix))
        }
    }
}

/// Joins adjacent string literals.
pub(crate) fn string<'a>(texts: &[&'a str]) -> Suffixed<'a> {
    let encoding = texts.iter().map(|text| encoding(text)).find(|&it| it != Encoding::Plain).unwrap_or(Encoding::Plain);
    let (mut units, mut suffix) = (Vec::new(), "");
    for text in texts {
        suffix = suffix.max(append(text, '"', encoding, &mut units)?);
    }
    Ok((Literal::String(units.into(), encoding), suffix))
}

fn encoding(text: &str) -> Encoding {
    match text.as_bytes() {
        [b'L', ..] => Encoding::Wide,
        [b'u', b'8', ..] => Encoding::Utf8,
        [b'u', ..] => Encoding::Utf16,
        [b'U', ..] => Encoding::Utf32,
        _ => Encoding::Plain,
    }
}

/// Adds the code units of one literal, and gives its suffix.
fn append<'a>(text: &'a str, quote: char, encoding: Encoding, units: &mut Vec<u32>) -> Result<&'a str, &'static str> {
    const MALFORMED: &str = "this literal has a malformed escape sequence";
    let (quoted, suffix) = text.rsplit_once(quote).ok_or(MALFORMED)?;
    if let Some((delimiter, start)) = raw_start(text) {
        let contents = quoted.get(start..quoted.len().saturating_sub(delimiter.len() + 1)).ok_or(MALFORMED)?;
        contents.replace("\r\n", "\n").chars().for_each(|c| encode(c, encoding, units));
        return Ok(suffix);
    }
    let mask = match encoding {
        Encoding::Plain | Encoding::Utf8 => 0xff,
        Encoding::Utf16 => 0xffff,
        Encoding::Wide | Encoding::Utf32 => u32::MAX,
    };
    let mut chars = quoted.split_once(quote).ok_or(MALFORMED)?.1.chars().peekable();
    while let Some(c) = chars.next() {
        if c != '\\' {
            encode(c, encoding, units);
            continue;
        }
        let escape = chars.next().ok_or(MALFORMED)?;
        let mut digits = |first: Option<u32>, radix: u32, most: usize| {
            let digits = std::iter::from_fn(|| chars.next_if(|c| c.is_digit(radix))?.to_digit(radix)).take(most);
            first.into_iter().chain(digits).reduce(|value, digit| value.wrapping_mul(radix) | digit).ok_or(MALFORMED)
        };
        match escape {
            '0'..='7' => units.push(digits(escape.to_digit(8), 8, 2)? & mask),
            'x' => units.push(digits(None, 16, usize::MAX)? & mask),
            'u' | 'U' => {
                let code = digits(None, 16, if escape == 'u' { 4 } else { 8 })?;
                encode(char::from_u32(code).ok_or(MALFORMED)?, encoding, units);
            }
            _ => match "abtnvfr".find(escape) {
                Some(index) => units.push(7 + index as u32),
                None => encode(if escape == 'e' { '\x1b' } else { escape }, encoding, units),
            },
        }
    }
    Ok(suffix)
}

fn encode(c: char, encoding: Encoding, units: &mut Vec<u32>) {
    match encoding {
        Encoding::Plain | Encoding::Utf8 => units.extend(c.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        Encoding::Utf16 => units.extend(c.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
        Encoding::Wide | Encoding::Utf32 => units.push(c.into()),
    }
}
