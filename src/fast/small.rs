//! The [dual method](super::dual) for a problem so small that a pool would cost more than its pivots.
//!
//! Every constraint has its own slot in an [`Expansion`], so all but the choice of a pivot is done on
//! whole vectors. The two sides of a slot are those of the [pool](super::pool).

mod steps;

use super::Scales;
use super::rounds::{Outcome, Pivoting, Round, Stage};
use crate::active_set::{Instance, Point};
use crate::factor::{Expansion, Turn};
use crate::linalg::lanes::{blocks, cut, cut_mut, vectorized};
use crate::linalg::{Arena, LANES, kernels};
use crate::model::ConstraintState as State;
use crate::primal::Launch;
use crate::states::{code, codes, if_active};
use crate::tolerance::{DOUBTFUL_PIVOT, FAST_RESOLUTIONS, FORCED_PIVOT};

/// The most elements in `n` columns, beyond which the pool's blocked operations are faster.
const MOST_ELEMENTS: usize = 3200;

struct Small<'a, const HEIGHT: usize> {
    tableau: Expansion<'a, HEIGHT>,
    /// The pivots that the tableau may hold, before it starts again from the working set.
    most_pivots: usize,
    steps: usize,
    /// The size of the gradient at the origin.
    pull: f64,
    /// A loose slot's value, or a held one's multiplier.
    basic: &'a mut [f64],
    /// The sign that a multiplier must have; zero unless the slot is held on an inequality.
    sign: &'a mut [f64],
    /// How far a value may be out of bounds; infinite while the slot is held.
    allowance: &'a mut [f64],
    scales: Scales,
}

/// Solves from the point's working set, unless `launch` is cold. With [`Launch::Factored`], `arena`
/// holds what this method left there.
pub fn solve(stage: &mut Stage<'_, '_, '_, '_>, arena: Arena<'_>, launch: Launch) -> Outcome {
    // The shortest loops are faster unrolled.
    match stage.instance.len() / LANES {
        2 => solve_with::<2>(stage, arena, launch),
        3 => solve_with::<3>(stage, arena, launch),
        4 => solve_with::<4>(stage, arena, launch),
        _ => solve_with::<0>(stage, arena, launch),
    }
}

#[inline(never)]
fn solve_with<const HEIGHT: usize>(
    stage: &mut Stage<'_, '_, '_, '_>,
    mut arena: Arena<'_>,
    launch: Launch,
) -> Outcome {
    let (n, slots) = (stage.instance.n, stage.instance.len());
    let fits =
        |pivots| Expansion::<HEIGHT>::space(slots, n + pivots) + 3 * slots <= arena.remaining();
    let roomy = [2 * n + LANES, n + n / 4 + LANES].into_iter().find(|&pivots| fits(pivots));
    let Some(most_pivots) = roomy.filter(|_| n * slots <= MOST_ELEMENTS) else {
        return Outcome::Declined;
    };
    let [basic, sign, allowance] = arena.vectors(slots);
    let mut small = Small::<HEIGHT> {
        tableau: Expansion::carve(&mut arena, n, slots, n + most_pivots),
        scales: Scales::default(),
        steps: 0,
        pull: 0.0,
        most_pivots,
        basic,
        sign,
        allowance,
    };
    if launch != Launch::Factored && !small.form(stage.instance) {
        return Outcome::Declined;
    }
    stage.open(crate::model::Algorithm::Dual);
    let (instance, point) = (&*stage.instance, &mut *stage.point);
    let is_ready = match launch {
        Launch::Cold => !instance.has_equalities,
        Launch::Warm | Launch::InPlace => false,
        Launch::Factored => point.has_plain_states(instance),
    };
    if !is_ready {
        if launch != Launch::Cold {
            point.repair_states(instance);
        }
        small.hold(instance, point.state, FORCED_PIVOT);
    }
    // At the origin, without multipliers, the residual is the gradient.
    point.value.fill(0.0);
    instance.quadratic.gradient_at_origin(instance.c, point.gradient);
    small.pull = kernels::largest(point.gradient);
    small.synchronize(instance, point, FAST_RESOLUTIONS[0]);
    stage.conduct(&mut small, launch != Launch::Cold)
}

