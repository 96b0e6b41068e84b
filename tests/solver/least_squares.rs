//! Least squares is solved from `F` itself, so its error grows with `cond(F)`, not with the square.

use denseqp::Status;

use crate::support::dense::{self, Rows, distance};
use crate::support::ensure;
use crate::support::planted::Planted;
use crate::support::property::for_all;
use crate::support::qp::{INF, Qp, Quadratic, defaults};
use crate::support::random::Random;

/// A matrix whose singular values fall evenly from one to `1 / condition`.
fn conditioned(random: &mut Random, rows: usize, n: usize, condition: f64) -> Rows {
    random.exact = false;
    let [left, right] = [rows, n].map(|length| {
        let mut basis = Vec::new();
        dense::extend_basis(&mut basis, &random.matrix(n, length));
        basis
    });
    let singular = |k: usize| condition.powf(-(k as f64) / (n - 1).max(1) as f64);
    dense::from_fn(rows, n, |i, j| (0..n).map(|k| left[k][i] * singular(k) * right[k][j]).sum())
}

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
