//! E04NCA and e04ncc on seeded random problems, from the cases of `c/least_squares.c`.

use std::sync::LazyLock;

use crate::script::assert_in_order;
use crate::support::{Compiler, Executable, Program};

static CASES: LazyLock<Executable> = LazyLock::new(|| {
    Program::new(Compiler::C, &["tests/programs/c/least_squares.c"]).libraries(&["-lm"]).build()
});

#[test]
fn every_type_shape_and_rank_is_solved_and_its_factor_can_be_passed_back() {
    assert_eq!(CASES.run(&["many"]).numbers("CASE").len(), 3000);
}

#[test]
fn nothing_is_touched_outside_the_documented_elements() {
    assert_eq!(CASES.run_checked(&["few"]).numbers("CASE").len(), 60);
}

#[test]
fn a_residual_longer_than_the_workspace_is_returned_whole() {
    assert_eq!(CASES.run(&["tall"]).stdout, "");
}

#[test]
fn a_condition_of_1e7_leaves_eight_digits_for_ls1_and_ls3() {
    let errors = CASES.run(&["ill_conditioned"]).numbers("ERROR");
    assert!(errors.len() == 200 && errors.iter().all(|&error| error < 1e-8), "{errors:?}");
}

#[test]
fn bad_input_is_named_as_the_caller_stored_it_and_changes_nothing() {
    assert_in_order(
        &CASES.run(&["bad_input"]),
        &[
            "M = 0. Constraint: M >= 1.\n ** ABNORMAL EXIT from denseqp routine E04NCA: IFAIL =     6",
            "m = 0.",
            "A(4,2) = NaN",
            "h[3*tdh+1] = NaN",
            "C(1,3) = inf",
            "a[0*tda+2] = inf",
            "A(2,3) = inf",
            "h[1*tdh+2] = inf",
            "B(6) = NaN",
            "b[5] = NaN",
            "KX(1) = KX(3) = 2. Constraint: KX is a permutation of 1 to 3.",
            "kx[0] = kx[2] = 2.",
            "KX(1) = 0.",
            "kx[0] = 0.",
        ],
    );
}

#[test]
fn an_infeasible_problem_ends_at_the_least_sum_of_violations() {
    assert_eq!(CASES.run(&["infeasible"]).stdout, "");
}
