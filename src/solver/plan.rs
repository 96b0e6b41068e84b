//! Which methods a solve tries, and in what order. The plan is a function of facts alone.

use crate::method::{
    ActiveSetMethod, Block, Descent, Dual, Facts, Launch, Lean, Objective, Primal, Simplex,
};
use crate::model::{Algorithm, Method, Options, Problem, Start, WorkingSet};
use crate::presolve::Presolve;

/// Up to this many variables, descent's pool costs more than the columns that it saves.
const DESCENT_PAYS: usize = 32;
/// The same in a sequence of solves, which shares the dual method's factor.
const DESCENT_PAYS_AGAIN: usize = 64;

/// Up to this many, the lean method is the fastest even where most start on a bound.
const LEAN_PAYS: usize = 16;

/// Every method.
pub const METHODS: [Algorithm; 5] =
    [Algorithm::Dual, Algorithm::Descent, Algorithm::Block, Algorithm::Simplex, Algorithm::Primal];

#[inline(always)]
pub fn method(algorithm: Algorithm) -> &'static dyn ActiveSetMethod {
    match algorithm {
        Algorithm::Dual => &Dual,
        Algorithm::Descent => &Descent,
        Algorithm::Block => &Block,
        Algorithm::Simplex => &Simplex,
        Algorithm::Primal => &Primal,
    }
}

/// What a solve begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beginning {
    Cold,
    /// No working set, but the same matrices as in the last solve, whose dual method has left its factors.
    Again,
    /// A working set.
    Warm,
    /// That of the last solve, with so many `free` variables; the same matrices; and the `factors`
    /// that one method has left, if any has.
    Resolve {
        free: usize,
        factors: Option<Algorithm>,
    },
}

impl Beginning {
    pub fn is_cold(self) -> bool {
        matches!(self, Self::Cold | Self::Again)
    }
}

/// The methods to try, until one does not decline. The last is the primal method, which also takes
/// what another hands over. A test may have `forced` the first.
#[inline]
pub fn plan(
    facts: Facts,
    beginning: Beginning,
    options: &Options,
    forced: Option<Algorithm>,
) -> impl Iterator<Item = (Algorithm, Launch)> + use<> {
    use Algorithm::{Block, Descent, Dual, Primal, Simplex};
    let factors = if let Beginning::Resolve { factors, .. } = beginning { factors } else { None };
    let fast = match facts.objective {
        _ if !allows_fast_methods(facts.n, options) => [None, None],
        _ if forced.is_some() => [forced.filter(|&it| it != Primal), None],
        // It is then Newton's method, and crosses any number of bounds in a step.
        _ if facts.is_smooth => [None, None],
        // What the primal method had to finish last time, it would have to finish again.
        Objective::Constant | Objective::Linear if factors == Some(Primal) => [None, None],
        _ if factors == Some(Primal) && facts.is_known_singular => [None, None],
        Objective::Constant | Objective::Linear => [Some(Simplex), None],
        _ if beginning == Beginning::Again => [Some(Dual), Some(Descent)],
        _ if facts.is_nearly_linear => [Some(Simplex), Some(Descent)],
        _ if facts.is_mostly_linear || prefers_descent(&facts, beginning) => {
            [Some(Descent), Some(Dual)]
        }
        _ => [Some(Dual), Some(Descent)],
    };
    // It leaves no factors for a re-solve.
    let opening = Some(Block).filter(|_| {
        fast[1].is_some()
            && (beginning == Beginning::Warm || (beginning == Beginning::Cold && facts.is_diagonal))
    });
    let is_descent_first = fast[0] == Some(Descent);
    let fast = [opening, fast[0], fast[1]]
        .into_iter()
        .flatten()
        .filter(move |&it| method(it).applies(&facts));
    fast.chain([Primal]).enumerate().map(move |(place, it)| match beginning {
        Beginning::Again if place == 0 && it == Dual => (it, Launch::Again),
        Beginning::Cold | Beginning::Again => (it, Launch::Cold),
        _ if it == Descent && is_descent_first => (it, Launch::InPlace),
        // A method that declines may overwrite the factors.
        _ if place == 0 && factors == Some(it) => (it, Launch::Factored),
        _ => (it, Launch::Warm),
    })
}

