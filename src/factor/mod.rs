//! Factorizations that are updated as the working set changes, in O(n²) operations each time.

mod basis;
mod triangle;

pub use basis::Basis;
