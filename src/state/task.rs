//! All that a method works on.

use super::{Instance, Point, Progress};
use crate::linalg::Arena;

pub struct Task<'w, 'p> {
    pub instance: Instance<'w, 'p>,
    pub point: Point<'w>,
    pub progress: Progress<'w, 'p>,
    /// For any one operation at a time, such as the final check. It keeps nothing between them.
    pub scratch: Arena<'w>,
}
