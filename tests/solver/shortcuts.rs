//! The presolve and the fast methods' mechanisms, each on problems that are large enough to call for it.

use denseqp::{Algorithm, Method, Start, Status, WorkingSet};

use crate::support::dense::{self, Rows, distance, dot, gram, times};
use crate::support::planted::Planted;
use crate::support::property::{Case, for_sizes};
use crate::support::qp::{Answer, INF, Qp, Quadratic, options};
use crate::support::random::Random;
use crate::support::share::Share;
use crate::support::{Verdict, ensure};

fn with_root(mut planted: Planted, root: Rows) -> Planted {
    let n = planted.x.len();
    planted.qp.quadratic =
        if root.is_empty() { Quadratic::Zero } else { Quadratic::Symmetric(gram(&root, n)) };
    planted.root = root;
    planted.balance_with_c();
    planted
}

/// Each variable has curvature with this `chance`.
fn diagonal_root(random: &mut Random, n: usize, chance: f64) -> Rows {
    dense::from_fn(
        n,
        n,
        |i, j| if i == j && random.chance(chance) { random.positive() } else { 0.0 },
    )
}

fn sparse_rows(random: &mut Random, m: usize, n: usize) -> Rows {
    let mut rows = vec![vec![0.0; n]; m];
    for row in &mut rows {
        (0..random.pick(&[0, 1, 1, 2, 3, 5])).for_each(|_| row[random.below(n)] = random.nonzero());
    }
    rows
}

/// Has something for each rule of the presolve.
pub fn reducible(random: &mut Random, n: usize) -> Planted {
    let m = n / 2 + random.below(2 * n);
    let (a, share) = (sparse_rows(random, m, n), random.pick(&[0.5, 1.0, 1.5]));
    let mut planted = Planted::on_rows(random, n, a, share);
    // A row that only one corner of its variables' bounds satisfies.
    let mut forcing = vec![0.0; n];
    for j in (0..n).filter(|&j| planted.y[j] != 0.0).take(random.below(4)) {
        forcing[j] = planted.y[j].signum() * random.positive();
    }
    let level = dot(&forcing, &planted.x);
    planted.qp = planted.qp.row(&forcing, [-INF, level]);
    planted.y.push(0.0);
    let root = match random.below(4) {
        0 => Vec::new(),
        1 => diagonal_root(random, n, 0.6),
        2 => sparse_rows(random, n, n),
        _ => random.matrix(n + 2, n),
    };
    with_root(planted, root)
}

/// The answer has the planted objective, and is a start from which little is left to do.
fn solves_and_stays(case: &Case<'_>, planted: &Planted) -> Verdict<Answer> {
    let (qp, mut workspace) = (&planted.qp, planted.qp.workspace());
    let answer = case.solve_in(&mut workspace, qp, qp.start())?;
    planted.is_matched_by(&answer)?;
    let given = |j: usize| answer.states[j];
    for start in [
        Start::new(WorkingSet::PreviousWithFactors),
        Start::new(WorkingSet::PreviousWithFactors),
        Start::new(WorkingSet::Given(&given)).at(&answer.x),
    ] {
        let again = case.solve_in(&mut workspace, qp, start)?;
        planted.is_matched_by(&again)?;
        ensure!(
            again.iterations <= 10 + case.n / 2,
            "{} iterations from its own answer",
            again.iterations
        );
    }
    Ok(answer)
}

/// A minimum that is called strong must be where the primal method, too, has its minimizer.
fn agrees_on_uniqueness(planted: &Planted, answer: &Answer) -> Verdict {
    let error = distance(&answer.x, &planted.x);
    let primal = || planted.qp.solve(&options(Method::Primal, |_| ())).status;
    ensure!(
        answer.status != Status::Optimal || error <= 1e-5 || primal() != Status::WeakMinimum,
        "called strong, but another minimizer is {error:e} away"
    );
    Ok(())
}

#[test]
fn a_presolved_answer_comes_back_in_the_callers_terms() {
    for_sizes(150, 12..=70, |case| {
        let planted = reducible(&mut case.random, case.n);
        solves_and_stays(case, &planted).map(drop)
    });
}

