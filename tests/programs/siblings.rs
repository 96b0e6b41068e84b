//! E04MF and E04NC from Fortran: the published examples, options and reports.

use std::sync::LazyLock;

use crate::examples::TRAPS;
use crate::published::{LP, LS, QP};
use crate::reports::block;
use crate::script::assert_in_order;
use crate::support::{
    Compiler, Executable, Link, Output, Program, Streams, assert_close, fortran_compilers,
};

const SOURCES: [&str; 2] =
    ["tests/programs/fortran/example.f90", "tests/programs/fortran/siblings.f90"];

static SIBLINGS: LazyLock<Executable> =
    LazyLock::new(|| Program::new(Compiler::Gfortran, &SOURCES).flags(&TRAPS).build());

/// Runs with an options file that the example needs.
fn run(program: &Executable, arguments: &[&str]) -> Output {
    let options =
        if arguments[0] == "qp" { "Problem Type = QP2\nIteration Limit 30\n" } else { "" };
    program
        .attempt(arguments, format!("Begin\n{options}End\n").as_bytes(), Streams::Pipes)
        .succeeded()
}

/// Checks each example through both forms of its routine, as built by `build` from these sources.
pub fn check_examples(build: impl Fn(&[&str]) -> Executable) {
    let program = build(&SOURCES);
    for example in [LP, LS, QP] {
        for form in ["f", "a"] {
            let output = run(&program, &[example.name, form, "Print Level = 0"]);
            assert_eq!(output.numbers("INFORM"), [0.0]);
            assert!(!output.stdout.contains("Parameters"), "{}", output.stdout);
            example.assert_in(&output);
        }
    }
}

#[test]
fn the_published_examples_are_reproduced() {
    check_examples(|sources| Program::new(Compiler::Gfortran, sources).flags(&TRAPS).build());
    for compiler in fortran_compilers() {
        check_examples(|sources| Program::new(compiler, sources).link(Link::Static).build());
    }
}

#[test]
fn the_fitting_example_returns_its_factor() {
    let output =
        Program::new(Compiler::Gfortran, &["fortran_examples/e04ncf.f90"]).build().run(&[]);
    assert_close(&output.numbers("X"), &[1.0, 0.0, 1.0], 1e-8);
    assert_close(&output.numbers("OBJ"), &[5.0], 1e-8);
    assert_eq!(output.numbers("KX"), [3.0, 2.0, 1.0]);
    // A'A is (34 0 10; 0 10 0; 10 0 5) in that order.
    let squares: Vec<_> = output.numbers("R").iter().map(|entry| entry * entry).collect();
    assert_close(&squares, &[34., 0., 100. / 34., 0., 10., 0., 0., 0., 70. / 34.], 1e-6);
}

#[test]
fn e04mf_reports_as_e04nf_does_for_an_lp() {
    let output = run(&SIBLINGS, &["lp", "f", "Method Primal"]);
    assert_in_order(
        &output,
        &[
            " OPTIONS file\n",
            " Calls to e04mh\n",
            " *** e04mf\n",
            " Problem type...........        LP\n",
            " To solve problem we need  IWORK(      17),  WORK(     182).\n",
            "  Itn     Step Ninf Sinf/Objective  Norm Gz\n",
            " V   2    LL  -0.100000     -0.100000      0.150000      1.4384E-02     .\n",
            " Exit e04mf  - Optimal LP solution.\n \n Final LP objective value =   0.2359648E-01\n \n Exit from LP",
        ],
    );
    assert!(!output.stdout.contains("Feasible point"));
}

#[test]
fn e04nc_reports_the_rank_and_counts_before_its_tables() {
    let least_squares = [
        " *** e04nc\n",
        "Rank tolerance.........  1.11E-14\n",
        "need  IWORK(       9),  WORK(     261).\n \n Rank of the objective function data matrix =     6\n",
        " Exit from LS problem after",
        " Varbl State",
        " Exit e04nc  - Optimal LS solution.\n \n Final LS objective value =   0.8134082E-01\nIFAIL",
    ];
    let quadratic = [
        "Rank tolerance.........  1.05E-07\n",
        "WORK(     270).\n \n Rank of the objective function data matrix =     5\n",
        " Exit from QP problem after",
        " Final QP objective value =   -8.067778\n",
    ];
    for (name, texts) in [("ls", &least_squares[..]), ("qp", &quadratic)] {
        let (printed, silent) = (run(&SIBLINGS, &[name, "f"]), run(&SIBLINGS, &[name, "a"]));
        assert_in_order(&printed, texts);
        assert!(printed.stdout.ends_with(silent.stdout.strip_prefix("INFORM    0\n").unwrap()));
    }
    // The last of the six diagonal elements is 0.155 of the first, and that ratio is not squared.
    run(&SIBLINGS, &["ls", "f", "Rank Tolerance 0.15"]).assert_contains("matrix =     6\n");
    run(&SIBLINGS, &["ls", "f", "Rank Tolerance 0.16"]).assert_contains("matrix =     5\n");
}

