//! Solves a [`System`] at the last solve's answer, with the factors that the workspace has kept if they serve.
//! Invariant: the output stays as it is, and so do those factors unless others take their place.

use super::plan::method;
use super::singletons::Singletons;
use super::solve::{Solve, share};
use super::workspace::{Header, Kept};
use crate::linalg::{Arena, padded};
use crate::method::Lean;
use crate::model::{
    Algorithm, ConstraintState as State, Error, Options, Problem, Regularity, Silent, Status,
};
use crate::state::{Clock, Interruption, Output, System, Task, check_shapes, check_weights};
use crate::states::is_violated;

/// The answer, in the caller's units and layout.
#[derive(Clone, Copy)]
pub struct Answer<'a> {
    /// `x`, then `Ax`.
    pub value: &'a [f64],
    pub multiplier: &'a [f64],
    pub state: &'a [State],
}

impl<'a> Answer<'a> {
    fn of(output: &'a Output) -> Self {
        Self {
            value: output.value,
            multiplier: output.multiplier,
            state: output.states().unwrap_or_default(),
        }
    }

    /// Copies the states to a padded vector.
    fn spread(self, n: usize, states: &mut [State]) {
        states[..n].copy_from_slice(&self.state[..n]);
        states[padded(n)..][..self.state.len() - n].copy_from_slice(&self.state[n..]);
    }

    /// Whether the working set may change however little the data do, to within the tolerances.
    fn is_degenerate(self, problem: &Problem, options: &Options) -> bool {
        let n = problem.variables;
        let bounds = [false, true].map(|is_row| problem.written_bounds(is_row));
        let [variables, rows] = bounds.map(|(lower, upper)| lower.iter().zip(upper));
        (0..).zip(variables).chain((n..).zip(rows)).any(|(k, (lower, upper))| {
            let (value, y) = (self.value[k], self.multiplier[k].abs());
            let weights = k.checked_sub(n).and_then(|row| problem.weights(row));
            let is_near = |bound: &f64| (value - bound).abs() <= options.feasibility_tolerance;
            let is_spent = weights.is_some_and(|[l1, _]| {
                y <= l1 + options.optimality_tolerance && y >= l1 - options.optimality_tolerance
            });
            match self.state[k] {
                _ if weights == Some([0.0; 2]) => false,
                State::Equality => is_spent,
                State::AtLower | State::AtUpper => y <= options.optimality_tolerance || is_spent,
                state => (is_near(lower) || is_near(upper)) && (is_spent || !is_violated(state)),
            }
        })
    }
}

/// Has `pose` set `g` and `r`, and shows `read` the solution. Both work in the caller's units, with scratch for some
/// vectors of length `n`.
pub fn respond(
    workspace: &mut [f64],
    (problem, options): (&Problem, &Options),
    pose: &mut dyn FnMut(Answer, &mut System, Arena),
    read: &mut dyn FnMut(Answer, &System, Arena),
) -> Result<Regularity, Error> {
    options.validate()?;
    check_shapes(problem, None)?;
    check_weights(problem)?;
    let needed = Header::needed(workspace, problem)?;
    let workspace = workspace.get_mut(..needed).filter(|it| Header::is_for(it, problem));
    let (header, mut arena) =
        Header::open(workspace.ok_or(Error::NoSolution { status: None })?, problem);
    let status = header
        .status()
        .filter(|it| it.is_solved())
        .ok_or(Error::NoSolution { status: header.status() })?;
    let (n, m) = (problem.variables, problem.rows());
    let is_degenerate =
        Answer::of(&Output::carve(&mut arena.borrow(), n + m)).is_degenerate(problem, options);
    let is_lean = header.kept() == Kept::Lean
        && responds_leanly(arena.borrow(), (problem, options), pose, read);
    if !is_lean {
        respond_in_general((header, arena), (problem, options, status), pose, read)?;
    }
    Ok(match status {
        Status::Optimal if problem.has_objective() => {
            if is_degenerate {
                Regularity::OneSided
            } else {
                Regularity::Regular
            }
        }
        _ => Regularity::NotUnique,
    })
}

fn responds_leanly(
    mut arena: Arena,
    (problem, options): (&Problem, &Options),
    pose: &mut dyn FnMut(Answer, &mut System, Arena),
    read: &mut dyn FnMut(Answer, &System, Arena),
) -> bool {
    let (output, _, mut it) = super::lean::carve(&mut arena, problem, options);
    let (answer, n, len) = (Answer::of(&output), problem.variables, it.value.len());
    answer.spread(n, it.state);
    let pose = |scratch: &mut _| {
        let mut system = System::carve(scratch, n, len);
        pose(answer, &mut system, scratch.borrow());
        system
    };
    Lean::loads_vectors(&mut it)
        && it.respond(arena, pose).map(|(system, scratch)| read(answer, &system, scratch)).is_some()
}

fn respond_in_general(
    (header, arena): (&mut Header, Arena),
    (problem, options, status): (&Problem, &Options, Status),
    pose: &mut dyn FnMut(Answer, &mut System, Arena),
    read: &mut dyn FnMut(Answer, &System, Arena),
) -> Result<(), Error> {
    // A derivative has no limit on its time, or on the order of its factors.
    let (options, mut silent) =
        (Options { time_limit: None, maximum_degrees_of_freedom: None, ..*options }, Silent);
    let (clock, kept) = (Clock::start(problem, &options, &mut silent), header.kept());
    header.withdraw();
    let Solve { mut task, mut memory, .. } =
        Solve::carve(arena, (problem, &options), (&clock, &|| false));
    let Task { instance, point, progress, scratch } = &mut task;
    instance.load_vectors()?;
    let mut factors = match kept {
        Kept::Matrices(factors) => factors,
        _ => instance.load_matrices(memory.borrow()).map(|_| None)?,
    };
    instance.scale_vectors(&mut []);
    Answer::of(&progress.output).spread(instance.n, point.state);
    debug_assert!(
        System::space(instance.n, instance.len()) < scratch.room(),
        "the final check takes more"
    );
    let mut system = System::carve(scratch, instance.n, instance.len());
    pose(Answer::of(&progress.output), &mut system, scratch.borrow());
    system.scale(instance);

    // Where there are flat directions, only the primal method's factors leave them out.
    let is_strong = status == Status::Optimal;
    factors = factors.filter(|&it| {
        let memory = share(memory.borrow(), it, &task.instance);
        is_strong
            && it != Algorithm::Block
            && method(it).responds(&mut task, memory, &mut system, true)
    });
    if factors.is_none() {
        let Task { instance, point, scratch, .. } = &mut task;
        let singletons =
            Singletons::replace(instance, (point.state, &mut system), scratch, memory.borrow());
        let mut responds = |it| {
            let memory = share(memory.borrow(), it, &task.instance);
            method(it).responds(&mut task, memory, &mut system, false)
        };
        if !(is_strong && responds(Algorithm::Block)) {
            responds(Algorithm::Primal);
        }
        singletons.restore(&task.instance, &mut system);
    }
    match task.instance.quadratic.interruption {
        Some(Interruption::Fault(error)) => return Err(error),
        Some(Interruption::Stopped) => return Err(Error::Stopped),
        None => header.keep(Kept::Matrices(factors)),
    }
    system.unscale(&task.instance);
    read(Answer::of(&task.progress.output), &system, task.scratch);
    Ok(())
}
