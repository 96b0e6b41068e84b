//! Real Fortran, C and C++ programs, compiled against an installed copy of the library and run.
#![cfg(all(target_os = "linux", feature = "legacy", not(feature = "ilp64")))]

mod examples;
mod headers;
mod support;
