//! Options by name: one table of definitions, behind typed access, strings and files.
//!
//! Everything here is strict: a value out of range is a [`Refusal`] and changes nothing. An
//! interface that prefers the default in that case calls [`Settings::apply_leniently`].

pub(crate) mod c_syntax;
pub(crate) mod file;
mod grammar;
mod problem_type;
mod refusal;
mod scope;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use grammar::{has_option, number};
pub(crate) use problem_type::ProblemType;
pub(crate) use refusal::Refusal;
pub(crate) use scope::Scope;
pub(crate) use settings::Settings;
pub(crate) use table::Key;
pub(crate) use text::{decode, printable};
