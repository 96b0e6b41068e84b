//! What a workspace keeps never gives the answer of another problem.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use denseqp::{Hessian, Iteration, Silent, Start, Status, WorkingSet};

use crate::support::dense::{self, Rows};
use crate::support::planted::{Kind, Planted};
use crate::support::property::{Case, LARGE, for_all};
use crate::support::qp::{self, Answer, Qp, Quadratic};
use crate::support::random::Random;
use crate::support::{Verdict, ensure};
use crate::watching::of_any_sort;

fn with_factors(case: &Case<'_>, workspace: &mut [f64], qp: &Qp) -> Verdict<Answer> {
    case.solve_in(workspace, qp, Start::new(WorkingSet::PreviousWithFactors))
}

fn used_workspace(case: &Case<'_>, qp: &Qp) -> Verdict<Vec<f64>> {
    let mut workspace = qp.workspace();
    case.solve_in(&mut workspace, qp, qp.start())?;
    Ok(workspace)
}

/// Whether a re-solve of the convex `qp` ends as a cold solve does.
fn agrees_with_a_cold_solve(case: &Case<'_>, workspace: &mut [f64], qp: &Qp) -> Verdict {
    let (cold, warm) = (case.solve(qp)?, with_factors(case, workspace, qp)?);
    if cold.status.is_solved() {
        warm.claims_a_minimum()?;
        let (found, least) = (warm.objective, cold.objective);
        ensure!((found - least).abs() <= 1e-6 * (1.0 + least.abs()), "{found}, not {least}");
    } else {
        ensure!(warm.status == cold.status, "{:?}, not {:?}", warm.status, cold.status);
    }
    Ok(())
}

fn definite(case: &mut Case<'_>) -> Qp {
    Planted::regular(&mut case.random, case.n).in_any_form(&mut case.random).qp
}

/// `H`, or its triangular root.
fn matrix_of(qp: &mut Qp) -> &mut Rows {
    match &mut qp.quadratic {
        Quadratic::Symmetric(h) | Quadratic::Operator(h) => h,
        Quadratic::Factor(f) | Quadratic::LeastSquares(f, _) => f,
        Quadratic::Zero => unreachable!(),
    }
}

/// One index, or all.
fn some_of(random: &mut Random, count: usize) -> Vec<usize> {
    let most = random.pick(&[1, count]);
    random.permutation(count).into_iter().take(most).collect()
}

fn change_the_diagonal(qp: &mut Qp, random: &mut Random) {
    for j in some_of(random, qp.n()) {
        matrix_of(qp)[j][j] *= random.pick(&[1.01, 2.0, 100.0]);
    }
}

/// Changing the sign of a variable keeps the eigenvalues, and the magnitude of every element.
fn change_signs_off_the_diagonal(qp: &mut Qp, random: &mut Random) {
    let k = random.below(qp.n());
    let matrix = matrix_of(qp);
    matrix.iter_mut().for_each(|row| row[k] *= -1.0);
    matrix[k] = dense::scaled(-1.0, &matrix[k]);
}

fn change_the_rows(qp: &mut Qp, random: &mut Random) {
    for i in some_of(random, qp.a.len()) {
        for j in some_of(random, qp.n()) {
            qp.a[i][j] += random.pick(&[0.125, 1.0]) * random.nonzero();
        }
    }
}

fn changed_in_any_way(qp: &Qp, random: &mut Random) -> Qp {
    let (mut qp, all) =
        (qp.clone(), [change_the_diagonal, change_signs_off_the_diagonal, change_the_rows]);
    some_of(random, all.len()).into_iter().for_each(|k| all[k](&mut qp, random));
    qp
}

fn is_noticed(problem: fn(&mut Case<'_>) -> Qp, change: fn(&mut Qp, &mut Random)) {
    for_all(400, LARGE, |case| {
        let mut qp = problem(case);
        let mut workspace = used_workspace(case, &qp)?;
        (0..2).try_for_each(|_| {
            change(&mut qp, &mut case.random);
            agrees_with_a_cold_solve(case, &mut workspace, &qp)
        })
    });
}

#[test]
fn a_change_to_the_diagonal_of_h_is_noticed() {
    is_noticed(definite, change_the_diagonal);
}

#[test]
fn a_change_off_the_diagonal_of_h_is_noticed() {
    is_noticed(definite, change_signs_off_the_diagonal);
}

#[test]
fn a_change_to_a_is_noticed() {
    is_noticed(definite, change_the_rows);
}

#[test]
fn a_change_to_a_in_a_linear_program_is_noticed() {
    let boxed = |case: &mut Case<'_>| {
        // Exact data leave no doubt about the verdict, and the box none about the objective.
        case.random.exact = true;
        let mut qp = Planted::new(&mut case.random, case.n, Kind::Lp).qp;
        qp.bounds[..case.n].iter_mut().flatten().for_each(|b| *b = b.clamp(-10.0, 10.0));
        qp
    };
    is_noticed(boxed, change_the_rows);
}

