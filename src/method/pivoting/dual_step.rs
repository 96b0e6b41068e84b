//! The dual active-set algorithm of Goldfarb and Idnani (Math. Prog. 27, 1983, section 3), on any
//! storage of the tableau. It solves the problem that has only the constraints with slots.
//!
//! Invariant: `x` and the active set are a *solution pair*, the minimizer for those constraints alone:
//!
//! ```text
//! Hx + c = W'y,     Wx = b,     every y is within its limits
//! ```
//!
//! Those are the sign of its bound, and for a soft row the ends of its [leg](super::leg). Each step raises the objective, so no active set recurs. The paper's step directions are the
//! column of the violated constraint `p`: `z` in the inactive slots, and `r` in the active ones.

use super::slots::{Breakdown, Side, Slots};
use crate::linalg::LANES;
use crate::search::Move;
use crate::state::Instance;
use crate::tolerance::{CLEARLY_POSITIVE, TABLEAU_DEPENDENCE};

/// Adds violated constraints until there are none (true), or it has added many, or the next would
/// gain less than this `share` of what the first did.
#[inline(always)]
pub fn solve(slots: &mut impl Slots, instance: &Instance, share: f64) -> Result<bool, Breakdown> {
    // Step 0: find a solution pair. The active set of a warm start may have to shrink for that.
    let mut patience = slots.ranges(instance, Side::Values).value.len() * 2;
    while let Some((q, _)) = slots.price(instance, Side::Multipliers) {
        if patience == 0 {
            return Ok(false);
        }
        patience -= 1;
        slots.release(instance, q)?;
    }
    let mut least_gain = None;
    for _ in 0..slots.ranges(instance, Side::Values).value.len() + 8 * LANES {
        // Step 1: choose a violated constraint, if there is one.
        let Some((p, gain)) = slots.price(instance, Side::Values) else { return Ok(true) };
        if gain < *least_gain.get_or_insert(share * gain) {
            break;
        }
        add(slots, instance, p)?;
    }
    Ok(false)
}

/// Step 2: goes to a solution pair in which the violated constraint `p` is active.
#[inline(always)]
pub fn add(slots: &mut impl Slots, instance: &Instance, p: usize) -> Result<(), Breakdown> {
    let values = slots.ranges(instance, Side::Values);
    let at_lower = values.value[p] < values.lower[p];
    let (bound, sign) = if at_lower { (values.lower[p], -1.0) } else { (values.upper[p], 1.0) };
    let mut multiplier = 0.0;
    let is_soft = !instance.is_hard(slots.constraint_in(p));
    let room = if is_soft { slots.aim(instance, p, at_lower).length } else { f64::INFINITY };
    // (a) Determine the step direction.
    slots.drive(instance, p)?;
    // Each pass but the last drops a constraint, so there is an end.
    loop {
        // (b) The full step satisfies `p`, unless that depends on the active constraints. The partial
        // step takes a multiplier to its limit, which may be that of a soft `p` itself.
        let (multipliers, column) = (slots.ranges(instance, Side::Multipliers), slots.column());
        let violation = sign * (multipliers.value[p] - bound);
        let is_independent = slots.has_pivot(p, TABLEAU_DEPENDENCE);
        let full = if is_independent { violation / -column[p] } else { f64::INFINITY };
        let along = Move::new(column, sign, CLEARLY_POSITIVE * multipliers.weight[p]);

        // (c) Take the shorter.
        let left = (room - multiplier).max(0.0);
        match slots.ratio_test(multipliers, along, if left < full { left } else { full }) {
            Some((q, _)) => {
                let rate = sign * column[q];
                let partial = (multipliers.room(q, rate) / rate.abs()).max(0.0);
                slots.advance(p, sign * partial);
                if slots.drop_blocker(instance, q, (p, at_lower))? {
                    return Ok(());
                }
                multiplier += partial;
            }
            None if left < full => {
                slots.advance(p, sign * left);
                slots.saturate(instance, p);
                return Ok(());
            }
            None if full.is_finite() => {
                slots.advance(p, sign * full);
                slots.exchange(instance, p, at_lower)?;
                let y = || slots.ranges(instance, Side::Multipliers).value[p];
                debug_assert!(
                    full < 0.0 || is_soft || sign * y() <= 0.0,
                    "the new multiplier has the right sign"
                );
                return Ok(());
            }
            // No step: the constraints contradict each other, unless only by rounding error.
            None if multiplier == 0.0 && violation.abs() < slots.tolerate(instance, p) => {
                return Ok(());
            }
            None => return Err(Breakdown::Contradiction { slot: p, at_lower }),
        }
    }
}
