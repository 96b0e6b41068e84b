//! The [`Tableau`](super::Tableau) of the dual method, kept as nothing but its changes of rank one:
//!
//! ```text
//! T = -Σ scale u u'
//! ```
//!
//! Every constraint has a slot: the variables first, and the rows from the next whole block on. The
//! first `n` terms, the *base*, pivot `(H A'; A 0)` on each variable, which leaves `-C H⁻¹ C'` for
//! the normals `C`. Only the columns that are asked for are ever formed, which is the least work for
//! as long as the terms stay in the first-level cache. This is the product form of the inverse
//! (Dantzig and Orchard-Hays, Math. Tables Aids Comput. 8, 1954), kept symmetric.
//!
//! Invariant: a pivot erases its slot's elements in the terms before it, so the slot's whole row is
//! in the newest.

use std::ops::Range;

use super::tableau::Sweep;
use crate::linalg::lanes::{Block, Isa, LANES, Simd, blocks, blocks_mut, cut, cut_mut};
use crate::linalg::layout::{Array, Pair, Record, Vector, layout};
use crate::linalg::{Columns, padded};

layout! {
    /// `HEIGHT` is the number of blocks in a column, or zero if that is not a constant.
    pub struct Expansion<'w, const HEIGHT: usize>(n, slots, terms) {
        /// The vectors `u`, one after another, and then the column that was last asked for.
        terms: &'w mut [Block] = Array<Block>((terms + 1) * slots / LANES),
        scales: &'w mut [f64] = Vector(terms),
        /// Those of the base's terms in a product, and those of the later ones.
        weights: [&'w mut [f64]; 2] = Pair(terms),
        count: &'w mut usize = Record<usize>(),
        pub diagonal: &'w mut [f64] = Vector(slots),
        /// The magnitudes on the diagonal of the base.
        pub base_diagonal: &'w mut [f64] = Vector(slots),
        /// One for each slot that has not been pivoted since the base. For the others, whose elements a
        /// pivot erases in the later terms, it is zero, and the base does not count.
        untouched: &'w mut [f64] = Vector(slots),
    } with {
        variables: usize = n,
        height: usize = slots / LANES,
    }
}

impl<'w, const HEIGHT: usize> Expansion<'w, HEIGHT> {
    /// The blocks in a column.
    #[inline(always)]
    pub fn height(&self) -> usize {
        if HEIGHT > 0 { HEIGHT } else { self.height }
    }

    /// The pivots since the base.
    #[inline(always)]
    pub fn pivots(&self) -> usize {
        *self.count - self.variables
    }

