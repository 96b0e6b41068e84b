//! Why an option was not accepted.

use super::table::Key;
use super::text::LINE_LIMIT;

/// The cause, as a clause without a full stop; the interface quotes the offending line.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the line is longer than the limit of {LINE_LIMIT} characters")]
    TooLong,
    #[error("a comma in a number is ambiguous: write a decimal point, and no digit grouping")]
    Comma,
    #[error("no option of this solver begins with \"{0}\"")]
    UnknownKeyword(String),
    #[error("\"{1}\" is not part of the name {0}")]
    UnknownQualifier(Key, String),
    #[error("{0} needs a value")]
    MissingValue(Key),
    #[error("\"{0}\" is left over: a line holds one option, and a comment starts with *")]
    LeftOver(String),
    #[error("\"{0}\" is not a finite number, such as 50, 0.05 or 1.0D-8")]
    NotANumber(String),
    #[error("{0} is \"{1}\", but must be {domain}", domain = .0.domain())]
    UnknownWord(Key, String),
    #[error("{0} is {1:?}, but must be {domain}", domain = .0.domain())]
    OutOfRange(Key, f64),
}
