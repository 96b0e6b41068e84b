//! `fortran/script.f90`, which carries out its arguments, in each build that does unit I/O its own way.

use crate::support::{Compiler, Executable, Link, Output, Program, fortran_compilers};

pub const SOURCES: [&str; 3] = [
    "tests/programs/fortran/example.f90",
    "tests/programs/fortran/script.f90",
    "include/denseqp_units.f90",
];

pub fn script() -> Executable {
    Program::new(Compiler::Gfortran, &SOURCES).build()
}

pub fn scripts() -> Vec<Executable> {
    let builds =
        fortran_compilers().into_iter().flat_map(|c| Link::INSTALLED.map(|link| (c, link)));
    builds.map(|(compiler, link)| Program::new(compiler, &SOURCES).link(link).build()).collect()
}

/// Requires these texts, in this order.
#[track_caller]
pub fn assert_in_order(output: &Output, texts: &[&str]) {
    texts.iter().fold(output.stdout.as_str(), |rest, text| {
        rest.split_once(text)
            .unwrap_or_else(|| panic!("{text:?} is missing or early:\n{}", output.stdout))
            .1
    });
}
