//! Puts the start of the heap on huge pages.
//!
//! A small solve touches a few megabytes once, and a fault for each small page is a fifth of its time.

/// Only advice: if any of it fails, the heap stays as it is.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn use_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    const RESERVED: usize = 12 * HUGE_PAGE;
    for setting in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
        // SAFETY: it takes plain numbers, and no other thread runs yet.
        unsafe { libc::mallopt(setting, (RESERVED + 2 * HUGE_PAGE) as i32) };
    }
    let mut block = Vec::<u8>::with_capacity(RESERVED);
    let unaligned = block.as_ptr().align_offset(HUGE_PAGE).clamp(1, HUGE_PAGE);
    let aligned = &mut block.spare_capacity_mut()[unaligned..];
    // SAFETY: the range is ours, and this advice changes neither its contents nor its mapping.
    unsafe { libc::madvise(aligned.as_mut_ptr().cast(), aligned.len(), libc::MADV_HUGEPAGE) };
    // The unaligned head stays taken, untouched, and later allocations come from the rest.
    block.shrink_to(unaligned);
    std::hint::black_box(block.leak());
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn use_huge_pages() {}
