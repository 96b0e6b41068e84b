//! The lines of an MPS file, their fields, and the numbers in those.

use std::ops::Range;

use bstr::ByteSlice;

use crate::shown;

pub type Word<'a> = &'a [u8];

/// Why a line is refused.
pub type Cause = String;

/// One more than any line may have.
const MOST_FIELDS: usize = 7;

/// The columns of the fixed fields, from zero.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];
/// The rest of a card is for its sequence number.
const CARD_WIDTH: usize = 72;

/// A bound of this magnitude is MPS's way to write an infinite one.
pub const INFINITY: f64 = 1e30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// Blanks separate the fields.
    Free,
    /// Each has its columns, and may hold blanks or be empty.
    Fixed,
}

/// Each line with its number, whichever system's ends they have.
pub fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    (1..).zip(text.lines().flat_map(|line| line.trim_ascii_end().split(|&byte| byte == b'\r')))
}

/// Blanks, and what editors leave that cannot be told from one.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

pub fn is_indented(line: &[u8]) -> bool {
    line.chars().next().is_some_and(is_blank)
}

pub fn trimmed(text: &[u8]) -> &[u8] {
    text.trim_with(is_blank)
}

impl Layout {
    /// What counts of a line.
    pub fn card(self, line: &[u8]) -> &[u8] {
        match self {
            Self::Free => line,
            Self::Fixed => columns(line, 0..CARD_WIDTH),
        }
    }
}

fn columns(line: &[u8], range: Range<usize>) -> &[u8] {
    let at = |column| line.char_indices().nth(column).map_or(line.len(), |it| it.0);
    &line[at(range.start)..at(range.end)]
}

pub fn free_fields(card: &[u8]) -> impl Iterator<Item = Word<'_>> {
    card.fields_with(is_blank).take(MOST_FIELDS)
}

/// All six, empty or not, up to a comment.
pub fn fixed_fields(card: &[u8]) -> Result<[Word<'_>; 6], Cause> {
    let comment = [2, 4]
        .map(|k| FIXED_FIELDS[k].start)
        .into_iter()
        .find(|&at| columns(card, at..at + 1) == b"$");
    let card = columns(card, 0..comment.unwrap_or(CARD_WIDTH));
    let starts = FIXED_FIELDS.map(|it| it.start).into_iter().chain([CARD_WIDTH]);
    for (from, to) in [0].into_iter().chain(FIXED_FIELDS.map(|it| it.end)).zip(starts) {
        if !trimmed(columns(card, from..to)).is_empty() {
            return Err(format!(
                "there is text outside the fields, in columns {} to {to}",
                from + 1
            ));
        }
    }
    Ok(FIXED_FIELDS.map(|field| trimmed(columns(card, field))))
}

/// Whether `word` is this keyword, in any case.
pub fn is(word: Word<'_>, keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
}

/// For a message, in which a no-break space must not pass for a blank.
pub fn quoted(word: Word<'_>) -> String {
    format!("\"{}\"", shown(word).replace(|c| c != ' ' && is_blank(c), "\u{2423}"))
}

/// A bound or a right-hand side, which may be infinite.
pub fn limit(word: Word<'_>) -> Result<f64, Cause> {
    number(word).map(|value| if value.abs() >= INFINITY { value * f64::INFINITY } else { value })
}

pub fn coefficient(word: Word<'_>) -> Result<f64, Cause> {
    match number(word)? {
        value if value.is_finite() => Ok(value),
        _ => Err(format!("the coefficient {} is not finite", quoted(word))),
    }
}

fn number(word: Word<'_>) -> Result<f64, Cause> {
    let text = word.to_str_lossy();
    // Fortran's exponent, and a typesetter's minus.
    let respelt = || text.replace(['D', 'd'], "e").replace('\u{2212}', "-").parse().ok();
    text.parse().ok().or_else(respelt).filter(|value: &f64| !value.is_nan()).ok_or_else(|| {
        let advice = if text.contains(',') { "; write a decimal point, and no commas" } else { "" };
        format!("{} is not a number{advice}", quoted(word))
    })
}
