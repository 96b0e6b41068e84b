//! Why a call did not end at an optimum. Each interface turns the cause into a code of its own.

use std::borrow::Cow;
use std::fmt::{Arguments, Display};

use crate::ffi::boundary::Panic;
use crate::model::{Argument, Error, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The solve ran, and its results were written.
    Ended(Status),
    Size,
    Stride,
    /// A null pointer, to this part of the problem if it is one.
    Absent(Option<Argument>),
    Bounds {
        is_row: bool,
    },
    State,
    /// Any other bad argument.
    Value,
    ProblemType,
    Memory,
    Bug,
}

/// A cause, and its message of one or more lines.
#[derive(Debug)]
pub(super) struct Fault {
    pub cause: Cause,
    pub message: Cow<'static, str>,
}

impl Fault {
    #[cold]
    pub(super) fn new(cause: Cause, message: String) -> Self {
        Self { cause, message: message.into() }
    }

    #[cold]
    pub(super) fn on_entry(cause: Cause, fault: Arguments) -> Self {
        Self::new(cause, format!("On entry, {fault}."))
    }

    #[cold]
    pub(super) fn no_memory(error: Error) -> Self {
        Self::new(Cause::Memory, format!("Dynamic memory allocation failed: {error}."))
    }

    #[cold]
    pub(super) fn bug(detail: impl Display) -> Self {
        Self::new(Cause::Bug, format!("Internal error, please report it: {detail}"))
    }
}

impl From<Panic> for Fault {
    fn from(Panic(message): Panic) -> Self {
        Self::bug(message)
    }
}
