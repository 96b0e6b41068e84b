//! Products with the derivative of `x` by the data, and with its transpose (Amos and Kolter, ICML 2017). Each is one
//! solve of the working set's [`System`]. For a change in the data, `p` is that in `x` where
//!
//! ```text
//! g = dc + dH x - dA'y - Σ ±(dl₁ + dl₂ v) a,     r = d(bound) - dC x
//! ```
//!
//! The sum is over the soft rows that are violated, by `v`. With `g = w` and `r = 0`, the system's `p` and `y` are
//! instead the weights of those two terms in `w'dx`.

use std::ops::Range;

use faer::{MatMut, MatRef};

use super::response::{Answer, respond};
use crate::linalg::{Arena, BATCH_ROWS, Band, import, kernels, padded};
use crate::model::{
    Argument, ConstraintState as State, Error, Gradients, Hessian, Options, Perturbation, Problem,
    Regularity,
};
use crate::state::{System, finite_band, finite_vector};
use crate::states::violated_side;

/// Sets `dx` to the change in the last solve's `x` for this `change` in its `problem`.
pub fn jvp_in(
    workspace: &mut [f64],
    (problem, options): (&Problem, &Options),
    change: &Perturbation,
    dx: &mut [f64],
) -> Result<Regularity, Error> {
    check_shapes(problem, change, (Argument::Tangent, dx))?;
    check_values(problem, change)?;
    let (n, m) = (problem.variables, problem.rows());
    let mut pose = |answer: Answer, system: &mut System, mut scratch: Arena| {
        let [x] = scratch.vectors(n);
        import::copy_vector(x, &answer.value[..n]);
        import::copy_vector(system.g, change.linear.unwrap_or_default());
        add_curvature_change(problem, change, x, system.g);
        // `y` is zero again before the system is solved.
        let (y, rows) = (&mut system.y[padded(n)..], &mut system.r[padded(n)..]);
        if let Some(da) = change.constraints.filter(|_| m > 0) {
            y.iter_mut().zip(&answer.multiplier[n..]).for_each(|(to, y)| *to = -y);
            Band::whole(da.0).add_products((rows, x), (system.g, y));
            kernels::scale(rows, -1.0);
        }
        if let Some(a) =
            problem.matrix.filter(|_| change.row_l1.or(change.row_l2).is_some() && m > 0)
        {
            for (i, y) in y[..m].iter_mut().enumerate() {
                let ([dl1, dl2], [l1, l2]) = (
                    [change.row_l1, change.row_l2].map(|it| it.map_or(0.0, |it| it[i])),
                    weight_slopes(problem, answer, i),
                );
                *y = -(dl1 * l1 + dl2 * l2);
            }
            Band::whole(a.0).transpose().add_product(system.g, y);
        }
        y.fill(0.0);
        let bounds = [[change.upper, change.lower], [change.row_upper, change.row_lower]];
        for (k, j) in (0..n).chain(padded(n)..).take(n + m).enumerate() {
            let moved = held_at_lower(answer, k)
                .and_then(|at_lower| bounds[usize::from(k >= n)][usize::from(at_lower)]);
            system.r[j] += moved.map_or(0.0, |it| it[if k < n { k } else { k - n }]);
        }
    };
    respond(workspace, (problem, options), &mut pose, &mut |_, system, _| {
        dx.copy_from_slice(&system.p[..n])
    })
}

/// Writes the `gradients` of `w'x` by the data of the last solve's `problem`.
pub fn vjp_in(
    workspace: &mut [f64],
    (problem, options): (&Problem, &Options),
    w: &[f64],
    gradients: &mut Gradients,
) -> Result<Regularity, Error> {
    check_shapes(problem, &gradients.shapes(), (Argument::Cotangent, w))?;
    finite_vector(Argument::Cotangent, w)?;
    let n = problem.variables;
    let mut pose = |_: Answer, system: &mut System, _: Arena| _ = import::copy_vector(system.g, w);
    respond(workspace, (problem, options), &mut pose, &mut |answer, system, mut scratch| {
        let ([x], (p, rates)) = (scratch.vectors(n), system.p.split_at(padded(n)));
        import::copy_vector(x, &answer.value[..n]);
        let (of_bounds, of_rows) = system.y.split_at(padded(n));
        fill(&mut gradients.linear, |j| p[j]);
        fill_curvature_gradients(problem, [x, p], gradients);
        if let Some(a) = &mut gradients.constraints {
            set_outer_sum(a.as_mut(), -1.0, [(&answer.multiplier[n..], p), (of_rows, x)]);
        }
        let held = |k: usize, at_lower, y: f64| {
            if held_at_lower(answer, k) == Some(at_lower) { y } else { 0.0 }
        };
        fill(&mut gradients.lower, |j| held(j, true, of_bounds[j]));
        fill(&mut gradients.upper, |j| held(j, false, of_bounds[j]));
        fill(&mut gradients.row_lower, |i| held(n + i, true, of_rows[i]));
        fill(&mut gradients.row_upper, |i| held(n + i, false, of_rows[i]));
        fill(&mut gradients.row_l1, |i| -weight_slopes(problem, answer, i)[0] * rates[i]);
        fill(&mut gradients.row_l2, |i| -weight_slopes(problem, answer, i)[1] * rates[i]);
    })
}