#[test]
fn a_presolved_certificate_comes_back_in_the_callers_terms() {
    let fast = Share::default();
    for_sizes(150, 12..=70, |case| {
        let qp =
            reducible(&mut case.random, case.n).contradicted_by(&mut case.random, &[1.0, 1e-2]);
        let answer = case.solve(&qp)?;
        ensure!(answer.status == Status::Infeasible, "{:?}", answer.status);
        fast.note_fast(case, &answer);
        Ok(())
    });
    fast.assert_above(0.4);
}

#[test]
fn bounds_written_as_rows_get_the_bounds_multipliers() {
    for_sizes(40, 5..=90, |case| {
        let (planted, n) = (Planted::regular(&mut case.random, case.n), case.n);
        let mut qp = planted.qp.clone();
        qp.a.extend(dense::identity(n).iter().map(|row| dense::scaled(-2.0, row)));
        qp.bounds.extend(
            planted.qp.bounds[..n].iter().map(|&[lower, upper]| [-2.0 * upper, -2.0 * lower]),
        );
        qp.bounds[..n].fill([-INF, INF]);
        let answer = case.solve(&qp)?;
        let multipliers = dense::scaled(-2.0, &answer.multipliers[planted.y.len()..]);
        let error = distance(&multipliers, &planted.y[..n]).max(distance(&answer.x, &planted.x));
        ensure!(
            answer.status == Status::Optimal && error < 1e-7,
            "{:?}, off by {error:e}",
            answer.status
        );
        Ok(())
    });
}

#[test]
fn a_semidefinite_hessian_with_equalities_and_any_number_of_rows() {
    let fast = Share::default();
    for_sizes(70, 8..=70, |case| {
        let (random, n) = (&mut case.random, case.n);
        let (m, rank) = (random.pick(&[n, 2 * n, 6 * n]), random.pick(&[n / 2, n - n / 8, n - 1]));
        let a = random.matrix(m, n);
        let mut planted = Planted::on_rows(random, n, a, 0.4);
        for _ in 0..random.pick(&[1, n / 4, n / 2]) {
            let row = random.vector(n);
            planted.qp = planted.qp.row(&row, [dot(&row, &planted.x); 2]);
            planted.y.push(random.value());
        }
        let planted = with_root(planted, random.matrix(rank, n));
        let answer = solves_and_stays(case, &planted)?;
        fast.note_fast(case, &answer);
        agrees_on_uniqueness(&planted, &answer)
    });
    fast.assert_above(0.3);
}

/// Only small variables have curvature, so the gradient has no large term to excuse a residual.
#[test]
fn large_linear_variables_leave_no_duality_gap() {
    let closed = Share::default();
    for_sizes(40, 20..=40, |case| {
        let (random, n) = (&mut case.random, case.n);
        let a = random.matrix(2 * n, n);
        let planted = Planted::on_rows(random, n, a, 1.0);
        let root = dense::from_fn(4, n, |_, j| if j < 3 { random.value() } else { 0.0 });
        let mut qp = with_root(planted, root).qp;
        let origin = dense::from_fn(1, n, |_, j| if j < 3 { 0.0 } else { 1e5 * random.value() });
        for (j, normal) in qp.normals().iter().enumerate() {
            qp.bounds[j] = qp.bounds[j].map(|bound| bound + dot(normal, &origin[0]));
        }
        let answer = case.solve(&qp)?;
        answer.claims_a_minimum()?;
        closed.note(case, answer.dual_residual < 1e-12);
        Ok(())
    });
    closed.assert_above(0.85);
}

#[test]
fn a_tall_linear_program_and_its_weak_minima() {
    let fast = Share::default();
    for_sizes(60, 3..=24, |case| {
        let (random, n) = (&mut case.random, case.n);
        let (a, share) = (random.matrix(30 * n, n), random.pick(&[0.5, 1.0, 2.0]));
        let planted = with_root(Planted::on_rows(random, n, a, share), Vec::new());
        let answer = solves_and_stays(case, &planted)?;
        fast.note_fast(case, &answer);
        agrees_on_uniqueness(&planted, &answer)
    });
    fast.assert_above(0.3);
}

