//! The same problem, written in another way, has the same answer.

use denseqp::Status;

use crate::support::dense::{self, Rows, distance};
use crate::support::planted::{Kind, Planted};
use crate::support::property::{Case, LARGE, for_all, for_stored};
use crate::support::qp::{Qp, Quadratic};
use crate::support::random::Random;
use crate::support::{Verdict, ensure};

/// The largest exponents of two by which columns, rows and the objective's root are scaled.
type Ranges = [usize; 3];

/// The same problem after permuting and exactly rescaling, with the columns' new units.
fn disguised(planted: &Planted, random: &mut Random, ranges: Ranges) -> (Planted, Vec<f64>) {
    let (old, n) = (&planted.qp, planted.x.len());
    let mut shuffle = |count: usize, range: usize| -> Vec<(usize, f64)> {
        let order = random.permutation(count).into_iter();
        order.map(|k| (k, random.pick(&[-1.0, 1.0]) * random.power_of_two(range))).collect()
    };
    let (columns, rows) = (shuffle(n, ranges[0]), shuffle(old.a.len(), ranges[1]));
    let weight = random.power_of_two(ranges[2]);

    let point = |x: &[f64]| columns.iter().map(|&(j, unit)| x[j] / unit).collect::<Vec<_>>();
    let normal = |row: &[f64], factor: f64| -> Vec<f64> {
        columns.iter().map(|&(j, unit)| factor * row[j] * unit).collect()
    };
    let root: Rows = planted.root.iter().map(|row| normal(row, weight)).collect();
    let quadratic = match &old.quadratic {
        Quadratic::Zero => Quadratic::Zero,
        Quadratic::LeastSquares(_, b) => {
            Quadratic::LeastSquares(root.clone(), dense::scaled(weight, b))
        }
        _ => Quadratic::Symmetric(dense::gram(&root, n)),
    };
    let variables = columns.iter().map(|&(j, unit)| (j, 1.0 / unit));
    let constraints = variables.chain(rows.iter().map(|&(i, factor)| (n + i, factor)));
    let (bounds, y) = constraints
        .map(|(j, factor)| {
            // A scaled 1e20 would become a bound.
            let [a, b] =
                old.bounds[j].map(|b| b * if b.abs() < 1e20 { factor } else { factor.signum() });
            ([a.min(b), a.max(b)], planted.y[j] * weight * weight / factor)
        })
        .unzip();
    let qp = Qp {
        quadratic,
        c: old.c.as_ref().map(|c| normal(c, weight * weight)),
        a: rows.iter().map(|&(i, factor)| normal(&old.a[i], factor)).collect(),
        bounds,
        x0: point(&old.x0),
        by_rows: old.by_rows,
    };
    (Planted { qp, x: point(&planted.x), y, root }, columns.iter().map(|column| column.1).collect())
}

/// With `units`, the minimizer is unique, and its error counts in those.
fn finds_the_minimum(case: &Case<'_>, planted: &Planted, units: Option<&[f64]>) -> Verdict {
    let answer = case.solve(&planted.qp)?;
    planted.is_matched_by(&answer)?;
    if let Some(units) = units {
        ensure!(answer.status == Status::Optimal, "{:?}", answer.status);
        let errors = (0..case.n).map(|j| (answer.x[j] - planted.x[j]) * units[j]);
        let error = dense::largest(&errors.collect::<Vec<_>>());
        ensure!(error < 1e-6, "x is off by {error:e}, in the original units");
    }
    Ok(())
}

fn survives(ranges: Ranges) {
    for_all(500, LARGE, |case| {
        let regular = case.random.chance(0.3);
        let generate = if regular { Planted::regular } else { Planted::any };
        let (planted, units) =
            disguised(&generate(&mut case.random, case.n), &mut case.random, ranges);
        finds_the_minimum(case, &planted, regular.then_some(&units))
    });
}

#[test]
fn stored_disguises() {
    for_stored(include_str!("data/rescaled.txt"), |case, stored| {
        finds_the_minimum(case, &stored.planted(), stored.line("units"))
    });
}

#[test]
fn permuting_and_changing_signs() {
    survives([0, 0, 0]);
}

#[test]
fn rescaling_the_columns() {
    survives([8, 0, 0]);
}

#[test]
fn rescaling_the_rows() {
    survives([0, 12, 0]);
}

#[test]
fn rescaling_the_objective() {
    survives([0, 0, 8]);
}

#[test]
fn rescaling_everything() {
    survives([5, 8, 4]);
}

fn in_every_form(case: &Case<'_>, mut planted: Planted, unique: bool) -> Verdict {
    let (root, h) = (planted.root.clone(), planted.qp.hessian());
    let squares = Quadratic::LeastSquares(root.clone(), vec![0.0; root.len()]);
    for form in
        [Quadratic::Symmetric(h.clone()), Quadratic::Operator(h), Quadratic::Factor(root), squares]
    {
        planted.qp.quadratic = form;
        planted.qp.by_rows ^= true;
        let answer = case.solve(&planted.qp)?;
        planted.is_matched_by(&answer)?;
        let error = distance(&answer.x, &planted.x);
        ensure!(!unique || error < 1e-9, "x is off by {error:e}");
    }
    Ok(())
}

#[test]
fn an_array_a_callback_a_factor_and_least_squares_agree() {
    for_all(400, LARGE, |case| {
        let (unique, random) = (case.random.chance(0.5), &mut case.random);
        let planted = match unique {
            true => Planted::regular(random, case.n),
            false => Planted::new(random, case.n, Kind::Qp4),
        };
        in_every_form(case, planted, unique)
    });
}
