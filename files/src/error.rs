//! Why a file was refused, and a file's own text in a message.

use std::io;

/// Why a file could not be read or written. The message leaves out its name.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The system's reason, or gzip's.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The line's number, from one, and the cause.
    #[error("line {0}: {1}")]
    Line(usize, String),
    /// A cause that is on no one line.
    #[error("{0}")]
    Content(String),
    /// It has variables that [`Reading::relax`](crate::Reading::relax) would accept.
    #[error("{0}")]
    Integers(String),
    /// It is past a limit.
    #[error("{0}")]
    TooLarge(String),
}

/// `text` on one line and of bounded length, with nothing that a terminal would obey.
pub fn shown(text: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 255;
    let text = text.as_ref();
    let start = String::from_utf8_lossy(&text[..text.len().min(LONGEST)]);
    start.replace(char::is_control, "\u{fffd}") + if text.len() > LONGEST { "..." } else { "" }
}
