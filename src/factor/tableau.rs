//! A symmetric linear relation `basic = T nonbasic`, under principal pivots (Tucker, SIAM Review 5,
//! 1963; the sweep operator of Goodnight, Amer. Statist. 33, 1979).
//!
//! A pivot, or *sweep*, exchanges a slot's two quantities. *Forward*, the new pair `(nonbasic, basic)` is the old
//! `(basic, -nonbasic)`; *reverse* undoes that. Either keeps `T` symmetric, and is a change of rank
//! one once the slot's row and column are zero. These changes wait, to be applied together at the
//! speed of a matrix product:
//!
//! ```text
//! T = stored - left right'
//! ```
//!
//! Invariant: `basic = T nonbasic` for the same pairs of vectors before and after a sweep, and a slot
//! that was just swept has its whole row in the newest change. Slots come in whole panels; one that
//! is not in use has a row and a column of zeros.

use bytemuck::{Pod, Zeroable};

use crate::linalg::lanes::vectorized;
use crate::linalg::layout::{Lower, Record, Rectangle, Vector, layout};
use crate::linalg::panels::Region;
use crate::linalg::{LANES, Panels, padded};

layout! {
    pub struct Tableau<'w>(capacity) {
        stored: Panels<'w> = Lower(capacity),
        left: Panels<'w> = Rectangle(capacity, most_waiting(capacity)),
        right: Panels<'w> = Rectangle(capacity, most_waiting(capacity)),
        diagonal: &'w mut [f64] = Vector(capacity),
        counts: &'w mut Counts = Record<Counts>(),
    } with {
        most_waiting: usize = most_waiting(capacity),
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Counts {
    slots: usize,
    waiting: usize,
}

/// Which way a slot is pivoted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sweep {
    Forward,
    Reverse,
}

impl Sweep {
    /// The slot's own element in the change of rank one, and the new `basic` over the old `nonbasic`.
    pub fn sign(self) -> f64 {
        if self == Self::Forward { -1.0 } else { 1.0 }
    }
}

/// The most changes that wait. More make each column dearer, and fewer make applying them bound by
/// memory.
pub fn most_waiting(slots: usize) -> usize {
    if slots <= 256 { 16 } else { 32 }
}

