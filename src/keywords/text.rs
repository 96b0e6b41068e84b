//! A caller's bytes as text, and that text in a message.

use std::borrow::Cow;

/// The longest option string or line of an options file, in bytes.
pub(super) const LINE_LIMIT: usize = 4096;

/// A line's text, whether it was saved as UTF-8, Latin-1 or UTF-16, with a byte-order mark or not.
pub(crate) fn decode(line: &[u8]) -> Cow<'_, str> {
    let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    let line = marks.iter().find_map(|mark| line.strip_prefix(*mark)).unwrap_or(line);
    match str::from_utf8(line) {
        Ok(text) if !text.contains('\0') => text.into(),
        // Options are ASCII, which UTF-16 only interleaves with zeros.
        _ => line.iter().copied().filter(|&byte| byte != 0).map(char::from).collect(),
    }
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