    /// Forms the base. False, as soon as a pivot is at most `least` times its element of `h`.
    #[inline(always)]
    pub fn form<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        [h, a]: [&Columns; 2],
        least: f64,
    ) -> bool {
        let height = self.height();
        self.diagonal.fill(0.0);
        for p in 0..self.variables {
            let (terms, rest) = self.terms.split_at_mut(p * height);
            let (h, a, column) = (blocks(h.column(p)), blocks(a.column(p)), &mut rest[..height]);
            // The variables before `p` have been pivoted, which erased their elements.
            let mut offset = isa.positions() - isa.splat(f64::from(p as u32));
            for (i, block) in column.iter_mut().enumerate() {
                let entry = isa.load(if i < h.len() { &h[i] } else { &a[i - h.len()] });
                *block = offset.if_less(isa.zero(), isa.zero(), entry).block();
                offset = offset + isa.splat(LANES as f64);
            }
            subtract::<_, _, true>(isa, column, terms, (&self.scales[..p], Some(p)));
            let is_positive = column.as_flattened()[p] > least * h.as_flattened()[p];
            if !is_positive {
                return false;
            }
            *self.count = p;
            self.append(isa, p, Sweep::Reverse, 0);
        }
        for (to, from) in blocks_mut(self.base_diagonal).iter_mut().zip(blocks(self.diagonal)) {
            *to = (isa.zero() - isa.load(from)).block();
        }
        self.return_to_base(isa);
        true
    }

    /// Forms the base for `H = R'R`, as the columns of `C R⁻¹`. `R` has no zero on its diagonal.
    #[inline(always)]
    pub fn form_from_factor<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        [r, a]: [&Columns; 2],
    ) {
        let (height, top) = (self.height(), padded(self.variables) / LANES);
        self.base_diagonal.fill(0.0);
        for p in 0..self.variables {
            let (terms, rest) = self.terms.split_at_mut(p * height);
            let (r, a, column) = (r.column(p), blocks(a.column(p)), &mut rest[..height]);
            let mut offset = isa.positions() - isa.splat(f64::from(p as u32));
            for (i, block) in column.iter_mut().enumerate() {
                let unit = offset.if_equal(isa.zero(), isa.splat(1.0), isa.zero());
                *block = if i < top { unit } else { isa.load(&a[i - top]) }.block();
                offset = offset + isa.splat(LANES as f64);
            }
            subtract::<_, _, true>(isa, column, terms, (r, None));
            for (u, squares) in column.iter_mut().zip(blocks_mut(self.base_diagonal)) {
                let entry = isa.load(u) * isa.splat(r[p].recip());
                (*u, *squares) = (entry.block(), entry.mul_add(entry, isa.load(squares)).block());
            }
            self.scales[p] = 1.0;
        }
        self.return_to_base(isa);
    }

    /// Forgets every pivot since the base.
    #[inline(always)]
    pub fn return_to_base<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>) {
        let height = self.height();
        let [diagonal, untouched] = cut_mut([self.diagonal, self.untouched], height);
        for (i, base_diagonal) in blocks(self.base_diagonal)[..height].iter().enumerate() {
            (diagonal[i], untouched[i]) =
                ((isa.zero() - isa.load(base_diagonal)).block(), [1.0; LANES]);
        }
        *self.count = self.variables;
    }

    /// The column that was last formed.
    #[inline(always)]
    pub fn column(&self) -> &[f64] {
        let height = self.height();
        self.terms[*self.count * height..][..height].as_flattened()
    }

    #[inline(always)]
    pub fn form_column<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, slot: usize) {
        self.combine(isa, Some(slot));
    }

    /// Takes the element of `slot` in its column from the diagonal, which may have been changed alone. Such a
    /// change shows nowhere else until the slot is pivoted, if no product has an element there.
    #[inline(always)]
    pub fn adopt_diagonal(&mut self, slot: usize) {
        let first = *self.count * self.height();
        self.terms[first..].as_flattened_mut()[slot] = self.diagonal[slot];
    }

    /// Forms `T x` as the column. Of the untouched slots, only variables may have an element in `x`,
    /// which is destroyed.
    #[inline(always)]
    pub fn form_product<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, x: &mut [f64]) {
        let x = &mut blocks_mut(x)[..self.height()];
        let top = padded(self.variables) / LANES;
        self.weigh(isa, self.variables..*self.count, x);
        for (x, untouched) in x[..top].iter_mut().zip(blocks(self.untouched)) {
            *x = (isa.load(x) * isa.load(untouched)).block();
        }
        self.weigh(isa, 0..self.variables, &x[..top]);
        self.combine(isa, None);
    }

    /// Sets the weights of the base or the later terms, whichever `part` is, for a product with `x`.
    #[inline(always)]
    fn weigh<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, part: Range<usize>, x: &[Block]) {
        let height = self.height();
        let weights = blocks_mut(self.weights[usize::from(part.start > 0)]);
        for (first, weights) in part.clone().step_by(LANES).zip(weights) {
            let mut sums = isa.sums();
            for k in 0..LANES {
                if first + k < part.end {
                    for (u, x) in self.terms[(first + k) * height..][..x.len()].iter().zip(x) {
                        sums.add(k, isa.load(u), isa.load(x));
                    }
                }
            }
            let scales = isa.load_some(&self.scales[first..part.end]);
            *weights = (sums.totals() * scales).block();
        }
    }

    /// Forms the column of `slot`, or else that of the weights.
    #[inline(always)]
    fn combine<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, slot: Option<usize>) {
        let height = self.height();
        let weights = match slot {
            Some(slot) if self.untouched[slot] == 0.0 => [&[], &self.scales[self.variables..]],
            Some(_) => [self.scales, &self.scales[self.variables..]],
            None => [&*self.weights[0], self.weights[1]],
        };
        let (terms, rest) = self.terms.split_at_mut(*self.count * height);
        let (column, (base, later)) =
            (&mut rest[..height], terms.split_at(self.variables * height));
        subtract::<_, _, false>(isa, column, base, (weights[0], slot));
        if !later.is_empty() {
            let [untouched] = cut([self.untouched], height);
            for (entry, untouched) in column.iter_mut().zip(untouched) {
                *entry = (isa.load(entry) * isa.load(untouched)).block();
            }
            subtract::<_, _, true>(isa, column, later, (weights[1], slot));
        }
    }

    /// Pivots on the slot whose column was last formed.
    #[inline(always)]
    pub fn pivot<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, slot: usize, sweep: Sweep) {
        self.untouched[slot] = 0.0;
        self.append(isa, slot, sweep, self.variables);
    }

    /// Makes the column a term, and erases `slot` in those from `first` on.
    #[inline(always)]
    fn append<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        slot: usize,
        sweep: Sweep,
        first: usize,
    ) {
        let height = self.height();
        let (terms, rest) = self.terms.split_at_mut(*self.count * height);
        let column = &mut rest[..height];
        let scale = column.as_flattened()[slot].recip();
        let mut offset = isa.positions() - isa.splat(f64::from(slot as u32));
        for (u, diagonal) in column.iter_mut().zip(&mut blocks_mut(self.diagonal)[..height]) {
            let entry = offset.if_equal(isa.zero(), isa.splat(sweep.sign()), isa.load(u));
            let old = offset.if_equal(isa.zero(), isa.zero(), isa.load(diagonal));
            (*u, *diagonal) =
                (entry.block(), (entry * entry).neg_mul_add(isa.splat(scale), old).block());
            offset = offset + isa.splat(LANES as f64);
        }
        for term in terms[first * height..].chunks_exact_mut(height) {
            term.as_flattened_mut()[slot] = 0.0;
        }
        debug_assert!(self.diagonal[slot] == -scale || !scale.is_finite(), "T'ₚₚ = -1/Tₚₚ");
        self.scales[*self.count] = scale;
        *self.count += 1;
    }
}