impl<'w> Tableau<'w> {
    pub fn clear(&mut self) {
        *self.counts = Counts::zeroed();
    }

    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.counts.slots
    }

    #[inline(always)]
    pub fn diagonal(&self) -> &[f64] {
        &self.diagonal[..self.slots()]
    }

    #[inline(always)]
    pub fn column(&self, slot: usize, column: &mut [f64]) {
        let place = (slot, slot / LANES, self.counts.waiting);
        self.left.updated_line((&self.stored, &self.right), place, &mut column[..self.slots()]);
    }

    /// `y += T x`.
    pub fn add_product(&mut self, y: &mut [f64], x: &[f64]) {
        self.apply_waiting();
        let (y, x) = (&mut y[..self.counts.slots], &x[..self.counts.slots]);
        self.stored.add_product(y, x);
        self.stored.add_transposed_product(y, x);
    }

    fn apply_waiting(&mut self) {
        let (panels, depth) = (self.slots() / LANES, std::mem::take(&mut self.counts.waiting));
        if depth > 0 {
            let region = Region::new(0..panels, panels, depth);
            self.stored.subtract_product(&self.left, &self.right, &region);
        }
    }

    /// Makes room for a change of `rank`.
    #[inline(always)]
    fn make_room(&mut self, rank: usize) {
        if self.counts.waiting + rank > most_waiting(self.slots()) {
            self.apply_waiting();
        }
    }

    #[inline(always)]
    fn erase(&mut self, slot: usize) {
        let Counts { slots, waiting } = *self.counts;
        self.stored.clear_row(slot, 0..padded(slot + 1));
        self.stored.clear_column(slot, slot / LANES..slots / LANES);
        self.left.clear_row(slot, 0..waiting);
        self.right.clear_row(slot, 0..waiting);
    }

    /// Pivots on `slot`, whose `column` becomes the vector of the change.
    #[inline]
    pub fn pivot(&mut self, slot: usize, sweep: Sweep, column: &mut [f64]) {
        let scale = column[slot].recip();
        self.make_room(1);
        self.erase(slot);
        let Counts { slots, waiting } = *self.counts;
        let change = (&mut column[..slots], slot, sweep.sign());
        self.left.append_square(&mut self.right, (waiting, scale), change, self.diagonal);
        self.counts.waiting += 1;
        debug_assert!(self.diagonal[slot] == -scale || !scale.is_finite(), "T'ₚₚ = -1/Tₚₚ");
    }

    /// Pivots on two slots at once, which is stable where their own elements are small beside the
    /// one that couples them. The columns are destroyed.
    pub fn pivot_pair(&mut self, [p, q]: [usize; 2], sweeps: [Sweep; 2], [u, v]: [&mut [f64]; 2]) {
        let (pp, pq, qq) = (u[p], u[q], v[q]);
        let scale = (pp * qq - pq * pq).recip();
        self.make_room(2);
        self.erase(p);
        self.erase(q);
        (u[p], u[q], v[p], v[q]) = (sweeps[0].sign(), 0.0, 0.0, sweeps[1].sign());
        (self.diagonal[p], self.diagonal[q]) = (0.0, 0.0);
        let Counts { slots, waiting } = *self.counts;
        let (u, v) = (&mut u[..slots], &mut v[..slots]);
        self.left.write_column(waiting, 0, u);
        self.left.write_column(waiting + 1, 0, v);
        for ((u, v), diagonal) in u.iter_mut().zip(&mut *v).zip(&mut *self.diagonal) {
            let (first, second) = ((qq * *u - pq * *v) * scale, (pp * *v - pq * *u) * scale);
            *diagonal -= *u * first + *v * second;
            (*u, *v) = (first, second);
        }
        self.right.write_column(waiting, 0, u);
        self.right.write_column(waiting + 1, 0, v);
        self.counts.waiting += 2;
    }

    /// `T += scale uu'`, for the column `u` of a `slot` whose own element is zero.
    pub fn add_square(&mut self, slot: usize, scale: f64, column: &mut [f64]) {
        self.make_room(1);
        let Counts { slots, waiting } = *self.counts;
        let change = (&mut column[..slots], slot, 0.0);
        self.left.append_square(&mut self.right, (waiting, -scale), change, self.diagonal);
        self.counts.waiting += 1;
    }

    /// Adds `change` to the element of `slot` on the diagonal.
    pub fn shift(&mut self, slot: usize, change: f64) {
        self.stored[(slot, slot)] += change;
        self.diagonal[slot] += change;
    }

    /// Adds `count` slots, and lends the storage for their rows as they would be had there been no
    /// pivot. [`Tableau::catch_up`] must follow.
    pub fn grow(&mut self, count: usize) -> &mut Panels<'w> {
        self.apply_waiting();
        let first = self.slots() / LANES;
        self.counts.slots += padded(count);
        self.stored.clear(first..self.counts.slots / LANES);
        &mut self.stored
    }

    /// Notes the diagonal of the slots from `first` on.
    pub fn read_diagonal(&mut self, first: usize) {
        (first..self.slots()).for_each(|slot| self.diagonal[slot] = self.stored[(slot, slot)]);
    }

    /// Applies the pivots so far to the slots from `first` on. Each of the `pivoted` slots had its
    /// quantity replaced by a combination of its present two, in the `shares` of the basic and the
    /// nonbasic one; for the first, its row of `T` is substituted. `couplings` has a row for each new
    /// slot and a column for each pivoted one.
    pub fn catch_up(
        &mut self,
        first: usize,
        (pivoted, shares): (&[usize], impl Fn(usize) -> [f64; 2]),
        couplings: &mut Panels,
    ) {
        let new = first / LANES..self.slots() / LANES;
        vectorized!(|isa| {
            for (k, &slot) in pivoted.iter().enumerate() {
                let [basic, nonbasic] = shares(slot);
                for i in new.clone() {
                    let block = &mut self.stored.panel_mut(i)[slot];
                    couplings.panel_mut(i - new.start)[k] =
                        (isa.splat(-basic) * isa.load(block)).block();
                    *block = (isa.splat(nonbasic) * isa.load(block)).block();
                }
            }
        });
        // The new slots' own square needs their finished rows.
        for tiles in [0..new.start, new.clone()] {
            for (chunk, group) in pivoted.chunks(self.most_waiting).enumerate() {
                self.left.gather_symmetric(&self.stored, group, tiles.clone());
                let region = Region {
                    panels: new.clone(),
                    tiles: tiles.clone(),
                    first_of_a: 0,
                    first_of_b: tiles.start,
                    column_of_a: chunk * self.most_waiting,
                    depth: group.len(),
                };
                self.stored.subtract_product(couplings, &self.left, &region);
            }
        }
        self.read_diagonal(first);
    }

    /// Keeps only the slots in the ascending list `kept`, which must include all that are pivoted.
    pub fn retain(&mut self, kept: &[usize], scratch: &mut [f64]) {
        self.apply_waiting();
        let (old_panels, slots) = (self.slots() / LANES, padded(kept.len()));
        // Column by column from the left, so that nothing is overwritten before it is read.
        for (k, &slot) in kept.iter().enumerate() {
            let top = k / LANES * LANES;
            self.stored.read_column(slot, slot / LANES, &mut scratch[..old_panels * LANES]);
            (k..kept.len()).for_each(|i| scratch[i] = scratch[kept[i]]);
            (top..k).for_each(|i| scratch[i] = self.stored[(k, i)]);
            scratch[kept.len()..slots].fill(0.0);
            self.stored.write_column(k, k / LANES, &scratch[..slots]);
        }
        (kept.len()..slots).for_each(|k| self.stored.clear_column(k, k / LANES..slots / LANES));
        self.counts.slots = slots;
        self.read_diagonal(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Arena;
    use crate::linalg::testing::{Random, assert_close, on_every_path};

    /// Slots that join after some pivots must catch up with them, so the relation is checked on a
    /// pair of vectors that satisfied the whole matrix from the start.
    #[test]
    fn the_relation_survives_pivots_and_growth() {
        const SLOTS: usize = 56;
        on_every_path(|| {
            let (mut random, mut memory) = (Random(1), vec![f64::NAN; 9000]);
            let mut tableau = Tableau::carve(&mut Arena::new(&mut memory, 8000), SLOTS);
            let entries = random.columns(SLOTS, SLOTS);
            let entry = |i: usize, j: usize| match i == j {
                true => SLOTS as f64,
                false => entries[i.max(j) * SLOTS + i.min(j)],
            };
            let mut nonbasic = random.columns(SLOTS, 1);
            let mut basic: Vec<f64> =
                (0..SLOTS).map(|i| (0..SLOTS).map(|j| entry(i, j) * nonbasic[j]).sum()).collect();
            let (mut is_pivoted, [mut u, mut v]) = ([false; SLOTS], [[0.0; SLOTS]; 2]);
            tableau.clear();
            for (first, end) in [(0, 16), (16, 48), (48, SLOTS)] {
                let rows = tableau.grow(end - first);
                for i in first..end {
                    (0..padded(i + 1)).for_each(|j| rows[(i, j)] = entry(i, j));
                }
                tableau.read_diagonal(first);
                let pivoted: Vec<_> = (0..first).filter(|&slot| is_pivoted[slot]).collect();
                let mut storage = [0.0; SLOTS * SLOTS];
                let mut couplings = Panels::over(&mut storage, pivoted.len());
                tableau.catch_up(first, (&pivoted, |_| [-1.0, 0.0]), &mut couplings);
                for step in 0..40 {
                    let (p, q) = (random.below(end - 1), end - 1);
                    let sweeps = [p, q].map(|slot| match is_pivoted[slot] {
                        true => Sweep::Reverse,
                        false => Sweep::Forward,
                    });
                    tableau.column(p, &mut u);
                    tableau.column(q, &mut v);
                    let count = if step % 5 == 0 { 2 } else { 1 };
                    match count {
                        2 => tableau.pivot_pair([p, q], sweeps, [&mut u, &mut v]),
                        _ => tableau.pivot(p, sweeps[0], &mut u),
                    }
                    for (slot, sweep) in [p, q].into_iter().zip(sweeps).take(count) {
                        (nonbasic[slot], basic[slot]) =
                            (-sweep.sign() * basic[slot], sweep.sign() * nonbasic[slot]);
                        is_pivoted[slot] ^= true;
                    }
                }
            }
            for slot in 0..SLOTS {
                tableau.column(slot, &mut u);
                assert_close(tableau.diagonal()[slot], u[slot]);
                assert_close(u.iter().zip(&nonbasic).map(|(t, x)| t * x).sum(), basic[slot]);
            }
            v.fill(0.0);
            tableau.add_product(&mut v, &nonbasic);
            (0..SLOTS).for_each(|slot| assert_close(v[slot], basic[slot]));
        });
    }
}
