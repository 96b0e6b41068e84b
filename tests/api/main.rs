//! The interfaces for new code: C, C++ and Fortran programs against an installed copy, and Rust.
#![cfg(all(target_os = "linux", not(feature = "ilp64")))]

mod c_api;
mod examples;
#[path = "frozen/first.rs"]
mod first_release;
mod fortran;
mod generate;
mod packages;
mod rust_api;
#[path = "../programs/support/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the other test program uses the rest")]
mod support;

use support::{Compiler, Program, prefix};

/// A program that uses the installed package `denseqp`.
fn program(compiler: Compiler, source: &str) -> Program {
    // The installed module is gfortran's.
    let module = prefix().join("include/denseqp.f90");
    let sources = [module.to_str().unwrap(), source];
    let program = Program::new(compiler, &sources[usize::from(compiler != Compiler::Flang)..]);
    program.package("denseqp", prefix()).libraries(&["-lm"])
}
