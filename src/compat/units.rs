//! Fortran's numbered files, as an edge provides them.

use super::fault::Fault;

/// Output that cannot be written is lost, as it must not cost the caller its solution.
pub trait Units {
    /// The unit for reports, and for the echo of options.
    fn advisory(&self) -> i32;

    /// Writes each line of `text` as a record, unless the unit is negative.
    fn write(&self, unit: i32, text: &str);

    /// Reads as much of the next record as fits, and returns that length; `None` is the end of the
    /// file, and an error is IOSTAT.
    fn read(&self, unit: i32, buffer: &mut [u8]) -> Result<Option<usize>, i32>;

    /// Takes the refusal of an option, in its place among the echoed lines.
    fn refuse(&self, fault: &Fault);
}
