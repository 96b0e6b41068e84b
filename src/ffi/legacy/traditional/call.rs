//! The C side of a solver's call: options and further results in a structure, and a callback.

use std::cell::{Cell, UnsafeCell};
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::ptr::{null, null_mut};

use super::QpHess;
use super::failure::Nag_ErrorCode::{NE_INVALID_INT_RANGE_1, NE_USER_STOP};
use super::failure::{Failure, run};
use super::output::Output;
use super::structure::{Array, Structure};
use super::types::{Integer, Nag_Comm, Nag_E04_Opt, NagError};
use crate::ffi::boundary::Caller;
use crate::ffi::legacy::arguments::Notation;
use crate::ffi::legacy::call::{Call, Interface, Outline, Outputs, Shared, Watcher};
use crate::ffi::legacy::fault::Fault;
use crate::ffi::legacy::store::Solver;
use crate::keywords::Key;
use crate::model::{HessianOperator, Status};

pub(super) struct Traditional<'a> {
    pub shared: &'a Shared,
    /// `None` for a caller that passed none, and so gets no further results.
    options: Option<Structure>,
    states: *const Integer,
    pub output: Option<Output>,
    pub comm: *mut Nag_Comm,
    pub caller: &'a Caller,
    /// The calls of `qphess`, and the flag that the last one left.
    products: Cell<(Integer, Integer)>,
}

/// The last arguments of every solver.
pub(super) struct Context {
    pub options: *mut Nag_E04_Opt,
    pub comm: *mut Nag_Comm,
    pub fail: *mut NagError,
}

impl Context {
    /// Reads the options, checks the sizes, hands `routine` the call to complete and solve, and
    /// reports the outcome.
    ///
    /// # Safety
    /// Each pointer is null or as the routine documents it.
    pub(super) unsafe fn call(
        &self,
        name: &CStr,
        solver: &'static Solver,
        shared: &Shared,
        routine: impl FnOnce(&Call<Traditional>) -> Result<(), Fault>,
    ) {
        // SAFETY: the caller's promise.
        unsafe { run(name, self.fail, |caller| attempt(solver, shared, self, caller, routine)) }
    }
}

unsafe fn attempt(
    solver: &'static Solver,
    shared: &Shared,
    &Context { options, comm, .. }: &Context,
    caller: &Caller,
    routine: impl FnOnce(&Call<Traditional>) -> Result<(), Fault>,
) -> Result<(), Failure> {
    let (mut defaults, own_comm) = (MaybeUninit::uninit(), UnsafeCell::new(Nag_Comm::default()));
    // SAFETY: the caller's promise; the stand-ins outlive the call.
    let structure = unsafe {
        if options.is_null() {
            Structure::initialize(defaults.as_mut_ptr())
        } else {
            Structure::new(options)?
        }
    };
    let members = structure.pointer();
    // SAFETY: the structure is initialized.
    unsafe { ((*members).iter, (*members).nf) = (0, 0) };
    let settings = &structure.settings(solver.scope)?;
    let mut interface = Traditional {
        shared,
        options: Some(structure).filter(|_| !options.is_null()),
        states: null(),
        output: None,
        comm: if comm.is_null() { own_comm.get() } else { comm },
        caller,
        products: Cell::default(),
    };

    // SAFETY: the caller's promise.
    let sizes = unsafe { Call::new(&interface, shared, solver, settings) }?;
    let (n, constraints, is_warm) = (sizes.n, sizes.n + sizes.rows, sizes.is_warm());
    if let Some(rows) =
        settings.count(Key::HessianRows).filter(|&rows| rows > n && sizes.kind.has_hessian())
    {
        let fault = format!("options.hrows = {rows}, but must be at most n = {n}.");
        return Err(Failure::new(NE_INVALID_INT_RANGE_1, fault));
    }
    if is_warm {
        interface.states = structure.warm_states(constraints)?;
    }
    interface.output = Output::new(structure, settings)?;

    // SAFETY: the caller's promise.
    let outcome = routine(&unsafe { Call::new(&interface, shared, solver, settings) }?);
    let (products, flag) = interface.products.get();
    // SAFETY: the structure is initialized.
    unsafe { (*members).nf = products };
    outcome.map_err(|fault| match Failure::from(fault) {
        Failure { code: code @ NE_USER_STOP, .. } => {
            let message = format!("qphess stopped the solve, with comm->flag = {flag}.");
            Failure { errnum: flag, ..Failure::new(code, message) }
        }
        failure => failure,
    })
}

impl Traditional<'_> {
    /// # Safety
    /// `qphess` may be called with `h` and `tdh` for as long as the operator lives.
    pub(super) unsafe fn operator(
        &self,
        qphess: QpHess,
        h: *const f64,
        tdh: Integer,
    ) -> Option<impl HessianOperator> {
        let (qphess, comm) = (qphess?, self.comm);
        Some(move |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
            let (n, jthcol) = (x.len() as Integer, column.map_or(0, |j| j as Integer + 1));
            let count = self.products.get().0 + 1;
            hx.fill(0.0);
            // SAFETY: the promise made above; `comm` is never null.
            let flag = self.caller.run(|| unsafe {
                ((*comm).flag, (*comm).first, (*comm).nf) = (0, (count == 1).into(), count);
                qphess(n, jthcol, h, tdh, x.as_ptr(), hx.as_mut_ptr(), comm);
                (*comm).flag
            });
            self.products.set((count, flag));
            if flag < 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }
}

impl Interface for Traditional<'_> {
    type Integer = Integer;
    const NOTATION: Notation = Notation::C;

    fn watch(
        call: &Call<Self>,
        outline: &Outline,
        body: impl FnOnce(Option<&mut dyn Watcher>) -> Result<Status, Fault>,
    ) -> Result<Status, Fault> {
        match &call.interface.output {
            None => body(None),
            Some(output) => output.watch(call, outline, body),
        }
    }

    fn check(call: &Call<Self>, _: &Outline) -> Result<*const Integer, Fault> {
        Ok(call.interface.states)
    }

    fn outputs(call: &Call<Self>) -> Result<Outputs<Integer>, Fault> {
        let Some(options) = call.interface.options else {
            let (ax, multipliers) = (null_mut(), null_mut());
            return Ok(Outputs { states: null_mut(), ax, multipliers, iterations: null_mut() });
        };
        let constraints = call.n + call.rows;
        // The states come last, so that a failure leaves none unset for a warm start.
        Ok(Outputs {
            ax: options.array(Array::Ax, call.rows).map_err(Fault::no_memory)?,
            multipliers: options.array(Array::Lambda, constraints).map_err(Fault::no_memory)?,
            states: options.array(Array::State, constraints).map_err(Fault::no_memory)?,
            // SAFETY: the structure exists.
            iterations: unsafe { &raw mut (*options.pointer()).iter },
        })
    }
}
