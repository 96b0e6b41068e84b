//! Each method, forced to run first, on each instruction set and to each of its endings.

use std::cell::Cell;

use denseqp::forcing::{FORCED_ARCH, FORCED_METHOD, every_arch};
use denseqp::{Algorithm, Method, Start, Status, WorkingSet};

use crate::support::dense::gram;
use crate::support::ensure;
use crate::support::planted::{Kind, Planted, nonconvex, with_a_ray};
use crate::support::property::{LARGE, for_all, for_sizes, is_shortened};
use crate::support::qp::{INF, Qp, Quadratic};
use crate::support::random::Random;
use crate::watching::of_any_sort;

const CASES: u64 = 1500;

fn ends_in_every_way(method: Algorithm, problem: impl Fn(&mut Random, usize) -> Qp) {
    FORCED_METHOD.set(Some(method));
    for arch in every_arch() {
        FORCED_ARCH.set(Some(arch));
        let finished = Cell::new(0);
        let paths = for_all(CASES, LARGE, |case| {
            let qp = problem(&mut case.random, case.n);
            let methods = case.solve(&qp)?.methods;
            finished.set(finished.get() + u64::from(methods.iter().eq([method])));
            let is_allowed = |it| {
                it == Algorithm::Primal || (it == method && case.options.method == Method::Auto)
            };
            ensure!(methods.iter().all(is_allowed), "{methods} ran");
            Ok(())
        });
        let counts = [paths.ended_in_rounds, paths.handed_over, paths.restarted];
        assert!(is_shortened() || !counts.contains(&0), "{arch:?}: {paths:?}");
        let least = if is_shortened() { 0 } else { CASES / 10 };
        assert!(finished.get() > least, "{arch:?}: it finished {finished:?} alone");
    }
}

fn with_a_factor(random: &mut Random, n: usize) -> Qp {
    let planted = Planted::new(random, n, Kind::Qp4);
    let mut qp = if random.chance(0.3) { planted.contradicted(random) } else { planted.qp };
    // An unconstrained minimizer that is far away.
    let scale = random.pick(&[1.0, 1.0, 1e9]);
    qp.c.iter_mut().flatten().for_each(|c| *c *= scale);
    qp
}

/// `qp` with `R'R + I` in place of its factor `R`.
fn made_definite(qp: Qp) -> Qp {
    let Quadratic::Factor(root) = &qp.quadratic else { unreachable!() };
    let mut h = gram(root, qp.x0.len());
    h.iter_mut().enumerate().for_each(|(j, row)| row[j] += 1.0);
    qp.with(Quadratic::Symmetric(h))
}

#[test]
fn the_simplex_method() {
    ends_in_every_way(Algorithm::Simplex, |random, n| match random.chance(0.8) {
        true => Planted::new(random, n, Kind::Lp).qp,
        false => with_a_ray(random, n).qp.with(Quadratic::Zero),
    });
}

fn definite(random: &mut Random, n: usize) -> Qp {
    let qp = with_a_factor(random, n);
    if random.chance(0.5) { made_definite(qp) } else { qp }
}

#[test]
fn the_dual_method_on_its_compact_storage() {
    ends_in_every_way(Algorithm::Dual, |random, n| definite(random, n.min(12)));
}

/// Rows without bounds make a problem too large for the compact storage, and change nothing else.
#[test]
fn the_dual_method_on_its_pool() {
    ends_in_every_way(Algorithm::Dual, |random, n| {
        (0..200).fold(definite(random, n), |qp, _| qp.row(&vec![1.0; n], [-INF, INF]))
    });
}

/// The hand-over would hide a fast method that broke down on dependent or empty rows.
#[test]
fn a_definite_problem_seldom_needs_the_primal_method() {
    let paths = for_all(1000, LARGE, |case| {
        let qp = made_definite(Planted::new(&mut case.random, case.n, Kind::Qp4).qp);
        case.solve(&qp).map(drop)
    });
    assert!(
        is_shortened()
            || (1000 * paths.restarted).max(50 * paths.handed_over) < paths.ended_in_rounds,
        "{paths:?}"
    );
}

/// The plan would give a definite problem of this size to the dual method.
#[test]
fn the_descent_method() {
    ends_in_every_way(Algorithm::Descent, |random, n| {
        if random.chance(0.3) {
            return made_definite(with_a_factor(random, n));
        }
        let mut qp = nonconvex(random, n).0;
        if random.chance(0.2) {
            qp.bounds[..n].fill([-1e9, 1e9]);
        }
        qp
    });
}

/// It ends only with a strong minimum, and else declines.
#[test]
fn block_pivoting() {
    FORCED_METHOD.set(Some(Algorithm::Block));
    for arch in every_arch() {
        FORCED_ARCH.set(Some(arch));
        let finished = Cell::new(0);
        for_sizes(60, 33..=50, |case| {
            let (random, n) = (&mut case.random, case.n);
            let mut qp = if random.chance(0.3) {
                nonconvex(random, n).0
            } else {
                Planted::regular(random, n).qp
            };
            let mut workspace = qp.workspace();
            case.solve_in(&mut workspace, &qp, qp.start())?;
            qp.c.iter_mut().flatten().for_each(|c| *c *= 1.001);
            let answer = case.solve_in(&mut workspace, &qp, Start::new(WorkingSet::Previous))?;
            let is_by_blocks = answer.methods.iter().eq([Algorithm::Block]);
            finished.set(finished.get() + usize::from(is_by_blocks));
            ensure!(!is_by_blocks || answer.status == Status::Optimal, "{:?}", answer.status);
            Ok(())
        });
        assert!(finished.get() > 0, "{arch:?}");
    }
}

#[test]
fn the_primal_method() {
    FORCED_METHOD.set(Some(Algorithm::Primal));
    for arch in every_arch() {
        FORCED_ARCH.set(Some(arch));
        for_all(500, LARGE, |case| {
            let qp = of_any_sort(case);
            let methods = case.solve(&qp)?.methods;
            ensure!(methods.to_string() == "primal", "{methods} ran");
            Ok(())
        });
    }
}
