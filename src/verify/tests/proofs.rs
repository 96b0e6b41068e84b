//! Certificates and rays. Each verdict is asked for in many units.

use super::planted::{Form, Planted};
use crate::linalg::padded;
use crate::linalg::testing::Random;
use crate::model::Options;

const INF: f64 = f64::INFINITY;
const CURVED_FORMS: [Form; 4] = [Form::Symmetric, Form::Operator, Form::Factor, Form::LeastSquares];

/// The one verdict that `judge` gives on the problem in all the units that it is told.
#[track_caller]
fn in_any_units(problem: &Planted, judge: impl Fn(&Planted, &[f64]) -> bool) -> bool {
    let (mut random, verdict) = (Random(5), judge(problem, &vec![1.0; problem.bounds.len()]));
    for _ in 0..50 {
        let units: Vec<_> =
            problem.bounds.iter().map(|_| 10_f64.powf(4.0 * random.number())).collect();
        assert_eq!(judge(&problem.times(&units), &units), verdict, "in the units {units:?}");
    }
    verdict
}

#[track_caller]
fn is_certificate(problem: &Planted, on_rows: &[f64]) -> bool {
    in_any_units(problem, |problem, units| {
        let n = problem.n();
        let whole = [&vec![0.0; n], on_rows].concat();
        let whole: Vec<_> = whole.iter().zip(units).map(|(y, unit)| y / unit).collect();
        let (mut certificate, x) = (problem.pad(&whole), problem.pad(&problem.x));
        problem.before(&Options::DEFAULT, |judge, scratch| {
            judge.proves_infeasible(&mut certificate, &x[..padded(n)], scratch)
        })
    })
}

#[track_caller]
fn is_ray(problem: &Planted, ray: &[f64]) -> bool {
    in_any_units(problem, |problem, units| {
        let ray: Vec<_> = ray.iter().zip(units).map(|(d, unit)| d * unit).collect();
        let values: Vec<_> = (0..units.len()).map(|j| problem.value(j)).collect();
        let (ray, values) = (problem.pad(&ray), problem.pad(&values));
        problem.before(&Options::DEFAULT, |mut judge, scratch| {
            judge.proves_unbounded(&ray[..padded(problem.n())], &values, scratch).is_some()
        })
    })
}

/// `x + y + small z >= 1 + gap` and `x + y <= 1`.
fn two_rows(small: f64, gap: f64) -> Planted {
    let mut problem = Planted::free(Form::Zero, &[], &[0.0; 3]);
    problem.add_row(&[1.0, 1.0, small], [1.0 + gap, INF]);
    problem.add_row(&[1.0, 1.0, 0.0], [-INF, 1.0]);
    problem
}

#[test]
fn a_certificate_needs_normals_that_cancel_and_bounds_that_contradict() {
    assert!(is_certificate(&two_rows(0.0, 1e-6), &[1.0, -1.0]));
    assert!(!is_certificate(&two_rows(0.0, 0.0), &[1.0, -1.0]));
    assert!(!is_certificate(&two_rows(0.0, -1e-6), &[1.0, -1.0]));
    for wrong in [[1.0, -1.0 + 1e-10], [-1.0, 1.0], [0.0, 0.0], [f64::NAN, -1.0]] {
        assert!(!is_certificate(&two_rows(0.0, 1.0), &wrong), "{wrong:?}");
    }
}

#[test]
fn a_certificate_overlooks_no_variable_that_can_grow() {
    let mut problem = two_rows(1e-15, 1.0);
    for (upper, is_infeasible) in [(INF, false), (2e15, false), (5e14, true)] {
        problem.bounds[2] = [0.0, upper];
        assert_eq!(is_certificate(&problem, &[1.0, -1.0]), is_infeasible, "up to {upper}");
    }
}

#[test]
fn a_plain_slope_along_a_flat_direction_is_a_ray() {
    for form in CURVED_FORMS {
        let valley = Planted::free(form, &[&[1.0, -1.0]], &[1.0, -1.001]);
        assert!(is_ray(&valley, &[1.0, 1.0]), "{form:?}");
        for wrong in [[-1.0, -1.0], [1.0, 1.0 + 1e-5], [0.0, 0.0], [f64::NAN, 1.0]] {
            assert!(!is_ray(&valley, &wrong), "{form:?}, {wrong:?}");
        }
    }
}

/// These are the normal equations of a fit with a minimum, whose least curvature has been lost.
#[test]
fn a_very_slight_slope_is_none() {
    for form in CURVED_FORMS {
        let valley = Planted::free(form, &[&[1.0, -1.0]], &[1.0, -1.0 - 1e-8]);
        assert!(!is_ray(&valley, &[1.0, 1.0]), "{form:?}");
    }
}

#[test]
fn a_small_curvature_of_its_own_ends_a_ray() {
    for form in [Form::Symmetric, Form::Operator] {
        let mut problem = Planted::free(form, &[&[1e3, 0.0]], &[0.0, -1.0]);
        for (ridge, is_unbounded) in [(1e-18, false), (0.0, true), (-1e-18, true)] {
            problem.ridge[1] = ridge;
            assert_eq!(is_ray(&problem, &[0.0, 1.0]), is_unbounded, "{form:?}, {ridge}");
        }
    }
}

#[test]
fn any_constraint_in_the_way_ends_a_ray() {
    let open = Planted::free(Form::Zero, &[], &[0.0, -1.0]);
    let with_row = |row: [f64; 2], bounds| {
        let mut problem = open.clone();
        problem.add_row(&row, bounds);
        is_ray(&problem, &[0.0, 1.0])
    };
    assert!(with_row([1.0, 0.0], [0.0, 0.0]));
    assert!(with_row([1.0, 1.0], [0.0, INF]));
    assert!(!with_row([1.0, 1e-14], [-INF, 1.0]));

    let mut bounded = open.clone();
    bounded.bounds[1] = [0.0, 1e15];
    assert!(!is_ray(&bounded, &[0.0, 1.0]));
}
