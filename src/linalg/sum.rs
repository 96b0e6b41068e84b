//! Sums in twice the precision, by the error-free transformations of Ogita, Rump and Oishi (SIAM J.
//! Sci. Comput. 26, 2005).

use super::lanes::{Isa, Lanes, Simd, vectorized};

/// What rounding takes from `a b`. Without the instruction, `mul_add` calls the C library's `fma`,
/// and MinGW's rounds more than once.
#[inline(always)]
fn product_error(a: f64, b: f64) -> f64 {
    #[cfg(all(windows, target_env = "gnu"))]
    return libm::fma(a, b, -(a * b));
    #[cfg(not(all(windows, target_env = "gnu")))]
    a.mul_add(b, -(a * b))
}

/// The unevaluated sum `high + low`.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    pub high: f64,
    pub low: f64,
}

impl Sum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let total = self.high + term;
        let added = total - self.high;
        self.low += (self.high - (total - added)) + (term - added);
        self.high = total;
    }

    #[inline(always)]
    pub fn add_product(&mut self, a: f64, b: f64) {
        self.add(a * b);
        self.low += product_error(a, b);
    }

    pub fn add_dot(&mut self, x: &[f64], y: &[f64]) {
        // For the fused instruction alone.
        vectorized!(|_isa| for (&x, &y) in x.iter().zip(y) {
            self.add_product(x, y);
        });
    }

    /// After an overflow, the low part means nothing.
    #[inline(always)]
    pub fn value(self) -> f64 {
        if self.low.is_finite() { self.high + self.low } else { self.high }
    }
}

/// Adds `a b` to the unevaluated sum `sum + error`, losing nothing to first order.
#[inline(always)]
pub fn accumulate<S: Simd, const K: usize>(
    isa: Isa<S, K>,
    [sum, error]: [Lanes<S, K>; 2],
    a: Lanes<S, K>,
    b: Lanes<S, K>,
) -> [Lanes<S, K>; 2] {
    let product = a * b;
    let total = sum + product;
    let added = total - sum;
    let lost = (sum - (total - added)) + (product - added);
    let rounded = if isa.is_fused() {
        a.mul_add(b, isa.zero() - product)
    } else {
        let (a, b) = (a.block(), b.block());
        isa.load(&std::array::from_fn(|k| product_error(a[k], b[k])))
    };
    [total, error + (lost + rounded)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::testing::{Random, on_every_path};

    #[test]
    fn the_error_of_a_product_is_exact() {
        let mut random = Random(1);
        on_every_path(|| {
            for _ in 0..20_000 {
                let [a, b] = [(); 2].map(|()| (random.number() * 2_f64.powi(53)) + 1.0);
                let exact = (a as i128 * b as i128 - (a * b) as i128) as f64;
                let (mut sum, mut dot) = (Sum::default(), Sum::default());
                sum.add_product(a, b);
                dot.add_dot(&[a], &[b]);
                let in_lanes = vectorized!(|isa| {
                    accumulate(isa, [isa.zero(); 2], isa.splat(a), isa.splat(b))[1].block()[0]
                });
                assert_eq!([sum.low, dot.low, in_lanes], [exact; 3], "{a} times {b}");
            }
        });
    }
}
