//! Why a call did not end at an optimum, as Fortran and C number it, and the words for it.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Cursor, Write};

use super::codes::Nag_ErrorCode::{self, *};
use crate::keywords::{decode, printable};
use crate::model::{Error, Status};
use crate::report::Goal;

/// A refusal, or the end of a solve that has left its results but found no unique optimum.
#[derive(Clone, Debug)]
pub struct Fault {
    /// IFAIL, or INFORM.
    pub ifail: i32,
    /// One or more lines.
    pub message: Cow<'static, str>,
    /// The Fortran name of an argument that the call needs and the edge does not have.
    pub absent: Option<&'static str>,
    /// NagError's `code`.
    pub(crate) code: Nag_ErrorCode,
}

impl Fault {
    /// With the IFAIL that a solver has for `code`.
    #[cold]
    pub(crate) fn new(code: Nag_ErrorCode, message: impl Into<Cow<'static, str>>) -> Self {
        let ifail = match code {
            NW_DEAD_POINT | NW_SOLN_NOT_UNIQUE => 1,
            NE_UNBOUNDED => 2,
            NW_NOT_FEASIBLE | NW_OVERFLOW_WARN => 3,
            NW_TOO_MANY_ITER => 4,
            NE_HESS_TOO_BIG => 5,
            // Fortran has no way to ask for a stop, and so no code for one.
            NE_USER_STOP | NE_INTERNAL_ERROR => -99,
            NE_ALLOC_FAIL => -999,
            _ => 6,
        };
        Self { ifail, message: message.into(), absent: None, code }
    }

    #[cold]
    pub(crate) fn on_entry(code: Nag_ErrorCode, fault: impl Display) -> Self {
        Self::new(code, format!("On entry, {fault}."))
    }

    /// A refusal with an IFAIL or INFORM of its own.
    #[cold]
    pub(crate) fn numbered(ifail: i32, message: String) -> Self {
        Self { ifail, ..Self::new(NE_BAD_PARAM, message) }
    }

    #[cold]
    pub(crate) fn no_memory(error: Error) -> Self {
        Self::new(NE_ALLOC_FAIL, format!("Dynamic memory allocation failed: {error}."))
    }

    #[cold]
    pub(crate) fn bug(detail: impl Display) -> Self {
        Self::new(NE_INTERNAL_ERROR, format!("Internal error, please report it: {detail}"))
    }

    /// What the end of a solve is to its caller. This allocates nothing.
    #[inline]
    pub(super) fn unless_optimal(status: Status, goal: Goal) -> Result<(), Self> {
        let code = match status {
            Status::Optimal => return Ok(()),
            Status::DeadPoint => NW_DEAD_POINT,
            Status::WeakMinimum => NW_SOLN_NOT_UNIQUE,
            Status::Unbounded => NE_UNBOUNDED,
            Status::Infeasible => NW_NOT_FEASIBLE,
            Status::Inaccurate => NW_OVERFLOW_WARN,
            Status::IterationLimit => NW_TOO_MANY_ITER,
            Status::DegreesOfFreedomLimit => NE_HESS_TOO_BIG,
            Status::Stopped => NE_USER_STOP,
            // No legacy routine has that option.
            Status::TimeLimit => NE_INTERNAL_ERROR,
        };
        Err(Self::new(code, goal.verdict(status)))
    }

    /// What a Fortran routine prints, unless IFAIL asked for silence.
    pub(crate) fn fortran_text(&self, routine: &str, is_hard: bool) -> String {
        let Self { ifail, message, .. } = self;
        let ending = match is_hard {
            true => "hard failure - execution terminated",
            false => "soft failure - control returned",
        };
        format!(
            "{message}\nABNORMAL EXIT from denseqp routine {routine}: IFAIL ={ifail:6}\n{ending}"
        )
    }

    /// NagError's message: the code's name and the cause, in as many whole characters as fit.
    pub(crate) fn into_c_text(self, buffer: &mut [u8]) -> &[u8] {
        let mut cursor = Cursor::new(&mut *buffer);
        let _ = write!(cursor, "{:?}:", self.code);
        let _ = self.message.lines().try_for_each(|line| write!(cursor, "\n  {line}"));
        let len = cursor.position() as usize;
        &buffer[..str::from_utf8(&buffer[..len]).map_or_else(|cut| cut.valid_up_to(), str::len)]
    }
}

/// A caller's bytes, as a message can quote them.
pub(crate) fn shown(text: &[u8]) -> String {
    printable(&decode(text))
}

/// Each line of a message as Fortran prints it.
pub(crate) fn starred(message: &str) -> String {
    message.lines().map(|line| format!(" ** {line}\n")).collect()
}
