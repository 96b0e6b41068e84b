//! A caller's `Nag_E04_Opt`: setting it up, reading it, and the arrays that it may own.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;

use super::members::MEMBERS;
use super::types::{Integer, Nag_E04_Opt, Nag_ProblemType};
use crate::compat::Fault;
use crate::compat::codes::NAG_FILE_LEN;
use crate::compat::codes::Nag_ErrorCode::{NE_OPT_NOT_INIT, NE_WARM_START};
use crate::compat::traditional::file::Assignment;
use crate::compat::traditional::members::{Array, Kind};
use crate::ffi::legacy::scalars::text;
use crate::model::Error;

/// At both ends of the structure, so that an earlier one, partly overwritten on the stack, does
/// not pass for initialized.
const MARK: u64 = u64::from_le_bytes(*b"denseqp1");

/// What a member holds while its default is for a solve to work out. No caller means these.
const UNSET_WHOLE: Integer = Integer::MIN;
const UNSET_REAL: f64 = f64::MIN;
const UNSET_ENUMERATION: c_int = Nag_ProblemType::Nag_ProblemTypeNotSet as c_int;

/// Invariant: the pointer is to a writable structure that e04xxc has set. Callbacks may reach that
/// too, so no reference to it is ever made.
#[derive(Clone, Copy)]
pub(super) struct Structure(*mut Nag_E04_Opt);

impl Structure {
    /// # Safety
    /// `options` is writable, for as long as the result is used.
    pub(super) unsafe fn initialize(options: *mut Nag_E04_Opt) -> Self {
        // SAFETY: `options` is writable.
        unsafe {
            options.write_bytes(0, 1);
            ((*options).denseqp_mark, (*options).denseqp_end_mark) = (MARK, MARK);
        }
        let this = Self(options);
        MEMBERS.iter().enumerate().for_each(|(index, member)| this.put(index, member.initial()));
        this.assign(Assignment::Outfile("stdout"));
        this
    }

    /// # Safety
    /// As for [`Self::initialize`].
    pub(super) unsafe fn new(options: *mut Nag_E04_Opt) -> Result<Self, Fault> {
        // SAFETY: `options` is readable, and any bits are a mark.
        if unsafe { [(*options).denseqp_mark, (*options).denseqp_end_mark] } != [MARK; 2] {
            return Err(Fault::new(NE_OPT_NOT_INIT, "options has not been initialized by e04xxc."));
        }
        Ok(Self(options))
    }

    pub(super) fn pointer(self) -> *mut Nag_E04_Opt {
        self.0
    }

    /// The value of one of [`MEMBERS`], unless it is unset.
    #[inline]
    pub(super) fn get(self, index: usize) -> Result<Option<f64>, Fault> {
        let member = &MEMBERS[index];
        // SAFETY: the table has each member's offset and type, and any bits are a value of that type.
        unsafe {
            let place = self.0.byte_add(member.offset);
            Ok(match member.kind {
                Kind::Whole if *place.cast::<Integer>() == UNSET_WHOLE => None,
                Kind::Whole => Some(*place.cast::<Integer>() as f64),
                Kind::Real => Some(*place.cast()).filter(|&it| it != UNSET_REAL),
                Kind::Boolean => Some((*place.cast::<c_int>() != 0).into()),
                Kind::Enumeration(_) if *place.cast::<c_int>() == UNSET_ENUMERATION => None,
                Kind::Enumeration(names) => Some(member.place(*place.cast(), names)?),
            })
        }
    }

    /// Stores a value as [`Self::get`] would return it.
    fn put(self, index: usize, value: Option<f64>) {
        // SAFETY: the table has each member's offset and type, and the structure is writable.
        unsafe {
            let place = self.0.byte_add(MEMBERS[index].offset);
            match MEMBERS[index].kind {
                Kind::Whole => *place.cast() = value.map_or(UNSET_WHOLE, |it| it as Integer),
                Kind::Real => *place.cast() = value.unwrap_or(UNSET_REAL),
                Kind::Boolean => *place.cast() = value.unwrap_or_default() as c_int,
                Kind::Enumeration(names) => {
                    *place.cast() = value.map_or(UNSET_ENUMERATION, |it| names[it as usize].1);
                }
            }
        }
    }

    pub(super) fn assign(self, assignment: Assignment) {
        match assignment {
            Assignment::Option(index, value) => self.put(index, Some(value)),
            Assignment::Outfile(name) => {
                let byte = |i| name.as_bytes().get(i).map_or(0, |&byte| byte as c_char);
                // SAFETY: the structure is writable.
                unsafe { (*self.0).outfile = std::array::from_fn(byte) };
            }
        }
    }

    pub(super) fn outfile(self) -> Vec<u8> {
        // SAFETY: the member has this length, and the view ends with the copy.
        unsafe { text((&raw const (*self.0).outfile).cast(), NAG_FILE_LEN) }.to_vec()
    }

    /// The member, and the library's record of its own array for it, with that one's length.
    fn places(self, array: Array) -> (*mut *mut c_void, *mut *mut c_void, *mut usize) {
        let (options, index) = (self.0, array as usize);
        // SAFETY: these are addresses within the structure.
        unsafe {
            let member = match array {
                Array::State => (&raw mut (*options).state).cast(),
                Array::Ax => (&raw mut (*options).ax).cast(),
                Array::Lambda => (&raw mut (*options).lambda).cast(),
            };
            let own = &raw mut (*options).denseqp_arrays[index];
            (member, own, &raw mut (*options).denseqp_lengths[index])
        }
    }

    /// The states for a warm start of a problem with `len` constraints.
    pub(super) fn warm_states(self, len: usize) -> Result<*mut Integer, Fault> {
        let (member, own, own_len) = self.places(Array::State);
        // SAFETY: e04xxc has set these three members.
        let (states, own, own_len) = unsafe { (*member, *own, *own_len) };
        let fault = match states {
            _ if states.is_null() => "is a null pointer".into(),
            _ if states == own && own_len < len => {
                format!("is from a problem with n + nclin = {own_len}, not {len}")
            }
            _ => return Ok(states.cast()),
        };
        let message = format!("options.start = Nag_Warm, but options.state {fault}.");
        Err(Fault::new(NE_WARM_START, message))
    }

    /// The caller's array, or else one of the library's with `len` elements of type `T`.
    pub(super) fn array<T>(self, array: Array, len: usize) -> Result<*mut T, Fault> {
        let (member, own, own_len) = self.places(array);
        // SAFETY: e04xxc has set these three members. One that is null may have been freed by the
        // caller, so only one that still points at the library's array is given to `realloc`.
        unsafe {
            if (*member).is_null() || (*member == *own && *own_len != len) {
                let bytes = len.max(1).saturating_mul(size_of::<T>());
                let block = libc::realloc(*member, bytes);
                if block.is_null() {
                    return Err(Fault::no_memory(Error::OutOfMemory { bytes }));
                }
                (*member, *own, *own_len) = (block, block, len);
            }
            Ok((*member).cast())
        }
    }

    /// Frees the library's array, and never the caller's.
    pub(super) fn free(self, array: Array) {
        let (member, own, _) = self.places(array);
        // SAFETY: e04xxc has set these members, and `own` is null or from `realloc`. If the member
        // is null the caller may have freed that block, so it is left alone.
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
