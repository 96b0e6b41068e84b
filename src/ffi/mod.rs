//! The C ABI: thin layers over the solver.

#![allow(unsafe_code, reason = "this is the edge where raw pointers arrive")]

mod boundary;
mod c_api;
#[cfg(feature = "legacy")]
mod legacy;
mod platform;

#[cfg(feature = "legacy")]
pub use {boundary::allocate, legacy::guarded};
