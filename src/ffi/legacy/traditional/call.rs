//! The body of every traditional solver: options and further results in a structure, and callbacks.

use std::cell::Cell;
use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::fail::run;
use super::members::{MEMBERS, PRINT_LEVEL};
use super::output::{self, Relay};
use super::structure::Structure;
use super::types::{Integer, Nag_Comm, Nag_E04_Opt, Nag_Search_State, NagError, QpHess};
use crate::compat::codes::Nag_ErrorCode::NE_USER_STOP;
use crate::compat::traditional::members::{self, Array, DEFAULT_PRINT_LEVEL, PRINT_LEVELS};
use crate::compat::{self, Call, Fault, Listing, Notation, Routine};
use crate::ffi::boundary::Caller;
use crate::ffi::legacy::host::with_host;
use crate::ffi::legacy::pointers::Pointers;
use crate::keywords::{Key, ProblemType};
use crate::model::HessianOperator;

/// The last arguments of every solver.
pub(super) struct Context {
    pub options: *mut Nag_E04_Opt,
    pub comm: *mut Nag_Comm,
    pub fail: *mut NagError,
}

impl Context {
    /// Solves, and does what `fail` asks for.
    ///
    /// # Safety
    /// Each pointer is null or as the routine `name` documents it, and so is `qphess`.
    pub(super) unsafe fn solve(
        self,
        name: &CStr,
        routine: &'static Routine,
        pointers: Pointers<Integer>,
        qphess: QpHess,
    ) {
        let (mut defaults, mut own_comm) = (MaybeUninit::uninit(), Nag_Comm::default());
        let comm = if self.comm.is_null() { &raw mut own_comm } else { self.comm };
        let has_options = !self.options.is_null();
        // SAFETY: the caller's structures are writable, and so are the stand-ins, which outlive the
        // solve. The other pointers are passed on with their promise.
        unsafe {
            run(name, self.fail, |caller, errnum| {
                let options = match has_options {
                    true => Structure::new(self.options)?,
                    false => Structure::initialize(defaults.as_mut_ptr()),
                };
                ((*options.pointer()).iter, (*options.pointer()).nf) = (0, 0);
                let callbacks = Callbacks { pointers, comm, caller, products: Cell::default() };
                let outcome = attempt(routine, options, has_options, &callbacks, qphess);
                let (count, flag) = callbacks.products.get();
                (*options.pointer()).nf = count;
                if outcome.as_ref().is_err_and(|fault| fault.code == NE_USER_STOP) {
                    *errnum = flag;
                    let message = format!("qphess stopped the solve, with comm->flag = {flag}.");
                    return Err(Fault::new(NE_USER_STOP, message));
                }
                outcome
            });
        }
    }
}

