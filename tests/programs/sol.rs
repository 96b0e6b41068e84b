//! LSSOL and QPOPT, from Fortran, C and C++.

use crate::examples::assert_published;
use crate::script::assert_in_order;
use crate::support::{
    Compiler, Executable, Link, Output, Program, Streams, assert_close, fortran_compilers, prefix,
};

fn program(compiler: Compiler, sources: &[&str]) -> Program {
    Program::new(compiler, sources).package("denseqp-sol", prefix()).libraries(&["-lm"])
}

fn fortran(compiler: Compiler) -> Program {
    let sources = ["tests/programs/fortran/example.f90", "tests/programs/fortran/sol.f90"];
    // The example's module takes its kind from nag_library.
    program(compiler, &sources)
        .libraries(&[format!("-I{}/include/denseqp-nag", prefix().display())])
}

fn run(program: &Executable, arguments: &[&str], options: &str) -> Output {
    program
        .attempt(arguments, format!("Begin\n{options}End\n").as_bytes(), Streams::Files)
        .succeeded()
}

#[test]
fn both_solve_and_by_default_print_only_their_iterations() {
    let plain = fortran_compilers()
        .into_iter()
        .flat_map(|c| Link::INSTALLED.map(|link| fortran(c).link(link)));
    for program in plain.chain([fortran(Compiler::Gfortran).flags(&["-fno-underscoring"])]) {
        let program = program.build();
        let [qp, fit] = ["qpopt", "lssol"].map(|solver| run(&program, &[solver], ""));
        assert_published(&qp);
        assert_eq!(
            [fit.numbers("IFAIL"), fit.numbers("ISTATE")[..2].into()].concat(),
            [0.0, 0.0, 1.0]
        );
        assert_close(
            &[&fit.numbers("X")[..2], &fit.numbers("OBJ")].concat(),
            &[0.5, 0.0, 2.25],
            1e-12,
        );
        for output in [qp, fit] {
            assert!(
                output.stdout.starts_with("INFORM    0\n \n \n  Itn     Step"),
                "{}",
                output.stdout
            );
            assert!(!output.stdout.contains("Exit") && !program.file("fort.9").exists());
        }
    }
}

#[test]
fn the_print_file_takes_the_report() {
    let program = fortran(Compiler::Gfortran).build();
    for (solver, texts) in [
        (
            "qpopt",
            [
                "Calls to QPPRM",
                " *** QPOPT",
                "Crash tolerance........  5.00E-01",
                "phase itns.        33",
                "Norm Gz",
                "Exit QPOPT  - Optimal QP",
            ],
        ),
        (
            "lssol",
            [
                "Calls to LSOPTN",
                " *** LSSOL",
                "Infinite bound size....  1.00E+11",
                "phase itns.        44",
                "Norm Gz",
                "Exit LSSOL  - Optimal LS",
            ],
        ),
    ] {
        let output = run(&program, &[solver, "Summary file = 0"], "Print file 9\n");
        assert!(output.stdout.starts_with("INFORM    0\nIFAIL"), "{}", output.stdout);
        let stdout = program.contents("fort.9");
        assert_in_order(&Output { stdout, ..output }, &texts);
        let both = run(&program, &[solver, "Print file 6", "Print 5"], "");
        assert_eq!(both.stdout.matches("Norm Gz").count(), 1, "{}", both.stdout);
        assert!(!both.stdout.contains("Varbl"));
    }
    let refused = run(&program, &["lssol"], "Hessian rows 3\n");
    assert_in_order(&refused, &[" ** LSSOL: Invalid option in line 2", "INFORM    5"]);
}

#[test]
fn callers_habits_work_and_nothing_stops_the_program() {
    for compiler in [Compiler::C, Compiler::Cpp] {
        let program = program(compiler, &["tests/programs/c/sol.c"]).build();
        assert_eq!(program.run(&["habits"]).stdout, "");
        let failures = program.run(&["failures"]);
        assert!(failures.stdout.starts_with(" ** QPOPT: On entry, LDH = 1"), "{}", failures.stdout);
        assert_in_order(&failures, &["LENW = 1. Constraint: LENW >= 20.", "\"Print nothing %s\""]);
    }
}

#[test]
fn a_program_may_have_its_own_qphess() {
    for link in Link::INSTALLED {
        let program = program(Compiler::Gfortran, &["tests/programs/fortran/own_qphess.f90"]);
        assert_close(&program.link(link).build().run(&[]).numbers("X"), &[1.0, -2.0], 1e-12);
    }
}
