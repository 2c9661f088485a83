//! Hints about memory, which change no result.
#![allow(unsafe_code)]

/// Asks for `value` to be brought into the cache.
#[inline(always)]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of::<T>()).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 has SSE, and a prefetch reads and writes nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast::<i8>().wrapping_add(offset)) };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// Makes room for `more` items on huge pages, so that reading them at random seldom has to walk the page tables.
pub fn reserve_huge<T>(list: &mut Vec<T>, more: usize) {
    list.reserve(more);

    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let room = list.spare_capacity_mut();
        let skipped = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let length = (more * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if length > 0 {
            // SAFETY: the range lies within the list's own room, and this advice leaves memory's contents alone.
            unsafe { libc::madvise(room.as_mut_ptr().byte_add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
        }
    }
}
