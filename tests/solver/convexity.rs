//! What a solve knows of convexity, and Hessians that lack it by rounding alone.

use denseqp::{Problem, Silent, Solver, Status};

use crate::support::dense::{self, gram};
use crate::support::ensure;
use crate::support::planted::{Planted, nonconvex};
use crate::support::property::{LARGE, for_all, for_sizes};
use crate::support::qp::{Qp, Quadratic, defaults};
use crate::support::share::Share;

/// With fewer observations than assets, a portfolio without variance exists.
#[test]
fn a_covariance_in_single_precision_draws_advice_that_works() {
    let advised = Share::default();
    for_sizes(150, 4..=LARGE, |case| {
        let (random, n) = (&mut case.random, case.n);
        random.exact = false;
        let (observations, unit) = (1 + random.below(n - 3), random.pick(&[1e-2, 1.0]));
        let exact = gram(&dense::from_fn(observations, n, |_, _| unit * random.value()), n);
        let h = dense::from_fn(n, n, |i, j| f64::from(exact[i][j] as f32));
        let qp = Qp::free(n).with(Quadratic::Symmetric(h)).row(&vec![1.0; n], [1.0; 2]);
        let mut solver = Solver::new();
        solver.options = case.options;
        qp.lend(|problem| {
            let plain = solver.solve(&problem).unwrap();
            let advises = plain.message().to_string().contains("convexity_tolerance");
            ensure!(advises == (plain.status == Status::Unbounded), "{}", plain.message());
            advised.note(case, advises);
            solver.options.convexity_tolerance = 1e-6;
            let it = solver.solve(&problem).unwrap();
            ensure!(it.status.is_solved() && it.is_global, "{}", it.message());
            let (variance, most) = (
                dense::dot(it.x, &dense::times(&exact, it.x)),
                1e-5 * dense::largest(&exact.concat()),
            );
            ensure!(variance <= most, "the variance is {variance:e} after {}", it.methods);
            Ok(())
        })
    });
    advised.assert_above(0.3);
}

/// The negative eigenvalue is spread over all the elements, and so shows `n` times as large in the last pivot.
#[test]
fn any_eigenvalue_within_the_tolerance_counts_as_none() {
    for_sizes(60, 3..=LARGE, |case| {
        let (n, v) = (case.n, dense::scaled(1.0 / (case.n as f64).sqrt(), &vec![1.0; case.n]));
        let size = 1.0 - v[0] * v[0];
        let h = dense::from_fn(n, n, |i, j| f64::from(i == j) - (1.0 + 9e-7 * size) * v[i] * v[j]);
        let mut row = vec![0.0; n];
        row[..2].copy_from_slice(&[1.0, -1.0]);
        let qp = Qp::free(n).with(Quadratic::Symmetric(h)).row(&row, [1.0; 2]);
        for (tolerance, is_solved) in [(1e-6, true), (8e-7 / n as f64, false)] {
            case.options.convexity_tolerance = tolerance;
            let it = qp.attempt(&case.options, &mut Silent).unwrap();
            ensure!(
                it.status.is_solved() == is_solved && it.is_global == is_solved,
                "{:?} at {tolerance:e}",
                it.status
            );
            ensure!(
                !is_solved || (it.objective - 0.25).abs() < 1e-4,
                "the objective is {}",
                it.objective
            );
        }
        Ok(())
    });
}

#[test]
fn real_curvature_draws_no_advice_and_outlasts_the_tolerance() {
    let mut solver = Solver::new();
    for (curvature, tolerance, status, is_slight) in [
        (-5e-9, 0.0, Status::Unbounded, true),
        (-5e-9, 1e-6, Status::WeakMinimum, false),
        (-5e-6, 1e-6, Status::Unbounded, true),
        (-1e-2, 1e-6, Status::Unbounded, false),
    ] {
        solver.options.convexity_tolerance = tolerance;
        let h = [[1.0, 0.0], [0.0, curvature]];
        let it = solver.solve(&Problem::new(2).quadratic(&h).linear(&[1.0, 0.0])).unwrap();
        assert_eq!((it.status, it.slight_curvature), (status, is_slight.then_some(curvature)));
    }
}

#[test]
fn no_other_start_beats_a_minimum_that_is_called_global() {
    for_all(1500, 30, |case| {
        let qp = nonconvex(&mut case.random, case.n).0;
        let answer = qp.attempt(&case.options, &mut Silent).unwrap();
        for _ in 0..if answer.is_global { 8 } else { 0 } {
            let start = dense::scaled(3.0, &case.random.vector(case.n));
            let other =
                qp.clone().starting_at(&start).attempt(&defaults()[1], &mut Silent).unwrap();
            let gain = answer.objective - other.objective;
            ensure!(
                !other.feasible || gain <= 1e-6 * (1.0 + answer.objective.abs()),
                "{gain:e} is to be gained after {}",
                answer.methods
            );
        }
        Ok(())
    });
}

#[test]
fn the_minimum_of_a_convex_problem_is_mostly_known_to_be_global_and_always_on_request() {
    let known = Share::default();
    for_all(1000, LARGE, |case| {
        let qp = Planted::any(&mut case.random, case.n).qp;
        known.note(case, case.solve(&qp)?.is_global);
        case.options.convexity_tolerance = 1e-12;
        let answer = case.solve(&qp)?;
        ensure!(
            answer.is_global == answer.status.is_solved(),
            "{:?} by {}",
            answer.status,
            answer.methods
        );
        Ok(())
    });
    known.assert_above(0.8);
}
