//! Starts from a given working set, and from the previous solve.

use std::cell::Cell;

use denseqp::ConstraintState::{
    self, AboveUpper, AtLower, AtUpper, BelowLower, Equality, Inactive, TemporarilyFixed,
};
use denseqp::{Method, Start, Status, WorkingSet};

use crate::support::dense::{self, distance};
use crate::support::planted::{Kind, Planted, nonconvex};
use crate::support::property::{Case, LARGE, for_all, for_stored};
use crate::support::qp::{Answer, INF, Qp};
use crate::support::{Verdict, ensure};

const STATES: [ConstraintState; 7] =
    [Inactive, AtLower, AtUpper, Equality, TemporarilyFixed, BelowLower, AboveUpper];
const RESUMED: [WorkingSet<'static>; 2] = [WorkingSet::Previous, WorkingSet::PreviousWithFactors];
/// "A few" iterations, however large the problem.
const FEW: usize = 10;

fn warm(case: &Case<'_>, qp: &Qp, states: &[ConstraintState], x: &[f64]) -> Verdict<Answer> {
    case.show(&(states, x));
    case.solve_in(&mut qp.workspace(), qp, Start::new(WorkingSet::Given(&|j| states[j])).at(x))
}

#[test]
fn any_states_are_repaired() {
    for_all(1500, LARGE, |case| {
        let planted = Planted::any(&mut case.random, case.n);
        let choices = case.random.pick(&[&STATES[..], &STATES[..3], &STATES[1..2], &STATES[3..4]]);
        let states: Vec<_> = planted.y.iter().map(|_| case.random.pick(choices)).collect();
        planted.is_matched_by(&warm(case, &planted.qp, &states, &planted.qp.x0)?)
    });
}

/// The most iterations that a solve takes from its own solution.
fn cost_of_staying(case: &Case<'_>, qp: &Qp, previous: WorkingSet<'_>) -> Verdict<usize> {
    let mut workspace = qp.workspace();
    let first = case.solve_in(&mut workspace, qp, qp.start())?;
    let resumed = case.solve_in(&mut workspace, qp, Start::new(previous))?;
    let given = warm(case, qp, &first.states, &first.x)?;
    for Answer { status, .. } in [&first, &resumed, &given] {
        ensure!(status.is_solved(), "{status:?}");
    }
    Ok(resumed.iterations.max(given.iterations))
}

/// At a degenerate vertex, a dual method can leave a solution and come back, about once in 10,000.
#[test]
fn a_solution_needs_one_more_iteration_and_very_rarely_a_few() {
    let (cases, exceptions) = (Cell::new(0), Cell::new(0));
    for_all(800, LARGE, |case| {
        let (convex, random) = (case.random.chance(0.8), &mut case.random);
        let qp = if convex { Planted::any(random, case.n).qp } else { nonconvex(random, case.n).0 };
        let previous = random.pick(&RESUMED);
        let cost = cost_of_staying(case, &qp, previous)?;
        let most = if case.options.method == Method::Primal { 1 } else { FEW };
        ensure!(cost <= most, "{cost} iterations");
        cases.set(cases.get() + 1);
        exceptions.set(exceptions.get() + usize::from(cost > 1));
        Ok(())
    });
    assert!(exceptions.get() <= 2 + cases.get() / 10_000, "{exceptions:?} of {cases:?}");
}

#[test]
fn the_solution_of_a_stored_problem_needs_at_most_one_more_iteration() {
    for_stored(include_str!("data/restarts.txt"), |case, stored| {
        for previous in RESUMED {
            let cost = cost_of_staying(case, &stored.qp, previous)?;
            ensure!(cost <= 1, "{cost} iterations");
        }
        Ok(())
    });
}

fn needs_one_iteration_from_its_face(case: &Case<'_>, planted: &Planted) -> Verdict {
    let solution = case.solve(&planted.qp)?;
    let normals = planted.qp.normals().into_iter().zip(&planted.y);
    let active: Vec<_> = normals.filter(|(_, y)| **y != 0.0).map(|(row, _)| row).collect();
    let mut x = planted.x.clone();
    dense::add(&mut x, 0.01, &dense::null_space(&active, case.n)[0]);
    let answer = warm(case, &planted.qp, &solution.states, &x)?;
    ensure!(answer.iterations <= 1, "{} iterations", answer.iterations);
    planted.is_matched_by(&answer)
}

#[test]
fn the_right_working_set_needs_at_most_one_iteration_from_its_face() {
    for_stored(include_str!("data/faces.txt"), |case, stored| {
        needs_one_iteration_from_its_face(case, &stored.planted())
    });
    for_all(400, LARGE, |case| {
        let planted = Planted::regular(&mut case.random, case.n);
        needs_one_iteration_from_its_face(case, &planted)
    });
}

#[test]
fn one_wrong_state_costs_a_few_iterations() {
    for_all(600, LARGE, |case| {
        let planted = Planted::regular(&mut case.random, case.n);
        let Answer { mut states, x, .. } = case.solve(&planted.qp)?;
        let j = case.random.below(states.len());
        let wrong: Vec<_> = STATES[..3].iter().filter(|&&state| state != states[j]).collect();
        let right = std::mem::replace(&mut states[j], *case.random.pick(&wrong));
        let answer = warm(case, &planted.qp, &states, &x)?;
        let (cost, wrong) = (answer.iterations, states[j]);
        ensure!(cost <= FEW, "{wrong:?} for {right:?} costs {cost} iterations");
        planted.is_matched_by(&answer)
    });
}

#[test]
fn feasible_then_infeasible_then_feasible_in_one_workspace() {
    for_all(600, LARGE, |case| {
        let mut planted = Planted::any(&mut case.random, case.n);
        let infeasible = planted.contradicted(&mut case.random);
        planted.qp = infeasible.clone();
        *planted.qp.bounds.last_mut().unwrap() = [-INF, INF];
        let mut workspace = infeasible.workspace();
        planted.is_matched_by(&case.solve_in(
            &mut workspace,
            &planted.qp,
            planted.qp.start(),
        )?)?;
        let start = Start::new(case.random.pick(&[RESUMED[0], RESUMED[1], WorkingSet::Cold]));
        let status = case.solve_in(&mut workspace, &infeasible, start)?.status;
        ensure!(status == Status::Infeasible, "{status:?}, not infeasible");
        planted.is_matched_by(&case.solve_in(&mut workspace, &planted.qp, start)?)
    });
}

#[test]
fn kept_factors_serve_new_costs_and_bounds() {
    for_all(400, LARGE, |case| {
        let kind = case.random.pick(&[Kind::Lp, Kind::Qp2, Kind::Qp4, Kind::LeastSquares]);
        let mut planted = Planted::new(&mut case.random, case.n, kind);
        let (mut workspace, normals) = (planted.qp.workspace(), planted.qp.normals());
        let mut start = Start::default();
        for _ in 0..4 {
            planted.is_matched_by(&case.solve_in(&mut workspace, &planted.qp, start)?)?;
            start = Start::new(WorkingSet::PreviousWithFactors);

            // The minimizer moves with its bounds, and a few constraints join or leave.
            let step =
                dense::scaled(case.random.pick(&[0.0, 0.125, 1.0]), &case.random.vector(case.n));
            dense::add(&mut planted.x, 1.0, &step);
            for ((bounds, y), normal) in
                planted.qp.bounds.iter_mut().zip(&mut planted.y).zip(&normals)
            {
                let value = dense::dot(normal, &planted.x);
                *bounds = bounds.map(|bound| bound + dense::dot(normal, &step));
                if case.random.chance(0.15) {
                    (*bounds, *y) = case.random.pick(&[
                        ([value, INF], 1.0),
                        ([value, value], -2.0),
                        ([value - 1.0, value + 1.0], 0.0),
                        ([-INF, INF], 0.0),
                    ]);
                }
            }
            planted.balance_with_c();
        }
        Ok(())
    });
}

#[test]
fn the_previous_working_set_serves_new_matrices() {
    for_all(400, LARGE, |case| {
        let mut both = [(); 2].map(|()| Planted::any(&mut case.random, case.n));
        let rows = both[0].qp.a.len().max(both[1].qp.a.len());
        for planted in &mut both {
            planted.qp.a.resize(rows, vec![1.0; case.n]);
            planted.qp.bounds.resize(case.n + rows, [-INF, INF]);
        }
        let [first, second] = both;
        let mut workspace = first.qp.workspace();
        case.solve_in(&mut workspace, &first.qp, first.qp.start())?;
        second.is_matched_by(&case.solve_in(&mut workspace, &second.qp, Start::new(RESUMED[0]))?)
    });
}

#[test]
fn a_state_on_a_far_bound_that_stands_for_none_is_dropped() {
    for_all(100, 6, |case| {
        let qp = Qp::new(&vec![[-1e9, 1e9]; case.n]).starting_at(&case.random.vector(case.n));
        let answer = warm(case, &qp, &vec![AtUpper; case.n], &qp.x0)?;
        ensure!(distance(&answer.x, &qp.x0) == 0.0, "a feasible start moved to {:?}", answer.x);
        Ok(())
    });
}
