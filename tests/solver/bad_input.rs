//! Bad input ends quickly, in an error that names it or a status that is true.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use denseqp::{
    Argument, Error, Hessian, HessianOperator, Matrix, Options, Problem, Silent, Start, Status,
};

use crate::support::planted::Planted;
use crate::support::property::{LARGE, for_all};
use crate::support::qp::{self, Answer, INF, Qp, Quadratic, defaults};
use crate::support::random::Random;
use crate::support::{Verdict, check, dense, ensure};
use crate::watching::of_any_sort;

/// Writes `value` over a random element that the solver must read, and returns the error due.
pub fn spoil(qp: &mut Qp, random: &mut Random, value: f64) -> Error {
    let n = qp.n();
    let in_vector = |argument, vector: &mut [f64], random: &mut Random| {
        let index = random.below(vector.len());
        vector[index] = value;
        Error::NotFinite { argument, index, value }
    };
    let in_matrix = |argument, matrix: &mut [Vec<f64>], upper: bool, random: &mut Random| {
        let row = random.below(matrix.len());
        let first = if upper { row } else { 0 };
        let column = first + random.below(matrix[row].len() - first);
        matrix[row][column] = value;
        Error::MatrixNotFinite { argument, row, column, value }
    };
    match (random.below(6), &mut qp.quadratic, &mut qp.c) {
        (0 | 1, Quadratic::Symmetric(h) | Quadratic::Factor(h), _) => {
            in_matrix(Argument::Hessian, h, true, random)
        }
        (0, Quadratic::LeastSquares(f, _), _) => in_matrix(Argument::Hessian, f, false, random),
        (1, Quadratic::LeastSquares(_, b), _) => in_vector(Argument::Target, b, random),
        (2, _, Some(c)) => in_vector(Argument::Linear, c, random),
        (3, ..) if !qp.a.is_empty() => in_matrix(Argument::Constraints, &mut qp.a, false, random),
        (4, ..) if value.is_nan() => {
            let (j, side) = (random.below(qp.bounds.len()), random.below(2));
            qp.bounds[j][side] = value;
            let (arguments, index) = match j.checked_sub(n) {
                None => ([Argument::Lower, Argument::Upper], j),
                Some(row) => ([Argument::RowLower, Argument::RowUpper], row),
            };
            Error::NotFinite { argument: arguments[side], index, value }
        }
        _ => in_vector(Argument::Start, &mut qp.x0, random),
    }
}

#[test]
fn nan_or_infinity_anywhere_is_named() {
    for_all(1500, LARGE, |case| {
        let (mut qp, value) = (of_any_sort(case), case.random.pick(&[f64::NAN, INF, -INF]));
        let expected = spoil(&mut qp, &mut case.random, value).to_string();
        let found = qp.attempt(&case.options, &mut Silent).map(|answer| answer.status);
        ensure!(
            found.is_err_and(|error| error.to_string() == expected),
            "{found:?}, not {expected}"
        );
        Ok(())
    });
}

#[test]
fn bounds_that_barely_cross_are_an_equality() {
    for_all(600, LARGE, |case| {
        let planted = Planted::any(&mut case.random, case.n);
        let mut crossed = planted.qp.clone();
        for [lower, upper] in crossed.bounds.iter_mut().filter(|it| it[0] == it[1]) {
            let roundings = case.random.below(4) as f64 * f64::EPSILON;
            *upper -= roundings * if *lower == 0.0 { 1.0 } else { lower.abs() };
        }
        let answer = crossed.attempt(&case.options, &mut Silent).map_err(|it| it.to_string())?;
        check::answer(&planted.qp, &case.options, &answer)?;
        planted.is_matched_by(&answer)
    });
}

#[test]
fn bounds_that_admit_no_value_are_named() {
    let crossed = [[2.0, 1.0], [1.0 + 1e-14, 1.0], [2e-20, 1e-20], [1e-14, 0.0]];
    let infinite = [[INF, INF], [-INF, -INF], [1e20, 1e20], [-1e21, -1e20], [1e20, INF]];
    for bounds @ [lower, upper] in crossed.into_iter().chain(infinite) {
        let on_a_row = Qp::free(3).row(&[1.0; 3], [0.0, 1.0]).row(&[1.0; 3], bounds);
        for (is_row, qp) in [(false, Qp::new(&[[0.0, 1.0], bounds])), (true, on_a_row)] {
            let expected = match lower > upper {
                true => Error::CrossedBounds { is_row, index: 1, lower, upper },
                false => Error::InfiniteBounds { is_row, index: 1, lower, upper },
            };
            assert_eq!(qp.attempt(&Options::default(), &mut Silent).unwrap_err(), expected);
        }
    }
}