/// Resource allocation: the groups' totals add up to the grand total.
#[test]
fn a_diagonal_hessian_with_a_redundant_equality() {
    let by_blocks = Share::default();
    for_sizes(40, 40..=120, |case| {
        let (random, n) = (&mut case.random, case.n);
        random.exact = false;
        let (groups, inside) = (1 + n / 16, dense::from_fn(1, n, |_, _| 0.2 + 0.6 * random.unit()));
        let h = gram(&diagonal_root(random, n, 1.0), n);
        let mut qp =
            Qp::new(&vec![[0.0, 1.0]; n]).with(Quadratic::Symmetric(h)).linear(&random.vector(n));
        for row in dense::from_fn(groups + 1, n, |i, j| f64::from(i == groups || j % groups == i)) {
            qp = qp.row(&row, [dot(&row, &inside[0]); 2]);
        }
        let answer = case.solve(&qp)?;
        ensure!(answer.status == Status::Optimal, "{:?}", answer.status);
        by_blocks.note(case, answer.methods.iter().eq([Algorithm::Block]));
        Ok(())
    });
    by_blocks.assert_above(0.2);
}

#[test]
fn a_warm_start_after_the_matrices_have_drifted() {
    let by_blocks = Share::default();
    for_sizes(50, 33..=130, |case| {
        let (random, n) = (&mut case.random, case.n);
        random.exact = false;
        let (m, rank) = (random.pick(&[0, 2, n / 4, n]), random.pick(&[n / 2, n + 2]));
        let a = random.matrix(m, n);
        let planted = Planted::on_rows(random, n, a, 0.8);
        let mut planted = with_root(planted, random.matrix(rank, n));
        let before = case.solve(&planted.qp)?;
        let random = &mut case.random;
        let old = times(&planted.qp.a, &planted.x);
        for entry in planted.qp.a.iter_mut().chain(&mut planted.root).flatten() {
            *entry *= 1.0 + 0.01 * random.value();
        }
        for ((bounds, row), old) in planted.qp.bounds[n..].iter_mut().zip(&planted.qp.a).zip(old) {
            let new = dot(row, &planted.x);
            *bounds = bounds.map(|bound| new + (bound - old));
        }
        let planted = with_root(planted.clone(), planted.root);
        let (given, x) = (|j: usize| before.states[j], dense::scaled(0.99, &before.x));
        let start = Start::new(WorkingSet::Given(&given)).at(&x);
        let answer = case.solve_in(&mut planted.qp.workspace(), &planted.qp, start)?;
        by_blocks.note(case, answer.methods.iter().eq([Algorithm::Block]));
        planted.is_matched_by(&answer)
    });
    by_blocks.assert_above(0.1);
}

/// Soft limits: each has a slack without curvature, and the warm start brings more rows than a batch.
#[test]
fn many_active_rows_join_a_pool_that_has_flat_variables() {
    for_sizes(4, 60..=70, |case| {
        let (random, k) = (&mut case.random, case.n);
        let root = dense::from_fn(k + 2, 2 * k, |_, j| if j < k { random.value() } else { 0.0 });
        let c = dense::from_fn(1, 2 * k, |_, j| if j < k { 100.0 * random.value() } else { 1.0 });
        let bounds = [vec![[-INF, INF]; k], vec![[0.0, INF]; k]].concat();
        let mut qp = Qp::new(&bounds).with(Quadratic::Symmetric(gram(&root, 2 * k))).linear(&c[0]);
        for i in 0..2 * k {
            let mut row = [random.vector(k), vec![0.0; k]].concat();
            row[k + i / 2] = -1.0;
            qp = qp.row(&row, [-INF, -0.1]);
        }
        let mut workspace = qp.workspace();
        let cold = case.solve_in(&mut workspace, &qp, qp.start())?;
        let warm = case.solve_in(&mut workspace, &qp, Start::new(WorkingSet::Previous))?;
        warm.claims_a_minimum()?;
        ensure!(
            (warm.objective - cold.objective).abs() <= 1e-9 * cold.objective.abs(),
            "another minimum"
        );
        Ok(())
    });
}

