//! The thread-safe routines, from OpenMP threads and from within a callback.

use crate::examples::assert_published;
use crate::support::{Compiler, Link, Program, assert_close};

#[test]
fn threads_and_nested_solves_give_the_bits_of_serial_calls() {
    let sources = ["tests/programs/fortran/example.f90", "tests/programs/fortran/threads.f90"];
    for link in Link::INSTALLED {
        let program = Program::new(Compiler::Gfortran, &sources).flags(&["-fopenmp"]).link(link);
        let output = program.build().run(&[]);
        assert_eq!(output.numbers("THREADS"), [4.0, 0.0]);
        let objectives = output.numbers("STOCK");
        assert_close(&objectives[..2], &[0.037_031_65, 0.023_596_48], 1e-8);
        assert_close(&output.numbers("WRAPPED"), &objectives, 1e-12);
        assert!((1..4).all(|k| !objectives[..k].contains(&objectives[k])), "{objectives:?}");
        assert_published(&output);
    }
}