#[test]
fn wrong_lengths_and_shapes_are_named() {
    let zeros = |len| &[0.0; 9][..len];
    let matrix = |rows, columns| Matrix::row_major(zeros(rows * columns), rows, columns).unwrap();
    let length = |argument, len, expected| Error::Length { argument, len, expected };
    let shape =
        |argument, rows, columns| Error::MatrixShape { argument, rows, columns, variables: 2 };
    let squares = |matrix, len| Hessian::LeastSquares { matrix, target: Some(zeros(len)) };
    let two = Problem::new(2);
    let cases = [
        (Problem::new(0), Error::NoVariables),
        (two.linear(zeros(3)), length(Argument::Linear, 3, 2)),
        (two.bounds(zeros(1), zeros(2)), length(Argument::Lower, 1, 2)),
        (two.bounds(zeros(2), zeros(0)), length(Argument::Upper, 0, 2)),
        (two.constraints(matrix(1, 2), zeros(2), zeros(1)), length(Argument::RowLower, 2, 1)),
        (two.constraints(matrix(1, 2), zeros(1), zeros(0)), length(Argument::RowUpper, 0, 1)),
        (two.constraints(matrix(1, 3), zeros(1), zeros(1)), shape(Argument::Constraints, 1, 3)),
        (two.hessian(Hessian::Symmetric(matrix(3, 3))), shape(Argument::Hessian, 3, 3)),
        (two.hessian(Hessian::Symmetric(matrix(2, 1))), shape(Argument::Hessian, 2, 1)),
        (two.hessian(Hessian::Factor(matrix(1, 1))), shape(Argument::Hessian, 1, 1)),
        (two.hessian(squares(matrix(2, 3), 2)), shape(Argument::Hessian, 2, 3)),
        (two.hessian(squares(matrix(3, 2), 2)), length(Argument::Target, 2, 3)),
    ];
    let mut workspace = vec![0.0; denseqp::workspace_len(2, 1).unwrap()];
    let mut refusal = |problem, start| {
        qp::answer(&mut workspace, problem, &Options::default(), start, &mut Silent).unwrap_err()
    };
    for (problem, expected) in cases {
        assert_eq!(refusal(problem, Start::default()), expected);
    }
    assert_eq!(refusal(two, Start::default().at(zeros(3))), length(Argument::Start, 3, 2));
    let (rows, columns) = (usize::MAX / 2 + 1, 2);
    let overflow = Matrix::column_major(&[], rows, columns).unwrap_err();
    assert_eq!(overflow, Error::MatrixStorage { rows, columns, len: 0 });
}

/// Solves `qp` with its Hessian behind a callback, whose products pass through `tamper`.
fn tampered(
    qp: &Qp,
    options: &Options,
    tamper: impl Fn(&[f64], &mut [f64]) -> ControlFlow<()>,
) -> Result<Answer, Error> {
    let h = qp.hessian();
    let operator: &dyn HessianOperator = &|x: &[f64], _: Option<usize>, product: &mut [f64]| {
        product.copy_from_slice(&dense::times(&h, x));
        tamper(x, product)
    };
    qp.lend(|problem| {
        let problem = problem.hessian(Hessian::Operator(operator));
        qp::answer(&mut qp.workspace(), problem, options, qp.start(), &mut Silent)
    })
}

#[test]
fn a_callback_that_fails_or_stops_is_not_called_again() {
    for_all(400, 30, |case| {
        let qp = Planted::regular(&mut case.random, case.n).qp;
        let (last, index) = (1 + case.random.below(case.n + 2), case.random.below(case.n));
        let (junk, calls) = (case.random.pick(&[None, Some(f64::NAN), Some(-INF)]), Cell::new(0));
        let result = tampered(&qp, &case.options, |_, product| {
            calls.set(calls.get() + 1);
            match (calls.get() == last, junk) {
                (true, None) => return ControlFlow::Break(()),
                (true, Some(junk)) => product[index] = junk,
                (false, _) => {}
            }
            ControlFlow::Continue(())
        });
        let result = result.map(|answer| answer.status);
        ensure!(calls.get() <= last, "{} calls, though call {last} gave {junk:?}", calls.get());
        let as_due = match (calls.get() == last, junk) {
            (false, _) => result == Ok(Status::Optimal),
            (true, None) => result == Ok(Status::Stopped),
            (true, Some(_)) => matches!(
                result,
                Err(Error::NotFinite { argument: Argument::HessianProduct, .. }
                    | Error::MatrixNotFinite { argument: Argument::HessianProduct, .. })
            ),
        };
        ensure!(as_due, "{result:?}, when call {last} of {} gave {junk:?}", calls.get());
        Ok(())
    });
}

