//! Indefinite Hessians: the solver ends at local minimizers, and only goes downhill.

use denseqp::Status;

use crate::support::dense::{distance, dot, largest};
use crate::support::faces::candidates;
use crate::support::planted::nonconvex;
use crate::support::property::{Case, LARGE, for_all, for_stored};
use crate::support::qp::{Answer, INF, Qp, Quadratic, defaults};
use crate::support::{Verdict, check, ensure};

fn local_minimum(case: &Case<'_>, qp: &Qp) -> Verdict<Answer> {
    let answer = case.solve(qp)?;
    ensure!(answer.status.is_solved(), "{:?}", answer.status);
    check::second_order(qp, &case.options, &answer).map(|()| answer)
}

/// Whether `answer` is feasible and no higher than the start, but for the tolerance.
pub fn is_no_worse(qp: &Qp, answer: &Answer) -> Verdict {
    let start = qp.evaluate(&qp.x0);
    let rise = answer.objective - start.value;
    ensure!(answer.feasible, "{:?} at an infeasible point", answer.status);
    ensure!(
        rise <= 1e-8 * (1.0 + largest(&start.gradient_terms)),
        "the objective rose by {rise:e}"
    );
    Ok(())
}

/// Tests `property` on problems whose faces are few enough to list.
fn for_all_tiny(property: impl Fn(&Case<'_>, Qp) -> Verdict) {
    for_stored(include_str!("data/tiny_nonconvex.txt"), |case, it| property(case, it.qp.clone()));
    for_all(600, 4, |case| {
        let mut qp = nonconvex(&mut case.random, case.n).0;
        qp.a.truncate(3);
        qp.bounds.truncate(case.n + 3);
        property(case, qp)
    });
}

#[test]
fn the_second_order_conditions_hold() {
    for_all(1000, LARGE, |case| {
        let qp = nonconvex(&mut case.random, case.n).0;
        local_minimum(case, &qp).map(drop)
    });
}

#[test]
fn from_a_feasible_start_the_objective_ends_no_higher() {
    for_all(1000, LARGE, |case| {
        let (qp, feasible) = nonconvex(&mut case.random, case.n);
        let qp = qp.starting_at(&feasible);
        is_no_worse(&qp, &local_minimum(case, &qp)?)
    });
}

#[test]
fn a_strong_minimum_is_among_those_of_all_faces_and_no_direction_leads_down() {
    for_all_tiny(|case, qp| {
        let answer = local_minimum(case, &qp)?;
        if answer.status != Status::Optimal {
            return Ok(());
        }
        let listed = candidates(&qp).iter().any(|found| distance(&found.x, &answer.x) < 1e-6);
        ensure!(listed, "no face has a minimizer at {:?}", answer.x);

        // The feasible directions without slope, within the unit box.
        let mut near = Qp { c: None, ..qp.clone() };
        for (j, (bounds, normal)) in near.bounds.iter_mut().zip(qp.normals()).enumerate() {
            let reach = if j < case.n { 1.0 } else { INF };
            for (bound, sign) in bounds.iter_mut().zip([-1.0, 1.0]) {
                let touches = (*bound - dot(&normal, &answer.x)).abs() < 1e-7;
                let binds = answer.multipliers[j].abs() > 1e-9;
                *bound = if touches || binds { 0.0 } else { sign * reach };
            }
        }
        let lowest = candidates(&near).iter().map(|found| found.objective).fold(0.0, f64::min);
        ensure!(lowest > -1e-7, "a feasible direction leads down by {lowest:e}");
        Ok(())
    });
}

#[test]
fn a_start_at_a_strict_local_minimizer_stays_there() {
    for_all_tiny(|case, qp| {
        for minimizer in candidates(&qp).into_iter().filter(|found| found.strict) {
            let answer = case.solve(&qp.clone().starting_at(&minimizer.x))?;
            let moved = distance(&answer.x, &minimizer.x);
            ensure!(moved < 1e-7, "left {:?} by {moved:e}", minimizer.x);
            ensure!(answer.status == Status::Optimal, "{:?} at {:?}", answer.status, answer.x);
        }
        Ok(())
    });
}

#[test]
fn a_start_at_an_earlier_strong_minimum_stays_there() {
    for_all(400, LARGE, |case| {
        let qp = nonconvex(&mut case.random, case.n).0;
        let first = local_minimum(case, &qp)?;
        let second = local_minimum(case, &qp.starting_at(&first.x))?;
        let moved = distance(&first.x, &second.x);
        ensure!(first.status != Status::Optimal || moved < 1e-6, "moved by {moved:e}");
        Ok(())
    });
}

#[test]
fn stationary_starts_with_negative_curvature_are_left() {
    let (square, corner) = (Qp::new(&[[-1.0, 1.0]; 2]), Qp::new(&[[0.0, 1.0]; 2]));
    let on_a_line = square.clone().row(&[1.0, -1.0], [0.0, 0.0]);
    let cases = [
        ("a saddle", square.clone().symmetric([[2.0, 0.0], [0.0, -2.0]]), -1.0),
        ("a saddle with a zero diagonal", square.clone().symmetric([[0.0, 1.0], [1.0, 0.0]]), -1.0),
        (
            "a saddle with a positive diagonal",
            square.clone().symmetric([[1.0, 2.0], [2.0, 1.0]]),
            -1.0,
        ),
        ("a maximum", square.clone().symmetric([[-1.0, 0.0], [0.0, -1.0]]), -1.0),
        ("a maximum at a vertex", corner.symmetric([[-1.0, 0.0], [0.0, -1.0]]), -1.0),
        ("a maximum along an equality", on_a_line.symmetric([[1.0, -2.0], [-2.0, 1.0]]), -1.0),
        (
            "a saddle behind a callback",
            square.with(Quadratic::Operator(vec![vec![0.0, 3.0], vec![3.0, 0.0]])),
            -3.0,
        ),
    ];
    for (name, qp, least) in cases {
        for options in defaults() {
            let answer = qp.solve(&options);
            assert_eq!(answer.status, Status::Optimal, "{name}");
            assert!((answer.objective - least).abs() < 1e-12, "{name}: {answer:?}");
        }
    }
}

#[test]
fn a_flat_edge_of_a_nonconvex_problem_is_a_dead_point() {
    // x0 x1 is zero along both axes, and positive between them.
    let qp = Qp::new(&[[0.0, 1.0]; 2]).symmetric([[0.0, 1.0], [1.0, 0.0]]).starting_at(&[0.5, 0.0]);
    for options in defaults() {
        let answer = qp.solve(&options);
        assert_eq!((answer.status, answer.objective), (Status::DeadPoint, 0.0));
    }
}
