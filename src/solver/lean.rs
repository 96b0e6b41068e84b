//! A solve by the [lean method](Lean), before anything else is set up. Invariant: unless it has an
//! answer or a certificate, it reports nothing, and leaves the last solve's output as it was.

use super::presolved::Ending;
use super::workspace::{Header, Kept};
use crate::linalg::{Arena, Band, import, kernels, padded};
use crate::method::{Lean, LeanOutcome};
use crate::model::{
    Algorithm, ConstraintState as State, Detail, Hessian, Iterate, Iteration, Methods, Options,
    Phase, Problem, Start, Status, WorkingSet,
};
use crate::state::{Allowance, Clock, Output, Penalty, is_move};
use crate::verify::Findings;

/// Finds the output, room for the start, and the method's data.
#[inline(always)]
pub fn carve<'w, 'p>(
    arena: &mut Arena<'w>,
    problem: &'p Problem<'p>,
    options: &'p Options,
) -> (Output<'w>, &'w mut [f64], Lean<'w, 'p>) {
    let (n, m) = (problem.variables, problem.rows());
    let (output, len) = (Output::carve(arena, n + m), padded(n) + padded(m));
    debug_assert!(
        padded(n) + Lean::whole_space(n, m) <= arena.room(),
        "the other methods take more"
    );
    let [first_x] = arena.vectors(n);
    (output, first_x, Lean::carve(arena.cleared(Arena::space::<u8>(len)), n, len, problem, options))
}

/// How it has ended, with what the final check found at a minimizer. The answer is in the output,
/// with which the `arena` begins. Notes whether `H` `is_singular`, which saves the others a factorization.
#[inline]
pub fn solve(
    (header, mut arena): (&mut Header, Arena),
    (problem, options, start): (&Problem, &Options, Start),
    clock: &Clock,
    is_singular: &mut bool,
) -> Option<(Ending, Option<Findings>)> {
    let (n, m, kept) = (problem.variables, problem.rows(), header.kept());
    header.withdraw();
    let (mut output, first_x, mut it) = carve(&mut arena, problem, options);
    let mut x = start.x.unwrap_or_default();
    let (variables, rows) = it.state.split_at_mut(padded(n));
    match start.working_set {
        WorkingSet::Cold => {}
        WorkingSet::Given(state_of) => variables[..n]
            .iter_mut()
            .chain(&mut rows[..m])
            .enumerate()
            .for_each(|(k, to)| *to = state_of(k)),
        WorkingSet::Previous | WorkingSet::PreviousWithFactors => {
            let states = output.states().filter(|_| kept != Kept::Nothing)?;
            variables[..n].copy_from_slice(&states[..n]);
            rows[..m].copy_from_slice(&states[n..]);
            x = start.x.unwrap_or(&output.value[..n]);
        }
    }
    (!import::copy_vector(first_x, x).is_nan() && it.loads_vectors() && !clock.is_late())
        .then_some(())?;
    let is_warm = !matches!(start.working_set, WorkingSet::Cold);
    let outcome = it.run(arena.borrow(), (is_warm, kept == Kept::Lean && it.may_resume()));
    *is_singular = it.is_singular;
    let (status, found) = match outcome? {
        LeanOutcome::Solved(found) => (Status::Optimal, Some(found)),
        LeanOutcome::Contradiction if options.minimum_sum_of_infeasibilities => return None,
        LeanOutcome::Contradiction => {
            go_to_least_violation(&mut it, problem, first_x, arena.borrow());
            (Status::Infeasible, None)
        }
    };
    let x = &it.value[..first_x.len()];
    let has_moved = is_move(first_x, x, options);
    (!has_moved || Allowance::new(problem, options).allows(Phase::Round)).then_some(())?;
    if clock.detail != Detail::Nothing {
        if !is_warm {
            output.state.fill(State::Inactive as u8);
        } else if let WorkingSet::Given(state_of) = start.working_set {
            output.state.iter_mut().enumerate().for_each(|(k, to)| *to = state_of(k) as u8);
        }
        output.multiplier.fill(0.0);
        report(&mut output, (&it, problem, options), (0, first_x, false), (clock, arena.borrow()));
        clock.ending().is_none().then_some(())?;
    }
    output.copy_padded(n, [it.value, it.multiplier], it.state);
    if found.is_none() {
        output.proof.copy_from_slice(output.multiplier);
        output.multiplier.fill(0.0);
    }
    if clock.detail != Detail::Nothing && has_moved {
        report(&mut output, (&it, problem, options), (1, x, found.is_some()), (clock, arena));
        output.value[n..].copy_from_slice(&it.value[x.len()..][..m]);
    }
    let mut methods = Methods::default();
    methods.push(Algorithm::Dual);
    Some((
        Ending {
            status: clock.ending().unwrap_or(status),
            iterations: usize::from(has_moved),
            methods,
            is_convex: true,
        },
        found,
    ))
}