impl<const HEIGHT: usize> Small<'_, HEIGHT> {
    /// Forms the tableau with nothing held. False unless `H` is definite beyond doubt, as the trace
    /// of its inverse shows.
    fn form(&mut self, instance: &mut Instance<'_, '_>) -> bool {
        let (n, least) = (instance.n, instance.options.rank_tolerance.max(DOUBTFUL_PIVOT));
        if instance.quadratic.factor().is_some() {
            let is_definite = instance
                .quadratic
                .regular_factor(instance.options.rank_tolerance)
                .is_some_and(|(r, least)| {
                    vectorized!(|isa| self.tableau.form_from_factor(isa, [r, &instance.a]));
                    self.tableau.compliance[..n].iter().sum::<f64>() * least < 1.0
                });
            return instance.quadratic.note_definite(is_definite);
        }
        let h = instance.quadratic.columns(0..n);
        let is_definite = vectorized!(|isa| self.tableau.form(isa, [h, &instance.a], least)) && {
            let inverse = self.tableau.compliance[..n].iter().enumerate();
            inverse.map(|(j, inverse)| inverse * h[(j, j)]).sum::<f64>() < DOUBTFUL_PIVOT.recip()
        };
        instance.quadratic.note_definite(is_definite)
    }

    /// Starts the tableau again with the equalities, and then the rest of the working set. Leaves out
    /// those whose pivots are not above `least` of their first size; false if there are any.
    fn hold(&mut self, instance: &Instance<'_, '_>, states: &mut [State], least: f64) -> bool {
        vectorized!(|isa| {
            let (tableau, mut is_whole) = (&mut self.tableau, true);
            tableau.return_to_base(isa);
            let [lower, upper] = cut([instance.lower, instance.upper], tableau.height());
            // Each pass takes the working set's equalities or its inequalities, and the first perhaps
            // every equality.
            for (equal, other, loose) in [(1.0, 0.0, f64::from(least > 0.0)), (0.0, 1.0, 0.0)] {
                for i in 0..tableau.height() {
                    let (lower, upper) = (isa.load(&lower[i]), isa.load(&upper[i]));
                    let if_held = lower.if_equal(upper, isa.splat(equal), isa.splat(other));
                    let if_loose = lower.if_equal(upper, isa.splat(loose), isa.zero());
                    let wanted =
                        if_active(isa, isa.load_bytes(&codes(states)[i]), if_held, if_loose);
                    let mut wanted = isa.flags(wanted);
                    while wanted != 0 {
                        let j = i * LANES + wanted.trailing_zeros() as usize;
                        wanted &= wanted - 1;
                        let is_independent = -tableau.diagonal[j] > least * tableau.compliance[j];
                        if is_independent && tableau.pivots() < instance.n {
                            tableau.form_column(isa, j);
                            tableau.pivot(isa, j, Turn::Forward);
                            states[j] = instance.held_state(j, states[j] != State::AtUpper);
                        } else {
                            (states[j], is_whole) = (State::Inactive, false);
                        }
                    }
                }
            }
            is_whole
        })
    }

    /// Computes the basic quantities anew from the point, whose gradient holds what its multipliers
    /// leave over. This is a step of iterative refinement, with `T` as the inverse.
    fn synchronize(&mut self, instance: &Instance<'_, '_>, point: &Point<'_>, resolution: f64) {
        let (states, residual) =
            (&codes(point.state)[..self.tableau.height()], blocks(point.gradient));
        let [lower, upper, weight, value, multiplier] = cut(
            [instance.lower, instance.upper, instance.weight, point.value, point.multiplier],
            states.len(),
        );
        let (pull, curvature) = (self.pull, instance.quadratic.size());
        vectorized!(|isa| {
            let (zero, one, none) = (isa.zero(), isa.splat(1.0), isa.splat(f64::INFINITY));
            let at_upper = isa.splat(code(State::AtUpper));
            let [basic, sign, change] =
                cut_mut([self.basic, self.sign, self.allowance], states.len());
            for (i, state) in states.iter().enumerate() {
                let (state, value) = (isa.load_bytes(state), isa.load(&value[i]));
                let residual = if i < residual.len() { isa.load(&residual[i]) } else { zero };
                let bound = state.if_equal(at_upper, isa.load(&upper[i]), isa.load(&lower[i]));
                change[i] = if_active(isa, state, bound - value, residual).block();
                basic[i] =
                    if_active(isa, state, isa.load(&multiplier[i]) + residual, value).block();
                let lower_sign = state.if_equal(isa.splat(code(State::AtLower)), one, zero);
                sign[i] = state.if_equal(at_upper, zero - one, lower_sign).block();
            }
            self.tableau.form_product(isa, change.as_flattened_mut());
            let ([product], mut size) =
                (cut([self.tableau.column()], states.len()), isa.splat(pull / curvature));
            for (i, state) in states.iter().enumerate() {
                let sum = isa.load(&basic[i]) + isa.load(&product[i]);
                basic[i] = sum.block();
                if i < residual.len() {
                    let bound =
                        isa.load(&sign[i]).if_less(zero, isa.load(&upper[i]), isa.load(&lower[i]));
                    size = size.max(if_active(isa, isa.load_bytes(state), bound, sum).abs());
                }
            }
            let size = size.largest();
            self.scales = Scales {
                distance: resolution * size,
                force: resolution * (pull + curvature * size),
            };
            for (i, state) in states.iter().enumerate() {
                let allowance = isa.splat(self.scales.distance) / isa.load(&weight[i]);
                change[i] = if_active(isa, isa.load_bytes(state), none, allowance).block();
            }
        });
    }
}

impl<const HEIGHT: usize> Pivoting for Small<'_, HEIGHT> {
    fn round(&mut self, stage: &mut Stage<'_, '_, '_, '_>) -> Round {
        let (instance, point, before) = (&*stage.instance, &mut *stage.point, self.steps);
        let settled = vectorized!(|isa| {
            let settled = self.pivot(isa, instance, point.state);
            let basic = &blocks(self.basic)[..self.tableau.height()];
            let [lower, upper, sign, allowance] =
                cut([instance.lower, instance.upper, self.sign, self.allowance], basic.len());
            let [value, multiplier] = cut_mut([point.value, point.multiplier], basic.len());
            for (i, basic) in basic.iter().enumerate() {
                let (basic, allowance) = (isa.load(basic), isa.load(&allowance[i]));
                let bound = isa.load(&sign[i]).if_less(
                    isa.zero(),
                    isa.load(&upper[i]),
                    isa.load(&lower[i]),
                );
                value[i] = allowance.if_less(isa.splat(f64::INFINITY), basic, bound).block();
                multiplier[i] =
                    allowance.if_less(isa.splat(f64::INFINITY), isa.zero(), basic).block();
            }
            settled
        });
        Round { steps: self.steps - before, settled }
    }

    fn refine(&mut self, stage: &mut Stage<'_, '_, '_, '_>, resolution: f64, accurately: bool) {
        let (instance, point) = (&mut *stage.instance, &mut *stage.point);
        let x = &point.value[..instance.first_row()];
        instance.quadratic.gradient(instance.c, x, point.gradient, accurately);
        instance.subtract_normals(point.multiplier, point.gradient, accurately);
        instance.evaluate_rows(point.value);
        self.synchronize(instance, point, resolution);
    }
}
