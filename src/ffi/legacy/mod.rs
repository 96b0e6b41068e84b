//! The symbols of the legacy routines: Fortran's here, those of LSSOL and QPOPT in [`sol`], and those
//! of the traditional C interface in [`traditional`]. All are edges over `compat`, which has the
//! routines' logic; what is here is pointers and the platform. `make headers` makes the C headers from
//! the entry points and their comments.

mod files;
mod fortran;
mod host;
mod ifail;
mod next_library;
mod pointers;
mod qp_hessian;
mod routines;
mod scalars;
// Its arguments are laid out by hand.
#[rustfmt::skip]
mod sol;
mod stock;
mod store;
mod streams;
mod support;
mod symbols;
mod traditional;

pub use host::guarded;