fn fill(vector: &mut Option<&mut [f64]>, element: impl Fn(usize) -> f64) {
    // Adding zero leaves no -0.
    vector
        .iter_mut()
        .flat_map(|it| it.iter_mut().enumerate())
        .for_each(|(k, to)| *to = element(k) + 0.0);
}

/// Which bound, if either, the value or the force of constraint `k` depends on.
fn held_at_lower(answer: Answer, k: usize) -> Option<bool> {
    match answer.state[k] {
        State::AtLower | State::BelowLower => Some(true),
        State::AtUpper | State::AboveUpper => Some(false),
        State::Equality => Some(answer.multiplier[k] >= 0.0),
        State::Inactive | State::TemporarilyFixed => None,
    }
}

/// The derivatives of the multiplier of `row` by `l₁` and `l₂`, at a fixed `x`.
fn weight_slopes(problem: &Problem, answer: Answer, row: usize) -> [f64; 2] {
    let k = problem.variables + row;
    let (side, (lower, upper)) = (violated_side(answer.state[k]), problem.written_bounds(true));
    if side == 0.0 {
        [0.0; 2]
    } else {
        [side, if side > 0.0 { lower[row] } else { upper[row] } - answer.value[k]]
    }
}

/// The matrix `F` or `R` of a quadratic term `|Fx - b|²/2`, and `b`, which is empty for zero.
fn factor<'a>(problem: &Problem<'a>) -> Option<(MatRef<'a, f64>, &'a [f64])> {
    match problem.hessian {
        Hessian::Factor(r) => Some((r.0, &[])),
        Hessian::LeastSquares { matrix, target } => Some((matrix.0, target.unwrap_or_default())),
        _ => None,
    }
}

/// The part of that matrix, or of a change in the Hessian, that is read.
fn band<'a>(problem: &Problem, matrix: MatRef<'a, f64>) -> Band<'a> {
    if matches!(problem.hessian, Hessian::LeastSquares { .. }) {
        Band::whole(matrix)
    } else {
        Band::upper(matrix, 0)
    }
}

/// Sets `residual` to the `rows` of `Fx - b`, padded.
fn find_residual(
    f: Option<Band>,
    (x, b): (&[f64], &[f64]),
    rows: Range<usize>,
    residual: &mut [f64],
) {
    import::copy_vector(residual, b.get(rows.clone()).unwrap_or_default());
    kernels::scale(residual, -1.0);
    f.map(|f| f.rows(rows).add_product(residual, x));
}

fn batches(rows: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(BATCH_ROWS).map(move |top| top..rows.min(top + BATCH_ROWS))
}

/// Adds `dH x` to `g`, or for a factor `dF'(Fx - b) + F'(dF x - db)`.
fn add_curvature_change(problem: &Problem, change: &Perturbation, x: &[f64], g: &mut [f64]) {
    let changed = change.hessian.map(|it| band(problem, it.0));
    let Some((f, b)) = factor(problem) else {
        changed.map(|dh| dh.add_symmetric_product(g, x));
        return;
    };
    let (f, mut storage) = (band(problem, f), [0.0; BATCH_ROWS]);
    for rows in batches(f.shape().0).take_while(|_| changed.is_some() || change.target.is_some()) {
        let residual = &mut storage[..padded(rows.len())];
        find_residual(changed, (x, change.target.unwrap_or_default()), rows.clone(), residual);
        f.rows(rows.clone()).transpose().add_product(g, residual);
        if let Some(df) = changed {
            find_residual(Some(f), (x, b), rows.clone(), residual);
            df.rows(rows).transpose().add_product(g, residual);
        }
    }
}

