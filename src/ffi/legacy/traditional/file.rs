//! e04xyc's options file: `member = value`, from `begin` and a solver's name to `end`, the next
//! `begin` or the end of the file.

use std::io;
use std::ops::ControlFlow::{self, Break, Continue};

use super::failure::Failure;
use super::failure::Nag_ErrorCode::*;
use super::members::{Kind, MEMBERS, Member, Names, one_of};
use super::output;
use super::structure::Structure;
use super::types::NAG_FILE_LEN;
use crate::ffi::platform::stream::{Mode, Standard, Stream};
use crate::keywords::c_syntax::{Lexer, Words};
use crate::keywords::file::{self, FILE_LIMIT, Interruption};
use crate::keywords::{Refusal, Settings, decode, number, printable};

const SOLVERS: [[&str; 3]; 3] = [
    ["e04mfc", "nag_opt_lp", "nag_opt_lp_solve"],
    ["e04ncc", "nag_opt_lin_lsq", "nag_opt_lsq_lincon_solve"],
    ["e04nfc", "nag_opt_qp", "nag_opt_qp_dense_solve"],
];

const BOOLEANS: Names =
    &[("Nag_FALSE", 0), ("Nag_TRUE", 1), ("0", 0), ("1", 1), ("No", 0), ("Yes", 1)];

/// The short name of the solver that has this name.
fn solver_named(name: &str) -> Option<&'static str> {
    let is_named = |names: &&[&str; 3]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    SOLVERS.iter().find(is_named).map(|names| names[0])
}

/// Reads the options of the solver `name`, and echoes them to `outfile` if there is one. Every
/// valid line is applied; the failure is that of the first that is not.
pub(super) fn read(
    name: &[u8],
    path: &[u8],
    options: Structure,
    outfile: Option<&[u8]>,
) -> Result<(), Failure> {
    let [name, shown] = [name, path].map(|text| printable(&decode(text)));
    let solver = solver_named(&name).ok_or_else(|| {
        Failure::new(
            NE_NOT_FUN_NAME,
            format!("name = \"{name}\". denseqp has e04mfc, e04ncc and e04nfc."),
        )
    })?;
    let unreadable = |error: io::Error| {
        Failure::new(NE_NOT_READ_FILE, format!("Cannot read \"{shown}\": {error}."))
    };
    let stream = match path {
        b"stdin" => Stream::standard(Standard::Input),
        _ => Stream::open(path, Mode::Read).map_err(unreadable)?,
    };
    let echo = outfile.map(output::open).transpose()?;
    let mut reader =
        Reader { solver, options, echo, lexer: Lexer::default(), has_begun: false, failure: None };
    reader.echo(&format!("\n Options for {solver} from {shown}\n\n"));

    let ending = file::lines(|buffer| stream.read_line(buffer), |line| reader.line(line));
    let Reader { lexer, has_begun, failure, .. } = reader;
    let (code, fault) = match (failure, ending, lexer.open_comment) {
        (Some(Failure { code, message, .. }), ..) => (code, message.into()),
        (_, Ok(()), _) => return Ok(()),
        (_, Err(Interruption::Source(error)), _) => return Err(unreadable(error)),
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
    Err(Failure::new(code, format!("In \"{shown}\", {fault}")))
}

fn quoted(number: usize, line: &str, cause: &str) -> String {
    format!("line {number} is ignored: \"{}\"\nCause: {cause}", printable(line))
}

struct Reader {
    solver: &'static str,
    options: Structure,
    echo: Option<Stream>,
    lexer: Lexer,
    has_begun: bool,
    failure: Option<Failure>,
}

enum Assignment<'a> {
    Option(&'static Member, f64),
    Outfile(&'a str),
}

impl Reader {
    fn echo(&self, text: &str) {
        self.echo.iter().for_each(|stream| output::print(stream, text));
    }

    fn line(&mut self, line: &str) -> ControlFlow<()> {
        let is = |word: &str, keyword| word.eq_ignore_ascii_case(keyword);
        let Words { words, has_ambiguous_comma } = self.lexer.split(line);
        let words = match &words[..] {
            all if self.has_begun => all,
            [begin, name, rest @ ..]
                if is(begin, "begin") && solver_named(name) == Some(self.solver) =>
            {
                rest
            }
            _ => return Continue(()),
        };
        self.has_begun = true;
        let pairs =
            || words.chunks(2).take_while(|pair| !is(pair[0], "end") && !is(pair[0], "begin"));
        let assignments: Result<Vec<_>, _> = match has_ambiguous_comma && pairs().next().is_some() {
            true => Err(Failure::new(NE_INVALID_VALUE, format!("{}.", Refusal::Comma))),
            false => pairs().map(|pair| assignment(pair[0], pair.get(1).copied())).collect(),
        };
        match assignments {
            Ok(assignments) => {
                assignments.into_iter().for_each(|assignment| self.assign(assignment));
                pairs().for_each(|pair| self.echo(&format!("      {} = {}\n", pair[0], pair[1])));
            }
            Err(Failure { code, message, .. }) => {
                self.failure
                    .get_or_insert(Failure::new(code, quoted(self.lexer.line, line, &message)));
            }
        }
        if pairs().count() < words.len().div_ceil(2) { Break(()) } else { Continue(()) }
    }

    fn assign(&self, assignment: Assignment) {
        match assignment {
            // SAFETY: the structure is writable.
            Assignment::Option(member, value) => unsafe {
                member.put(self.options.pointer(), Some(value))
            },
            Assignment::Outfile(name) => self.options.set_outfile(name),
        }
    }
}

/// `text` without `prefix`, in any case.
pub(super) fn without<'a>(prefix: &str, text: &'a str) -> &'a str {
    let parts = text.split_at_checked(prefix.len());
    parts.filter(|(start, _)| start.eq_ignore_ascii_case(prefix)).map_or(text, |(_, rest)| rest)
}

