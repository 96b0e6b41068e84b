//! The Print Level from which each part of the report appears.

pub const TABLE: usize = 1;
pub const ITERATIONS: usize = 5;
pub const ITERATIONS_AND_TABLE: usize = 10;
pub const VECTORS: usize = 20;
pub const DIAGONALS: usize = 30;

pub fn has_table(level: usize) -> bool {
    matches!(level, TABLE..ITERATIONS | ITERATIONS_AND_TABLE..)
}
