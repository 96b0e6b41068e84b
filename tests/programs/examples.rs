//! The example programs reproduce the published solution, however they are linked.

use crate::support::{Compiler, Link, Output, Program, assert_close, fortran_compilers};

pub const TRAPS: [&str; 2] = ["-ffpe-trap=invalid,zero,overflow", "-finit-real=snan"];

/// Checks lines that begin with IFAIL, OBJ, X, ISTATE and CLAMDA, printed to 8 decimals.
#[track_caller]
pub fn assert_published(output: &Output) {
    let x = [
        -0.01,
        -0.06986464588,
        0.01825915256,
        -0.02426080519,
        -0.06200563655,
        0.01380543866,
        0.00406649641,
    ];
    let mut clamda = [0.0; 14];
    for (j, multiplier) in [
        (0, 0.47003060709),
        (7, -1.90818253737),
        (9, -0.31436037339),
        (12, 1.95450145197),
        (13, 1.97158625487),
    ] {
        clamda[j] = multiplier;
    }
    assert_eq!(output.numbers("IFAIL"), [0.0], "{}", output.stdout);
    assert_close(&output.numbers("OBJ"), &[0.03703164590], 1e-8);
    assert_close(&output.numbers("X"), &x, 1e-8);
    assert_eq!(output.numbers("ISTATE"), [1, 0, 0, 0, 0, 0, 0, 3, 0, 2, 0, 0, 1, 1].map(f64::from));
    assert_close(&output.numbers("CLAMDA"), &clamda, 1e-8);
}

fn check_fortran(example: &str) {
    for link in Link::ALL {
        let program = Program::new(Compiler::Gfortran, &[example]).flags(&TRAPS);
        assert_published(&program.link(link).build().run(&[]));
    }
    for compiler in fortran_compilers() {
        for link in Link::INSTALLED {
            let program = Program::new(compiler, &[example]).flags(&["-O2"]);
            assert_published(&program.link(link).build().run(&[]));
        }
    }
}

#[test]
fn free_form_with_the_module_and_the_stock_hessian() {
    check_fortran("fortran_examples/e04nff.f90");
}

#[test]
fn fixed_form_with_a_packed_hessian_and_tight_iteration_limits() {
    check_fortran("fortran_examples/packed_hessian.f");
}

#[test]
fn c_and_cpp() {
    for compiler in [Compiler::C, Compiler::Cpp] {
        for link in Link::ALL {
            let program = Program::new(compiler, &["c_examples/e04nff.c"]).link(link);
            assert_published(&program.build().run(&[]));
        }
    }
}
