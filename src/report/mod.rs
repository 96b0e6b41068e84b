//! The printed report: an observer that turns a solve into lines of text for a [`Sink`].

mod goal;
pub(crate) mod level;
mod numbers;
mod page;
mod parameters;
mod progress;
mod solution_table;
mod writer;

pub(crate) use goal::Goal;
pub(crate) use page::{Channel, Sink};
pub(crate) use parameters::{Layout, Parameters, Workspace};
pub(crate) use writer::{Monitor, Report};
