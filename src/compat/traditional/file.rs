//! e04xyc's options file: `member = value`, from `begin` and a solver's name to `end`, the next
//! `begin` or the end of the file.

use std::io;
use std::ops::ControlFlow::{Break, Continue};

use super::members::{Kind, Member, Names, one_of};
use crate::compat::codes::NAG_FILE_LEN;
use crate::compat::codes::Nag_ErrorCode::*;
use crate::compat::fault::{Fault, shown};
use crate::compat::routine::{NAMED, without};
use crate::keywords::c_syntax::{Lexer, Words};
use crate::keywords::file::{self, FILE_LIMIT, Interruption};
use crate::keywords::{Refusal, Settings, number, printable};

const BOOLEANS: Names =
    &[("Nag_FALSE", 0), ("Nag_TRUE", 1), ("0", 0), ("1", 1), ("No", 0), ("Yes", 1)];

/// What a valid pair of words asks for.
pub(crate) enum Assignment<'a> {
    /// The member at this index gets this value.
    Option(usize, f64),
    /// The name is shorter than [`NAG_FILE_LEN`].
    Outfile(&'a str),
}

/// The short name of the solver that has this name.
pub(crate) fn solver_named(name: &[u8]) -> Result<&'static str, Fault> {
    let name = shown(name);
    let is_named = |names: &[&str; 3]| names.iter().any(|known| known.eq_ignore_ascii_case(&name));
    NAMED.iter().map(|it| it.c_names).find(is_named).map(|names| names[0]).ok_or_else(|| {
        let fault = format!("name = \"{name}\". denseqp has e04mfc, e04ncc and e04nfc.");
        Fault::new(NE_NOT_FUN_NAME, fault)
    })
}

pub(crate) fn unreadable(path: &[u8], error: &io::Error) -> Fault {
    Fault::new(NE_NOT_READ_FILE, format!("Cannot read \"{}\": {error}.", shown(path)))
}

/// Reads the options of `solver` from the file at `path`, which `read_line` has open. Every valid
/// line is assigned and echoed; the fault is that of the first that is not.
pub(crate) fn read(
    (solver, members): (&str, &[Member]),
    path: &[u8],
    read_line: impl FnMut(&mut [u8]) -> io::Result<Option<usize>>,
    assign: &dyn Fn(Assignment),
    echo: &dyn Fn(&str),
) -> Result<(), Fault> {
    let file_name = shown(path);
    echo(&format!("\n Options for {solver} from {file_name}\n\n"));
    let (mut lexer, mut has_begun, mut failure) = (Lexer::default(), false, None);
    let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
    let is_ours = |name: &str| solver_named(name.as_bytes()).ok() == Some(solver);
    let ending = file::lines(read_line, |line| {
        let Words { words, has_ambiguous_comma } = lexer.split(line);
        let words = match &words[..] {
            all if has_begun => all,
            [begin, name, rest @ ..] if is(begin, "begin") && is_ours(name) => rest,
            _ => return Continue(()),
        };
        has_begun = true;
        let pairs = || words.chunks(2).take_while(|it| !is(it[0], "end") && !is(it[0], "begin"));
        let assignments: Result<Vec<_>, _> = match has_ambiguous_comma && pairs().next().is_some() {
            true => Err(Fault::new(NE_INVALID_VALUE, format!("{}.", Refusal::Comma))),
            false => pairs().map(|pair| assignment(members, pair)).collect(),
        };
        match assignments {
            Ok(assignments) => {
                assignments.into_iter().for_each(assign);
                pairs().for_each(|pair| echo(&format!("      {} = {}\n", pair[0], pair[1])));
            }
            Err(it) => _ = failure.get_or_insert((it.code, quoted(lexer.line, line, &it.message))),
        }
        if pairs().count() < words.len().div_ceil(2) { Break(()) } else { Continue(()) }
    });
    let (code, fault) = match (failure, ending, lexer.open_comment) {
        (Some(failure), ..) => failure,
        (_, Ok(()), _) => return Ok(()),
        (_, Err(Interruption::Source(error)), _) => return Err(unreadable(path, &error)),
        (_, Err(Interruption::LineTooLong(line)), _) => {
            (NE_INVALID_OPTION, quoted(lexer.line + 1, &line, &format!("{}.", Refusal::TooLong)))
        }
        (_, Err(Interruption::TooManyLines), _) => {
            (NE_NOT_READ_FILE, format!("reading reached the limit of {FILE_LIMIT} lines."))
        }
        (.., Some(line)) => {
            (NE_UNBALANCED_COMMENT, format!("the comment in line {line} never ends."))
        }
        _ if has_begun => return Ok(()),
        _ => (NE_INVALID_BEGIN, format!("no line starts with \"begin {solver}\".")),
    };
    Err(Fault::new(code, format!("In \"{file_name}\", {fault}")))
}

fn quoted(number: usize, line: &str, cause: &str) -> String {
    format!("line {number} is ignored: \"{}\"\nCause: {cause}", printable(line))
}

fn assignment<'a>(members: &[Member], pair: &[&'a str]) -> Result<Assignment<'a>, Fault> {
    let name = without("options->", without("options.", pair[0]));
    let index = members.iter().position(|member| member.name.eq_ignore_ascii_case(name));
    if index.is_none() && !name.eq_ignore_ascii_case("outfile") {
        let fault = format!("\"{}\" is not an option of Nag_E04_Opt.", printable(name));
        return Err(Fault::new(NE_INVALID_OPTION, fault));
    }
    let word =
        *pair.get(1).ok_or_else(|| Fault::new(NE_NO_VALUE, format!("{name} needs a value.")))?;
    let invalid = |wanted: &str| {
        let word = printable(word);
        Fault::new(NE_INVALID_VALUE, format!("{name} is \"{word}\", but must be {wanted}."))
    };
    let index = match index {
        Some(index) => index,
        None if word.len() < NAG_FILE_LEN => return Ok(Assignment::Outfile(word)),
        None => return Err(invalid(&format!("shorter than {NAG_FILE_LEN} bytes"))),
    };
    let place = |names: Names| {
        let is_word = |name| without("Nag_", name).eq_ignore_ascii_case(without("Nag_", word));
        names.iter().position(|&(name, _)| is_word(name)).ok_or_else(|| invalid(&one_of(names)))
    };
    let real = number(word);
    let whole = real.filter(|it| it.fract() == 0.0);
    let value = match members[index].kind {
        Kind::Whole => whole.ok_or_else(|| invalid("a whole number"))?,
        Kind::Real => real.ok_or_else(|| invalid("a finite number, such as 0.05 or 1e-8"))?,
        Kind::Boolean => BOOLEANS[place(BOOLEANS)?].1.into(),
        Kind::Enumeration(names) => place(names)? as f64,
    };
    members[index].apply(value, &mut { Settings::DEFAULT })?;
    Ok(Assignment::Option(index, value))
}
