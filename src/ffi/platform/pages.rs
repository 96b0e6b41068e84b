//! Advice on how memory is paged.

/// Asks for huge pages under a new, large block. A solve that finds its workspace in small ones
/// can spend half its time in page faults.
#[cfg(target_os = "linux")]
pub fn prefer_huge_pages(block: &mut [f64]) {
    const HUGE_PAGE: usize = (2 << 20) / size_of::<f64>();
    let skipped = block.as_ptr().align_offset(HUGE_PAGE * size_of::<f64>());
    let pages = block.get_mut(skipped..).unwrap_or_default().as_chunks_mut::<HUGE_PAGE>().0;
    if pages.len() > 1 {
        let (start, len) = (pages.as_mut_ptr().cast(), size_of_val(pages));
        // SAFETY: the pages lie in the block, and this advice, taken or not, changes no byte.
        unsafe { libc::madvise(start, len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn prefer_huge_pages(_: &mut [f64]) {}
