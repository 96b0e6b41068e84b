//! What the Rust API adds to the solver; its doctests show the rest.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use denseqp::{Callbacks, ConstraintState, Error, Iteration, Options, Problem, Solver, Start};
use denseqp::{Silent, Status, faer};

use crate::support::assert_close;

#[test]
fn a_solver_grows_and_forgets_a_solve_of_another_size() {
    let (lower, upper, c) = ([0.0; 40], [1.0; 40], [-1.0; 40]);
    let of_size = |n| Problem::new(n).linear(&c[..n]).bounds(&lower[..n], &upper[..n]);
    let mut solver = Solver::new();
    for n in [2, 40, 3] {
        assert_eq!(solver.resolve(&of_size(n)).unwrap_err(), Error::NoPreviousSolve);
        assert_eq!(solver.solve(&of_size(n)).unwrap().x, &upper[..n]);
        assert_eq!(solver.resolve(&of_size(n)).unwrap().iterations, 0);
    }
    let moved = std::thread::spawn(move || solver.resolve(&Problem::new(3)).map(|it| it.status));
    assert_eq!(moved.join().unwrap(), Ok(Status::Optimal));
}

#[test]
fn a_workspace_that_cannot_be_had_is_an_error() {
    assert!(matches!(Solver::with_capacity(1 << 27, 0), Err(Error::OutOfMemory { .. })));
    assert!(matches!(Solver::new().solve(&Problem::new(1 << 40)), Err(Error::TooLarge { .. })));
}

#[test]
fn a_strided_faer_view_is_read_in_place() {
    let f = faer::Mat::from_fn(4, 5, |i, j| if i == 3 { f64::NAN } else { f64::from(i == j) });
    let view = f.as_ref().submatrix(0, 0, 3, 3).transpose().reverse_cols();
    let problem = Problem::new(3).least_squares(view, &[1.0, -2.0, 3.0]);
    let mut solver = Solver::new();
    let solution = solver.solve(&problem.bounds(&[0.0; 3], &[9.0; 3])).unwrap();
    assert_close(solution.x, &[3.0, 0.0, 1.0], 1e-12);
}

#[test]
fn a_string_changes_its_own_option_alone() {
    let mut expected = Options::default();
    (expected.total_iteration_limit, expected.check_frequency) = (Some(3), usize::MAX);
    let mut options = expected;
    options.set("Print Level 5").unwrap();
    expected.print_level = 5;
    assert_eq!(options, expected);
    let refusal = options.set("Defaults\nWarm Start").unwrap_err().to_string();
    assert!(refusal.contains("\"Warm Start\"") && options == expected, "{refusal}");
    options.set("Defaults").unwrap();
    assert_eq!(options, Options::default());
}

#[test]
fn each_print_level_adds_its_part_and_progress_is_told_alike() {
    let problem = Problem::new(2).linear(&[1.0, -1.0]).bounds(&[-1.0; 2], &[1.0; 2]);
    let mut solver = Solver::new();
    let parts = ["Optimal LP solution", "Lagr Mult", "Sinf/Objective", "Constraint State"];
    let mut counts = Vec::new();
    for (level, expected) in [(0, 0b0000), (1, 0b0011), (5, 0b0101), (10, 0b0111), (20, 0b1111)] {
        let (mut text, mut count) = (String::new(), 0);
        let mut log = |line: &str| text += line;
        let mut watch = |_: &Iteration<'_>| {
            count += 1;
            ControlFlow::Continue(())
        };
        solver.options.print_level = level;
        solver.options.method = denseqp::Method::Primal;
        let callbacks = Callbacks::new().report(&mut log).progress(&mut watch);
        solver.solve_with(&problem, Start::default(), callbacks).unwrap();
        let found =
            parts.iter().rev().fold(0, |bits, part| 2 * bits + u8::from(text.contains(part)));
        assert_eq!(found, expected, "{text}");
        counts.push(count);
    }
    assert!(counts.iter().all(|&count| count == counts[0] && count > 0), "{counts:?}");
}

#[test]
fn codes_name_each_status_and_state_once() {
    let statuses: Vec<_> = (-5..20).filter_map(Status::from_code).map(Status::code).collect();
    assert_eq!(statuses, Vec::from_iter(0..10));
    let states = (-5..20).filter_map(ConstraintState::from_code).map(ConstraintState::code);
    assert!(states.eq(-2..=4));
}

#[test]
fn the_time_is_taken_on_request_and_spans_the_callbacks() {
    let problem = Problem::new(2).linear(&[1.0, -1.0]).bounds(&[-1.0; 2], &[1.0; 2]);
    let mut solver = Solver::new();
    assert_eq!(solver.solve(&problem).unwrap().solve_time, None);

    solver.options.measure_time = true;
    let (before, pause) = (Instant::now(), Duration::from_millis(1));
    let mut wait = |_: &Iteration<'_>| {
        std::thread::sleep(pause);
        ControlFlow::Continue(())
    };
    let solution =
        solver.solve_with(&problem, Start::default(), Callbacks::new().progress(&mut wait));
    let time = solution.unwrap().solve_time.unwrap();
    assert!((pause..=before.elapsed()).contains(&time), "{time:?}");

    let (options, start) = (solver.options, Start::default());
    let mut workspace = vec![0.0; denseqp::workspace_len(2, 0).unwrap()];
    let solution = denseqp::solve_in(&mut workspace, &problem, &options, start, &mut Silent);
    assert!(solution.unwrap().solve_time.is_some());
}
