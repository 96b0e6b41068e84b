//! The ways and workloads of existing programs, from the cases of `c/habits.c`.

use std::sync::LazyLock;

use crate::support::{Compiler, Executable, Program};

static CASES: LazyLock<Executable> = LazyLock::new(|| {
    Program::new(Compiler::C, &["tests/programs/c/habits.c"]).libraries(&["-lm"]).build()
});

#[test]
fn portfolios_are_solved_with_tight_tolerances_and_from_blank_warm_starts() {
    assert_eq!(CASES.run_checked(&["portfolios"]).stdout, "");
}

#[test]
fn every_spelling_of_no_bound_gives_the_same_digits() {
    assert_eq!(CASES.run(&["absent_bounds"]).stdout, "");
}

#[test]
fn a_minimax_fit_is_solved_and_so_is_its_feasibility_problem() {
    assert_eq!(CASES.run(&["minimax"]).stdout.matches("No feasible point").count(), 3);
}

#[test]
fn an_ill_posed_problem_ends_as_unbounded() {
    assert_eq!(CASES.run(&["ill_posed"]).stdout.matches("solution is unbounded").count(), 3);
}

#[test]
fn small_singular_problems_are_solved_with_e04wbf_before_each() {
    let output = CASES.run(&["many_small_solves"]);
    assert_eq!(
        output.stdout.matches("not unique").count(),
        output.stdout.matches("E04NCA").count()
    );
}

#[test]
fn arrays_that_were_set_up_for_the_lp_solver_serve_the_qp_solver() {
    CASES.run(&["arrays_of_another_solver"]).assert_contains("Too many iterations");
}

#[test]
fn the_siblings_take_the_least_work_arrays_and_say_what_they_need() {
    let output = CASES.run(&["work_arrays"]);
    let needed = |line: &str| {
        Some(
            line.split_once("we need")?
                .1
                .rsplit_once('(')?
                .1
                .trim_matches([' ', ')', '.'])
                .to_owned(),
        )
    };
    let needed: Vec<_> = output.stdout.lines().filter_map(needed).step_by(2).collect();
    assert_eq!(needed.join(" "), "36 63 115 31 58 110 45 107 131 50 112 136 50 112 136 35 65 121");
}
