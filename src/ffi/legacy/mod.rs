//! The symbols of the legacy routines: Fortran's here, and those of the traditional C interface in
//! [`traditional`]. Both are edges over `compat`, which has the routines' logic; what is here is
//! pointers and the platform. cbindgen makes `denseqp_legacy.h` from the entry points and their
//! comments.

mod fortran;
/// cbindgen:ignore
mod host;
mod ifail;
mod next_library;
mod pointers;
// The header lists the routines in this order. Their arguments are laid out by hand.
#[rustfmt::skip]
mod routines;

mod qp_hessian;
mod scalars;
mod store;
mod streams;
mod support;
/// cbindgen:ignore
mod traditional;

pub use host::guarded;
