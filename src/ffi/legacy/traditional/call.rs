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
use crate::ffi::legacy::host::host;
use crate::ffi::legacy::pointers::Pointers;
use crate::keywords::{Key, ProblemType};
use crate::model::HessianOperator;

/// Solves, and does what `fail` asks for.
///
/// # Safety
/// Each pointer is null or as the routine `name` documents it, and so is `qphess`.
pub(super) unsafe fn solve(
    name: &CStr,
    routine: &'static Routine,
    pointers: Pointers<Integer>,
    qphess: QpHess,
    options: *mut Nag_E04_Opt,
    comm: *mut Nag_Comm,
    fail: *mut NagError,
) {
    let (mut defaults, mut own_comm) = (MaybeUninit::uninit(), Nag_Comm::default());
    let comm = if comm.is_null() { &raw mut own_comm } else { comm };
    let (has_options, Pointers { h, ldh, bl, bu, .. }) = (!options.is_null(), pointers);
    // The calls of `qphess`, and the flag that the last one left.
    let (count, flag) = (&Cell::new(0), &Cell::new(0));
    // SAFETY: the caller's structures are writable, and so are the stand-ins, which outlive the
    // solve. `qphess` is documented to take `h`, `tdh` and `comm`, and the solver gives it vectors
    // of `n` elements. `print_fun` takes `comm` and a state, whose vectors `Relay` keeps alive.
    unsafe {
        run(name, fail, |caller, errnum| {
            let options = match has_options {
                true => Structure::new(options)?,
                false => Structure::initialize(defaults.as_mut_ptr()),
            };
            let members = options.pointer();
            ((*members).iter, (*members).nf) = (0, 0);
            let operator = qphess.map(|qphess| {
                move |x: &[f64], column: Option<usize>, hx: &mut [f64]| {
                    let (n, jthcol) = (x.len() as Integer, column.map_or(0, |j| j as Integer + 1));
                    let nf = count.get() + 1;
                    hx.fill(0.0);
                    ((*comm).flag, (*comm).first, (*comm).nf) = (0, (nf == 1).into(), nf);
                    caller.run(|| qphess(n, jthcol, h, *ldh, x.as_ptr(), hx.as_mut_ptr(), comm));
                    count.set(nf);
                    flag.set((*comm).flag);
                    if flag.get() < 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                }
            });
            let print = (*members).print_fun.map(|print_fun| {
                move |state: Nag_Search_State, is_final: bool| {
                    ((*comm).it_prt, (*comm).sol_prt) = ((!is_final).into(), is_final.into());
                    (*comm).new_lm = (is_final || state.nopt > 0).into();
                    caller.run(|| print_fun(&Nag_Search_State { bl, bu, ..state }, comm));
                }
            });
            let outcome = attempt(routine, pointers, options, has_options, operator, print);
            (*members).nf = count.get();
            if outcome.as_ref().is_err_and(|fault| fault.code == NE_USER_STOP) {
                *errnum = flag.get();
                let message = format!("qphess stopped the solve, with comm->flag = {errnum}.");
                return Err(Fault::new(NE_USER_STOP, message));
            }
            outcome
        });
    }
}

/// A caller that passed no options gets no further results.
///
/// # Safety
/// Each pointer is null or as the routine documents it, and the callbacks change no input.
unsafe fn attempt(
    routine: &'static Routine,
    mut pointers: Pointers<Integer>,
    options: Structure,
    has_options: bool,
    operator: Option<impl HessianOperator>,
    print: Option<impl Fn(Nag_Search_State, bool)>,
) -> Result<(), Fault> {
    let settings = members::settings(MEMBERS, routine.scope, |index| options.get(index))?;
    // SAFETY: the sizes are the entry point's own arguments.
    let sizes = unsafe { pointers.sizes(Notation::C) };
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
    let sink = &mut |_, text: &str| stream.iter().for_each(|stream| stream.print(text.as_bytes()));
    let is_feasibility = call.kind == ProblemType::Fp;
    let mut relay =
        print.as_ref().map(|print| Relay { print, level, is_feasibility, is_first: true });
    let (routine, watcher) = (routine.c_names[0], relay.as_mut().map(|relay| relay as _));
    let listing = Listing { routine, has_parameters, level, monitor, sink, watcher };

    // SAFETY: the documented arrays have the sizes that the call works out from these same
    // arguments. So have those of `options`: the library's were checked or made for them just now,
    // and the caller's own are documented likewise. The callbacks may change no input.
    let arrays = unsafe { &mut pointers.arrays(&call, Some(&find_outputs)) };
    compat::solve(&call, arrays, &host(&operator), stream.as_ref().map(|_| listing))
}
