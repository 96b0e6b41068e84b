//! Conjugate directions `B = (N J)` for a definite `H` and a working set with normals `W` (Best, Math.
//! Prog. 30, 1984). The first columns each move one member, and the others span what is free:
//!
//! ```text
//! WN = I,     WJ = 0,     J'HJ = I,     J'HN = 0
//! ```
//!
//! So one product `d = B'a` gives both step directions of a normal `a`, with no triangle to solve. `J`
//! changes by reflections, as in Goldfarb and Idnani (Math. Prog. 27, 1983), and so loses only half as
//! many digits to an ill-conditioned `H` as a tableau does.

use crate::linalg::lanes::{Block, Isa, LANES, Simd, blocks, blocks_mut};
use crate::linalg::layout::{Array, Record, Vector, layout};
use crate::linalg::{Cholesky, Panels, padded};

layout! {
    /// `HEIGHT` is the number of blocks in a column, or zero if that is not a constant.
    pub struct Conjugate<'w, const HEIGHT: usize>(n) {
        /// By panels.
        blocks: &'w mut [Block] = Array<Block>(padded(n) * padded(n) / LANES),
        /// The columns of `N`.
        count: &'w mut usize = Record<usize>(),
        /// `d`.
        pub coordinates: &'w mut [f64] = Vector(n),
    } with {
        n: usize = n,
    }
}

