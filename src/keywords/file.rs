//! An options file: `Begin`, one option a line, `End`; from any source of records.

use std::ops::ControlFlow;

use super::text::{LINE_LIMIT, decode, is_blank};

/// The most lines that are read in search of `End`, so that an endless source is refused.
pub(crate) const FILE_LIMIT: usize = 10_000;

/// A line from `Begin` to `End`, as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line<'a> {
    Begin(&'a str),
    /// An option, a comment or nothing, with its number, counting `Begin` as line 1.
    Body(&'a str, usize),
    End(&'a str),
}

/// Why reading stopped before `End`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Interruption<E> {
    EndOfFile,
    TooManyLines,
    /// With as much of the line as was read.
    LineTooLong(String),
    Source(E),
}

/// Passes each line to `visit` until that breaks, and reads no further record.
///
/// `read` fills its buffer with as much of the next record as fits, and returns that length, or
/// `None` at the end of the file.
pub(crate) fn lines<E>(
    mut read: impl FnMut(&mut [u8]) -> Result<Option<usize>, E>,
    mut visit: impl FnMut(&str) -> ControlFlow<()>,
) -> Result<(), Interruption<E>> {
    let mut buffer = vec![0; LINE_LIMIT + 1];
    for _ in 0..FILE_LIMIT {
        let len =
            read(&mut buffer).map_err(Interruption::Source)?.ok_or(Interruption::EndOfFile)?;
        let record = decode(&buffer[..len]);
        if len > LINE_LIMIT {
            return Err(Interruption::LineTooLong(record.into()));
        }
        // Not every runtime ends a record at a lone carriage return.
        if record.trim_end().split('\r').map(str::trim_end).try_for_each(&mut visit).is_break() {
            return Ok(());
        }
    }
    Err(Interruption::TooManyLines)
}

/// Passes each of the [`lines`] from `Begin` to `End` to `visit`.
pub(crate) fn scan<E>(
    read: impl FnMut(&mut [u8]) -> Result<Option<usize>, E>,
    mut visit: impl FnMut(Line<'_>),
) -> Result<(), Interruption<E>> {
    let mut number = 0;
    lines(read, |text| {
        if number > 0 {
            number += 1;
            if after_word(text, "end").is_some() {
                visit(Line::End(text));
                return ControlFlow::Break(());
            }
            visit(Line::Body(text, number));
        } else if after_word(text, "begin").is_some_and(|r| !r.starts_with(char::is_alphabetic)) {
            number = 1;
            visit(Line::Begin(text));
        }
        ControlFlow::Continue(())
    })
}

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.trim_start_matches(is_blank).split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}
