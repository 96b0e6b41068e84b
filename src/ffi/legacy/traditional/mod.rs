//! The traditional C interface: scalars by value, matrices by rows, and options in a structure.
//!
//! It is compatible in source only, so its symbols have names of their own, onto which `nag.h` maps
//! those that callers write. cbindgen makes `denseqp_nag.h` from this module.

mod call;
mod fail;
mod members;
mod output;
// Their arguments are laid out by hand.
#[rustfmt::skip]
mod routines;
mod structure;
mod types;
