//! Whether a stationary point is the only minimizer, from a tableau.
//!
//! An *edge* leaves one member of the working set, and stays at the minimum over the directions that
//! are free. A convex problem has other minimizers if an edge `p` is *level* and *open*:
//!
//! ```text
//! g'p = 0,     p'Hp = 0,     no constraint blocks p at once
//! ```
//!
//! (Mangasarian, Oper. Res. Lett. 7, 1988). The tableau only proposes edges. Invariant: one counts
//! only once it has passed those tests on the problem's own data, as in the primal method.

use super::slots::Resolution;
use crate::linalg::kernels;
use crate::model::{ConstraintState as State, Status};
use crate::state::{Curvature, Penalty, Task};
use crate::states::{is_violated, wrong_sign};
use crate::tolerance::{CLEARLY_POSITIVE, DIRECTION_ERROR, DUAL_ROUNDING};

/// A working set that may have flat edges.
pub trait Edges {
    /// Gives slots to some more of the constraints for which `is_weak` holds.
    fn widen(&mut self, _: &mut Task, _is_weak: &dyn Fn(&Task, usize) -> bool) {}

    fn slots(&self) -> usize;

    /// The active constraint in `slot`, and whether it is *temporary*: fixed, but on no bound.
    fn member(&self, slot: usize) -> Option<(usize, bool)>;

    /// Whether the curvature is clearly positive on all directions that the working set leaves.
    fn is_definite(&self, task: &Task) -> bool;

    /// Adds to a `p` of zeros the edge on which the member in `slot` moves by `sign`. False if the
    /// tableau shows that to be curved or blocked.
    fn edge(&mut self, task: &Task, slot: usize, sign: f64, p: &mut [f64]) -> bool;
}

/// What a stationary point is.
pub enum Minimum {
    Strong,
    /// It has this status if the problem is convex.
    IfConvex(Status),
    Unknown,
}

/// What the problem's own data say of an edge.
#[derive(PartialEq)]
enum Edge {
    Level,
    Closed,
    Doubtful,
}

/// The test of whether a constraint's multiplier may be zero, at an `x` of this `size`.
fn weakness(task: &Task, size: f64) -> impl Fn(&Task, usize) -> bool + use<> {
    let least = Resolution::new((&task.instance, &task.point), size, CLEARLY_POSITIVE).dual;
    move |Task { instance, point, .. }, j| {
        let state = point.state[j];
        matches!(state, State::AtLower | State::AtUpper)
            & (-wrong_sign(state, point.multiplier[j]) <= least * instance.weight[j])
    }
}

/// Whether a soft row could be violated at no cost, or is stiff with no force. The tableau has no such edges.
fn has_soft_corner(Task { instance, point, .. }: &Task, size: f64) -> bool {
    let least = Resolution::new((instance, point), size, CLEARLY_POSITIVE);
    instance.soft_rows().any(|(j, penalty)| {
        let (state, weight) = (point.state[j], instance.weight[j]);
        let is_slack = is_violated(state) && penalty.linear == 0.0 && penalty.quadratic > 0.0;
        (is_slack && point.excess(instance, j) * weight <= least.primal)
            || instance.exits(j, (state, point.multiplier[j]), least.dual * weight).any(is_violated)
    })
}

/// Whether every inequality in the working set has a clear multiplier.
pub fn is_strictly_complementary(task: &Task) -> bool {
    let is_weak = weakness(task, kernels::largest(task.point.x()));
    !(0..task.instance.len()).any(|j| is_weak(task, j))
}

