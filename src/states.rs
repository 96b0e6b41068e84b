//! Constraint states as numbers, and the rows' weights by blocks, so that vector code can select by them.

use crate::linalg::Arena;
use crate::linalg::lanes::{Isa, LANES, Lanes, Simd};
use crate::model::{ConstraintState as State, Problem, Weights};

const _: () = assert!(
    State::Inactive as u8 == 0
        && State::Equality as u8 == 3
        && (State::AtLower as u8 | State::AtUpper as u8) == 3
        && State::TemporarilyFixed as u8 == 4,
    "the active states come first after `Inactive`, and the violated ones last"
);

#[inline(always)]
pub fn is_violated(state: State) -> bool {
    matches!(state, State::BelowLower | State::AboveUpper)
}

/// The sign of a multiplier that pushes a constraint in this `state` back; zero unless it is violated.
#[inline(always)]
pub fn violated_side(state: State) -> f64 {
    f64::from(state == State::BelowLower) - f64::from(state == State::AboveUpper)
}

/// The state in which a constraint is violated on the side of a `multiplier` of this sign.
#[inline(always)]
pub fn violated_state(multiplier: f64) -> State {
    if multiplier > 0.0 { State::BelowLower } else { State::AboveUpper }
}

#[inline(always)]
pub fn code(state: State) -> f64 {
    f64::from(state as u8)
}

/// Padded states, by blocks.
#[inline(always)]
pub fn codes(states: &[State]) -> &[[u8; LANES]] {
    bytemuck::cast_slice::<_, u8>(states).as_chunks().0
}

/// `then` in the lanes whose state is active, else `otherwise`.
#[inline(always)]
pub fn if_active<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    codes: Lanes<S, K>,
    then: Lanes<S, K>,
    otherwise: Lanes<S, K>,
) -> Lanes<S, K> {
    (codes - isa.splat(2.0)).abs().if_less(isa.splat(2.0), then, otherwise)
}

/// One of these in the lanes that are `below` or `above` their bounds, else `otherwise`.
#[inline(always)]
pub fn by_side<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    codes: Lanes<S, K>,
    [below, above]: [Lanes<S, K>; 2],
    otherwise: Lanes<S, K>,
) -> Lanes<S, K> {
    let rest = codes.if_equal(isa.splat(code(State::AboveUpper)), above, otherwise);
    codes.if_equal(isa.splat(code(State::BelowLower)), below, rest)
}

/// Block `i` of the rows' `l₁` and `l₂`, as the caller wrote them.
#[inline(always)]
pub fn weight_blocks<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    problem: &Problem,
    i: usize,
) -> [Lanes<S, K>; 2] {
    let mut loaded = [isa.zero(); 2];
    for (to, weights) in loaded.iter_mut().zip([problem.row_l1, problem.row_l2]) {
        match weights {
            Some(Weights::Uniform(weight)) => *to = isa.splat(weight),
            Some(Weights::Each(each)) => *to = isa.load_some(&each[i * LANES..]),
            None => {}
        }
    }
    loaded
}

/// How far `multiplier` is on the wrong side of zero for `state`; negative if on the right side.
#[inline(always)]
pub fn wrong_sign(state: State, multiplier: f64) -> f64 {
    match state {
        State::AtLower => -multiplier,
        State::AtUpper => multiplier,
        _ => 0.0,
    }
}

/// The same in each lane.
#[inline(always)]
pub fn wrong_signs<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    codes: Lanes<S, K>,
    multipliers: Lanes<S, K>,
) -> Lanes<S, K> {
    let wrong = codes.if_equal(isa.splat(code(State::AtUpper)), multipliers, isa.zero());
    codes.if_equal(isa.splat(code(State::AtLower)), isa.zero() - multipliers, wrong)
}

/// The [shape](crate::linalg::layout) of so many states, in an arena that was cleared.
pub struct States;

impl States {
    pub const fn space(len: usize) -> usize {
        Arena::space::<u8>(len)
    }

    #[inline(always)]
    pub fn carve<'w>(arena: &mut Arena<'w>, len: usize) -> &'w mut [State] {
        bytemuck::checked::cast_slice_mut(arena.take::<u8>(len))
    }
}
