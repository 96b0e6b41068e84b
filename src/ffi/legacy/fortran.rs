//! The Fortran side of a solver's call: scalars by reference, work arrays, and reports on units.

use super::arguments::Notation;
use super::call::{Call, Interface, Outline, Outputs, Shared, Watcher};
use super::fault::{Cause, Fault};
use super::ifail::Failure;
use super::store::Store;
use super::support::Stream;
use super::{Integer, read, write};
use crate::ffi::platform::units;
use crate::keywords::Key;
use crate::model::Status;
use crate::report::{Channel, Monitor, Parameters, Workspace};

/// The arguments that all the solvers have.
#[derive(Clone, Copy)]
pub(super) struct Arguments {
    pub n: *const Integer,
    pub nclin: *const Integer,
    pub a: *const f64,
    pub lda: *const Integer,
    pub bl: *const f64,
    pub bu: *const f64,
    pub cvec: *const f64,
    pub istate: *mut Integer,
    pub x: *mut f64,
    pub iter: *mut Integer,
    pub obj: *mut f64,
    /// `None` for a routine without it.
    pub ax: Option<*mut f64>,
    pub clamda: *mut f64,
    pub liwork: *const Integer,
    pub lwork: *const Integer,
}

pub(super) struct Fortran {
    arguments: Arguments,
    /// LIWORK and LWORK.
    work_lengths: [i64; 2],
    print_level: usize,
}

impl Arguments {
    /// Checks the sizes and options, and hands `routine` the call to complete and solve.
    ///
    /// # Safety
    /// Each pointer is null or as the routine documents it.
    #[inline]
    pub(super) unsafe fn call(
        &self,
        store: Store,
        routine: impl FnOnce(&Call<Fortran>) -> Result<(), Fault>,
    ) -> Result<(), Failure> {
        let &Self { a, bl, bu, cvec, x, obj, .. } = self;
        // SAFETY: the caller's promise. ITER comes last, in case it shares a variable with a size.
        unsafe {
            let (n, nclin, lda) = (read(self.n), read(self.nclin), read(self.lda).unwrap_or(0));
            let work_lengths = [self.liwork, self.lwork].map(|len| read(len).unwrap_or(0));
            write(self.iter, 0);
            let (shared, settings) =
                (Shared { n, nclin, a, lda, bl, bu, cvec, x, obj }, store.load()?);
            let print_level = store.print_level(&settings);
            let interface = Fortran { arguments: *self, work_lengths, print_level };
            Ok(routine(&Call::new(&interface, &shared, store.solver, &settings)?)?)
        }
    }
}

impl Interface for Fortran {
    type Integer = Integer;
    const NOTATION: Notation = Notation::Fortran;

    #[inline]
    fn watch(
        call: &Call<Self>,
        outline: &Outline,
        body: impl FnOnce(Option<&mut dyn Watcher>) -> Result<Status, Fault>,
    ) -> Result<Status, Fault> {
        if call.interface.print_level == 0 { body(None) } else { print(call, outline, body) }
    }

    /// The solver has its own memory, but a program that was refused for too little should be still.
    #[inline]
    fn check(call: &Call<Self>, outline: &Outline) -> Result<*const Integer, Fault> {
        let ([n, rows], [iwork, work]) = (call.sizes(), outline.work_lengths);
        let least = [iwork, if outline.is_certain { work } else { 6 * n + 5 * rows }];
        if let Some(short) = (0..2).find(|&i| call.interface.work_lengths[i] < least[i]) {
            return Err(too_short(workspace(call, outline), short));
        }
        let Arguments { istate, ax, clamda, .. } = call.interface.arguments;
        let require = |name, is_null: bool| Self::NOTATION.present(name, (!is_null).then_some(()));
        require("ISTATE", istate.is_null())?;
        require("AX", rows > 0 && ax.is_some_and(<*mut f64>::is_null))?;
        require("CLAMDA", clamda.is_null())?;
        Ok(istate)
    }

    #[inline]
    fn outputs(call: &Call<Self>) -> Result<Outputs<Integer>, Fault> {
        let Arguments { istate, ax, clamda, iter, .. } = call.interface.arguments;
        let ax = ax.unwrap_or_default();
        Ok(Outputs { states: istate, ax, multipliers: clamda, iterations: iter })
    }
}

fn workspace(call: &Call<Fortran>, outline: &Outline) -> Workspace {
    Workspace { provided: call.interface.work_lengths, needed: outline.work_lengths }
}

#[cold]
fn too_short(workspace: Workspace, which: usize) -> Fault {
    let name = ["LIWORK", "LWORK"][which];
    let (provided, needed) = (workspace.provided[which], workspace.needed[which]);
    let [has, needs] = workspace.lines();
    let fault = format!("On entry, {name} = {provided}. Constraint: {name} >= {needed}.");
    Fault::new(Cause::Size, format!("{fault}\n{has}\n{needs}"))
}

#[inline(never)]
fn print(
    call: &Call<Fortran>,
    outline: &Outline,
    body: impl FnOnce(Option<&mut dyn Watcher>) -> Result<Status, Fault>,
) -> Result<Status, Fault> {
    let advisory = Stream::Advisory.unit();
    let monitoring_unit = call.settings.count(Key::MonitoringFile);
    let (monitor, log) = match monitoring_unit.map(i32::try_from) {
        Some(Ok(unit)) if unit == advisory => (Monitor::Main, unit),
        Some(Ok(unit)) => (Monitor::Separate, unit),
        _ => (Monitor::Off, advisory),
    };
    let mut sink = |channel, text: &str| {
        units::write_text(if channel == Channel::Main { advisory } else { log }, text);
    };
    let mut report = call.report(call.solver.name, call.interface.print_level, monitor, &mut sink);
    let workspace = Some(workspace(call, outline));
    report.parameters(&Parameters { monitoring_unit, workspace, ..call.parameters(outline) });
    body(Some(&mut report))
}