/// Sets the rows of `values`, and returns how far each constraint is beyond its bounds.
fn excesses<'a>(
    (problem, [lower, upper]): (&Problem, [&'a [f64]; 2]),
    values: &'a mut [f64],
) -> impl Iterator<Item = f64> + use<'a> {
    let (x, rows) = values.split_at_mut(padded(problem.variables));
    rows.fill(0.0);
    if let Some(a) = problem.matrix.filter(|a| a.rows() > 0) {
        Band::whole(a.0).add_product(rows, x);
    }
    values
        .iter()
        .zip(lower.iter().zip(upper))
        .map(|(value, (lower, upper))| (lower - value).max(value - upper).max(0.0))
}

/// Goes to `x` or to the `start`, whichever violates the rows less once it is within its bounds.
#[cold]
fn go_to_least_violation(it: &mut Lean, problem: &Problem, start: &[f64], mut scratch: Arena) {
    let [other] = scratch.vectors(it.value.len());
    other[..start.len()].copy_from_slice(start);
    let [own, at_start] = [&mut *it.value, other].map(|values| {
        (0..start.len()).for_each(|j| values[j] = values[j].max(it.lower[j]).min(it.upper[j]));
        excesses((problem, [it.lower, it.upper]), values).sum::<f64>()
    });
    if own >= at_start || own.is_nan() {
        it.value.copy_from_slice(other);
    }
    it.state.fill(State::Inactive);
}

/// Tells the observer of the iteration with this `number`, which ends at `x` with the output's
/// multipliers and states.
#[cold]
fn report(
    output: &mut Output,
    (it, problem, options): (&Lean, &Problem, &Options),
    (number, x, has_multipliers): (usize, &[f64], bool),
    (clock, mut scratch): (&Clock, Arena),
) {
    let (n, [values], [product]) =
        (problem.variables, scratch.vectors(it.value.len()), scratch.zeros(x.len()));
    values[..x.len()].copy_from_slice(x);
    let (mut violated, mut infeasibility, mut penalties) = (0, 0.0, 0.0);
    for (j, excess) in excesses((problem, [it.lower, it.upper]), values).enumerate() {
        match j.checked_sub(x.len()).and_then(|row| problem.weights(row)) {
            Some([linear, quadratic]) => penalties += Penalty { linear, quadratic }.cost(excess),
            None if excess > options.feasibility_tolerance => {
                (violated, infeasibility) = (violated + 1, infeasibility + excess)
            }
            None => {}
        }
    }
    output.value[..n].copy_from_slice(&x[..n]);
    output.value[n..].copy_from_slice(&values[x.len()..][..problem.rows()]);
    if let Hessian::Symmetric(h) = problem.hessian {
        Band::upper(h.0, 0).add_symmetric_product(product, x);
    }
    let linear: f64 = problem.linear.unwrap_or_default().iter().zip(x).map(|(c, x)| c * x).sum();
    let (states, (x_part, ax)) = (output.states().unwrap_or_default(), output.value.split_at(n));
    let multipliers = &*output.multiplier;
    let iterate = Iterate {
        x: x_part,
        ax,
        multipliers,
        has_multipliers,
        states,
        working_set_diagonal: &[],
        hessian_diagonal: &[],
    };
    clock.report(&Iteration {
        number,
        violated,
        infeasibility,
        objective: linear + kernels::dot(product, x) / 2.0 + penalties,
        iterate: (clock.detail >= Detail::Vectors).then_some(iterate),
        ..Iteration::round(f64::from(number > 0), states.split_at(n).into(), n)
    });
}