/// A caller that passed no options gets no further results.
///
/// # Safety
/// As for [`Context::solve`], with the pointers in `callbacks`.
unsafe fn attempt(
    routine: &'static Routine,
    options: Structure,
    has_options: bool,
    callbacks: &Callbacks,
    qphess: QpHess,
) -> Result<(), Fault> {
    let mut pointers = callbacks.pointers;
    let settings = members::settings(MEMBERS, routine.scope, |index| options.get(index))?;
    // SAFETY: the sizes are the entry point's own arguments, and e04xxc has set `print_fun`.
    let (sizes, print_fun) =
        unsafe { (pointers.sizes(Notation::C), (*options.pointer()).print_fun) };
    let call = Call::new(routine, Notation::C, &settings, &sizes)?;
    members::check_hessian_rows(&call)?;
    if call.is_warm() {
        pointers.istate = options.warm_states(call.n + call.rows)?;
    }
    let find_outputs = |pointers: &mut Pointers<_>| {
        if has_options {
            pointers.ax = options.array(Array::Ax, call.rows)?;
            pointers.clamda = options.array(Array::Lambda, call.n + call.rows)?;
            // The states come last, so that a failure leaves none unset for a warm start.
            pointers.istate = options.array(Array::State, call.n + call.rows)?;
            // SAFETY: this is an address within the structure.
            pointers.iter = unsafe { &raw mut (*options.pointer()).iter };
        }
        Ok(())
    };

    let (level, monitor) =
        PRINT_LEVELS[options.get(PRINT_LEVEL)?.unwrap_or(DEFAULT_PRINT_LEVEL) as usize];
    let has_parameters = settings.is_on(Key::List) == Some(true);
    let stream =
        (level > 0 || has_parameters).then(|| output::open(&options.outfile())).transpose()?;
    let sink = &mut |_, text: &str| stream.iter().for_each(|stream| output::print(stream, text));
    // SAFETY: the caller has supplied the function for this.
    let function = &|state, is_final| unsafe { callbacks.print(print_fun, state, is_final) };
    let is_feasibility = call.kind == ProblemType::Fp;
    let mut relay = Relay { function, level, is_feasibility, is_first: true };
    let (routine, watcher) = (routine.c_names[0], print_fun.map(|_| &mut relay as _));
    let listing = Listing { routine, has_parameters, level, monitor, sink, watcher };

    // SAFETY: the documented arrays have the sizes that the call works out from these same
    // arguments. So have those of `options`: the library's were checked or made for them just now,
    // and the caller's own are documented likewise. The callbacks may change no input.
    let (arrays, operator) =
        unsafe { (&mut pointers.arrays(&call, Some(&find_outputs)), callbacks.operator(qphess)) };
    with_host(operator, |host| compat::solve(&call, arrays, host, stream.as_ref().map(|_| listing)))
}

/// What `qphess` and `print_fun` are called with. `comm` is writable, and never null.
struct Callbacks<'a> {
    pointers: Pointers<Integer>,
    comm: *mut Nag_Comm,
    caller: &'a Caller,
    /// The calls of `qphess`, and the flag that the last one left.
    products: Cell<(Integer, Integer)>,
}

impl Callbacks<'_> {
    /// # Safety
    /// `qphess` may be called with `h` and `tdh`, which is readable, for as long as the operator
    /// lives. The solver gives an operator only vectors of the caller's length.
    unsafe fn operator(&self, qphess: QpHess) -> Option<impl HessianOperator> {
        let (qphess, comm, Pointers { h, ldh, .. }) = (qphess?, self.comm, self.pointers);
        Some(move |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
            let (n, jthcol) = (x.len() as Integer, column.map_or(0, |j| j as Integer + 1));
            let count = self.products.get().0 + 1;
            hx.fill(0.0);
            // SAFETY: `comm` is writable, both vectors have `n` elements, and `qphess` takes the rest.
            let flag = self.caller.run(|| unsafe {
                ((*comm).flag, (*comm).first, (*comm).nf) = (0, (count == 1).into(), count);
                qphess(n, jthcol, h, *ldh, x.as_ptr(), hx.as_mut_ptr(), comm);
                (*comm).flag
            });
            self.products.set((count, flag));
            if flag < 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    /// # Safety
    /// `function` is the caller's `print_fun`, and the state's vectors are alive.
    unsafe fn print(
        &self,
        function: Option<unsafe extern "C-unwind" fn(*const Nag_Search_State, *mut Nag_Comm)>,
        state: Nag_Search_State,
        is_final: bool,
    ) {
        let (comm, Pointers { bl, bu, .. }) = (self.comm, self.pointers);
        // SAFETY: `comm` is writable, and the function takes it and a state.
        self.caller.run(|| unsafe {
            ((*comm).it_prt, (*comm).sol_prt) = ((!is_final).into(), is_final.into());
            (*comm).new_lm = (is_final || state.nopt > 0).into();
            function.inspect(|function| function(&Nag_Search_State { bl, bu, ..state }, comm));
        });
    }
}