/// Takes `terms`, each as long as `column` and times its weight, from `column`, or else from zero.
/// With a `slot`, each is also multiplied by its element there.
#[inline(always)]
fn subtract<S: Simd, const K: usize, const FROM_COLUMN: bool>(
    isa: Isa<S, K>,
    column: &mut [Block],
    terms: &[Block],
    (weights, slot): (&[f64], Option<usize>),
) {
    let height = column.len();
    macro_rules! rows {
        ($top:expr, $count:literal) => {{
            let (part, mut sums) = (&mut column[$top..$top + $count], [isa.zero(); $count]);
            if FROM_COLUMN {
                for r in 0..$count {
                    sums[r] = isa.load(&part[r]);
                }
            }
            for (term, &weight) in terms.chunks_exact(height).zip(weights) {
                let weight = slot.map_or(weight, |slot| weight * term.as_flattened()[slot]);
                let term = &term[$top..$top + $count];
                for r in 0..$count {
                    sums[r] = isa.load(&term[r]).neg_mul_add(isa.splat(weight), sums[r]);
                }
            }
            for r in 0..$count {
                part[r] = sums[r].block();
            }
            $count
        }};
    }
    let mut top = 0;
    while top < height {
        top += match height - top {
            1 => rows!(top, 1),
            2 => rows!(top, 2),
            3 => rows!(top, 3),
            4 | 7 | 8 => rows!(top, 4),
            5 | 9 | 10 => rows!(top, 5),
            _ => rows!(top, 6),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Arena;
    use crate::linalg::lanes::vectorized;
    use crate::linalg::testing::{Random, assert_close, on_every_path};

    /// Values `Cx` and multipliers `y` with `Hx = C'y` satisfy the relation after any pivots.
    fn check<const HEIGHT: usize>(n: usize, m: usize) {
        let (mut random, mut memory) = (Random(1), vec![f64::NAN; 9000]);
        let (first_row, slots) = (padded(n), padded(n) + padded(m));
        let (mut h, mut a, x) = (random.columns(n, n), random.columns(m, n), random.columns(n, 1));
        let (mut h, a) = (Columns::new(&mut h, first_row), Columns::new(&mut a, padded(m)));
        for j in 0..n {
            (0..j).for_each(|i| h[(i, j)] = h[(j, i)]);
            h[(j, j)] = n as f64;
        }
        let (mut basic, mut nonbasic) = (vec![0.0; slots], vec![0.0; slots]);
        for j in 0..n {
            (basic[j], nonbasic[j]) = (x[j], -(0..n).map(|i| h[(i, j)] * x[i]).sum::<f64>());
            (0..m).for_each(|i| basic[first_row + i] += a[(i, j)] * x[j]);
        }
        let mut arena = Arena::new(&mut memory, Expansion::<HEIGHT>::space(n, slots, n + 20));
        let mut tableau = Expansion::<HEIGHT>::carve(&mut arena, n, slots, n + 20);
        let (chosen, mut is_active) = ([0, n - 1, first_row, first_row + m - 1], [false; 4]);
        vectorized!(|isa| {
            assert!(tableau.form(isa, [&h, &a], 0.0));
            for _ in 0..20 {
                let k = random.below(4);
                let (slot, sweep) =
                    (chosen[k], if is_active[k] { Sweep::Reverse } else { Sweep::Forward });
                tableau.form_column(isa, slot);
                assert_close(tableau.diagonal[slot], tableau.column()[slot]);
                tableau.pivot(isa, slot, sweep);
                (nonbasic[slot], basic[slot]) =
                    (-sweep.sign() * basic[slot], sweep.sign() * nonbasic[slot]);
                is_active[k] ^= true;
                tableau.form_product(isa, &mut nonbasic.clone());
                (0..slots).for_each(|slot| assert_close(tableau.column()[slot], basic[slot]));
            }
        });
    }

    #[test]
    fn the_relation_survives_pivots() {
        on_every_path(|| {
            check::<3>(9, 2);
            (1..12).for_each(|blocks| check::<0>(5 + blocks, 8 * blocks - 3));
        });
    }
}
