//! The rules that only the traditional C interface has: options as members of a structure, and
//! files of them.

pub(crate) mod file;
pub(crate) mod members;