const LP_PARAMETERS: &str = "
 Problem type...........        LP

 Linear constraints.....         7       Feasibility tolerance..  1.05E-08
 Variables..............         7       Optimality tolerance...  1.05E-08

 Infinite bound size....  1.00E+20       COLD start.............
 Infinite step size.....  1.00E+20       EPS (machine precision)  1.11E-16

 Check frequency........        50       Expand frequency.......         5
 Minimum sum of infeas..        NO       Crash tolerance........  1.00E-02

 Print level............        10       Iteration limit........        70
 Monitoring file........        -1

 Workspace provided is     IWORK(      17),  WORK(     182).
";
const QP_PARAMETERS: &str = "
 Problem type...........       QP2       Hessian................        NO

 Linear constraints.....         3       Feasibility tolerance..  1.05E-08
 Variables..............         9       Crash tolerance........  1.00E-02
 Objective matrix rows..         9       Rank tolerance.........  1.05E-07

 Infinite bound size....  1.00E+20       COLD start.............
 Infinite step size.....  1.00E+20       EPS (machine precision)  1.11E-16

 Print level............        10       Feasibility phase itns.        60
 Monitoring file........        -1       Optimality  phase itns.        30

 Workspace provided is     IWORK(       9),  WORK(     270).
";

#[test]
fn each_has_its_published_parameter_block_and_prints_a_zero_value() {
    run(&SIBLINGS, &["lp", "f"]).assert_contains(&block(LP_PARAMETERS));
    run(&SIBLINGS, &["qp", "f"]).assert_contains(&block(QP_PARAMETERS));
    let fit = run(&SIBLINGS, &["ls", "f", "Hessian Yes"]);
    fit.assert_contains("LS1       Hessian................       YES\n");
    fit.assert_contains(
        " V   1    LL    0.00000           .         2.00000      0.1572         .\n",
    );
}

#[test]
fn each_solver_has_its_own_options_and_types() {
    for (name, option, inform, ifail) in [
        ("lp", "Minimum Sum of Infeasibilities = Yes", 0, 0),
        ("lp", "Problem Type = Feasible Point", 0, 0),
        ("lp", "Rank Tolerance 1e-9", 5, 0),
        ("lp", "Hessian Rows 3", 5, 0),
        ("lp", "QP2", 5, 0),
        ("lp", "Problem Type = QP2", 0, 7),
        ("ls", "Problem Type = Least Squares", 0, 0),
        ("ls", "Problem Type = LSQ", 0, 0),
        ("ls", "LS", 0, 0),
        ("ls", "Hessian = Yes", 0, 0),
        ("ls", "Hessian Rows 3", 5, 0),
        ("ls", "Optimality Tolerance 1e-9", 5, 0),
        ("ls", "Check Frequency 9", 5, 0),
        ("ls", "Problem Type = LS7", 0, 6),
        ("qp", "Iters 0", 0, 4),
    ] {
        let output = run(&SIBLINGS, &[name, "a", option]);
        let codes = [output.numbers("INFORM"), output.numbers("IFAIL")].concat();
        assert_eq!(codes, [inform, ifail].map(f64::from), "{option}\n{}", output.stdout);
    }
}

#[test]
fn e04mf_has_one_limit_for_both_phases() {
    let outcome = |limit: f64| {
        let output =
            run(&SIBLINGS, &["lp", "a", "Method Primal", &format!("Iteration Limit {limit}")]);
        (output.numbers("IFAIL")[0], output.numbers("ITER")[0])
    };
    let needed = outcome(99.0).1;
    assert_eq!(outcome(needed), (0.0, needed));
    assert_eq!(outcome(needed - 1.0), (4.0, needed - 1.0));
    assert_eq!(outcome(1.0), (4.0, 1.0));
}