fn assignment<'a>(name: &str, word: Option<&'a str>) -> Result<Assignment<'a>, Failure> {
    let name = without("options->", without("options.", name));
    let member = MEMBERS.iter().find(|member| member.name.eq_ignore_ascii_case(name));
    if member.is_none() && !name.eq_ignore_ascii_case("outfile") {
        let fault = format!("\"{}\" is not an option of Nag_E04_Opt.", printable(name));
        return Err(Failure::new(NE_INVALID_OPTION, fault));
    }
    let word = word.ok_or_else(|| Failure::new(NE_NO_VALUE, format!("{name} needs a value.")))?;
    let invalid = |wanted: &str| {
        Failure::new(
            NE_INVALID_VALUE,
            format!("{name} is \"{}\", but must be {wanted}.", printable(word)),
        )
    };
    let Some(member) = member else {
        let name = Some(word).filter(|word| word.len() < NAG_FILE_LEN);
        return name
            .map(Assignment::Outfile)
            .ok_or_else(|| invalid(&format!("shorter than {NAG_FILE_LEN} bytes")));
    };
    let place = |names: Names| {
        let is_word = |name| without("Nag_", name).eq_ignore_ascii_case(without("Nag_", word));
        names.iter().position(|&(name, _)| is_word(name)).ok_or_else(|| invalid(&one_of(names)))
    };
    let value = match member.kind {
        Kind::Whole => {
            number(word).filter(|it| it.fract() == 0.0).ok_or_else(|| invalid("a whole number"))?
        }
        Kind::Real => {
            number(word).ok_or_else(|| invalid("a finite number, such as 0.05 or 1e-8"))?
        }
        Kind::Boolean => BOOLEANS[place(BOOLEANS)?].1.into(),
        Kind::Enumeration(names) => place(names)? as f64,
    };
    member.apply(value, &mut { Settings::DEFAULT })?;
    Ok(Assignment::Option(member, value))
}
