//! The rules, applied in sweeps until they find no more.

use super::{FIXED, FORCED, FORCING, LOWER, Presolve, SINGLETON, SLACK, Step, TALL, UPPER};
use crate::linalg::{Band, import, kernels};
use crate::model::Hessian;
use crate::tolerance::{DUAL_ROUNDING, NOISE, PLAIN_CONFLICT, SLACK_PIVOT};

/// Each sweep costs a pass over the nonzeros, and a chain of rows could need as many as it is long.
const MOST_SWEEPS: usize = 24;
/// The rules that read every nonzero are for a matrix with at most one in so many, or with few in a row.
const SPARSITY: usize = 8;

impl Presolve<'_, '_> {
    /// `None` if `H` is not finite.
    pub(super) fn apply_rules(&mut self) -> Option<()> {
        let removes_variables =
            matches!(self.problem.hessian, Hessian::Zero | Hessian::Symmetric(_));
        self.find_curved();
        for _ in 0..MOST_SWEEPS {
            let before = self.sizes();
            (0..self.m).for_each(|i| self.try_singleton(i));
            if removes_variables && !self.is_conflict {
                (0..self.n).for_each(|j| self.try_variable(j));
                let (variables, rows) = self.sizes();
                if self.sizes() == before
                    && rows <= TALL * variables
                    && SPARSITY * self.pattern.nonzeros() <= variables.max(4 * SPARSITY) * rows
                {
                    self.try_activities();
                }
            }
            if self.sizes() == before || self.is_conflict {
                break;
            }
        }
        match self.problem.hessian {
            Hessian::Symmetric(h) if self.pattern.variables < self.n => {
                let [product, _] = &mut self.by_variable;
                product.fill(0.0);
                // The product may pass over what meets a zero.
                Band::upper(h.0, 0).largest().is_finite().then_some(())?;
                Band::upper(h.0, 0).add_symmetric_product(product, self.fixed);
                self.constant += kernels::dot(product, self.fixed) / 2.0;
                kernels::axpy(self.cost, 1.0, product);
            }
            _ => {}
        }
        Some(())
    }

    /// Marks the variables that have an element of `H`. Only those without one on the diagonal cost a search.
    fn find_curved(&mut self) {
        self.is_curved.fill(0);
        let Hessian::Symmetric(h) = self.problem.hessian else { return };
        let (order, [column, sums]) = (h.rows(), &mut self.by_variable);
        (0..order).for_each(|j| self.is_curved[j] = u8::from(h.0[(j, j)] != 0.0));
        let Some(first) = self.is_curved[..order].iter().position(|&it| it == 0) else { return };
        column.fill(0.0);
        sums.fill(0.0);
        for j in first..order {
            import::copy_column(column, h.0.col(j).subrows(0, j));
            sums[..j].iter_mut().zip(column.iter()).for_each(|(sum, entry)| *sum += entry.abs());
            sums[j] = kernels::largest(column);
        }
        (first..order).for_each(|j| self.is_curved[j] |= u8::from(sums[j] != 0.0));
    }

    fn record(&mut self, rule: u32, sides: u32, row: usize, variable: usize) {
        self.steps[self.step_count] =
            Step { rule, sides, row: row as u32, variable: variable as u32 };
        self.step_count += 1;
    }

    #[inline(always)]
    fn try_singleton(&mut self, i: usize) {
        let (lower, upper) = (self.lower[self.n + i], self.upper[self.n + i]);
        match self.pattern.row_count(i) {
            _ if !self.pattern.has_row(i) => return,
            _ if lower.is_infinite() && upper.is_infinite() => {}
            0 if lower <= 0.0 && upper >= 0.0 => {}
            0 => return self.try_conflict(i, (0.0, 0.0)),
            1 => {
                let j = self.pattern.lone_variable(i);
                let ends = (lower / self.a[(i, j)], upper / self.a[(i, j)]);
                let (low, high) = if self.a[(i, j)] > 0.0 { ends } else { (ends.1, ends.0) };
                let is_kept = low.is_finite()
                    == (if self.a[(i, j)] > 0.0 { lower } else { upper }).is_finite()
                    && high.is_finite()
                        == (if self.a[(i, j)] > 0.0 { upper } else { lower }).is_finite();
                if !is_kept || low > self.upper[j] || high < self.lower[j] {
                    let ends = (self.a[(i, j)] * self.lower[j], self.a[(i, j)] * self.upper[j]);
                    return self.try_conflict(i, (ends.0.min(ends.1), ends.0.max(ends.1)));
                }
                let sides = LOWER * u32::from(low > self.lower[j])
                    + UPPER * u32::from(high < self.upper[j]);
                (self.lower[j], self.upper[j]) = (self.lower[j].max(low), self.upper[j].min(high));
                if sides != 0 {
                    self.record(SINGLETON, sides, i, j);
                }
            }
            _ => return,
        }
        self.pattern.remove_row(i);
    }

    /// If row `i` plainly cannot hold, with values from `least` to `most`, nothing else matters.
    fn try_conflict(&mut self, i: usize, (least, most): (f64, f64)) {
        let (lower, upper) = (self.lower[self.n + i], self.upper[self.n + i]);
        let is_plain =
            |high: f64, low: f64| high - low > PLAIN_CONFLICT * (1.0 + high.abs() + low.abs());
        if is_plain(least, upper) || is_plain(lower, most) {
            self.is_conflict = true;
            for row in (0..self.m).filter(|&row| row != i) {
                if self.pattern.has_row(row) {
                    self.pattern.remove_row(row);
                }
            }
        }
    }

