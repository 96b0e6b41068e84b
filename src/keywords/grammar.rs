//! One option string: a keyword, qualifying words, and a value. Accepting one allocates nothing.

use super::problem_type::{PROBLEM_TYPES, ProblemType};
use super::refusal::Refusal;
use super::scope::Scope;
use super::table::{Key, TABLE};
use super::text::{LINE_LIMIT, is_blank, printable};
use crate::model::options::domain::{Domain, Words};

/// What a string asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    Nothing,
    Defaults,
    /// The value is not yet checked against its range.
    Set(Key, f64),
}

pub(super) fn parse(line: &str, scope: Scope) -> Result<Command, Refusal> {
    if line.trim_end().len() > LINE_LIMIT {
        return Err(Refusal::TooLong);
    }
    if has_ambiguous_comma(without_comment(line)) {
        return Err(Refusal::Comma);
    }
    let items = items(line);
    let Some(first) = items.clone().next() else { return Ok(Command::Nothing) };
    if let Some(rest) = after_spelling("Defaults", items.clone()) {
        return finish(rest, Command::Defaults);
    }
    let initial = first.as_bytes()[0].to_ascii_uppercase();
    let spellings = TABLE.iter().filter(|it| it.key.is_in(scope)).flat_map(|it| {
        it.spellings.iter().enumerate().map(|(index, spelling)| (it.key, index, spelling))
    });
    let fitting = spellings.filter(|(.., spelling)| spelling.as_bytes()[0] == initial).filter_map(
        |(key, index, spelling)| Some((key, index, after_spelling(spelling, items.clone())?)),
    );
    if let Some((key, index, rest)) = fitting.min_by_key(|(.., rest)| rest.clone().count()) {
        return match key.domain() {
            Domain::Switch => finish(rest, Command::Set(key, index.min(1) as f64)),
            _ => value(key, rest),
        };
    }
    // Without its keyword a type must be unmistakable: `Li` may have been meant for List.
    let is_clear = first.len() > 2 || first.ends_with(['p', 'P', 's', 'S']);
    match choice(PROBLEM_TYPES, items).filter(|_| is_clear) {
        Some((code, rest)) if ProblemType::ALL[code as usize].is_in(scope) => {
            finish(rest, Command::Set(Key::ProblemType, code))
        }
        _ => Err(Refusal::UnknownKeyword(printable(first))),
    }
}

/// Whether `line` is more than blanks and a comment.
pub(crate) fn has_option(line: &str) -> bool {
    items(line).next().is_some()
}

fn without_comment(line: &str) -> &str {
    line.split_once('*').map_or(line, |(text, _)| text)
}

fn items(line: &str) -> impl Iterator<Item = &str> + Clone {
    let is_separator = |c| is_blank(c) || c == '=' || c == ',';
    without_comment(line).split(is_separator).filter(|item| !item.is_empty())
}

/// A comma separates items, but in `0,05`, `1,000` or `= ,5` it was meant as part of a number.
pub(super) fn has_ambiguous_comma(text: &str) -> bool {
    text.match_indices(',').any(|(at, _)| {
        text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
            && !text[..at].ends_with(|c: char| c.is_ascii_alphabetic())
    })
}

/// Whether `item` is a prefix of `word`, in any case, that covers its capitals and digits.
fn abbreviates(item: &str, word: &str) -> bool {
    let shortest = word.bytes().take_while(|b| !b.is_ascii_lowercase()).count();
    item.len() >= shortest && word.get(..item.len()).is_some_and(|w| w.eq_ignore_ascii_case(item))
}

/// The items that follow `spelling`, if they begin with it.
fn after_spelling<'a, I>(spelling: &str, mut items: I) -> Option<I>
where
    I: Iterator<Item = &'a str> + Clone,
{
    for word in spelling.split(' ') {
        let mut rest = items.clone();
        if rest.next().is_some_and(|item| abbreviates(item, word)) {
            items = rest;
        } else if word.starts_with(|c: char| c.is_ascii_uppercase()) {
            return None;
        }
    }
    Some(items)
}

fn value<'a>(
    key: Key,
    mut items: impl Iterator<Item = &'a str> + Clone,
) -> Result<Command, Refusal> {
    let domain = key.domain();
    if let Domain::Choice(words) = domain
        && let Some((code, rest)) = choice(words, items.clone())
    {
        return finish(rest, Command::Set(key, code));
    }
    let item = items.next().ok_or(Refusal::MissingValue(key))?;
    let value = match domain {
        Domain::Choice(_) => None,
        _ if domain.is_integer() => number(item).map(f64::trunc),
        _ => number(item),
    };
    let more_follows = items.clone().next().is_some();
    match (value, domain) {
        (Some(value), _) => finish(items, Command::Set(key, value)),
        _ if more_follows && item.starts_with(char::is_alphabetic) => {
            Err(Refusal::UnknownQualifier(key, printable(item)))
        }
        (_, Domain::Choice(_)) => Err(Refusal::UnknownWord(key, printable(item))),
        _ => Err(Refusal::NotANumber(printable(item))),
    }
}

fn finish<'a>(
    mut rest: impl Iterator<Item = &'a str>,
    command: Command,
) -> Result<Command, Refusal> {
    rest.next().map_or(Ok(command), |item| Err(Refusal::LeftOver(printable(item))))
}

/// The value that `items` begin with, and the items after it.
fn choice<'a, I: Iterator<Item = &'a str> + Clone>(words: Words, items: I) -> Option<(f64, I)> {
    words.iter().find_map(|&(word, code)| Some((code.into(), after_spelling(word, items.clone())?)))
}

/// A finite number in Fortran's I, F, E or D form, where `1.0+25` is an exponent too.
pub(crate) fn number(item: &str) -> Option<f64> {
    let mut text = [0; LINE_LIMIT + 1];
    let mut len = 0;
    for (at, byte) in item.bytes().enumerate() {
        let rewritten: &[u8] = match byte {
            b'0'..=b'9' | b'.' => &[byte],
            b'e' | b'E' | b'd' | b'D' => b"e",
            b'+' | b'-' if at == 0 || text[len - 1] == b'e' => &[byte],
            b'+' | b'-' => &[b'e', byte],
            _ => return None,
        };
        text.get_mut(len..len + rewritten.len())?.copy_from_slice(rewritten);
        len += rewritten.len();
    }
    str::from_utf8(&text[..len]).ok()?.parse().ok().filter(|value: &f64| value.is_finite())
}
