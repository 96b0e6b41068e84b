//! Arguments, results and IFAIL, from the cases of `c/callers.c`, and memory, from `c/memory.c`.

use std::sync::LazyLock;

use crate::examples::{TRAPS, assert_published};
use crate::script::{SOURCES, assert_in_order};
use crate::support::{Compiler, Executable, Link, Program, Streams, assert_close};

fn c_program(source: &str) -> Executable {
    Program::new(Compiler::C, &[source]).libraries(&["-lm"]).build()
}

static CALLERS: LazyLock<Executable> = LazyLock::new(|| c_program("tests/programs/c/callers.c"));
static MEMORY: LazyLock<Executable> = LazyLock::new(|| c_program("tests/programs/c/memory.c"));

#[test]
fn bad_input_is_named_and_changes_nothing() {
    assert_in_order(
        &CALLERS.run(&["bad_input"]),
        &[
            " ** On entry, N = 0. Constraint: N >= 1.\n \
             ** ABNORMAL EXIT from denseqp routine E04NFF: IFAIL =     6\n \
             ** soft failure - control returned\n",
            "On entry, NCLIN = -1.",
            "On entry, LDA = 0 and NCLIN = 1.",
            "On entry, LDH = 2 and Hessian Rows = 3.",
            "On entry, LIWORK = 8. Constraint: LIWORK >= 9.",
            "On entry, LWORK = 46. Constraint: LWORK >= 47.",
            "variable 2 are inconsistent: BL(2) = 3.0, BU(2) = 2.0.",
            "linear constraint 1 are inconsistent: BL(4) = 5.0, BU(4) = 4.0.",
            "variable 3 are equal and infinite: BL(3) = 1e20, BU(3) = 1e20.",
            "On entry, BU(4) = NaN",
            "On entry, A(1,3) = inf",
            "On entry, H(2,3) = NaN",
            "On entry, CVEC(1) = -inf",
            "On entry, X(3) = NaN",
            "On entry, QPHESS's HX(2) = NaN",
            "On entry, ISTATE(1) = 77.",
            "Problem Type \"QP7\" is not recognized. Problem abandoned.",
        ],
    );
}

#[test]
fn work_arrays_are_checked_and_their_sizes_can_be_learnt() {
    CALLERS.run(&["workspace"]).assert_contains(
        " Workspace provided is     IWORK(       1),  WORK(       1).\n \
         To solve problem we need  IWORK(       9),  WORK(      33).\n",
    );
}

#[test]
fn each_outcome_has_its_code_and_message() {
    assert_in_order(
        &CALLERS.run(&["outcomes"]),
        &[
            " ** Optimal solution is not unique.\n",
            " ** QP solution is unbounded.\n",
            " ** No feasible point for the linear constraints.\n",
            " ** Too many iterations.\n",
            " ** Reduced Hessian exceeds assigned dimension.\n",
        ],
    );
}

#[test]
fn a_hard_failure_flushes_and_stops() {
    let output = CALLERS.attempt(&["hard_failure"], b"", Streams::Files);
    assert_eq!(output.code, Some(1));
    assert!(output.stdout.starts_with("before\n ** On entry, N = -1."), "{output:?}");
    assert!(output.stdout.ends_with(" ** hard failure - execution terminated\n"), "{output:?}");
}

#[test]
fn a_warm_start_takes_any_istate() {
    assert_eq!(CALLERS.run(&["warm_start"]).stdout, "");
    let script = Program::new(Compiler::Gfortran, &SOURCES).flags(&TRAPS).build();
    let output = script.run(&["@solve", "Warm Start", "@again", "@show"]);
    assert_published(&output);
    output.assert_contains("WARM start");
    assert!(output.numbers("ITER")[0] <= 1.0);
}

#[test]
fn each_problem_type_reads_its_part_of_h_through_any_callback() {
    assert_eq!(CALLERS.run(&["problem_types"]).stdout, "");
}

#[test]
fn arguments_may_be_aliased_and_unused_ones_null() {
    CALLERS.run(&["aliased_and_null"]).assert_contains("On entry, BL is a null pointer");
}

#[test]
fn the_floating_point_environment_is_the_callers_own() {
    assert_eq!(CALLERS.run(&["floating_point"]).stdout, "");
}

#[test]
fn e04wbf_checks_its_arguments_and_its_arrays_hold_everything() {
    assert_in_order(
        &CALLERS.run(&["saved_arrays"]),
        &[
            "LIWSAV = 609. Constraint: LIWSAV >= 610.",
            "RNAME = \"E04XYA\"",
            "not been initialized by E04WBF",
        ],
    );
}

#[test]
fn a_program_may_have_its_own_e04nfu() {
    for link in Link::INSTALLED {
        let program = Program::new(Compiler::Gfortran, &["tests/programs/fortran/own_e04nfu.f90"])
            .replacing();
        assert_close(&program.link(link).build().run(&[]).numbers("X"), &[1.0, -2.0], 1e-12);
        let sources = ["tests/programs/c/own_stock.c", "tests/programs/c/own_stock_user.c"];
        Program::new(Compiler::C, &sources).replacing().link(link).build().run(&[]);
    }
}

#[test]
fn small_repeated_calls_allocate_nothing() {
    assert_eq!(MEMORY.run(&["repeated"]).stdout, "");
}

#[test]
fn little_memory_is_kept_between_calls() {
    // The workspace, and the buffer of the matrix products.
    let kept = MEMORY.run(&["kept"]).numbers("KEPT")[0];
    assert!(kept <= f64::from(11 << 20), "{kept} bytes");
}

#[test]
fn sizes_are_checked_before_anything_is_allocated() {
    assert_eq!(MEMORY.run(&["absurd"]).stdout, "");
}

#[test]
fn failure_to_allocate_is_reported() {
    assert_in_order(&MEMORY.run(&["exhausted"]), &["memory allocation failed", "IFAIL =  -999"]);
}
