//! A convex problem is a weak minimum only if it has several minimizers, and always if that is plain.

use denseqp::Status;

use crate::support::dense::{self, Rows, dot, null_space};
use crate::support::planted::{KINDS, Planted};
use crate::support::property::{Case, for_all, for_stored};
use crate::support::qp::{INF, Qp, defaults};
use crate::support::{Verdict, ensure};

const NOISE: f64 = 1e-9;

/// The constraints that a minimizer touches.
#[derive(Default)]
struct Touched {
    /// Equalities and those with a multiplier: every minimizer touches them.
    binding: Rows,
    /// The others, with their normals pointing inwards.
    weak: Rows,
}

impl Touched {
    fn at(planted: &Planted, x: &[f64], within: f64) -> Self {
        let mut touched = Self::default();
        for (j, normal) in planted.qp.normals().into_iter().enumerate() {
            match planted.qp.bounds[j].map(|bound| (bound - dot(&normal, x)).abs() < within) {
                [false, false] => {}
                [true, true] => touched.binding.push(normal),
                _ if planted.y[j] != 0.0 => touched.binding.push(normal),
                [true, false] => touched.weak.push(normal),
                [false, true] => touched.weak.push(dense::scaled(-1.0, &normal)),
            }
        }
        touched
    }

    /// The directions without slope or curvature that keep the weak constraints in `kept`.
    fn flat(&self, planted: &Planted, kept: impl Iterator<Item = usize>) -> Rows {
        let mut rows = [&planted.root[..], &self.binding].concat();
        rows.extend(kept.map(|k| self.weak[k].clone()));
        null_space(&rows, planted.x.len())
    }
}

/// Whether the cone of flat feasible directions has neither a line nor an edge.
fn is_unique(planted: &Planted) -> bool {
    let touched = Touched::at(planted, &planted.x, NOISE);
    let Some(edge) = touched.flat(planted, 0..0).len().checked_sub(1) else { return true };
    let stays = |direction: &[f64], sign: f64| {
        touched.weak.iter().all(|normal| sign * dot(normal, direction) > -NOISE)
    };
    dense::subsets(touched.weak.len(), edge).into_iter().all(|kept| {
        let flat = touched.flat(planted, kept.into_iter());
        flat.iter().all(|direction| !stays(direction, 1.0) && !stays(direction, -1.0))
    })
}

/// Whether `x` touches independent constraints, and releasing at most one opens a flat direction.
fn is_plainly_not_unique(planted: &Planted, x: &[f64]) -> bool {
    let (touched, n) = (Touched::at(planted, x, 1e-4), x.len());
    let (all, weak) = ([&touched.binding[..], &touched.weak].concat(), touched.weak.len());
    let opens = |released| !touched.flat(planted, (0..weak).filter(|&k| k != released)).is_empty();
    null_space(&all, n).len() + all.len() == n && (0..=weak).any(opens)
}

fn has_the_right_status(case: &Case<'_>, planted: &Planted) -> Verdict {
    let answer = case.solve(&planted.qp)?;
    planted.is_matched_by(&answer)?;
    if is_unique(planted) {
        ensure!(answer.status == Status::Optimal, "a weak minimum, though it is unique");
        let error = dense::distance(&answer.x, &planted.x);
        ensure!(error < 1e-5, "the only minimizer is missed by {error:e}");
    } else if answer.status == Status::Optimal {
        ensure!(!is_plainly_not_unique(planted, &answer.x), "a flat direction is missed");
    }
    Ok(())
}

#[test]
fn the_status_agrees_with_the_cone_of_flat_directions() {
    for_stored(include_str!("data/uniqueness.txt"), |case, stored| {
        has_the_right_status(case, &stored.planted())
    });
    for_all(2000, 5, |case| {
        case.random.exact = true;
        let kind = case.random.pick(&KINDS[1..]);
        let planted = Planted::new(&mut case.random, case.n, kind);
        has_the_right_status(case, &planted)
    });
}

#[test]
fn textbook_cases() {
    let quadrant = || Qp::new(&[[0.0, INF]; 2]);
    let (definite, singular) = ([[1.0, 0.0], [0.0, 1.0]], [[1.0, 1.0], [1.0, 1.0]]);
    let unique = [
        ("zero multipliers with a definite H", quadrant().symmetric(definite)),
        ("a flat direction that leaves the feasible set", quadrant().symmetric(singular)),
        (
            "a flat edge of length zero",
            quadrant().linear(&[1.0, 0.0]).row(&[-1.0, 1.0], [-INF, 0.0]),
        ),
        ("a fixed variable without a cost", Qp::new(&[[0.0, 1.0], [2.0, 2.0]]).linear(&[1.0, 0.0])),
    ];
    let several = [
        ("an optimal edge", quadrant().linear(&[1.0, 1.0]).row(&[1.0, 1.0], [1.0, INF])),
        ("an optimal ray", quadrant().linear(&[1.0, 0.0])),
        ("an optimal line", Qp::free(2).symmetric(singular).linear(&[-1.0, -1.0])),
        ("a variable outside the Hessian's rows", Qp::free(2).symmetric([[1.0]])),
    ];
    for (cases, status) in [(unique, Status::Optimal), (several, Status::WeakMinimum)] {
        for (name, qp) in cases {
            for options in defaults() {
                assert_eq!(qp.solve(&options).status, status, "{name}, {:?}", options.method);
            }
        }
    }
}
