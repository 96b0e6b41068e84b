//! Where `A` has nonzeros, a bit for each element, and which of its rows and columns are still live.

use faer::MatRef;

use crate::linalg::lanes::{LANES, blocks_mut, vectorized};
use crate::linalg::layout::{Array, Zeros, layout};

const WORD: usize = u64::BITS as usize;

layout! {
    pub struct Pattern<'w>(n, m) {
        /// By columns.
        bits: &'w mut [u64] = Array<u64>(n * m.div_ceil(WORD)),
        live_rows: &'w mut [u64] = Array<u64>(m.div_ceil(WORD)),
        live_variables: &'w mut [u8] = Array<u8>(n),
        /// Each row's live variables: how many, and the sum of their numbers, which names a lone one.
        counts: &'w mut [f64] = Zeros(m),
        sums: &'w mut [f64] = Zeros(m),
    } with {
        /// Those that are live.
        pub variables: usize = n,
        pub rows: usize = m,
    }
}

impl Pattern<'_> {
    /// False unless all of `a` is finite.
    pub fn reads(&mut self, a: MatRef<'_, f64>) -> bool {
        let (words, mut poison) = (self.live_rows.len(), 0.0);
        self.live_variables.fill(1);
        self.live_rows.fill(u64::MAX);
        self.live_rows[words - 1] >>= words * WORD - a.nrows();
        self.bits.fill(0);
        let Some(a) = a.try_as_col_major() else {
            for (i, row) in a.row_iter().enumerate() {
                for (j, &entry) in row.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
                    self.bits[j * words + i / WORD] |= 1 << (i % WORD);
                    (self.counts[i], self.sums[i]) =
                        (self.counts[i] + 1.0, self.sums[i] + j as f64);
                    poison += entry * 0.0;
                }
            }
            return poison == 0.0;
        };
        let (counts, sums) = (blocks_mut(self.counts), blocks_mut(self.sums));
        vectorized!(|isa| {
            let (zero, one, mut poison) = (isa.zero(), isa.splat(1.0), isa.zero());
            for (j, bits) in self.bits.chunks_exact_mut(words).enumerate() {
                let (column, number) = (a.col(j).as_slice(), isa.splat(f64::from(j as u32)));
                for (i, entries) in column.chunks(LANES).enumerate() {
                    let entries = isa.load_some(entries);
                    let flags = isa.nonzeros(entries);
                    if flags != 0 {
                        bits[i / LANES] |= u64::from(flags) << (i % LANES * LANES);
                        let is_nonzero = entries.if_equal(zero, zero, one);
                        counts[i] = (isa.load(&counts[i]) + is_nonzero).block();
                        sums[i] = is_nonzero.mul_add(number, isa.load(&sums[i])).block();
                        poison = poison + entries.poison();
                    }
                }
            }
            poison.sum() == 0.0
        })
    }

    pub fn has_variable(&self, j: usize) -> bool {
        self.live_variables[j] != 0
    }

    pub fn has_row(&self, i: usize) -> bool {
        self.live_rows[i / WORD] >> (i % WORD) & 1 != 0
    }

    /// The live variables of row `i`.
    pub fn row_count(&self, i: usize) -> usize {
        self.counts[i] as usize
    }

    /// The one that it has.
    pub fn lone_variable(&self, i: usize) -> usize {
        self.sums[i] as usize
    }

    /// Whether the variable `j` is live, and in row `i`.
    pub fn meets(&self, i: usize, j: usize) -> bool {
        self.has_variable(j)
            && self.bits[j * self.live_rows.len() + i / WORD] >> (i % WORD) & 1 != 0
    }

    /// The nonzeros in the live rows.
    pub fn nonzeros(&self) -> usize {
        (0..self.counts.len().min(self.live_rows.len() * WORD))
            .filter(|&i| self.has_row(i))
            .map(|i| self.row_count(i))
            .sum()
    }

    /// The live rows that have variable `j`.
    pub fn column(&self, j: usize) -> impl Iterator<Item = usize> {
        rows(&self.bits[j * self.live_rows.len()..], self.live_rows.iter().copied())
    }

    /// All that have it.
    pub fn whole_column(&self, j: usize) -> impl Iterator<Item = usize> {
        rows(&self.bits[j * self.live_rows.len()..], self.live_rows.iter().map(|_| u64::MAX))
    }

    pub fn remove_row(&mut self, i: usize) {
        self.live_rows[i / WORD] &= !(1 << (i % WORD));
        self.rows -= 1;
    }

    pub fn remove_variable(&mut self, j: usize) {
        for i in rows(&self.bits[j * self.live_rows.len()..], self.live_rows.iter().copied()) {
            (self.counts[i], self.sums[i]) = (self.counts[i] - 1.0, self.sums[i] - j as f64);
        }
        (self.live_variables[j], self.variables) = (0, self.variables - 1);
    }
}

/// The places of the bits that are in both.
#[inline(always)]
fn rows(bits: &[u64], masks: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    bits.iter().zip(masks).enumerate().flat_map(|(word, (bits, mask))| {
        let rest =
            std::iter::successors(Some(bits & mask), |bits| Some(bits & bits.wrapping_sub(1)));
        rest.take_while(|&bits| bits != 0)
            .map(move |bits| word * WORD + bits.trailing_zeros() as usize)
    })
}
