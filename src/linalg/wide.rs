//! Sums in twice the precision, with the magnitudes that went into them.

use super::band::for_blocks;
use super::lanes::{LANES, blocks_mut, vectorized};
use super::sum::{Sum, accumulate};
use super::{Arena, Band};

/// A padded vector of [`Sum`]s, and their *terms*: the sum of the magnitudes in each.
pub struct Wide<'a> {
    pub high: &'a mut [f64],
    pub low: &'a mut [f64],
    pub terms: &'a mut [f64],
}

impl<'a> Wide<'a> {
    pub fn zeros(arena: &mut Arena<'a>, len: usize) -> Self {
        let [high, low, terms] = arena.zeros(len);
        Self { high, low, terms }
    }

    /// Adds `weight` times `vector`, which may be shorter.
    pub fn add_vector(&mut self, weight: f64, vector: &[f64]) {
        vectorized!(|_isa| for (j, &entry) in vector.iter().enumerate() {
            let mut sum = self.at(j);
            sum.add_product(weight, entry);
            (self.high[j], self.low[j]) = (sum.high, sum.low);
            self.terms[j] += (weight * entry).abs();
        });
    }

    #[inline(always)]
    pub fn at(&self, j: usize) -> Sum {
        Sum { high: self.high[j], low: self.low[j] }
    }

    /// Adds `M x`, and to the terms `|M||sizes|`. Afterwards `high` is the rounded sum.
    pub fn add_product(&mut self, band: Band, x: &[f64], sizes: &[f64]) {
        match band.is_by_columns() {
            _ if sizes.iter().all(|&size| size == 0.0) => {}
            true => self.add_columns(band, x, sizes),
            false => self.add_dots(band.transpose(), x, sizes),
        }
        self.round();
    }

    /// Makes `high` the rounded sum.
    pub fn round(&mut self) {
        for (high, low) in self.high.iter_mut().zip(&mut *self.low) {
            let mut sum = Sum { high: *high, low: 0.0 };
            sum.add(if low.is_finite() { *low } else { 0.0 });
            (*high, *low) = (sum.high, if sum.low.is_finite() { sum.low } else { 0.0 });
        }
    }

    fn add_columns(&mut self, band: Band, x: &[f64], sizes: &[f64]) {
        let (high, low) = (blocks_mut(self.high), blocks_mut(self.low));
        let terms = blocks_mut(self.terms);
        vectorized!(|isa| for left in (0..band.shape().1).step_by(LANES) {
            let strip = band.strip(left);
            let (x, sizes) = (&x[left..left + strip.count], &sizes[left..left + strip.count]);
            if sizes.iter().all(|&size| size == 0.0) {
                continue;
            }
            for i in strip.any.clone() {
                let mut sum = [isa.load(&high[i]), isa.load(&low[i])];
                let mut magnitudes = isa.load(&terms[i]);
                for k in (0..strip.count).filter(|&k| sizes[k] != 0.0) {
                    let entries = strip.load(isa, i, k);
                    sum = accumulate(isa, sum, entries, isa.splat(x[k]));
                    magnitudes = entries.abs().mul_add(isa.splat(sizes[k].abs()), magnitudes);
                }
                (high[i], low[i], terms[i]) = (sum[0].block(), sum[1].block(), magnitudes.block());
            }
        });
    }

    /// Adds `M'x`.
    fn add_dots(&mut self, band: Band, x: &[f64], sizes: &[f64]) {
        vectorized!(|isa| for left in (0..band.shape().1).step_by(LANES) {
            let (mut parts, mut terms) = ([[isa.zero(); 2]; LANES], [isa.zero(); LANES]);
            for_blocks!(isa, band.strip(left), |i, k, entries| {
                if isa.nonzeros(isa.at(sizes, i)) != 0 {
                    parts[k] = accumulate(isa, parts[k], entries, isa.at(x, i));
                    terms[k] = entries.abs().mul_add(isa.at(sizes, i).abs(), terms[k]);
                }
            });
            for (k, j) in (left..band.shape().1).take(LANES).enumerate() {
                let mut sum = self.at(j);
                for part in parts[k][0].block() {
                    sum.add(part);
                }
                (self.high[j], self.low[j]) = (sum.high, sum.low + parts[k][1].sum());
                self.terms[j] += terms[k].sum();
            }
        });
    }
}
