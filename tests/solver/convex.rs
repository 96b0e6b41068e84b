//! Convex problems end at the planted minimum.

use denseqp::ConstraintState::{AtLower, Equality, Inactive};
use denseqp::{Options, Status};

use crate::support::dense::distance;
use crate::support::ensure;
use crate::support::planted::{Kind, Planted};
use crate::support::property::{LARGE, for_all};
use crate::support::qp::{INF, Qp, defaults};

fn finds_the_planted_minimum(kind: Kind) {
    for_all(800, LARGE, |case| {
        let planted = Planted::new(&mut case.random, case.n, kind);
        planted.is_matched_by(&case.solve(&planted.qp)?)
    });
}

#[test]
fn feasible_points() {
    for_all(800, LARGE, |case| {
        let qp = Planted::new(&mut case.random, case.n, Kind::Fp).qp;
        let status = case.solve(&qp)?.status;
        ensure!(status == Status::Optimal, "{status:?}");
        Ok(())
    });
}

#[test]
fn linear_programs() {
    finds_the_planted_minimum(Kind::Lp);
}

#[test]
fn symmetric_hessians() {
    finds_the_planted_minimum(Kind::Qp2);
}

#[test]
fn symmetric_hessians_without_a_linear_term() {
    finds_the_planted_minimum(Kind::Qp1);
}

#[test]
fn factors() {
    finds_the_planted_minimum(Kind::Qp4);
}

#[test]
fn factors_without_a_linear_term() {
    finds_the_planted_minimum(Kind::Qp3);
}

#[test]
fn least_squares() {
    finds_the_planted_minimum(Kind::LeastSquares);
}

#[test]
fn a_regular_problem_gives_its_point_and_multipliers_within_the_default_limits() {
    for_all(800, LARGE, |case| {
        let planted = Planted::regular(&mut case.random, case.n);
        case.limit_each_phase(None);
        let answer = case.solve(&planted.qp)?;
        ensure!(answer.status == Status::Optimal, "{:?}", answer.status);
        let errors = (distance(&answer.x, &planted.x), distance(&answer.multipliers, &planted.y));
        ensure!(errors.0 < 1e-9 && errors.1 < 1e-6, "x and y are off by {errors:?}");
        Ok(())
    });
}

#[test]
fn options_that_steer_the_method_leave_the_minimum_alone() {
    for_all(800, 30, |case| {
        let (planted, random) = (Planted::any(&mut case.random, case.n), &mut case.random);
        case.options.check_frequency = random.pick(&[1, 2, 50, usize::MAX]);
        case.options.expand_frequency = random.pick(&[1, 5, 1000, Options::NO_ANTI_CYCLING - 1]);
        case.options.crash_tolerance = random.pick(&[0.0, 0.01, 0.5, 1.0]);
        case.options.minimum_sum_of_infeasibilities = random.chance(0.5);
        case.options.maximum_degrees_of_freedom = random.chance(0.5).then_some(case.n);
        case.options.feasibility_tolerance = random.pick(&[1e-8, 1e-10]);
        case.options.optimality_tolerance = random.pick(&[1e-8, 1e-10]);
        planted.is_matched_by(&case.solve(&planted.qp)?)
    });
}

#[test]
fn a_hessian_of_lower_order_is_the_leading_block() {
    // (x0 - 1)² + x1 + 3 x2, with x1 + x2 = 2.
    let qp = Qp::new(&[[-INF, INF], [0.0, INF], [0.0, INF]]).row(&[0.0, 1.0, 1.0], [2.0, 2.0]);
    let qp = qp.symmetric([[2.0]]).linear(&[-2.0, 1.0, 3.0]);
    for options in defaults() {
        let answer = qp.solve(&options);
        assert_eq!(answer.status, Status::Optimal);
        assert_eq!(answer.states, [Inactive, Inactive, AtLower, Equality]);
        assert!(distance(&answer.x, &[1.0, 2.0, 0.0]) < 1e-14, "{answer:?}");
        assert!(distance(&answer.multipliers, &[0.0, 0.0, 2.0, 1.0]) < 1e-14, "{answer:?}");
    }
}

#[test]
fn a_hessian_of_order_zero_leaves_a_linear_program() {
    let qp = Qp::new(&[[-1.0, 2.0]; 2]).symmetric([]).linear(&[1.0, -1.0]);
    for options in defaults() {
        assert_eq!(qp.solve(&options).x, [-1.0, 2.0]);
    }
}