#[test]
fn a_change_to_a_that_decides_feasibility_is_noticed() {
    for_all(400, LARGE, |case| {
        let random = &mut case.random;
        let mut planted = std::iter::repeat_with(|| Planted::any(random, case.n))
            .find(|planted| dense::largest(&planted.x) > 0.5)
            .unwrap();
        let infeasible = planted.contradicted(random);
        let idle =
            (infeasible.bounds.last().unwrap()[1] - 1.0) / dense::dot(&planted.x, &planted.x);
        planted.qp = infeasible.clone();
        *planted.qp.a.last_mut().unwrap() = dense::scaled(idle, &planted.x);
        let mut workspace = used_workspace(case, &planted.qp)?;
        let status = with_factors(case, &mut workspace, &infeasible)?.status;
        ensure!(status == Status::Infeasible, "{status:?}, not infeasible");
        planted.is_matched_by(&with_factors(case, &mut workspace, &planted.qp)?)
    });
}

/// Solves a problem, lets `mishap` befall a changed one in the same workspace, and then re-solves
/// either of them.
fn survives(
    problem: fn(&mut Case<'_>) -> Qp,
    mishap: impl Fn(&mut Case<'_>, &mut [f64], &Qp) -> Verdict,
) {
    for_all(400, LARGE, |case| {
        let old = problem(case);
        let new = changed_in_any_way(&old, &mut case.random);
        let mut workspace = used_workspace(case, &old)?;
        mishap(case, &mut workspace, &new)?;
        let next = case.random.pick(&[&old, &new]);
        agrees_with_a_cold_solve(case, &mut workspace, next)
    });
}

#[test]
fn a_refusal_leaves_no_stale_factors() {
    survives(definite, |case, workspace, qp| {
        let (mut qp, j) = (qp.clone(), case.random.below(case.n));
        *match case.random.below(3) {
            0 if !qp.a.is_empty() => &mut qp.a.last_mut().unwrap()[j],
            1 => &mut qp.c.as_mut().unwrap()[j],
            _ => &mut matrix_of(&mut qp)[j][j],
        } = f64::NAN;
        let start = Start::new(WorkingSet::Previous);
        let result =
            qp.lend(|problem| qp::answer(workspace, problem, &case.options, start, &mut Silent));
        ensure!(result.is_err(), "a NaN is accepted");
        Ok(())
    });
}

/// A solve in which the observer, or else the Hessian's callback, soon calls `end`.
fn interrupt(case: &mut Case<'_>, workspace: &mut [f64], qp: &Qp, end: fn() -> ControlFlow<()>) {
    let in_callback = matches!(qp.quadratic, Quadratic::Operator(_)) && case.random.chance(0.7);
    let calls_left = Cell::new(case.random.below(if in_callback { case.n + 2 } else { 3 }));
    let count = || match calls_left.replace(calls_left.get().saturating_sub(1)) {
        0 => end(),
        _ => ControlFlow::Continue(()),
    };
    let h = qp.hessian();
    let callback = |x: &[f64], _: Option<usize>, product: &mut [f64]| {
        product.fill(f64::NAN);
        count()?;
        product.copy_from_slice(&dense::times(&h, x));
        ControlFlow::Continue(())
    };
    let first = [WorkingSet::Cold, WorkingSet::Previous, WorkingSet::PreviousWithFactors];
    let (start, options) = (Start::new(case.random.pick(&first)), &case.options);
    let solve = || {
        qp.lend(|problem| match in_callback {
            true => {
                let problem = problem.hessian(Hessian::Operator(&callback));
                qp::answer(workspace, problem, options, start, &mut Silent)
            }
            false => qp::answer(workspace, problem, options, start, &mut |_: &Iteration| count()),
        })
    };
    match catch_unwind(AssertUnwindSafe(solve)) {
        Ok(result) => drop(result.unwrap()),
        Err(payload) => assert!(payload.is::<OnPurpose>(), "the solver itself panicked"),
    }
}

struct OnPurpose;

fn often_with_a_callback(case: &mut Case<'_>) -> Qp {
    let qp = definite(case);
    let callback = Quadratic::Operator(qp.hessian());
    if case.random.chance(0.4) { qp.with(callback) } else { qp }
}

#[test]
fn a_stop_leaves_no_stale_factors() {
    survives(often_with_a_callback, |case, workspace, qp| {
        interrupt(case, workspace, qp, || ControlFlow::Break(()));
        Ok(())
    });
}

#[test]
fn a_panic_leaves_no_stale_factors() {
    survives(often_with_a_callback, |case, workspace, qp| {
        // Unlike `panic!`, this prints nothing.
        interrupt(case, workspace, qp, || resume_unwind(Box::new(OnPurpose)));
        Ok(())
    });
}

#[test]
fn a_copy_at_any_offset_in_a_cache_line_solves_again_with_the_same_bits() {
    for_all(200, LARGE, |case| {
        let mut qp = of_any_sort(case);
        let mut workspace = used_workspace(case, &qp)?;
        let kept = workspace.clone();
        qp.c.iter_mut().flatten().for_each(|c| *c += case.random.value());
        let in_place = with_factors(case, &mut workspace, &qp)?;
        let mut buffer = vec![f64::NAN; kept.len() + 7];
        for offset in 0..8 {
            let copy = &mut buffer[offset..][..kept.len()];
            copy.copy_from_slice(&kept);
            let moved = with_factors(case, copy, &qp)?;
            ensure!(moved.has_the_bits_of(&in_place), "the copy at offset {offset} differs");
        }
        Ok(())
    });
}
