//! Carves typed, aligned arrays out of one buffer of doubles.

use bytemuck::Pod;

use super::{Columns, LANES, padded};

/// What is left of a buffer. Arrays start on cache lines and keep whatever the buffer held, so
/// the same sequence of requests finds the same data again.
#[derive(Default)]
pub struct Arena<'w> {
    rest: &'w mut [f64],
}

impl<'w> Arena<'w> {
    /// The doubles that [`Arena::new`] may skip.
    pub const ALIGNMENT_SLACK: usize = LANES - 1;

    /// The doubles before the buffer's first cache line.
    #[inline(always)]
    pub fn misalignment(buffer: &[f64]) -> usize {
        (buffer.as_ptr().addr() / size_of::<f64>()).wrapping_neg() % LANES
    }

    /// The `len` doubles from the buffer's first cache line on.
    #[inline(always)]
    pub fn new(buffer: &'w mut [f64], len: usize) -> Self {
        let skip = Self::misalignment(buffer);
        Self { rest: &mut buffer[skip..skip + len] }
    }

    /// The doubles that `len` values of `T` take.
    #[inline(always)]
    pub const fn space<T>(len: usize) -> usize {
        padded((len * size_of::<T>()).div_ceil(size_of::<f64>()))
    }

    /// The doubles that are left.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.rest.len()
    }

    /// An arena over the same memory, whose arrays are given back when it ends.
    pub fn borrow(&mut self) -> Arena<'_> {
        Arena { rest: self.rest }
    }

    /// An arena of its own over the next `len` doubles.
    #[inline(always)]
    pub fn section(&mut self, len: usize) -> Self {
        Self { rest: self.take(padded(len)) }
    }

    #[inline(always)]
    pub fn take<T: Pod>(&mut self, len: usize) -> &'w mut [T] {
        let (head, rest) = std::mem::take(&mut self.rest).split_at_mut(Self::space::<T>(len));
        self.rest = rest;
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(head);
        bytemuck::cast_slice_mut(&mut bytes[..len * size_of::<T>()])
    }

    /// Sets the next `len` doubles to zero.
    #[inline(always)]
    pub fn cleared(&mut self, len: usize) -> &mut Self {
        self.rest[..len].fill(0.0);
        self
    }

    /// `COUNT` padded vectors.
    #[inline(always)]
    pub fn vectors<const COUNT: usize>(&mut self, len: usize) -> [&'w mut [f64]; COUNT] {
        let mut vectors: [&mut [f64]; COUNT] = std::array::from_fn(|_| Default::default());
        let mut rest: &mut [f64] = self.take(COUNT * padded(len));
        for vector in &mut vectors {
            (*vector, rest) = rest.split_at_mut(padded(len));
        }
        vectors
    }

    /// `COUNT` padded vectors of zeros.
    #[inline(always)]
    pub fn zeros<const COUNT: usize>(&mut self, len: usize) -> [&'w mut [f64]; COUNT] {
        self.cleared(COUNT * padded(len)).vectors(len)
    }

    #[inline(always)]
    pub fn matrix(&mut self, rows: usize, columns: usize) -> Columns<'w> {
        Columns::new(self.take(padded(rows) * columns), padded(rows))
    }
}