/// Inverse kinematics: the ridge is there to choose the shortest of the motions that do the task.
#[test]
fn a_tiny_ridge_still_gives_the_shortest_solution() {
    for_sizes(30, 4..=40, |case| {
        let (random, n) = (&mut case.random, case.n);
        random.exact = false;
        let jacobian: Rows =
            random.matrix(n / 2, n).iter().map(|row| dense::scaled(0.1, row)).collect();
        let shortest = dense::combine(&jacobian, &random.vector(n / 2), n);
        let mut h = gram(&jacobian, n);
        let c = dense::scaled(-1.0, &times(&h, &shortest));
        (0..n).for_each(|j| h[j][j] += 1e-12);
        let answer =
            case.solve(&Qp::new(&vec![[-10.0, 10.0]; n]).with(Quadratic::Symmetric(h)).linear(&c))?;
        // The rounding error of c is a hundredth of the ridge's pull. Any other solution is off by about one.
        let error = distance(&answer.x, &shortest) / dense::largest(&shortest);
        ensure!(
            answer.status == Status::Optimal && error < 0.2,
            "{:?}, off by {error:e}",
            answer.status
        );
        Ok(())
    });
}

/// The same with speed limits that just rule out the task, so that the ridge's inverse breaks down.
#[test]
fn a_tiny_ridge_changes_little_where_the_bounds_decide() {
    let (fast, by_descent) = (Share::default(), Share::default());
    for_sizes(40, 70..=100, |case| {
        let (random, n) = (&mut case.random, case.n);
        random.exact = false;
        let jacobian = random.matrix(n / 2, n);
        let c = dense::combine(&jacobian, &random.vector(n / 2), n);
        let (mut h, limit) = (gram(&jacobian, n), 1.1 / (n as f64).sqrt());
        let boxed = Qp::new(&vec![[-limit, limit]; n]).linear(&c);
        let plain = case.solve(&boxed.clone().with(Quadratic::Symmetric(h.clone())))?;
        (0..n).for_each(|j| h[j][j] += 1e-10);
        let answer = case.solve(&boxed.with(Quadratic::Symmetric(h)))?;
        answer.claims_a_minimum()?;
        fast.note_fast(case, &answer);
        by_descent.note(case, answer.methods.iter().eq([Algorithm::Dual, Algorithm::Descent]));
        let change = answer.objective - plain.objective;
        ensure!(change.abs() < 1e-8, "the minimum has changed by {change:e}");
        Ok(())
    });
    fast.assert_above(0.4);
    by_descent.assert_above(0.1);
}

/// Samples of a spline. A dense problem follows in the same workspace, and must not inherit the zeros.
#[test]
fn a_tall_banded_matrix_and_then_a_dense_one() {
    for_sizes(4, 60..=70, |case| {
        let (n, m) = (case.n, 9 * case.n);
        let mut workspace = Vec::new();
        for width in [4, n] {
            let random = &mut case.random;
            let is_inside = |i: usize, j: usize| (i * n / m).abs_diff(j) < width;
            let a = dense::from_fn(m, n, |i, j| if is_inside(i, j) { random.value() } else { 0.0 });
            let planted = Planted::on_rows(random, n, a, 0.4);
            let planted = with_root(planted, random.matrix(n + 2, n));
            workspace.resize(planted.qp.workspace().len(), f64::NAN);
            for start in [planted.qp.start(), Start::new(WorkingSet::PreviousWithFactors)] {
                let answer = case.solve_in(&mut workspace, &planted.qp, start)?;
                planted.is_matched_by(&answer)?;
            }
        }
        Ok(())
    });
}

/// The slopes that decide such a fit are far below the rounding error of its gradient.
#[test]
fn a_wide_fit_of_decays_is_as_close_as_its_noise() {
    for_sizes(4, 100..=140, |case| {
        let (n, noise) = (case.n, 1e-8);
        let rate = |j: usize| 0.3 * 300_f64.powf(j as f64 / n as f64);
        let f = dense::from_fn(48, n, |i, j| (-0.04 * i as f64 * rate(j)).exp());
        let x = dense::from_fn(1, n, |_, j| (-(rate(j) / 8.0).ln().powi(2) * 10.0).exp());
        let errors = dense::scaled(noise, &case.random.vector(48));
        let mut b = times(&f, &x[0]);
        dense::add(&mut b, 1.0, &errors);
        let answer =
            case.solve(&Qp::new(&vec![[0.0, INF]; n]).with(Quadratic::LeastSquares(f, b)))?;
        answer.claims_a_minimum()?;
        let is_close = answer.objective <= dot(&errors, &errors) / 2.0;
        ensure!(
            is_close || case.options.method == Method::Primal,
            "{:e} is left",
            answer.objective
        );
        Ok(())
    });
}