/// The transpose of that, where `p` is the gradient for `c`.
fn fill_curvature_gradients(problem: &Problem, [x, p]: [&[f64]; 2], gradients: &mut Gradients) {
    let Some((f, b)) = factor(problem) else {
        gradients.hessian.iter_mut().for_each(|h| set_outer_sum(h.as_mut(), 0.5, [(p, x), (x, p)]));
        return;
    };
    let (f, mut storage) = (band(problem, f), [[0.0; BATCH_ROWS]; 2]);
    for rows in batches(f.shape().0) {
        let [image, residual] = storage.each_mut().map(|it| &mut it[..padded(rows.len())]);
        find_residual(Some(f), (p, &[]), rows.clone(), image);
        fill(&mut gradients.target.as_mut().and_then(|it| it.get_mut(rows.clone())), |i| -image[i]);
        if let Some(matrix) = &mut gradients.hessian {
            find_residual(Some(f), (x, b), rows.clone(), residual);
            set_outer_sum(matrix.as_mut().get_mut(rows, ..), 1.0, [(residual, p), (image, x)]);
        }
    }
    if let (Hessian::Factor(_), Some(r)) = (problem.hessian, &mut gradients.hessian) {
        (0..r.ncols().min(r.nrows())).for_each(|j| r.as_mut().get_mut(j + 1.., j).fill(0.0));
    }
}

/// `matrix = alpha (uv' + st')`. The products are rounded apart, so that a symmetric sum comes out so.
fn set_outer_sum(matrix: MatMut<'_, f64>, alpha: f64, [(u, v), (s, t)]: [(&[f64], &[f64]); 2]) {
    if matrix.row_stride() != 1 && matrix.col_stride() == 1 {
        return set_outer_sum(matrix.transpose_mut(), alpha, [(v, u), (t, s)]);
    }
    for (j, mut column) in matrix.col_iter_mut().enumerate() {
        let (v, t) = (v[j], t[j]);
        let elements = u.iter().zip(s).map(|(u, s)| alpha * (u * v + s * t) + 0.0);
        match column.as_mut().try_as_col_major_mut() {
            Some(column) => {
                column.as_slice_mut().iter_mut().zip(elements).for_each(|(to, it)| *to = it)
            }
            None => column.iter_mut().zip(elements).for_each(|(to, it)| *to = it),
        }
    }
}

/// Each vector of `parts`, with its name and the length that it must have.
fn vectors<'a>(
    problem: &Problem,
    parts: &Perturbation<'a>,
) -> impl Iterator<Item = (Argument, &'a [f64], usize)> {
    let (n, m) = (problem.variables, problem.rows());
    let targets =
        if let Hessian::LeastSquares { matrix, .. } = problem.hessian { matrix.rows() } else { 0 };
    let all = [
        (Argument::Target, parts.target, targets),
        (Argument::Linear, parts.linear, n),
        (Argument::Lower, parts.lower, n),
        (Argument::Upper, parts.upper, n),
        (Argument::RowLower, parts.row_lower, m),
        (Argument::RowUpper, parts.row_upper, m),
        (Argument::RowL1, parts.row_l1, m),
        (Argument::RowL2, parts.row_l2, m),
    ];
    all.into_iter().filter_map(|(argument, vector, len)| Some((argument, vector?, len)))
}

/// Checks the `parts`, and one more vector of length `n`.
fn check_shapes(
    problem: &Problem,
    parts: &Perturbation,
    (name, vector): (Argument, &[f64]),
) -> Result<(), Error> {
    let n = problem.variables;
    for (argument, vector, expected) in vectors(problem, parts).chain([(name, vector, n)]) {
        (vector.len() == expected).then_some(()).ok_or(Error::Length {
            argument,
            len: vector.len(),
            expected,
        })?;
    }
    let matrices = [
        (Argument::Hessian, parts.hessian, problem.hessian_shape()),
        (Argument::Constraints, parts.constraints, (problem.rows(), n)),
    ];
    for (argument, matrix, expected) in matrices {
        if let Some(shape) = matrix.map(|it| it.0.shape()).filter(|&it| it != expected) {
            return Err(Error::ShapeMismatch { argument, shape, expected });
        }
    }
    Ok(())
}

fn check_values(problem: &Problem, change: &Perturbation) -> Result<(), Error> {
    vectors(problem, change)
        .try_for_each(|(argument, vector, _)| finite_vector(argument, vector))?;
    let is_upper = !matches!(problem.hessian, Hessian::LeastSquares { .. });
    for (argument, matrix, is_upper) in [
        (Argument::Hessian, change.hessian, is_upper),
        (Argument::Constraints, change.constraints, false),
    ] {
        matrix.map_or(Ok(()), |it| finite_band(argument, it.0, is_upper))?;
    }
    Ok(())
}