/// Classifies the point, which has just passed the final check with an `x` of this `size`.
pub fn examine(task: &mut Task, edges: &mut dyn Edges, size: f64) -> Minimum {
    if task.instance.has_soft_rows() && has_soft_corner(task, size) {
        return Minimum::Unknown;
    }
    let is_weak = weakness(task, size);
    let mut unseen = (0..task.instance.len()).filter(|&j| is_weak(task, j)).count();
    let is_temporary = |slot| edges.member(slot).is_some_and(|(_, is_temporary)| is_temporary);
    let has_temporary = (0..edges.slots()).any(is_temporary);
    if unseen == 0 && !has_temporary {
        return if edges.is_definite(task) { Minimum::Strong } else { Minimum::Unknown };
    }
    if !has_temporary {
        edges.widen(task, &is_weak);
    }
    let mut is_sure = !has_temporary;
    for slot in 0..edges.slots() {
        let signs: &[f64] = match edges.member(slot) {
            Some((_, true)) => &[1.0, -1.0],
            Some((j, _)) if !is_weak(task, j) => continue,
            Some((j, _)) if task.point.state[j] == State::AtLower => &[1.0],
            Some(_) => &[-1.0],
            None => continue,
        };
        unseen -= usize::from(signs.len() == 1);
        for &sign in signs {
            match try_edge(task, edges, slot, sign) {
                Edge::Level => {
                    mark_temporary(task, edges);
                    return Minimum::IfConvex(Status::WeakMinimum);
                }
                Edge::Closed => {}
                Edge::Doubtful => return Minimum::Unknown,
            }
        }
    }
    is_sure &= unseen == 0 && edges.is_definite(task);
    if is_sure { Minimum::IfConvex(Status::Optimal) } else { Minimum::Unknown }
}

fn mark_temporary(task: &mut Task, edges: &dyn Edges) {
    for (j, is_temporary) in (0..edges.slots()).filter_map(|slot| edges.member(slot)) {
        if is_temporary && j < task.instance.n {
            task.point.state[j] = State::TemporarilyFixed;
        }
    }
}

fn try_edge(task: &mut Task, edges: &mut dyn Edges, slot: usize, sign: f64) -> Edge {
    let mut scratch = std::mem::take(&mut task.scratch);
    let (n, first_row, mut arena) = (task.instance.n, task.instance.first_row(), scratch.borrow());
    let ([rates], [product]) = (arena.zeros(task.instance.len()), arena.vectors(n));
    let edge = match (edges.member(slot), (task.instance.halt)()) {
        (_, true) => Edge::Doubtful,
        (Some((j, _)), _) if edges.edge(task, slot, sign, &mut rates[..first_row]) => {
            measure(task, (j, sign), rates, product)
        }
        _ => Edge::Closed,
    };
    task.scratch = scratch;
    edge
}

/// Judges the edge in `rates`, on which constraint `leaving` moves by `sign`.
fn measure(
    Task { instance, point, .. }: &mut Task,
    (leaving, sign): (usize, f64),
    rates: &mut [f64],
    product: &mut [f64],
) -> Edge {
    instance.evaluate_rows(rates);
    let p = &rates[..product.len()];
    let length = kernels::norm(p);
    for (j, &rate) in rates.iter().enumerate().filter(|&(j, _)| j != leaving) {
        if rate.abs() * instance.weight[j] > CLEARLY_POSITIVE * length {
            if point.state[j].is_active() {
                return Edge::Doubtful;
            }
            let (floor, ceiling) = match instance.penalty(j) {
                Some(Penalty::NONE) => continue,
                Some(it) if is_violated(point.state[j]) && it.quadratic > 0.0 => {
                    return Edge::Doubtful;
                }
                _ => instance.piece(j, point.state[j]),
            };
            let room = if rate < 0.0 { point.value[j] - floor } else { ceiling - point.value[j] };
            if room <= instance.tolerance[j] {
                return Edge::Closed;
            }
        }
    }
    let value = instance.quadratic.multiply(p, product);
    if instance.quadratic.curvature((p, DIRECTION_ERROR), product, value) != Curvature::Flat {
        return Edge::Doubtful;
    }
    // The other multipliers would only pass on the errors of `p`.
    let slope = sign * point.multiplier[leaving] + kernels::dot(point.imbalance, p);
    if slope == 0.0 {
        return Edge::Level;
    }
    instance.dual_terms(Some(point.x()), point.multiplier, product);
    let moving = product.iter().zip(p).filter(|(_, p)| **p != 0.0);
    let terms = length * moving.fold(0.0, |most, (&terms, _)| terms.max(most));
    if slope.abs() <= DUAL_ROUNDING * terms { Edge::Level } else { Edge::Doubtful }
}
