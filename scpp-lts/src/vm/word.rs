//! Every scalar as 64 bits: integers extended by their sign, floats as doubles, pointers as below.

use scpp_core::ir::Value;

pub(super) type Word = u64;

/// An uninitialised scalar. It is no float, pointer or lambda, and a run that computes this integer is refused.
pub(super) const BLANK: Word = 0xFFF7_B1A4_4C0D_E5C7;

/// The most scalars in one variable or heap cell.
pub(super) const MAX_OBJECT_SIZE: u32 = (1 << 22) - 1;
/// The deepest that records and arrays may lie in each other.
pub(super) const MAX_DEPTH: u32 = 63;
/// The most variables and heap cells that pointers can tell apart.
pub(super) const MAX_OBJECTS: usize = 1 << 19;
/// The most functions that lambdas can tell apart.
pub(super) const MAX_LAMBDAS: usize = 0xFFF0;

/// From the lowest bit: an offset in an object, whether that is the end of an array, the length of the path to the
/// place, the object, and, in a lambda, the number of its function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Pointer(pub(super) Word);

impl Pointer {
    pub(super) const PAST: Word = 1 << 22;
    pub(super) const DEEPER: Word = 1 << 23;
    const OBJECT: u32 = 29;
    const FUNCTION: u32 = 48;
    /// The first two objects are empty: that of null, and that of dangling pointers.
    pub(super) const DANGLING: Self = Self::to(1);

    pub(super) const fn to(object: usize) -> Self {
        Self((object as Word) << Self::OBJECT)
    }

    #[inline]
    pub(super) fn object(self) -> usize {
        (self.0 >> Self::OBJECT) as usize & (MAX_OBJECTS - 1)
    }

    pub(super) fn offset(self) -> u32 {
        self.0 as u32 & MAX_OBJECT_SIZE
    }

    /// The offset, or more than any object's size if the pointer is past an end.
    #[inline]
    pub(super) fn reach(self) -> u32 {
        self.0 as u32 & (Self::DEEPER as u32 - 1)
    }

    pub(super) fn is_past(self) -> bool {
        self.0 & Self::PAST != 0
    }

    pub(super) fn depth(self) -> u32 {
        (self.0 / Self::DEEPER) as u32 & MAX_DEPTH
    }

    pub(super) fn with_offset(self, offset: u32, past: bool) -> Self {
        Self(self.0 & !(Self::DEEPER - 1) | Word::from(offset) | if past { Self::PAST } else { 0 })
    }

    pub(super) fn with_object(self, object: usize) -> Self {
        Self(self.0 & !Self::to(MAX_OBJECTS - 1).0 | Self::to(object).0)
    }

    /// The function of a lambda, from 1; 0 in null and in a pointer.
    pub(super) fn function(self) -> usize {
        (self.0 >> Self::FUNCTION) as usize
    }

    pub(super) fn with_function(self, function: usize) -> Self {
        Self(self.0 & ((1 << Self::FUNCTION) - 1) | (function as Word) << Self::FUNCTION)
    }
}

/// A float. All NaNs are one word.
pub(super) fn float(value: f64) -> Word {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

/// The word of a constant scalar.
pub(super) fn scalar(value: &Value) -> Word {
    match *value {
        Value::Number(number) => number as Word,
        Value::Boolean(truth) => truth.into(),
        Value::Float(bits) => float(f64::from_bits(bits)),
        Value::Uninitialised => BLANK,
        _ => 0,
    }
}

/// Appends the words of a constant.
pub(super) fn flatten(value: &Value, words: &mut Vec<Word>) {
    match value {
        Value::Record(parts) | Value::OrderedSet(parts) if !parts.is_empty() => {
            parts.iter().for_each(|part| flatten(part, words));
        }
        Value::StringType(bytes) if !bytes.is_empty() => words.extend(bytes.iter().copied().map(Word::from)),
        _ => words.push(scalar(value)),
    }
}

/// The first byte of a number that takes one more byte; seven more such codes follow.
const LONG: u8 = 0xF0;
const BLANK_CODE: u8 = 0xF8;
/// Followed by how many more times the last word comes.
const REPEAT: u8 = 0xF9;

/// Appends words in about a byte for each small number, and less for a run of equal ones.
pub(super) fn compress(words: &[Word], bytes: &mut Vec<u8>) {
    let mut rest = words;
    while let [word, tail @ ..] = rest {
        let zigzag = word << 1 ^ (*word as i64 >> 63) as Word;
        if zigzag < LONG.into() {
            bytes.push(zigzag as u8);
        } else if *word == BLANK {
            bytes.push(BLANK_CODE);
        } else {
            let length = 8 - zigzag.leading_zeros() as usize / 8;
            bytes.push(LONG + length as u8 - 1);
            bytes.extend_from_slice(&zigzag.to_le_bytes()[..length]);
        }
        rest = tail;
        if matches!(tail, [a, b, c, ..] if (a ^ word) | (b ^ word) | (c ^ word) == 0) {
            let run = tail.iter().take(255).take_while(|&next| next == word).count();
            bytes.extend_from_slice(&[REPEAT, run as u8]);
            rest = &tail[run..];
        }
    }
}

/// Undoes [`compress`].
pub(super) fn decompress(bytes: &[u8], words: &mut Vec<Word>) {
    let unzigzag = |zigzag: Word| zigzag >> 1 ^ (zigzag & 1).wrapping_neg();
    let mut bytes = bytes.iter().copied();
    while let Some(code) = bytes.next() {
        match code {
            ..LONG => words.push(unzigzag(code.into())),
            BLANK_CODE => words.push(BLANK),
            REPEAT => words.resize(words.len() + usize::from(bytes.next().unwrap_or(0)), words[words.len() - 1]),
            _ => {
                let digits = (0..=code - LONG).zip(&mut bytes);
                words.push(unzigzag(digits.map(|(place, byte)| Word::from(byte) << (8 * place)).sum()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_come_back_as_they_were() {
        let mut words = vec![0, 119, 120, -120i64 as Word, -121i64 as Word, 1 << 63, Word::MAX, BLANK, float(0.1)];
        words.extend([BLANK; 700].into_iter().chain([5; 4]).chain((0..64).map(|bit| 1 << bit)));
        let (mut bytes, mut back) = (Vec::new(), Vec::new());
        compress(&words, &mut bytes);
        decompress(&bytes, &mut back);
        assert_eq!(back, words);
    }
}