impl<const HEIGHT: usize> Conjugate<'_, HEIGHT> {
    #[inline(always)]
    pub fn height(&self) -> usize {
        if HEIGHT > 0 { HEIGHT } else { self.coordinates.len() / LANES }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        *self.count
    }

    #[inline(always)]
    fn panel(&self, i: usize) -> &[Block] {
        &self.blocks[i * self.height() * LANES..][..self.height() * LANES]
    }

    /// Starts from `J = L⁻ᵀ`, and sets `squares` to the diagonal of `H⁻¹`.
    #[inline(always)]
    pub fn start<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        factor: &Cholesky,
        squares: &mut [f64],
    ) {
        let (height, width) = (self.height(), self.height() * LANES);
        self.blocks[..height * width].fill([0.0; LANES]);
        (0..self.n).for_each(|j| self.blocks[j / LANES * width + j][j % LANES] = 1.0);
        factor.solve_rows(
            &mut Panels::over(self.blocks.as_flattened_mut(), width),
            0..height,
            &|| false,
        );
        for (i, square) in blocks_mut(squares)[..height].iter_mut().enumerate() {
            let mut sum = isa.zero();
            for block in &self.panel(i)[i * LANES..] {
                sum = isa.load(block).mul_add(isa.load(block), sum);
            }
            *square = sum.block();
        }
        *self.count = 0;
    }

    /// Sets `d = B'a`.
    #[inline(always)]
    pub fn resolve<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, a: &[f64]) {
        self.resolve_first(isa, a, self.height() * LANES);
    }

    /// The same for at least so many elements of `d`. The others may stay as they are.
    #[inline(always)]
    pub fn resolve_first<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        a: &[f64],
        count: usize,
    ) {
        let height = self.height();
        for j in 0..count.div_ceil(LANES).min(height) {
            let mut sums = isa.sums();
            for (i, a) in blocks(a)[..height].iter().enumerate() {
                let tile = &self.panel(i).as_chunks::<LANES>().0[j];
                for (k, column) in tile.iter().enumerate() {
                    sums.add(k, isa.load(column), isa.load(a));
                }
            }
            blocks_mut(self.coordinates)[j] = sums.totals().block();
        }
    }

    /// The same for column `j` of the identity.
    #[inline(always)]
    pub fn resolve_unit<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, j: usize) {
        let width = self.height() * LANES;
        let panel = &self.blocks[j / LANES * width..][..width];
        for (d, tile) in blocks_mut(self.coordinates).iter_mut().zip(panel.as_chunks::<LANES>().0) {
            let mut row = [0.0; LANES];
            for (to, column) in row.iter_mut().zip(tile) {
                *to = column[j % LANES];
            }
            *d = isa.load(&row).block();
        }
    }

    /// Sets `z` to `Bd`, over the columns from `first` on. Returns the square of that part of `d`.
    #[inline(always)]
    pub fn combine<S: Simd, const K: usize>(
        &self,
        isa: Isa<S, K>,
        first: usize,
        z: &mut [f64],
    ) -> f64 {
        let (d, z) = (&self.coordinates[first..self.n], &mut blocks_mut(z)[..self.height()]);
        // Two panels at a time, so that the sums do not wait for each other.
        for (i, z) in (0..).step_by(2).zip(z.chunks_mut(2)) {
            let (upper, lower) = (
                &self.panel(i)[first..][..d.len()],
                &self.panel(i + z.len() - 1)[first..][..d.len()],
            );
            let mut sums = [isa.zero(); 2];
            for (k, &d) in d.iter().enumerate() {
                sums[0] = isa.load(&upper[k]).mul_add(isa.splat(d), sums[0]);
                sums[1] = isa.load(&lower[k]).mul_add(isa.splat(d), sums[1]);
            }
            (z[0], z[z.len() - 1]) = (sums[0].block(), sums[1].block());
        }
        let (mut square, mut place) = (isa.zero(), isa.positions());
        for d in &blocks(self.coordinates)[..self.height()] {
            let d = place.if_less(isa.splat(f64::from(first as u32)), isa.zero(), isa.load(d));
            (square, place) = (d.mul_add(d, square), place + isa.splat(LANES as f64));
        }
        square.sum()
    }

    /// Adds the normal that was last resolved, with the `z` and the `square` of its part in `J`.
    #[inline(always)]
    pub fn append<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, z: &[f64], square: f64) {
        let (k, width, d) =
            (*self.count, self.height() * LANES, &self.coordinates[..self.n.next_multiple_of(4)]);
        let length = square.sqrt().copysign(d[k]);
        let scales = [square.recip(), (square + length * d[k]).recip()];
        for (panel, z) in self.blocks.chunks_exact_mut(width).zip(&blocks(z)[..width / LANES]) {
            let mirror =
                isa.load(&panel[k]).mul_add(isa.splat(length), isa.load(z)) * isa.splat(scales[1]);
            let new = isa.load(z) * isa.splat(scales[0]);
            // Half a tile at a time, without a branch within it. The padding of `d` is zero.
            let groups = panel.as_chunks_mut::<4>().0.iter_mut().zip(d.as_chunks::<4>().0);
            for (g, (columns, d)) in groups.enumerate() {
                if g == k / 4 {
                    for (r, (column, &d)) in columns.iter_mut().zip(d).enumerate() {
                        let along = if r < k % 4 { new } else { mirror };
                        *column = along.neg_mul_add(isa.splat(d), isa.load(column)).block();
                    }
                    continue;
                }
                let along = if g < k / 4 { new } else { mirror };
                for (column, &d) in columns.iter_mut().zip(d) {
                    *column = along.neg_mul_add(isa.splat(d), isa.load(column)).block();
                }
            }
            panel[k] = new.block();
        }
        *self.count += 1;
    }

    /// Adds `σaa'` to `H`, for the normal that was last resolved, with the `z` of its part in `J`. The curvature
    /// along `z` has this `growth`, which is `1 + σ|J'a|²`.
    #[inline(always)]
    pub fn stiffen<S: Simd, const K: usize>(
        &mut self,
        isa: Isa<S, K>,
        z: &[f64],
        sigma: f64,
        growth: f64,
    ) {
        let (count, width, d) = (*self.count, self.height() * LANES, &self.coordinates[..self.n]);
        let scales = [sigma / growth, sigma / (growth + growth.sqrt())];
        for (panel, z) in self.blocks.chunks_exact_mut(width).zip(blocks(z)) {
            for (part, scale) in [0..count, count..d.len()].into_iter().zip(scales) {
                let along = isa.load(z) * isa.splat(scale);
                for (column, &d) in panel[part.clone()].iter_mut().zip(&d[part]) {
                    *column = along.neg_mul_add(isa.splat(d), isa.load(column)).block();
                }
            }
        }
    }

    /// Copies column `k`.
    #[inline(always)]
    pub fn read(&self, k: usize, column: &mut [f64]) {
        for (i, block) in blocks_mut(column)[..self.height()].iter_mut().enumerate() {
            *block = self.panel(i)[k];
        }
    }

    /// Drops member `q`, whose column times `H` was last resolved. The last member takes its place.
    #[inline(always)]
    pub fn remove<S: Simd, const K: usize>(&mut self, isa: Isa<S, K>, q: usize) {
        let (count, width, d) = (*self.count, self.height() * LANES, &*self.coordinates);
        let scale = d[q].recip();
        for panel in self.blocks.chunks_exact_mut(width) {
            let (leaving, members) = (isa.load(&panel[q]), &mut panel[..count]);
            for (column, &d) in members.iter_mut().zip(d) {
                *column = leaving.neg_mul_add(isa.splat(d * scale), isa.load(column)).block();
            }
            members[q] = members[count - 1];
            members[count - 1] = (leaving * isa.splat(scale.sqrt())).block();
        }
        *self.count -= 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::lanes::vectorized;
    use crate::linalg::panels::Pivots;
    use crate::linalg::testing::{Random, assert_close, on_every_path};
    use crate::linalg::{Arena, Columns, kernels};

    #[test]
    fn the_directions_stay_conjugate_as_members_come_and_go() {
        on_every_path(|| {
            for n in [1, 7, 21] {
                let (mut random, mut memory) = (Random(1), vec![f64::NAN; 3000]);
                let (mut arena, mut data) = (Arena::new(&mut memory, 2900), random.columns(n, n));
                let mut h = Columns::new(&mut data, padded(n));
                for j in 0..n {
                    (0..j).for_each(|i| h[(i, j)] = h[(j, i)]);
                    h[(j, j)] = n as f64 + 1.0;
                }
                let mut factor = Cholesky::carve(&mut arena, n);
                factor.load().copy_from(&h, padded(n) / LANES, n);
                factor.factor(Pivots::default(), &mut |_| (), &|| false).unwrap();
                let (mut it, mut normals) = (Conjugate::<0>::carve(&mut arena, n), Vec::new());
                let [z, product] = arena.zeros(n);
                vectorized!(|isa| it.start(isa, &factor, z));
                for step in 0..3 * n / 2 {
                    if step % 3 == 2 && !normals.is_empty() {
                        let q = random.below(normals.len());
                        it.read(q, z);
                        kernels::product(product, h.view(), &z[..n]);
                        vectorized!(|isa| it.resolve(isa, product));
                        vectorized!(|isa| it.remove(isa, q));
                        normals.swap_remove(q);
                    } else if step % 4 == 1 {
                        let a = random.columns(n, 1);
                        vectorized!(|isa| it.resolve(isa, &a));
                        let square = vectorized!(|isa| it.combine(isa, it.count(), z));
                        vectorized!(|isa| it.stiffen(isa, z, 3.0, 1.0 + 3.0 * square));
                        kernels::subtract_outer(&mut h, -3.0, &a, &a[..n]);
                    } else {
                        normals.push(random.columns(n, 1));
                        vectorized!(|isa| it.resolve(isa, &normals[normals.len() - 1]));
                        let square = vectorized!(|isa| it.combine(isa, it.count(), z));
                        vectorized!(|isa| it.append(isa, z, square));
                    }
                }
                for k in 0..n {
                    it.read(k, z);
                    kernels::product(product, h.view(), &z[..n]);
                    vectorized!(|isa| it.resolve(isa, normals.get(k).map_or(&*product, |a| a)));
                    (0..n).for_each(|j| assert_close(it.coordinates[j], f64::from(j == k)));
                }
            }
        });
    }
}