#[test]
fn a_callback_that_is_not_symmetric_is_refused() {
    let qp = Qp::free(3).with(Quadratic::Operator(dense::identity(3))).linear(&[1.0; 3]);
    for options in defaults() {
        let result = tampered(&qp, &options, |x, product| {
            product[0] += 0.5 * x[2];
            ControlFlow::Continue(())
        });
        let named =
            matches!(result, Err(Error::NotSymmetric { row, column, .. }) if row + column == 2);
        assert!(named, "{result:?}");
    }
}

#[test]
fn a_callback_that_is_not_deterministic_ends_at_a_feasible_point_or_an_error() {
    for_all(300, 30, |case| {
        let qp = Planted::regular(&mut case.random, case.n).qp;
        let (noise, random) = (case.random.pick(&[1e-14, 1e-7, 1.0]), RefCell::new(Random::new(1)));
        let result = tampered(&qp, &case.options, |_, product| {
            product
                .iter_mut()
                .for_each(|value| *value *= 1.0 + noise * random.borrow_mut().value());
            ControlFlow::Continue(())
        });
        let clear = match &result {
            Ok(answer) => answer.feasible && dense::largest(&answer.x).is_finite(),
            Err(error) => matches!(error, Error::NotSymmetric { .. }) && noise > 1e-14,
        };
        ensure!(clear, "noise of {noise:e} gives {result:?}");
        Ok(())
    });
}

#[test]
fn magnitudes_near_the_ends_of_the_range_get_no_false_success() {
    for_all(1500, 20, |case| {
        let (mut qp, random) = (of_any_sort(case), &mut case.random);
        let (factor, share) =
            (random.pick(&[1e300, 1e150, 1e-150, 1e-300, 1e-320]), random.pick(&[0.2, 1.0]));
        let part = random.below(5);
        let scale = |value: &mut f64| *value *= if random.chance(share) { factor } else { 1.0 };
        match (part, &mut qp.quadratic) {
            (0, Quadratic::Symmetric(h) | Quadratic::Operator(h)) => {
                h.iter_mut().flatten().for_each(|h| *h *= factor)
            }
            (0, Quadratic::Factor(f) | Quadratic::LeastSquares(f, _)) => {
                f.iter_mut().flatten().for_each(scale)
            }
            (1, _) => qp.c.iter_mut().flatten().for_each(scale),
            (2, _) => qp.a.iter_mut().flatten().for_each(scale),
            (3, _) => qp.x0.iter_mut().for_each(scale),
            _ => {
                qp.bounds.iter_mut().flatten().for_each(|bound| *bound *= factor.min(1.0 / factor))
            }
        }
        case.show(&qp);
        ends_honestly(&qp, &case.options)
    });
}

/// A success that passes the check, or else some other status at a finite point.
fn ends_honestly(qp: &Qp, options: &Options) -> Verdict {
    match qp.attempt(options, &mut Silent) {
        Ok(answer) if answer.status.is_solved() => check::answer(qp, options, &answer),
        Ok(Answer { status, x, .. }) => {
            ensure!(dense::largest(&x).is_finite(), "{status:?} at {x:?}");
            Ok(())
        }
        // A callback's product may overflow.
        Err(Error::NotFinite { argument: Argument::HessianProduct, .. }) => Ok(()),
        Err(error) => Err(error.to_string()),
    }
}

#[test]
fn a_start_a_step_or_a_multiplier_that_overflows_is_not_returned() {
    let step = Qp::new(&[[0.0, 0.0], [-3.0, 0.0]]).row(&[2.0, 2.8e-319], [2.0, 2.0]);
    let row_multiplier = Qp::new(&[[-3.0, 1.0]]).linear(&[-1.0]).row(&[4.9e-312], [0.0, 0.0]);
    let gradient = Qp::new(&[[-2.0, 0.0], [-1e9, -3.0]]).symmetric([[2.0, 1e300], [1e300, -18.0]]);
    let factor = Quadratic::Factor(vec![vec![-2.0, -5e216], vec![0.0, -1e300]]);
    let start = Qp::new(&[[0.0, 1.0], [-3.0, 0.0]]).with(factor).starting_at(&[-1e300; 2]);
    let h = Quadratic::Operator(vec![vec![-2., 0., -1.], vec![0., 0., 2.], vec![-1., 2., -3.]]);
    let underflow = Qp::new(&[[-2.0, 3.0], [0.0, 0.0], [-2.0, 7.0]])
        .with(h)
        .linear(&[0.0, -2.0, 2e-300])
        .starting_at(&[-1.0, -1.0, 2.0]);
    for qp in [start, step, row_multiplier, gradient, underflow] {
        for options in defaults() {
            assert_eq!(ends_honestly(&qp, &options), Ok(()), "{qp:?}");
        }
    }
}
