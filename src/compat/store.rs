//! A solver's options between calls: in the process for the F routines, and in the caller's arrays
//! for the A ones.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::arguments::Whole;
use super::call::{Call, Sizes};
use super::codes::Nag_ErrorCode::NE_BAD_PARAM;
use super::fault::{Fault, shown, starred};
use super::notation::Notation;
use super::product::Shape;
use super::routine::{NAMED, Routine};
use super::units::Units;
use crate::keywords::{Key, Settings};

/// Starts IWSAV and RWSAV, and so tells arrays that E04WBF has set up from others.
const MARK: i32 = 0x6471_7031;

/// One set of options, as a value.
pub struct Store {
    pub(crate) routine: &'static Routine,
    pub(crate) settings: Settings,
    /// Whether an option string has been echoed, and so the heading has been printed.
    pub(super) has_echoed: bool,
    /// The F routines print unless told not to; the A routines only when told to.
    prints_by_default: bool,
}

impl Store {
    /// The least lengths of LWSAV, IWSAV and RWSAV.
    pub const LENGTHS: [usize; 3] = [120, 610, 475];
    /// The part of IWSAV in use: the mark, `has_echoed`, and the [`Shape`], since E54NFU is given
    /// IWSAV alone.
    pub(crate) const INTEGERS: usize = 4;
    /// The part of RWSAV in use: the mark, and the settings.
    pub(crate) const REALS: usize = 1 + Key::COUNT;

    /// The defaults of an A routine.
    pub fn new(routine: &'static Routine) -> Self {
        Self { routine, settings: Settings::DEFAULT, has_echoed: false, prints_by_default: false }
    }

    /// What E04WBF makes of RNAME, and of CWSAV, LWSAV, IWSAV and RWSAV, each of which is given as
    /// its length and whether it is null.
    pub(crate) fn initial(name: &[u8], arrays: [(i64, bool); 4]) -> Result<Self, Fault> {
        let refuse = |fault: String| Err(Fault::numbered(1, format!("On entry, {fault}.")));
        let Some(routine) = Routine::named(name) else {
            let ours = NAMED.map(|it| it.name.to_uppercase() + "A").join(", ");
            let advice = format!("denseqp has {ours}, and no library after it has E04WBF");
            return refuse(format!("RNAME = \"{}\". {advice}", shown(name)));
        };
        let least = [1].into_iter().chain(Self::LENGTHS);
        for (name, (least, (len, is_null))) in ["C", "L", "I", "R"].iter().zip(least.zip(arrays)) {
            if len < least as i64 {
                return refuse(format!("L{name}WSAV = {len}. Constraint: L{name}WSAV >= {least}"));
            } else if is_null {
                return refuse(format!("{name}WSAV is a null pointer"));
            }
        }
        Ok(Self::new(routine))
    }

    /// Any contents are safe, and any solver's options serve another.
    #[inline]
    pub fn from_arrays<I: Whole>(
        routine: &'static Routine,
        iwsav: &[I],
        rwsav: &[f64],
    ) -> Result<Self, Fault> {
        if let (Some(_), [mark, values @ ..]) = (Self::shape_in(iwsav), rwsav)
            && let Some(&values) = values.first_chunk().filter(|_| *mark == MARK.into())
        {
            let (settings, has_echoed) = (Settings(values), iwsav[1].into() != 0);
            return Ok(Self { settings, has_echoed, ..Self::new(routine) });
        }
        Err(Fault::on_entry(NE_BAD_PARAM, "IWSAV and RWSAV have not been initialized by E04WBF"))
    }

    #[inline]
    pub(crate) fn shape_in<I: Whole>(iwsav: &[I]) -> Option<Shape> {
        let [mark, _, is_factored, rows] = iwsav.first_chunk()?.map(I::into);
        (mark == MARK.into()).then_some(Shape { is_factored: is_factored != 0, rows: rows as i32 })
    }

    /// The starts of IWSAV and RWSAV.
    pub fn to_arrays<I: Whole>(&self) -> ([I; Self::INTEGERS], [f64; Self::REALS]) {
        let Shape { is_factored, rows } = Shape::of(&self.settings);
        let mut reals = [MARK.into(); _];
        reals[1..].copy_from_slice(&self.settings.0);
        ([MARK, self.has_echoed.into(), is_factored.into(), rows].map(I::from), reals)
    }

    /// Checks the sizes of a call with these options.
    #[inline]
    pub fn call<'a>(&'a self, sizes: &'a Sizes) -> Result<Call<'a>, Fault> {
        Call::new(self.routine, Notation::Fortran, &self.settings, sizes)
    }

    #[inline]
    pub(super) fn print_level(&self) -> usize {
        self.settings.count(Key::PrintLevel).unwrap_or(if self.prints_by_default { 10 } else { 0 })
    }

    /// The unit that the option `key` names, if a runtime could have it.
    pub(super) fn unit(&self, key: Key) -> Option<i32> {
        self.settings.count(key)?.try_into().ok()
    }

    /// The units for the report and the echo, and for a copy of the iteration lines; -1 is none.
    pub(super) fn output_units(&self, units: &dyn Units) -> [i32; 2] {
        if !self.routine.is_stanfords() {
            return [units.advisory(), -1];
        }
        let [print, summary] = [Key::PrintFile, Key::SummaryFile]
            .map(|key| self.unit(key).filter(|&unit| unit > 0).unwrap_or(-1));
        [print, if summary == print { -1 } else { summary }]
    }

    /// Tells the caller of bad input that no IFAIL governs.
    pub(crate) fn refuse(&self, fault: &Fault, units: &dyn Units) {
        if !self.routine.is_stanfords() {
            return units.refuse(fault);
        }
        let text = starred(&format!("{}: {}", self.routine.name, fault.message));
        self.output_units(units).into_iter().for_each(|unit| units.write(unit, &text));
    }

    pub(super) fn echoes(&self, units: &dyn Units) -> bool {
        self.settings.is_on(Key::List).unwrap_or(self.prints_by_default)
            && self.output_units(units)[0] >= 0
    }
}

/// The options of a solver's F routines. Atomic, so that a race between threads, though an error,
/// can do no more than mix their options.
pub(crate) struct ProcessStore {
    routine: &'static Routine,
    values: [AtomicU64; Key::COUNT],
    has_echoed: AtomicBool,
}

impl ProcessStore {
    pub(crate) const fn new(routine: &'static Routine) -> Self {
        let values = [const { AtomicU64::new(Settings::DEFAULT.0[0].to_bits()) }; _];
        Self { routine, values, has_echoed: AtomicBool::new(false) }
    }

    #[inline]
    pub(crate) fn load(&self) -> Store {
        let values = std::array::from_fn(|i| f64::from_bits(self.values[i].load(Relaxed)));
        let (settings, has_echoed) = (Settings(values), self.has_echoed.load(Relaxed));
        Store { routine: self.routine, settings, has_echoed, prints_by_default: true }
    }

    pub(crate) fn save(&self, store: &Store) {
        let slots = self.values.iter().zip(store.settings.0);
        slots.for_each(|(slot, value)| slot.store(value.to_bits(), Relaxed));
        self.has_echoed.fetch_or(store.has_echoed, Relaxed);
    }
}
