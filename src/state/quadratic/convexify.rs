//! A Hessian that is convex but for the rounding error of its elements. A Cholesky factorization with
//! complete pivoting, which ends where the pivots are no more than that error, gives
//!
//! ```text
//! H = LL' + E
//! ```
//!
//! (Higham, "Accuracy and Stability of Numerical Algorithms", section 10.3). If `E` is that small too, `LL'`
//! takes the place of `H`, and is exactly flat where `H` had no curvature to speak of. But `E` may be `n` times the least
//! eigenvalue. So if it is too large, the error is added to the diagonal instead, provided that this is enough.

use super::Quadratic;
use crate::linalg::{Arena, blocked};

impl Quadratic<'_, '_> {
    /// Settles whether the unscaled `H` is convex. If not, it is made so where that changes no element by more
    /// than `tolerance` times the largest.
    pub(in crate::state) fn convexify(&mut self, tolerance: f64, mut scratch: Arena) {
        self.facts.convexity_tolerance = tolerance;
        if tolerance == 0.0
            || self.is_convex(scratch.borrow())
            || !self.fetches_all()
            || !self.is_intact()
        {
            return;
        }
        let (n, most, halt) = (self.n, tolerance * self.size(), self.halt);
        let mut room = scratch.borrow();
        let ([mut lower, mut gram], vectors) =
            ([(); 2].map(|()| room.matrix(n, n)), room.vectors(n));
        let order: &mut [usize] = room.take(n);
        order.iter_mut().zip(0..).for_each(|(j, index)| *j = index);
        lower.storage().copy_from_slice(self.matrix.storage());
        let accept = |_, pivot| pivot > most && !halt();
        let rank = blocked::cholesky(&mut lower, n, vectors, accept, |i, j| order.swap(i, j));
        let factor = lower.part(n, rank);
        blocked::multiply_until(gram.part_mut(n, n), factor, factor.transpose(), halt);
        let pairs = || (0..n).flat_map(|j| (j..n).map(move |i| (i, j)));
        let is_near = !halt()
            && pairs()
                .all(|(i, j)| (self.matrix[(order[i], order[j])] - gram[(i, j)]).abs() <= most);
        if is_near {
            for (i, j) in pairs() {
                (self.matrix[(order[i], order[j])], self.matrix[(order[j], order[i])]) =
                    (gram[(i, j)], gram[(i, j)]);
            }
        } else if self.is_definite_with(most, scratch) {
            (0..n).for_each(|j| self.matrix[(j, j)] += most);
        } else {
            return;
        }
        (self.facts.convexity, self.facts.diagonal) = (1.0, 0.0);
        (self.facts.is_singular, self.facts.is_convexified) = (is_near.into(), 1);
    }

    pub fn is_convexified(&self) -> bool {
        self.facts.is_convexified != 0
    }
}
