//! Saving and restoring the floating-point traps, rounding mode and flags.
//!
//! `hold` returns the current environment and installs one without traps that rounds to nearest.

#[cfg(fpcr)]
pub use fpcr::FloatEnvironment;
#[cfg(mxcsr)]
pub use mxcsr::FloatEnvironment;
#[cfg(not(any(mxcsr, fpcr)))]
pub use portable::FloatEnvironment;

/// One register governs all arithmetic here, and swapping it is far cheaper than `<fenv.h>`.
#[cfg(mxcsr)]
mod mxcsr {
    use std::arch::asm;

    const FLAGS: u32 = 0x3f;
    /// Every trap masked, rounding to nearest, and subnormal numbers honoured.
    const DEFAULT: u32 = 0x1f80;

    #[derive(Clone, Copy)]
    pub struct FloatEnvironment(u32);

    impl FloatEnvironment {
        #[inline]
        pub fn hold() -> Self {
            let current = read();
            if current & !FLAGS != DEFAULT {
                write(DEFAULT);
            }
            Self(current)
        }

        #[inline]
        pub fn restore(self) {
            if read() != self.0 {
                write(self.0);
            }
        }
    }

    #[inline]
    fn read() -> u32 {
        let mut value = 0;
        // SAFETY: this stores four bytes to `value`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack, preserves_flags)) };
        value
    }

    #[inline]
    fn write(value: u32) {
        // SAFETY: `value` is the default, or came from the register and is loaded only on the way
        // back to foreign code.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

/// `<fenv.h>` would leave subnormal numbers flushed to zero, as `-ffast-math` has them.
#[cfg(fpcr)]
mod fpcr {
    use std::arch::asm;

    /// As for MXCSR.
    const DEFAULT: u64 = 0;

    #[derive(Clone, Copy)]
    pub struct FloatEnvironment {
        control: u64,
        flags: u64,
    }

    impl FloatEnvironment {
        #[inline]
        pub fn hold() -> Self {
            let current = read();
            if current.control != DEFAULT {
                write_control(DEFAULT);
            }
            current
        }

        #[inline]
        pub fn restore(self) {
            let current = read();
            if current.control != self.control {
                write_control(self.control);
            }
            if current.flags != self.flags {
                // SAFETY: Rust's arithmetic does not depend on the flags.
                unsafe { asm!("msr fpsr, {}", in(reg) self.flags, options(nostack)) };
            }
        }
    }

    #[inline]
    fn read() -> FloatEnvironment {
        let (control, flags);
        // SAFETY: this only reads the two registers.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags, options(nostack));
        }
        FloatEnvironment { control, flags }
    }

    #[inline]
    fn write_control(value: u64) {
        // SAFETY: `value` is the default, or came from the register and is loaded only on the way
        // back to foreign code.
        unsafe { asm!("msr fpcr, {}", in(reg) value, options(nostack)) };
    }
}

#[cfg(any(all(test, target_os = "linux", mxcsr), not(any(mxcsr, fpcr))))]
mod portable {
    use std::ffi::c_int;

    const TO_NEAREST: c_int = 0;

    /// Room for any platform's `fenv_t`.
    #[derive(Clone, Copy)]
    #[repr(C, align(16))]
    pub struct FloatEnvironment([u8; 128]);

    unsafe extern "C" {
        fn feholdexcept(saved: &mut FloatEnvironment) -> c_int;
        fn fesetenv(saved: &FloatEnvironment) -> c_int;
        fn fesetround(mode: c_int) -> c_int;
    }

    impl FloatEnvironment {
        pub fn hold() -> Self {
            let mut saved = Self([0; 128]);
            // SAFETY: `saved` is large enough, and this is the environment that Rust assumes.
            unsafe {
                feholdexcept(&mut saved);
                fesetround(TO_NEAREST);
            }
            saved
        }

        pub fn restore(self) {
            // SAFETY: `feholdexcept` filled this in.
            unsafe { fesetenv(&self) };
        }
    }
}

#[cfg(all(test, mxcsr, target_os = "linux", target_env = "gnu"))]
mod tests {
    use std::ffi::c_int;
    use std::hint::black_box;

    const DIVISION_BY_ZERO: c_int = 4;

    unsafe extern "C" {
        safe fn feenableexcept(traps: c_int) -> c_int;
        safe fn fedisableexcept(traps: c_int) -> c_int;
        safe fn feclearexcept(flags: c_int) -> c_int;
        safe fn fetestexcept(flags: c_int) -> c_int;
    }

    fn masks_a_trap_and_hides_its_flag<E>(hold: fn() -> E, restore: fn(E)) {
        feclearexcept(DIVISION_BY_ZERO);
        feenableexcept(DIVISION_BY_ZERO);
        let saved = hold();
        let quotient = black_box(black_box(1.0) / black_box(0.0));
        restore(saved);
        assert_eq!(fedisableexcept(DIVISION_BY_ZERO), DIVISION_BY_ZERO);
        assert_eq!(fetestexcept(DIVISION_BY_ZERO), 0);
        assert_eq!(quotient, f64::INFINITY);
    }

    #[test]
    fn both_implementations_shield_the_caller() {
        use super::{mxcsr::FloatEnvironment as Fast, portable::FloatEnvironment as Portable};
        masks_a_trap_and_hides_its_flag(Fast::hold, Fast::restore);
        masks_a_trap_and_hides_its_flag(Portable::hold, Portable::restore);
    }
}

#[cfg(all(test, fpcr))]
mod tests {
    use std::arch::asm;
    use std::hint::black_box;

    use super::FloatEnvironment;

    #[test]
    fn subnormal_numbers_are_honoured_whatever_the_caller_has_set() {
        const FLUSH_TO_ZERO: u64 = 1 << 24;
        let half: fn() -> f64 = || black_box(f64::MIN_POSITIVE) / 2.0;
        let original = FloatEnvironment::hold();
        // SAFETY: the only arithmetic under this setting is behind a call.
        unsafe { asm!("msr fpcr, {}", in(reg) FLUSH_TO_ZERO) };
        let callers = FloatEnvironment::hold();
        let inside = black_box(half)();
        callers.restore();
        let outside = black_box(half)();
        original.restore();
        assert_eq!([inside, outside], [f64::MIN_POSITIVE / 2.0, 0.0]);
    }
}
