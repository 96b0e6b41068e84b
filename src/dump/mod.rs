//! Saves solves for the command to replay, if the environment asks for that. `docs/dumps.md` has the format.
//!
//! Invariant: a solve has the same outcome with a dump as without, whatever happens to the dump.
//! What is public here serves the project's own crates, and is no part of the API.

#![allow(missing_docs, reason = "the fields are the keys that the manual describes")]

mod capture;
mod folder;
mod json;
mod process;
mod record;
mod recorder;

pub(crate) use capture::around;
pub use record::{Callback, Ending, FORMAT, Order, Previous, Product, Record, VERSION};
pub use recorder::is_probing;
