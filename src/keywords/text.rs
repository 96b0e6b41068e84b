//! A caller's bytes as text, and that text in a message.

use std::borrow::Cow;

/// The longest option string or line of an options file, in bytes.
pub(super) const LINE_LIMIT: usize = 4096;

/// A line's text. A byte that is no part of a character becomes U+FFFD, which fits no keyword
/// and no number.
pub(crate) fn decode(line: &[u8]) -> Cow<'_, str> {
    match significant(line) {
        Cow::Borrowed(bytes) => String::from_utf8_lossy(bytes),
        Cow::Owned(bytes) => String::from_utf8_lossy(&bytes).into_owned().into(),
    }
}

/// The grammar's rules on bytes, which text could no longer tell from stray ones. It skips NULs and
/// a byte-order mark, and since options are ASCII, that is all that UTF-16 adds to them. And its
/// blanks include the controls and the no-break space from 0x80 to 0xA0, where they stand alone.
fn significant(line: &[u8]) -> Cow<'_, [u8]> {
    const MARKS: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    let line = MARKS.iter().find_map(|mark| line.strip_prefix(*mark)).unwrap_or(line);
    // An ordinary option string is accepted without allocating.
    if line.iter().all(|byte| matches!(byte, 1..0x80)) {
        return line.into();
    }
    let mut kept = Vec::with_capacity(line.len());
    for &byte in line.iter().filter(|&&byte| byte != 0) {
        let is_blank = matches!(byte, 0x80..=0xa0) && kept.last().is_none_or(u8::is_ascii);
        kept.push(if is_blank { b' ' } else { byte });
    }
    kept.into()
}

/// `text` as it can be quoted in a message: on one line, and of bounded length.
pub(crate) fn printable(text: &str) -> String {
    const SHOWN: usize = 120;
    let mut characters =
        text.trim_matches(is_blank).chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = characters.by_ref().take(SHOWN).collect();
    if characters.next().is_some() { shown + "..." } else { shown }
}

/// Blanks, and what editors leave that cannot be told from one.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}')
}
