//! Which methods a solve tries, and in what order. The plan is a function of facts alone.

use crate::method::{
    ActiveSetMethod, CompactDual, Descent, Facts, Launch, Objective, PooledDual, Primal, Simplex,
};
use crate::model::{Algorithm, Method, Options};

/// Up to this many variables, descent's pool costs more than the columns that it saves.
const DESCENT_PAYS: usize = 32;
/// The same in a sequence of solves, which shares the dual method's factor.
const DESCENT_PAYS_AGAIN: usize = 64;

/// A method, with its storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "public only to the tests of debug builds")]
pub enum Choice {
    CompactDual,
    PooledDual,
    Descent,
    Simplex,
    Primal,
}

impl Choice {
    /// Every one.
    pub const ALL: [Self; 5] =
        [Self::CompactDual, Self::PooledDual, Self::Descent, Self::Simplex, Self::Primal];

    #[inline(always)]
    pub(super) fn method(self) -> &'static dyn ActiveSetMethod {
        match self {
            Self::CompactDual => &CompactDual,
            Self::PooledDual => &PooledDual,
            Self::Descent => &Descent,
            Self::Simplex => &Simplex,
            Self::Primal => &Primal,
        }
    }

    /// What a result calls it.
    pub fn algorithm(self) -> Algorithm {
        match self {
            Self::CompactDual | Self::PooledDual => Algorithm::Dual,
            Self::Descent => Algorithm::Descent,
            Self::Simplex => Algorithm::Simplex,
            Self::Primal => Algorithm::Primal,
        }
    }
}

/// What a solve begins with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beginning {
    Cold,
    /// A working set.
    Warm,
    /// That of the last solve, with so many `free` variables; the same matrices; and the `factors`
    /// that one method has left, if any has.
    Resolve {
        free: usize,
        factors: Option<Choice>,
    },
}

/// The methods to try, until one does not decline. The last is the primal method, which also takes
/// what another hands over. `iterations` are left of the limits, and a test may have `forced` the first.
#[inline]
pub fn plan(
    facts: Facts,
    beginning: Beginning,
    (options, iterations): (&Options, usize),
    forced: Option<Choice>,
) -> impl Iterator<Item = (Choice, Launch)> + use<> {
    let dual = if CompactDual.applies(&facts) { Choice::CompactDual } else { Choice::PooledDual };
    let fast = match facts.objective {
        _ if !allows_fast_methods(&facts, options, iterations) => [None, None],
        _ if forced.is_some() => [forced.filter(|&it| it != Choice::Primal), None],
        // What the primal method had to finish last time, it would have to finish again.
        _ if matches!(beginning, Beginning::Resolve { factors: Some(Choice::Primal), .. })
            && !dual.method().applies(&facts) =>
        {
            [None, None]
        }
        Objective::Constant | Objective::Linear => [Some(Choice::Simplex), None],
        _ if prefers_descent(&facts, beginning) => [Some(Choice::Descent), Some(dual)],
        _ => [Some(dual), Some(Choice::Descent)],
    };
    let fast = fast.into_iter().flatten().filter(move |choice| choice.method().applies(&facts));
    fast.chain([Choice::Primal]).enumerate().map(move |(place, choice)| match beginning {
        Beginning::Cold => (choice, Launch::Cold),
        // A method that declines may overwrite the factors.
        Beginning::Resolve { factors, .. } if place == 0 && factors == Some(choice) => {
            (choice, Launch::Factored)
        }
        _ => (choice, Launch::Warm),
    })
}

/// False if an option asks for something that only the primal method does. A caller who sets tight
/// iteration limits has counted on that method's path.
#[inline]
fn allows_fast_methods(facts: &Facts, options: &Options, iterations: usize) -> bool {
    options.method == Method::Auto
        && options.maximum_degrees_of_freedom.is_none_or(|most| most >= facts.n)
        && options.step_limit() >= options.infinite_bound
        && iterations >= Options::default_iteration_limit((facts.n + facts.m) / 20) / 2
}

/// Where bounds dominate, most variables end on one, and factoring all of `H` is a waste; from a
/// callback, so is fetching it. A sequence of solves repays it, unless hardly any variable is free.
#[inline]
fn prefers_descent(
    &Facts { n, m, objective, bounded_variables, .. }: &Facts,
    beginning: Beginning,
) -> bool {
    match beginning {
        Beginning::Resolve { free, factors } => {
            factors != Some(Choice::PooledDual) && n > DESCENT_PAYS_AGAIN && 4 * free < n
        }
        _ => {
            4 * m <= n
                && 2 * bounded_variables > n
                && (n > DESCENT_PAYS || objective == Objective::Callback)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Choice::*;
    use super::*;

    #[test]
    fn the_facts_decide() {
        let array = Facts {
            n: 100,
            m: 10,
            objective: Objective::Array,
            is_known_singular: false,
            bounded_variables: 0,
        };
        let (boxed, singular) =
            (Facts { bounded_variables: 100, ..array }, Facts { is_known_singular: true, ..array });
        let after = |choice| Beginning::Resolve { free: 50, factors: Some(choice) };
        for (facts, beginning, expected, first) in [
            (array, Beginning::Cold, &[PooledDual, Descent, Primal][..], Launch::Cold),
            (
                Facts { n: 10, ..boxed },
                Beginning::Warm,
                &[CompactDual, Descent, Primal],
                Launch::Warm,
            ),
            (boxed, Beginning::Cold, &[Descent, PooledDual, Primal], Launch::Cold),
            (boxed, after(PooledDual), &[PooledDual, Descent, Primal], Launch::Factored),
            (array, after(Primal), &[PooledDual, Descent, Primal], Launch::Warm),
            (singular, after(Primal), &[Primal], Launch::Factored),
            (Facts { m: 1000, ..singular }, Beginning::Cold, &[Primal], Launch::Cold),
            (
                Facts { objective: Objective::Linear, ..array },
                Beginning::Cold,
                &[Simplex, Primal],
                Launch::Cold,
            ),
        ] {
            let (choices, launches): (Vec<_>, Vec<_>) =
                plan(facts, beginning, (&Options::DEFAULT, 1000), None).unzip();
            assert_eq!((&choices[..], launches[0]), (expected, first), "{facts:?}");
            assert!(!launches[1..].contains(&Launch::Factored));
        }
    }
}
