//! Where options are kept: in the process for the F routines, in the caller's arrays for the A ones.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::Integer;
use super::ifail::{BAD_ARGUMENT, Failure};
use super::qp_hessian::Shape;
use crate::keywords::{Key, ProblemType, Scope, Settings};

/// What sets one solver's routines apart from another's.
pub(super) struct Solver {
    /// The first five letters of its name, in lower case.
    pub name: &'static str,
    /// Its long name, after `nagf_opt_`.
    pub long_name: &'static str,
    /// The first five letters of its routine for option strings.
    pub string_routine: &'static str,
    pub scope: Scope,
    pub default_type: ProblemType,
    /// The Fortran arguments that hold the constraint matrix and the objective's matrix.
    pub matrix_names: [&'static str; 2],
    pub saved: Saved,
}

/// The options of a solver's F routines. Atomic, so that a race between threads, though an error,
/// can do no more than mix their options.
pub(super) struct Saved {
    values: [AtomicU64; Key::COUNT],
    has_echoed: AtomicBool,
}

impl Saved {
    pub(super) const fn new() -> Self {
        Self {
            values: [const { AtomicU64::new(Settings::DEFAULT.0[0].to_bits()) }; Key::COUNT],
            has_echoed: AtomicBool::new(false),
        }
    }
}

/// The least lengths of LWSAV, IWSAV and RWSAV.
pub(super) const LENGTHS: [usize; 3] = [120, 610, 475];

/// The start of IWSAV. RWSAV holds [`MARK`] and then the [`Settings`].
#[repr(C)]
pub(super) struct Integers {
    mark: Integer,
    has_echoed: Integer,
    /// E54NFU is given IWSAV alone.
    shape: Shape,
}

/// Tells arrays that E04WBF has set up from others.
const MARK: Integer = 0x6471_7031;

impl Integers {
    /// # Safety
    /// `iwsav` is null or an IWSAV.
    pub(super) unsafe fn shape(iwsav: *const Integer) -> Option<Shape> {
        // SAFETY: the caller's promise.
        unsafe { iwsav.cast::<Self>().as_ref() }.filter(|it| it.mark == MARK).map(|it| it.shape)
    }
}

/// One set of options.
#[derive(Clone, Copy)]
pub(super) struct Store {
    pub solver: &'static Solver,
    arrays: Option<(*mut Integers, *mut f64)>,
}

impl Store {
    /// That of the solver's F routines.
    pub(super) fn process(solver: &'static Solver) -> Self {
        Self { solver, arrays: None }
    }

    /// That of an A routine.
    ///
    /// # Safety
    /// Each array is null or has its least length, for as long as the store is used.
    pub(super) unsafe fn arrays(
        solver: &'static Solver,
        iwsav: *const Integer,
        rwsav: *const f64,
    ) -> Self {
        Self { solver, arrays: Some((iwsav.cast_mut().cast(), rwsav.cast_mut())) }
    }

    #[inline]
    pub(super) fn load(self) -> Result<Settings, Failure> {
        let Some((integers, reals)) = self.arrays else {
            let values = &self.solver.saved.values;
            return Ok(Settings(std::array::from_fn(|i| f64::from_bits(values[i].load(Relaxed)))));
        };
        // SAFETY: the promise made to `arrays`.
        unsafe {
            if Integers::shape(integers.cast()).is_none() || reals.as_ref() != Some(&(MARK as f64))
            {
                let fault = format_args!("IWSAV and RWSAV have not been initialized by E04WBF");
                return Err(Failure::on_entry(BAD_ARGUMENT, fault));
            }
            Ok(Settings(reals.add(1).cast::<[f64; Key::COUNT]>().read()))
        }
    }

    /// # Safety
    /// The store's arrays, if any, are writable and not null.
    pub(super) unsafe fn save(self, settings: &Settings) {
        let Some((integers, reals)) = self.arrays else {
            let slots = self.solver.saved.values.iter().zip(settings.0);
            return slots.for_each(|(slot, value)| slot.store(value.to_bits(), Relaxed));
        };
        // SAFETY: the caller's promise, and that made to `arrays`.
        unsafe {
            (*integers).mark = MARK;
            (*integers).shape = Shape::of(settings);
            reals.write(MARK as f64);
            reals.add(1).cast::<[f64; Key::COUNT]>().write(settings.0);
        }
    }

    /// Whether no option string has been echoed before this one.
    ///
    /// # Safety
    /// As for [`Self::save`].
    pub(super) unsafe fn is_first_echo(self) -> bool {
        match self.arrays {
            None => !self.solver.saved.has_echoed.swap(true, Relaxed),
            // SAFETY: the caller's promise.
            Some((integers, _)) => unsafe { (&raw mut (*integers).has_echoed).replace(1) == 0 },
        }
    }

    /// The F routines print unless told not to; the A routines only when told to.
    #[inline]
    pub(super) fn print_level(self, settings: &Settings) -> usize {
        settings.count(Key::PrintLevel).unwrap_or(if self.arrays.is_none() { 10 } else { 0 })
    }

    pub(super) fn echoes(self, settings: &Settings) -> bool {
        settings.is_on(Key::List).unwrap_or(self.arrays.is_none())
    }
}
