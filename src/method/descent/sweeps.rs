//! Coordinate descent, which comes near the active set for the price of a few products with `H`.
//!
//! Rows enter through an augmented Lagrangian (Rockafellar, SIAM J. Control 12, 1974), whose
//! multipliers `y` are updated after each sweep. A move minimizes, over one variable in its bounds,
//!
//! ```text
//! c'x + x'Hx/2 + Σ ρᵢ/2 · distance(aᵢ'x - yᵢ/ρᵢ, [lᵢ, uᵢ])²
//! ```
//!
//! Invariant: `x` stays within its bounds. Without rows every move is downhill; with them, none need
//! be, so a feasible start must not be swept.

use crate::linalg::lanes::{blocks, blocks_mut, vectorized};
use crate::linalg::{Arena, kernels};
use crate::state::Instance;
use crate::tolerance::CLEARLY_POSITIVE;

/// `ρ` for a row of unit length, over the size of `H`.
const PENALTY: f64 = 2.0;

/// How many sweeps pay. A pivot costs more beside a sweep as `n` grows; and with only a few rows,
/// sweeps would fetch columns of `H` that the answer does not need.
pub fn worthwhile(instance: &Instance, is_feasible: bool) -> Option<usize> {
    match (instance.n, instance.m) {
        (n, 0) => Some((2 + n / 64).min(8)),
        (n, m) => (!is_feasible && n >= 48 && 4 * m > n).then_some((n / 12).min(24)),
    }
}

/// Moves `x`, which is within its bounds, and keeps `gradient` up with it.
pub fn run(
    instance: &mut Instance,
    sweeps: usize,
    [x, gradient]: [&mut [f64]; 2],
    mut scratch: Arena,
) {
    let (n, first_row) = (instance.n, instance.first_row());
    let (lower, upper) = (&*instance.lower, &*instance.upper);
    let wants_to_move =
        |j: &usize| if gradient[*j] < 0.0 { x[*j] < upper[*j] } else { x[*j] > lower[*j] };
    instance.quadratic.columns((0..n).filter(wants_to_move));
    let size = instance.quadratic.size();

    // Each row's value plus its multiplier's shift, its penalty, and the slope of its term.
    let [shifted, penalty, slopes] = scratch.zeros(instance.m);
    let [curvature] = scratch.zeros(n);
    let a = &instance.a;
    if instance.m > 0 {
        let weights = instance.weight[first_row..].iter();
        penalty.iter_mut().zip(weights).for_each(|(to, w)| *to = PENALTY * size * w * w);
        for (j, curvature) in curvature[..n].iter_mut().enumerate() {
            slopes.iter_mut().zip(a.column(j)).for_each(|(square, a)| *square = a * a);
            *curvature = kernels::dot(slopes, penalty);
        }
        slopes.fill(0.0);
    }
    let rows = [&lower[first_row..], &upper[first_row..], penalty];
    for _ in (0..sweeps).take_while(|_| !(instance.halt)()) {
        if instance.m > 0 {
            shifted
                .iter_mut()
                .zip(slopes.iter().zip(rows[2]))
                .for_each(|(to, (f, k))| *to = if *k > 0.0 { f / k } else { 0.0 });
            kernels::add_dense_product(shifted, a.view(), &x[..n]);
            move_rows(shifted, slopes, rows, 0.0, a.column(0));
        }
        for j in 0..n {
            let slope =
                gradient[j] + if instance.m > 0 { kernels::dot(a.column(j), slopes) } else { 0.0 };
            if x[j] == if slope < 0.0 { upper[j] } else { lower[j] } {
                continue;
            }
            let column = instance.quadratic.columns(j..j + 1).column(j);
            let curvature = column[j] + curvature[j];
            if curvature > CLEARLY_POSITIVE * size {
                let best = (x[j] - slope / curvature).max(lower[j]).min(upper[j]);
                let change = best - std::mem::replace(&mut x[j], best);
                kernels::axpy(gradient, change, column);
                if instance.m > 0 {
                    move_rows(shifted, slopes, rows, change, a.column(j));
                }
            }
        }
    }
    debug_assert!(!(0..n).any(|j| x[j] < lower[j] || x[j] > upper[j]), "x is within its bounds");
}

/// Adds `change` times `column` to the rows' values, and finds their slopes.
#[inline]
fn move_rows(
    values: &mut [f64],
    slopes: &mut [f64],
    [lower, upper, penalty]: [&[f64]; 3],
    change: f64,
    column: &[f64],
) {
    vectorized!(|isa| {
        let rows = blocks_mut(values).iter_mut().zip(blocks_mut(slopes)).zip(blocks(column));
        for (i, ((value, slope), entry)) in rows.enumerate() {
            let moved = isa.load(entry).mul_add(isa.splat(change), isa.load(value));
            let excess = moved - moved.max(isa.at(lower, i)).min(isa.at(upper, i));
            (*value, *slope) = (moved.block(), (excess * isa.at(penalty, i)).block());
        }
    });
}
