//! Infeasible and unbounded problems. The checker verifies each certificate and ray.

use denseqp::ConstraintState::{AtLower, AtUpper, Inactive};
use denseqp::{Start, Status, WorkingSet};

use crate::support::dense;
use crate::support::planted::{Planted, nonconvex, with_a_ray};
use crate::support::property::{LARGE, for_all};
use crate::support::qp::{INF, Qp, Quadratic, defaults};
use crate::support::{check, ensure};

#[test]
fn a_planted_contradiction_is_proved() {
    for_all(1200, LARGE, |case| {
        let mut qp = Planted::any(&mut case.random, case.n).contradicted(&mut case.random);
        if case.random.chance(0.2) {
            qp.quadratic = Quadratic::Symmetric(case.random.symmetric(case.n));
        }
        let status = case.solve(&qp)?.status;
        ensure!(status == Status::Infeasible, "{status:?}");
        Ok(())
    });
}

#[test]
fn an_infeasible_problem_ends_within_its_simple_bounds() {
    for_all(600, LARGE, |case| {
        let random = &mut case.random;
        let mut qp = Planted::any(random, case.n).contradicted(random);
        if random.chance(0.3) {
            let [lower, upper] = qp.bounds.last_mut().unwrap();
            *lower = *upper;
        }
        let states: Vec<_> =
            qp.bounds.iter().map(|_| random.pick(&[Inactive, AtLower, AtUpper])).collect();
        let mut workspace = qp.workspace();
        for (how, start) in [
            ("cold", qp.start()),
            ("kept", Start::new(WorkingSet::PreviousWithFactors)),
            ("given", Start::new(WorkingSet::Given(&|j| states[j])).at(&qp.x0)),
        ] {
            let answer = case.solve_in(&mut workspace, &qp, start)?;
            ensure!(answer.status == Status::Infeasible, "{how}: {:?}", answer.status);
            for (x, [lower, upper]) in answer.x.iter().zip(&qp.bounds) {
                let allowed = case.options.feasibility_tolerance + check::ROUNDING * x.abs();
                let excess = (lower - x).max(x - upper);
                ensure!(excess <= allowed, "{how}: {x} is outside [{lower}, {upper}]");
            }
        }
        Ok(())
    });
}

/// The linear program in which each constraint pays for two slacks.
fn elastic(qp: &Qp) -> Qp {
    let (n, slacks) = (qp.n(), 2 * qp.bounds.len());
    let bounds = [vec![[-INF, INF]; n], vec![[0.0, INF]; slacks]].concat();
    let mut elastic = Qp::new(&bounds).linear(&[vec![0.0; n], vec![1.0; slacks]].concat());
    for (j, mut row) in qp.normals().into_iter().enumerate() {
        row.resize(n + slacks, 0.0);
        row[n + 2 * j..][..2].copy_from_slice(&[1.0, -1.0]);
        elastic = elastic.row(&row, qp.bounds[j]);
    }
    elastic
}

#[test]
fn the_least_sum_of_violations_is_that_of_the_elastic_program() {
    for_all(500, 10, |case| {
        let mut planted = Planted::any(&mut case.random, case.n);
        for _ in 0..=case.random.below(3) {
            planted.qp = planted.contradicted(&mut case.random);
        }
        let least = case.solve(&elastic(&planted.qp))?;
        ensure!(least.status.is_solved(), "the elastic program is {:?}", least.status);
        case.options.minimum_sum_of_infeasibilities = true;
        let answer = case.solve(&planted.qp)?;
        ensure!(answer.status == Status::Infeasible, "{:?}", answer.status);
        let (sum, least) = (answer.infeasibility, least.objective);
        let rounding = check::ROUNDING * dense::largest(&answer.x);
        ensure!((sum - least).abs() <= 1e-6 * (1.0 + least) + rounding, "{sum}, not {least}");
        Ok(())
    });
}

#[test]
fn a_planted_ray_is_found() {
    for_all(1200, LARGE, |case| {
        let qp = with_a_ray(&mut case.random, case.n).qp;
        let status = case.solve(&qp)?.status;
        ensure!(status == Status::Unbounded, "{status:?}");
        Ok(())
    });
}

#[test]
fn a_problem_with_nothing_planted_gets_a_verdict_that_holds() {
    for_all(1200, 30, |case| {
        let (mut qp, random) = (nonconvex(&mut case.random, case.n).0, &mut case.random);
        let (moved, dropped) = (random.pick(&[0.0, 0.2]), random.pick(&[0.1, 0.5]));
        for bounds in &mut qp.bounds {
            let shift = if random.chance(moved) { random.value() } else { 0.0 };
            for (bound, none) in bounds.iter_mut().zip([-INF, INF]) {
                *bound =
                    if bound.abs() > 1e8 || random.chance(dropped) { none } else { *bound + shift };
            }
        }
        if random.chance(0.4) {
            qp.quadratic = Quadratic::Zero;
        }
        let answer = case.solve(&qp)?;
        match answer.status {
            Status::Infeasible | Status::Unbounded => Ok(()),
            status if status.is_solved() => check::second_order(&qp, &case.options, &answer),
            status => Err(format!("{status:?}")),
        }
    });
}

#[test]
fn an_infeasible_problem_is_not_called_unbounded() {
    let qp = Qp::free(2).linear(&[-1.0, 0.0]).row(&[0.0, 1.0], [1.0, INF]);
    let qp = qp.row(&[0.0, 2.0], [-INF, 1.0]);
    for options in defaults() {
        assert_eq!(qp.solve(&options).status, Status::Infeasible);
    }
}
