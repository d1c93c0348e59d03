//! Asks the CPU to fetch memory that will soon be read.

/// The size of a cache line.
const LINE: usize = 64;
/// More than this would push out of the cache what is in use now.
const MOST_BYTES: usize = 8 << 10;

/// Starts to load `items` into the cache, and does not wait for them.
#[inline]
pub fn prefetch<T>(items: &[T]) {
    for offset in (0..size_of_val(items).min(MOST_BYTES)).step_by(LINE) {
        prefetch_line(items.as_ptr().cast::<i8>().wrapping_add(offset));
    }
}

/// Starts to load what lies a little way into `bytes`, or past their end, which does no harm.
#[inline(always)]
pub fn prefetch_ahead(bytes: &[u8]) {
    for lines in [16, 17] {
        prefetch_line(bytes.as_ptr().cast::<i8>().wrapping_add(lines * LINE));
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch_line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline(always)]
        fn hint(sse2: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address)
        }
    );
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        hint(sse2, address);
    }
}

/// Stable Rust has no such instruction for other CPUs.
#[cfg(not(target_arch = "x86_64"))]
fn prefetch_line(_: *const i8) {}
