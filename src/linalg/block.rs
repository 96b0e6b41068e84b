//! Vectors as whole blocks of eight doubles.

/// The doubles in a [`Block`].
pub const LANES: usize = 8;

/// The unit in which kernels read and write memory: one cache line.
pub type Block = [f64; LANES];

/// `len` rounded up to whole blocks.
#[inline(always)]
pub const fn padded(len: usize) -> usize {
    (len + LANES - 1) & !(LANES - 1)
}

#[inline(always)]
pub fn blocks(values: &[f64]) -> &[Block] {
    debug_assert_eq!(values.len() % LANES, 0);
    values.as_chunks().0
}

#[inline(always)]
pub fn blocks_mut(values: &mut [f64]) -> &mut [Block] {
    debug_assert_eq!(values.len() % LANES, 0);
    values.as_chunks_mut().0
}

/// The first `len` blocks of each vector.
#[inline(always)]
pub fn cut<const COUNT: usize>(vectors: [&[f64]; COUNT], len: usize) -> [&[Block]; COUNT] {
    let mut cut = [&[][..]; COUNT];
    for k in 0..COUNT {
        cut[k] = &blocks(vectors[k])[..len];
    }
    cut
}

#[inline(always)]
pub fn cut_mut<const COUNT: usize>(
    vectors: [&mut [f64]; COUNT],
    len: usize,
) -> [&mut [Block]; COUNT] {
    let mut cut: [&mut [Block]; COUNT] = std::array::from_fn(|_| Default::default());
    for (cut, vector) in cut.iter_mut().zip(vectors) {
        *cut = &mut blocks_mut(vector)[..len];
    }
    cut
}
