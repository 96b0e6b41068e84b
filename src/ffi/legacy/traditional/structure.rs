//! A caller's `Nag_E04_Opt`: setting it up, reading it, and the arrays that it may own.

use std::ffi::{c_char, c_void};
use std::ptr::null_mut;

use super::failure::Failure;
use super::failure::Nag_ErrorCode::*;
use super::members::MEMBERS;
use super::types::{Integer, NAG_FILE_LEN, Nag_E04_Opt, Nag_PrintType};
use crate::ffi::legacy::text;
use crate::keywords::{Key, Scope, Settings};
use crate::model::{Error, UNIT_ROUNDOFF};

/// At both ends of the structure, so that an earlier one, partly overwritten on the stack, does
/// not pass for initialized.
const MARK: u64 = u64::from_le_bytes(*b"denseqp1");

/// The members that point at arrays of results.
#[derive(Clone, Copy)]
pub(super) enum Array {
    State,
    Ax,
    Lambda,
}

impl Array {
    pub(super) const NAMES: [(Self, &str); 3] =
        [(Self::State, "state"), (Self::Ax, "ax"), (Self::Lambda, "lambda")];
}

/// An initialized structure. Callbacks may reach it too, so no reference to it is held.
#[derive(Clone, Copy)]
pub(super) struct Structure(*mut Nag_E04_Opt);

impl Structure {
    /// # Safety
    /// `options` is writable, for as long as the result is used.
    pub(super) unsafe fn initialize(options: *mut Nag_E04_Opt) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            options.write_bytes(0, 1);
            for member in MEMBERS {
                let default = match member.key {
                    Some(Key::List) => Some(1.0),
                    // These differ between the solvers.
                    Some(Key::RankTolerance | Key::OptimalityTolerance) => None,
                    Some(key) => Settings::DEFAULT.get(key),
                    None => Some(0.0),
                };
                member.put(options, default);
            }
            (*options).print_level = Nag_PrintType::Nag_Soln_Iter;
            ((*options).denseqp_mark, (*options).denseqp_end_mark) = (MARK, MARK);
        }
        Self(options).set_outfile("stdout");
        Self(options)
    }

    /// # Safety
    /// As for [`Self::initialize`].
    pub(super) unsafe fn new(options: *mut Nag_E04_Opt) -> Result<Self, Failure> {
        // SAFETY: the caller's promise.
        if unsafe { [(*options).denseqp_mark, (*options).denseqp_end_mark] } != [MARK; 2] {
            return Err(Failure::new(
                NE_OPT_NOT_INIT,
                "options has not been initialized by e04xxc.",
            ));
        }
        Ok(Self(options))
    }

    pub(super) fn pointer(self) -> *mut Nag_E04_Opt {
        self.0
    }

    /// The options of the solver with this scope. It ignores the other members.
    pub(super) fn settings(self, scope: Scope) -> Result<Settings, Failure> {
        let mut settings = Settings::DEFAULT;
        let is_used = |key: Key| {
            key.is_in(scope) && (key, scope) != (Key::FeasibilityIterationLimit, Scope::LP)
        };
        if is_used(Key::OptimalityTolerance) {
            settings.0[Key::OptimalityTolerance as usize] = UNIT_ROUNDOFF.powf(0.8);
        }
        for member in MEMBERS.iter().filter(|member| member.key.is_some_and(is_used)) {
            // SAFETY: the structure is initialized.
            if let Some(value) = unsafe { member.get(self.0) }? {
                member.apply(value, &mut settings)?;
            }
        }
        Ok(settings)
    }

    pub(super) fn outfile(self) -> Vec<u8> {
        // SAFETY: the member has this length.
        unsafe { text((&raw const (*self.0).outfile).cast(), NAG_FILE_LEN) }.to_vec()
    }

    /// The name must be shorter than [`NAG_FILE_LEN`].
    pub(super) fn set_outfile(self, name: &str) {
        let mut outfile = [0; NAG_FILE_LEN];
        outfile.iter_mut().zip(name.bytes()).for_each(|(to, byte)| *to = byte as c_char);
        // SAFETY: the structure is writable.
        unsafe { (*self.0).outfile = outfile };
    }

    /// The member, and the library's record of its own array for it, with that one's length.
    fn places(self, array: Array) -> (*mut *mut c_void, *mut *mut c_void, *mut usize) {
        let (options, index) = (self.0, array as usize);
        // SAFETY: the structure exists.
        unsafe {
            let member = match array {
                Array::State => (&raw mut (*options).state).cast(),
                Array::Ax => (&raw mut (*options).ax).cast(),
                Array::Lambda => (&raw mut (*options).lambda).cast(),
            };
            (
                member,
                &raw mut (*options).denseqp_arrays[index],
                &raw mut (*options).denseqp_lengths[index],
            )
        }
    }

    /// The states for a warm start of a problem with `len` constraints.
    pub(super) fn warm_states(self, len: usize) -> Result<*const Integer, Failure> {
        let (member, own, own_len) = self.places(Array::State);
        // SAFETY: the structure is initialized.
        let (states, own, own_len) = unsafe { (*member, *own, *own_len) };
        let fault = match states {
            _ if states.is_null() => "is a null pointer".into(),
            _ if states == own && own_len < len => {
                format!("is from a problem with n + nclin = {own_len}, not {len}")
            }
            _ => return Ok(states.cast()),
        };
        Err(Failure::new(
            NE_WARM_START,
            format!("options.start = Nag_Warm, but options.state {fault}."),
        ))
    }

    /// The caller's array, or else one of the library's with `len` elements of type `T`.
    pub(super) fn array<T>(self, array: Array, len: usize) -> Result<*mut T, Error> {
        let (member, own, own_len) = self.places(array);
        // SAFETY: the structure is initialized. A member that is null may have been freed by the
        // caller, so only one that still points at the library's array is given to `realloc`.
        unsafe {
            if (*member).is_null() || (*member == *own && *own_len != len) {
                let bytes = len.max(1).saturating_mul(size_of::<T>());
                let block = libc::realloc(*member, bytes);
                if block.is_null() {
                    return Err(Error::OutOfMemory { bytes });
                }
                (*member, *own, *own_len) = (block, block, len);
            }
            Ok((*member).cast())
        }
    }

    /// Frees the library's array, and never the caller's.
    pub(super) fn free(self, array: Array) {
        let (member, own, _) = self.places(array);
        // SAFETY: as for `array`.
        unsafe {
            let block = own.replace(null_mut());
            if !(*member).is_null() {
                libc::free(block);
            }
            if *member == block {
                *member = null_mut();
            }
        }
    }
}
