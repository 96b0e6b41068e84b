//! Sums in twice the precision, by the error-free transformations of Ogita, Rump and Oishi (SIAM J.
//! Sci. Comput. 26, 2005).

use super::lanes::{Isa, Lanes, Simd, vectorized};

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
        self.low += a.mul_add(b, -(a * b));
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
    [total, error + (lost + a.exact_mul_add(b, isa.zero() - product))]
}