/// Whether to try the lean method first. A re-solve keeps to the method that has its `factors`.
#[inline]
pub fn tries_lean(problem: &Problem, options: &Options, start: &Start, has_factors: bool) -> bool {
    let is_pressed = || {
        let (lower, upper) = problem.written_bounds(false);
        let x = |j: usize| start.x.map_or(0.0, |x| x[j]);
        4 * (0..lower.len()).filter(|&j| x(j) <= lower[j] || x(j) >= upper[j]).count()
            > problem.variables
    };
    Lean::applies(problem)
        && !has_factors
        && allows_fast_methods(problem.variables, options)
        && !(problem.variables > LEAN_PAYS
            && 4 * problem.rows() <= problem.variables
            && is_pressed())
}

/// Whether to try a reduced problem first. That depends on `c` and the bounds, so a re-solve, which
/// is after factors that last, does not.
#[inline]
pub fn presolves(problem: &Problem, options: &Options, start: &Start, has_factors: bool) -> bool {
    let is_resolve = has_factors || matches!(start.working_set, WorkingSet::PreviousWithFactors);
    let has_prices = options.minimum_sum_of_infeasibilities || problem.has_soft_rows;
    Presolve::may_pay(problem)
        && !is_resolve
        && !has_prices
        && allows_fast_methods(problem.variables, options)
}

/// False if an option asks for something that only the primal method does.
#[inline]
fn allows_fast_methods(n: usize, options: &Options) -> bool {
    options.method == Method::Auto
        && options.maximum_degrees_of_freedom.is_none_or(|most| most >= n)
        && options.step_limit() >= options.infinite_bound
}

/// Whether the primal method gets the whole of the limits anew, when the path of the others has
/// exceeded them. A caller who sets one far below the default may have counted on that method's path,
/// and a second attempt then costs little.
pub fn repeats_with_primal(problem: &Problem, options: &Options) -> bool {
    let tight = Options::default_iteration_limit((problem.variables + problem.rows()) / 20) / 2;
    let limits = [
        options.feasibility_iteration_limit,
        options.optimality_iteration_limit,
        options.total_iteration_limit,
    ];
    limits.into_iter().flatten().any(|limit| limit < tight)
}

/// Where bounds dominate, most variables end on one, and factoring all of `H` is a waste; from a
/// callback, so is fetching it. A sequence of solves repays it, unless hardly any variable is free.
#[inline]
fn prefers_descent(&Facts { n, is_pressed, .. }: &Facts, beginning: Beginning) -> bool {
    match beginning {
        Beginning::Resolve { free, factors } => {
            factors != Some(Algorithm::Dual) && n > DESCENT_PAYS_AGAIN && 4 * free < n
        }
        _ => is_pressed,
    }
}

/// Whether the sizes alone allow that.
#[inline]
pub fn descent_may_pay(n: usize, m: usize, objective: Objective) -> bool {
    4 * m <= n
        && (objective == Objective::Callback || (objective == Objective::Array && n > DESCENT_PAYS))
}

#[cfg(test)]
mod tests {
    use super::{Beginning::*, Facts, Launch, Objective, Options, plan};
    use crate::model::Algorithm::*;

    #[test]
    fn the_facts_decide() {
        let (objective, is_known_singular) = (Objective::Array, false);
        let free = Facts {
            n: 100,
            m: 10,
            objective,
            is_known_singular,
            is_convexified: false,
            is_nearly_linear: false,
            is_diagonal: false,
            is_mostly_linear: false,
            is_pressed: false,
            is_soft: false,
            may_stiffen: false,
            is_smooth: false,
        };
        let boxed = Facts { is_pressed: true, ..free };
        let singular = Facts { is_known_singular: true, ..free };
        let after = |method| Resolve { free: 50, factors: Some(method) };
        for (facts, beginning, expected, first) in [
            (Facts { n: 30, m: 0, ..free }, Warm, &[Dual, Descent, Primal][..], Launch::Warm),
            (boxed, Cold, &[Descent, Dual, Primal], Launch::Cold),
            (boxed, after(Dual), &[Dual, Descent, Primal], Launch::Factored),
            (boxed, Warm, &[Block, Descent, Dual, Primal], Launch::Warm),
            (free, after(Primal), &[Dual, Descent, Primal], Launch::Warm),
            (singular, after(Primal), &[Primal], Launch::Factored),
            (Facts { m: 1000, ..singular }, Cold, &[Dual, Primal], Launch::Cold),
        ] {
            let steps = plan(facts, beginning, &Options::DEFAULT, None);
            let (methods, launches): (Vec<_>, Vec<_>) = steps.unzip();
            assert_eq!((&methods[..], launches[0]), (expected, first), "{facts:?}");
        }
    }
}