    /// The last variable stays, since a problem must have one.
    fn try_variable(&mut self, j: usize) {
        if !self.pattern.has_variable(j) || self.pattern.variables == 1 {
            return;
        }
        if self.lower[j] == self.upper[j] {
            self.record(FIXED, LOWER | UPPER, 0, j);
            return self.fix(j, LOWER);
        }
        if self.is_curved[j] != 0 {
            return;
        }
        let cost = self.cost[j];
        let (side, bound) =
            if cost > 0.0 { (LOWER, self.lower[j]) } else { (UPPER, self.upper[j]) };
        let resists = |i: usize| {
            let falls = (self.a[(i, j)] > 0.0) == (side == LOWER);
            (if falls { self.lower[self.n + i] } else { self.upper[self.n + i] }).is_finite()
        };
        // Without a cost, the variable might be what makes the minimum weak.
        if cost != 0.0 && bound.is_finite() && !self.pattern.column(j).any(resists) {
            self.record(FIXED, side, 0, j);
            return self.fix(j, side);
        }
        let mut rows = self.pattern.column(j);
        let lone = rows
            .next()
            .filter(|&i| self.lower[self.n + i] == self.upper[self.n + i] && rows.next().is_none());
        drop(rows);
        if let Some(i) = lone {
            self.try_slack(i, j);
        }
    }

    fn fix(&mut self, j: usize, side: u32) {
        let value = if side == LOWER { self.lower[j] } else { self.upper[j] };
        (self.fixed[j], self.constant) = (value, self.constant + self.cost[j] * value);
        for i in self.pattern.column(j).filter(|_| value != 0.0) {
            let term = self.a[(i, j)] * value;
            for bound in [&mut self.lower[self.n + i], &mut self.upper[self.n + i]] {
                *bound = difference(*bound, term, NOISE);
            }
        }
        self.pattern.remove_variable(j);
    }

    /// Solves the equality `i` for variable `j`, and gives its cost to the others.
    fn try_slack(&mut self, i: usize, j: usize) {
        let (pivot, level) = (self.a[(i, j)], self.lower[self.n + i]);
        let others = || (0..self.n).filter(|&k| self.pattern.meets(i, k));
        let ends = (level - pivot * self.upper[j], level - pivot * self.lower[j]);
        // The way back needs the row to be the caller's equality, with no other slack.
        if ends.0 == ends.1
            || self.callers_level(i).is_none()
            || others().any(|k| self.a[(i, k)].abs() * SLACK_PIVOT > pivot.abs())
        {
            return;
        }
        let price = self.cost[j] / pivot;
        for k in (0..self.n).filter(|&k| price != 0.0 && k != j && self.pattern.meets(i, k)) {
            self.cost[k] = difference(self.cost[k], price * self.a[(i, k)], DUAL_ROUNDING);
        }
        (self.lower[self.n + i], self.upper[self.n + i]) = (ends.0.min(ends.1), ends.0.max(ends.1));
        self.constant += price * level;
        self.record(SLACK, 0, i, j);
        self.pattern.remove_variable(j);
    }

    /// The value of row `i`, if the caller has made it an equality.
    pub(super) fn callers_level(&self, i: usize) -> Option<f64> {
        let (lower, upper) = self.problem.row_lower.zip(self.problem.row_upper)?;
        (lower[i] >= upper[i]).then_some(lower[i])
    }

    /// Compares each row's bounds with the least and the greatest value that the variables' allow.
    fn try_activities(&mut self) {
        let [least, most] = &mut self.by_row;
        least.fill(0.0);
        most.fill(0.0);
        for j in (0..self.n).filter(|&j| self.pattern.has_variable(j)) {
            for i in self.pattern.column(j) {
                let ends = (self.a[(i, j)] * self.lower[j], self.a[(i, j)] * self.upper[j]);
                (least[i], most[i]) = (least[i] + ends.0.min(ends.1), most[i] + ends.0.max(ends.1));
            }
        }
        let [least, most] = std::mem::take(&mut self.by_row);
        for i in 0..self.m {
            let (lower, upper) = (self.lower[self.n + i], self.upper[self.n + i]);
            if !self.pattern.has_row(i) || least[i].is_nan() {
            } else if lower <= least[i] && most[i] <= upper {
                self.pattern.remove_row(i);
            } else if (least[i] == upper || most[i] == lower)
                && self.pattern.row_count(i) < self.pattern.variables
            {
                self.force(i, if least[i] == upper { UPPER } else { LOWER }, least);
            } else {
                self.try_conflict(i, (least[i], most[i]));
            }
        }
        self.by_row = [least, most];
    }

    /// Fixes the variables of row `i` where it reaches this `side`. The figures in `least` of the rows
    /// that share them no longer hold, and are made NaN.
    fn force(&mut self, i: usize, side: u32, least: &mut [f64]) {
        self.record(FORCING, side, i, 0);
        self.pattern.remove_row(i);
        for j in 0..self.n {
            if self.pattern.meets(i, j) {
                let side = if (self.a[(i, j)] > 0.0) == (side == UPPER) { LOWER } else { UPPER };
                self.pattern.column(j).for_each(|row| least[row] = f64::NAN);
                self.record(FORCED, side, i, j);
                self.fix(j, side);
            }
        }
    }
}

/// `a - b`, or zero if only this `share` of them is left.
fn difference(a: f64, b: f64, share: f64) -> f64 {
    if (a - b).abs() <= share * b.abs() { 0.0 } else { a - b }
}
