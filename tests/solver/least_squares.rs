//! Least squares is solved from `F` itself, so its error grows with `cond(F)`, not with the square.

use denseqp::Status;

use crate::support::dense::{self, Rows, distance};
use crate::support::matrices::{conditioned, smooth_kernel};
use crate::support::planted::Planted;
use crate::support::property::{Case, for_all, for_sizes};
use crate::support::qp::{INF, Qp, Quadratic, defaults};
use crate::support::{Verdict, ensure};

#[test]
fn a_condition_of_1e7_with_no_residual_leaves_about_eight_digits() {
    for_all(200, 30, |case| {
        let (n, random) = (case.n, &mut case.random);
        let rows = n + random.below(3 * n);
        let (f, x) = (conditioned(random, rows, n, 1e7), random.vector(n));
        let mut qp = Qp::new(&vec![random.pick(&[[-INF, INF], [-4.0, 4.0]]); n]);
        if random.chance(0.5) {
            qp = qp.row(&vec![1.0; n], [x.iter().sum(); 2]);
        }
        let target = dense::times(&f, &x);
        let answer = case.solve(&qp.with(Quadratic::LeastSquares(f, target)))?;
        let error = distance(&answer.x, &x);
        ensure!(error < 1e-7, "x is off by {error:e}");
        ensure!(answer.status == Status::Optimal, "{:?}", answer.status);
        ensure!(
            (0.0..1e-24).contains(&answer.objective),
            "the objective is {:e}",
            answer.objective
        );
        Ok(())
    });
}

#[test]
fn many_more_rows_than_columns_fit_in_the_same_workspace() {
    for_all(60, 20, |case| {
        let mut planted = Planted::regular(&mut case.random, case.n);
        let rows = 50 * case.n + case.random.below(500);
        let (f, target) = (case.random.matrix(rows, case.n), case.random.vector(rows));
        planted.qp.quadratic = Quadratic::LeastSquares(f, target);
        planted.balance_with_c();
        let error = distance(&case.solve(&planted.qp)?.x, &planted.x);
        ensure!(error < 1e-9, "x is off by {error:e}");
        Ok(())
    });
}

#[test]
fn too_few_rows_or_repeated_columns_give_a_weak_minimum() {
    let wide = (vec![vec![1.0, 2.0, 3.0]], vec![6.0], 0.0);
    let repeated = (
        vec![vec![1.0, 1.0, 0.0], vec![1.0, 1.0, 0.0], vec![0.0, 0.0, 1.0], vec![0.0; 3]],
        vec![1.0, 3.0, 5.0, 2.0],
        3.0,
    );
    for (f, target, least) in [wide, repeated] {
        let qp = Qp::free(3).with(Quadratic::LeastSquares(f, target));
        for options in defaults() {
            let answer = qp.solve(&options);
            assert_eq!(answer.status, Status::WeakMinimum);
            assert!((answer.objective - least).abs() < 1e-13, "{answer:?}");
        }
    }
}

/// Fits `F x` with a little noise, under constraints that `x`, which is positive, satisfies.
fn fits_no_worse_than(case: &mut Case<'_>, f: Rows, x: &[f64], with_rows: bool) -> Verdict {
    let (n, random) = (case.n, &mut case.random);
    let mut target = dense::times(&f, x);
    dense::add(&mut target, 1e-3 / (f.len() as f64).sqrt(), &random.vector(f.len()));
    let mut qp = Qp::new(&vec![random.pick(&[[-INF, INF], [-INF, INF], [0.0, INF]]); n]);
    for i in 0..usize::from(with_rows) * (1 + random.below(3)) {
        let row = if random.chance(0.5) { vec![1.0; n] } else { random.vector(n) };
        let value = dense::dot(&row, x);
        // Two tight rows could force the rounding of their bounds onto a variable of a huge column.
        let room = if i == 0 { 0.0 } else { 1e-6 };
        let (lower, upper) = (value - room, value + room);
        qp = qp.row(&row, random.pick(&[[-INF, upper + 1e3], [lower, INF], [lower, upper]]));
    }
    qp.by_rows = random.chance(0.5);
    let qp = qp.with(Quadratic::LeastSquares(f, target));
    let answer = case.solve(&qp)?;
    answer.claims_a_minimum()?;
    let (found, planted) = (qp.evaluate(&answer.x).value, qp.evaluate(x).value);
    // A slope within the tolerance, over a distance like that of `x`, explains this much.
    ensure!(found <= planted + 1e-6, "the fit is {found:e}, and the planted one {planted:e}");
    Ok(())
}

/// No column is small, since the absolute tolerance would let the solver neglect it.
fn fits_with_unequal_columns(with_rows: bool) {
    for_all(400, 40, |case| {
        let (n, random) = (case.n, &mut case.random);
        random.exact = false;
        let rows = 1 + random.below(4 * n);
        let (f, sizes): (_, Vec<_>) = if n <= 7 && random.chance(0.5) {
            // A polynomial in raw powers.
            let end: f64 = random.pick(&[10.0, 100.0, 1000.0]);
            let t = |i: usize| end * (i + 1) as f64 / rows as f64;
            let sizes = (0..n as i32).map(|j| end.powi(j)).collect();
            (dense::from_fn(rows, n, |i, j| t(i).powi(j as i32)), sizes)
        } else {
            let decades = random.pick(&[6.0, 12.0, 18.0]);
            let sizes: Vec<_> = (0..n).map(|_| 10f64.powf(decades * random.unit())).collect();
            (dense::from_fn(rows, n, |_, j| random.value() * sizes[j]), sizes)
        };
        let x: Vec<_> = sizes.iter().map(|size| random.positive() / size).collect();
        fits_no_worse_than(case, f, &x, with_rows)
    });
}

#[test]
fn columns_of_very_unequal_size() {
    fits_with_unequal_columns(false);
}

#[test]
fn columns_of_very_unequal_size_under_general_rows() {
    fits_with_unequal_columns(true);
}

#[test]
fn singular_values_that_fade_into_rounding_error() {
    for_sizes(200, 4..=40, |case| {
        let (n, random) = (case.n, &mut case.random);
        random.exact = false;
        let f = match random.pick(&[None, None, Some(1e16), Some(1e24)]) {
            Some(condition) => conditioned(random, 3 * n, n, condition),
            None => smooth_kernel(random, 3 * n, n),
        };
        let x: Vec<_> = (0..n).map(|_| random.unit()).collect();
        let with_rows = random.chance(0.3);
        fits_no_worse_than(case, f, &x, with_rows)
    });
}
