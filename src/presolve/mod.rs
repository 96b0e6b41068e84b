//! Presolve: an equivalent problem with fewer rows and variables, and the way back from its answer
//! (Andersen and Andersen, Math. Prog. 71, 1995; Gould and Toint, Math. Prog. 100, 2004).
//!
//! | rule | takes out |
//! | --- | --- |
//! | a *singleton* row has one live variable | the row, which becomes a bound |
//! | a *redundant* row holds throughout the variables' bounds | the row |
//! | a *forcing* row holds at one corner of them alone | the row, and fixes its variables |
//! | a variable is fixed, or is *dominated*: its cost presses it on a bound, and no row resists | the variable |
//! | a *slack* is a linear variable in one row, an equality | the variable; the row becomes a range |
//! | a row is in *conflict*: it holds nowhere within the variables' bounds | all other rows, and the objective |
//!
//! Invariant: the two problems' minimizers correspond one to one, so a weak minimum stays weak and a
//! strong one strong. No element of `A` or `H` changes. The methods must prove any conflict.

mod pattern;
mod postsolve;
mod reduced;
mod rules;

use bytemuck::{Pod, Zeroable};
use faer::{MatRef, RowRef};

use crate::linalg::Arena;
use crate::linalg::layout::{Array, Pair, Zeros, layout};
use crate::model::{Hessian, Options, Problem};
use crate::tolerance::barely_cross;
use pattern::Pattern;
pub use postsolve::Answer;

/// Below so many elements in `A`, a second pass over the problem costs more than any rule saves; and below
/// so many, more than any but that for singletons.
const LEAST_ELEMENTS: [usize; 2] = [300, 1000];
/// With more rows than this for each variable, a pool passes over the redundant ones for less.
const TALL: usize = 4;
/// The rows that are sampled, to tell whether `A` is sparse.
const SAMPLES: usize = 12;
/// The reduced problem is used if it is smaller by at least one part in so many.
const LEAST_GAIN: usize = 12;

/// What a rule has done, in a form that the workspace can hold.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Step {
    rule: u32,
    /// A set of [`LOWER`] and [`UPPER`].
    sides: u32,
    row: u32,
    variable: u32,
}

/// The row gave these sides of the variable's bounds.
const SINGLETON: u32 = 0;
/// The row is on this side; the variables that it has fixed follow.
const FORCING: u32 = 1;
const FORCED: u32 = 2;
/// The variable is on one side, or on both.
const FIXED: u32 = 3;
const SLACK: u32 = 4;

const LOWER: u32 = 1;
const UPPER: u32 = 2;

layout! {
    /// Vectors over all constraints have the caller's order, without padding.
    pub struct Presolve<'w, 'p>(n, m; problem: &'p Problem<'p>, a: MatRef<'p, f64>) {
        pattern: Pattern<'w> = Pattern(n, m),
        /// Infinite where there is no bound. A variable that is taken out keeps those it had then.
        lower: &'w mut [f64] = Array<f64>(n + m),
        upper: &'w mut [f64] = Array<f64>(n + m),
        cost: &'w mut [f64] = Zeros(n),
        /// The values of the variables that were fixed.
        fixed: &'w mut [f64] = Zeros(n),
        is_curved: &'w mut [u8] = Array<u8>(n),
        steps: &'w mut [Step] = Array<Step>(n + m),
        /// The constraints that remain, once the rules are done.
        kept: &'w mut [u32] = Array<u32>(n + m),
        /// For the rules, each row's least and greatest value; for the way back, `x` and `Ax`.
        by_row: [&'w mut [f64]; 2] = Pair(m),
        by_variable: [&'w mut [f64]; 2] = Pair(n),
    } with {
        problem: &'p Problem<'p> = problem,
        a: MatRef<'p, f64> = a,
        n: usize = n,
        m: usize = m,
        step_count: usize = 0,
        /// Whether all that is left is one row that cannot hold, without the objective.
        pub is_conflict: bool = false,
        /// The caller's objective less the reduced one.
        pub constant: f64 = 0.0,
    }
}

impl<'w, 'p> Presolve<'w, 'p> {
    /// False if a glance shows that no rule would pay: few rows are sparse, or `A` is small or tall and
    /// few are singletons.
    #[inline]
    pub fn may_pay(problem: &Problem<'_>) -> bool {
        let (n, m) = (problem.variables, problem.rows());
        let most = if n * m >= LEAST_ELEMENTS[1] && m <= TALL * n { (n / 8).max(3) } else { 1 };
        n * m >= LEAST_ELEMENTS[0]
            && (n > 2 && u32::try_from(n + m).is_ok())
            && !matches!(problem.hessian, Hessian::Operator(_))
            && problem.matrix.is_some_and(|a| {
                let rows = (0..SAMPLES).rev().map(|k| a.0.row(k * (m - 1) / (SAMPLES - 1)));
                let is_sparse =
                    |row: &RowRef<f64>| row.iter().filter(|&&it| it != 0.0).nth(most).is_none();
                rows.filter(is_sparse).nth(if most > 1 { SAMPLES / 4 } else { 1 }).is_some()
            })
    }

    /// Applies the rules. `None` if they gain too little, or the input is bad, which a solve of the
    /// problem itself will report.
    pub fn new(problem: &'p Problem<'p>, options: &Options, arena: &mut Arena<'w>) -> Option<Self> {
        let (n, m) = (problem.variables, problem.rows());
        (Self::space(n, m) <= arena.room()).then_some(())?;
        let mut it = Self::carve(arena, n, m, problem, problem.matrix?.0);
        (it.loads_vectors(options) && it.pattern.reads(it.a)).then_some(())?;
        it.apply_rules()?;
        let (variables, rows) = it.sizes();
        let live = (0..n).filter(|&j| it.pattern.has_variable(j));
        let live = live.chain((0..m).filter(|&i| it.pattern.has_row(i)).map(|i| n + i));
        it.kept.iter_mut().zip(live).for_each(|(to, j)| *to = j as u32);
        (LEAST_GAIN * (n + m - variables - rows) >= n + m).then_some(it)
    }

    /// The variables and the rows that remain.
    pub fn sizes(&self) -> (usize, usize) {
        (self.pattern.variables, self.pattern.rows)
    }

    pub fn callers_variables(&self) -> usize {
        self.n
    }

    /// The caller's number of each constraint that remains.
    pub fn kept(&self) -> &[u32] {
        &self.kept[..self.pattern.variables + self.pattern.rows]
    }

    /// False unless they are valid.
    fn loads_vectors(&mut self, options: &Options) -> bool {
        let (problem, infinity, mut is_valid) = (self.problem, options.infinite_bound, true);
        let c = problem.linear.unwrap_or_default();
        self.cost[..c.len()].copy_from_slice(c);
        self.lower.fill(f64::NEG_INFINITY);
        self.upper.fill(f64::INFINITY);
        for (first, is_row) in [(0, false), (self.n, true)] {
            let (lower, upper) = problem.written_bounds(is_row);
            let ours = self.lower[first..].iter_mut().zip(&mut self.upper[first..]);
            for ((to_lower, to_upper), (&lower, &upper)) in ours.zip(lower.iter().zip(upper)) {
                let upper =
                    if barely_cross((lower, upper), problem, options) { lower } else { upper };
                is_valid &= (lower <= upper) & (lower < infinity) & (upper > -infinity);
                *to_lower = if lower > -infinity { lower } else { f64::NEG_INFINITY };
                *to_upper = if upper < infinity { upper } else { f64::INFINITY };
            }
        }
        is_valid && c.iter().all(|c| c.is_finite())
    }
}
