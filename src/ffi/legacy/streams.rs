//! The units for error and advisory messages, which X04AAF and X04ABF set.

use std::sync::atomic::AtomicI32;
use std::sync::atomic::Ordering::Relaxed;

use super::files;
use super::next_library::{self, SetUnit};
use super::scalars::{DefaultInteger, convert, read, read_unit, write};
use crate::compat::{Fault, Units, Whole, starred};
use crate::ffi::platform::units;

/// The unit for one kind of message, and the next library's routine for that unit.
pub(super) struct MessageUnit(AtomicI32, fn() -> Option<SetUnit>);

pub(super) static ERROR: MessageUnit = MessageUnit(AtomicI32::new(6), next_library::x04aaf);
pub(super) static ADVISORY: MessageUnit = MessageUnit(AtomicI32::new(6), next_library::x04abf);

impl MessageUnit {
    /// Another library's unit is the one that counts, so the two cannot differ.
    fn unit(&self) -> i32 {
        let mut unit = self.0.load(Relaxed) as DefaultInteger;
        // SAFETY: both integers are local, and this is how X04AAF and X04ABF are asked for a unit.
        unsafe {
            self.1().inspect(|next| next(&0, &mut unit));
            read_unit(&unit)
        }
    }

    /// Prints each line after ` ** `.
    pub(super) fn warn(&self, message: &str) {
        FortranUnits.write(self.unit(), &starred(message));
    }

    /// # Safety
    /// Each pointer is null or readable, and `unit` is writable too if `iflag` is 0.
    pub(super) unsafe fn get_or_set<I: Whole>(&self, iflag: *const I, unit: *mut I) {
        // SAFETY: `unit` is written only for a flag of 0, and the next library asks no more.
        unsafe {
            match read(iflag) {
                Some(0) => write(unit, self.unit().into()),
                Some(1) => {
                    self.0.store(read_unit(unit), Relaxed);
                    self.1().inspect(|next| next(&1, &mut convert(unit)));
                }
                _ => {}
            }
        }
    }
}

/// The units of the caller's Fortran runtime.
pub(super) struct FortranUnits;

impl Units for FortranUnits {
    fn advisory(&self) -> i32 {
        ADVISORY.unit()
    }

    fn write(&self, unit: i32, text: &str) {
        files::write(unit, text.lines().map(str::as_bytes));
    }

    fn read(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, i32> {
        units::read_line(unit, buffer)
    }

    fn refuse(&self, fault: &Fault) {
        ADVISORY.warn(&fault.message);
    }
}
