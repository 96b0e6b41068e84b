//! The generators of the properties reach each fast method, and each way in which it can end.

use crate::support::dense::gram;
use crate::support::planted::{Kind, Planted, nonconvex, with_a_ray};
use crate::support::property::{LARGE, for_all};
use crate::support::qp::{Qp, Quadratic};
use crate::support::random::Random;

fn ends_in_every_way(problem: impl Fn(&mut Random, usize) -> Qp) {
    let paths = for_all(1500, LARGE, |case| {
        let qp = problem(&mut case.random, case.n);
        case.solve(&qp).map(drop)
    });
    let counts = [paths.ended_in_rounds, paths.handed_over, paths.restarted];
    assert!(!counts.contains(&0), "{paths:?}");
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
    ends_in_every_way(|random, n| match random.chance(0.8) {
        true => Planted::new(random, n, Kind::Lp).qp,
        false => with_a_ray(random, n).qp.with(Quadratic::Zero),
    });
}

/// No other fast method takes a factor.
#[test]
fn the_dual_method() {
    ends_in_every_way(with_a_factor);
}

/// A problem of this size with a definite array has the dual method without a pool.
#[test]
fn the_small_method() {
    ends_in_every_way(|random, n| made_definite(with_a_factor(random, n.min(12))));
}

/// The hand-over would hide a fast method that broke down on dependent or empty rows.
#[test]
fn a_definite_problem_seldom_needs_the_primal_method() {
    let paths = for_all(1000, LARGE, |case| {
        let qp = made_definite(Planted::new(&mut case.random, case.n, Kind::Qp4).qp);
        case.solve(&qp).map(drop)
    });
    assert!(
        (1000 * paths.restarted).max(50 * paths.handed_over) < paths.ended_in_rounds,
        "{paths:?}"
    );
}

/// No other fast method takes an indefinite Hessian.
#[test]
fn the_descent_method() {
    ends_in_every_way(|random, n| {
        let mut qp = nonconvex(random, n).0;
        if random.chance(0.2) {
            qp.bounds[..n].fill([-1e9, 1e9]);
        }
        qp
    });
}
