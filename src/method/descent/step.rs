//! The primal step of principal pivoting (Keller, Math. Prog. 5, 1973). The value of an active
//! constraint `p` moves by `t` against its multiplier, and the objective changes by
//!
//! ```text
//! yₚ t + Tₚₚ t²/2
//! ```
//!
//! Each inactive constraint that would leave its limits on the way is added. Invariant: the step is
//! downhill, and `p` is dropped only where `Tₚₚ > 0`, which keeps the reduced Hessian definite.

use crate::method::pivoting::{Breakdown, Pool, Side, Slots};
use crate::search::Move;
use crate::state::Instance;
use crate::tolerance::{CLEARLY_POSITIVE, TABLEAU_DEPENDENCE};

/// Moves `p`, whose multiplier has the wrong sign, until that is zero, or `p` is on its other bound,
/// or another constraint takes its place. A soft row whose multiplier is too large moves outwards, until that is
/// its force.
pub fn drop(pool: &mut Pool, instance: &Instance, p: usize) -> Result<(), Breakdown> {
    let (j, rises) = (pool.constraint(p).ok_or(Breakdown::Stuck)?, pool.multiplier(p) < 0.0);
    let (sign, end) = if rises { (1.0, instance.upper[j]) } else { (-1.0, instance.lower[j]) };
    let (force, end) =
        pool.aim_outward(instance, p).map_or((0.0, end), |force| (force, sign * f64::INFINITY));
    debug_assert!(pool.is_active(p) && sign * pool.multiplier(p) < 0.0, "the step is downhill");
    pool.drive(instance, p)?;
    // Each pass but the last adds a constraint, so there is an end.
    loop {
        let (values, column) = (pool.ranges(instance, Side::Values), pool.column());
        let is_curved = pool.has_pivot(p, TABLEAU_DEPENDENCE);
        let to_minimum =
            if is_curved { sign * (force - pool.multiplier(p)) / column[p] } else { f64::INFINITY };
        let to_end = sign * (end - pool.nonbasic(p));
        let full = if to_minimum < to_end { to_minimum } else { to_end };
        match values.ratio_test(Move::new(column, sign, CLEARLY_POSITIVE * values.weight[p]), full)
        {
            Some((q, _)) => {
                let rate = sign * column[q];
                pool.advance(p, sign * (values.room(q, rate) / rate.abs()).max(0.0));
                if !pool.exchanges_blocker(instance, (q, CLEARLY_POSITIVE), rate < 0.0) {
                    return pool.swap(instance, [p, q], rate < 0.0);
                }
            }
            None if full.is_finite() => {
                pool.advance(p, sign * full);
                if to_minimum < to_end {
                    return pool.exchange(instance, p, rises);
                }
                pool.set_state(instance, p, instance.active_state(j, !rises));
                return Ok(());
            }
            None => return Err(Breakdown::Stuck),
        }
    }
}
