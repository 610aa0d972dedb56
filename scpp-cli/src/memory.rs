//! How much memory there is, and what happens when it runs out.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs::read_to_string;
use std::io::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use mimalloc::MiMalloc;

use crate::status::Status;

/// Only blocks of this size are counted. A model is a few large arrays.
const LARGE: usize = 1 << 16;
/// Blocks of this size come from the system, which lets them grow without a copy and takes them back at once.
const HUGE: usize = 1 << 24;
/// Reduction and checking take several times the memory of the model, and an array needs room to double.
const SHARES: usize = 6;

const REFUSAL: &str = "error[limit]: there is not enough memory to go on
  = help: narrow the bounds, or stop sooner with `--max-states` or `--max-memory`
";

static IS_SET_UP: AtomicBool = AtomicBool::new(false);
static IN_USE: AtomicUsize = AtomicUsize::new(0);
static CAP: AtomicUsize = AtomicUsize::new(usize::MAX);

/// The bytes that this process can have, where the system tells.
static AVAILABLE: LazyLock<Option<usize>> = LazyLock::new(|| available(&|path: &str| read_to_string(path).ok()));

/// The least of the machine's memory, the process's limits and those of its control groups.
fn available(read: &dyn Fn(&str) -> Option<String>) -> Option<usize> {
    let number =
        |path: &str, key: &str| read(path)?.split_once(key)?.1.split_whitespace().next()?.parse::<usize>().ok();
    let machine: Option<usize> = number("/proc/meminfo", "MemTotal:").map(|kib: usize| kib.saturating_mul(1024));
    let process = ["Max address space", "Max data size"].into_iter().map(|key: &str| number("/proc/self/limits", key));
    let (groups, mut files): (String, Vec<String>) = (read("/proc/self/cgroup").unwrap_or_default(), Vec::new());
    for line in groups.lines() {
        let (root, group, file): (&str, &str, &str) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("", group, "memory.max"),
            [_, "memory", group] => ("/memory", group, "memory.limit_in_bytes"),
            _ => continue,
        };
        let ends = group.match_indices('/').map(|(at, _): (usize, &str)| at).chain([group.len()]);
        files.extend(ends.map(|end: usize| format!("/sys/fs/cgroup{root}{}/{file}", &group[..end])));
    }
    process.chain(files.iter().map(|file: &String| number(file, ""))).chain([machine]).flatten().min()
}

/// From now on, [`Allocator`] refuses before the system would end the process.
pub(crate) fn guard() {
    CAP.store(AVAILABLE.map_or(usize::MAX, |bytes: usize| bytes / 8 * 7), Ordering::Relaxed);
}

/// The bytes that a model may take unless the user says otherwise, if that is less than `usual`.
pub(crate) fn for_model(usual: usize) -> usize {
    AVAILABLE.map_or(usual, |bytes: usize| usual.min(bytes / SHARES))
}

/// The allocator of `scpp`. It is quicker than the system's, and when memory runs out it ends the process with a
/// message and exit status 3. A binary that calls [`run`](crate::run) should use it too:
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: scpp_cli::Allocator = scpp_cli::Allocator;
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator;

/// Gives the block that `allocate` makes, of `size` bytes.
#[inline]
fn counted(size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    if !IS_SET_UP.load(Ordering::Relaxed) {
        set_up();
    }
    let fits: bool =
        size < LARGE || IN_USE.fetch_add(size, Ordering::Relaxed).saturating_add(size) <= CAP.load(Ordering::Relaxed);
    let block: *mut u8 = if fits { allocate() } else { std::ptr::null_mut() };
    if block.is_null() { refuse() } else { block }
}

/// Left to itself, mimalloc reserves a gigabyte of addresses at once, which under `ulimit -v` leaves none for stacks.
#[cold]
#[expect(unsafe_code, reason = "the option has no safe form")]
fn set_up() {
    const ARENA_RESERVE_KIB: libmimalloc_sys::mi_option_t = 23;
    // SAFETY: the first allocation comes before any other thread starts.
    unsafe { libmimalloc_sys::mi_option_set_default(ARENA_RESERVE_KIB, 64 << 10) };
    IS_SET_UP.store(true, Ordering::Relaxed);
}

#[inline]
fn discount(size: usize) {
    if size >= LARGE {
        IN_USE.fetch_sub(size, Ordering::Relaxed);
    }
}

#[cold]
fn refuse() -> ! {
    let _ = std::io::stderr().write_all(REFUSAL.as_bytes());
    #[expect(clippy::exit, reason = "the alternative is an abort")]
    std::process::exit(Status::Limit as i32)
}

// SAFETY: the size of a block alone says which of the two allocators has it, and no method unwinds.
#[expect(unsafe_code, reason = "an allocator has no safe form")]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        counted(layout.size(), || unsafe {
            if layout.size() < HUGE { MiMalloc.alloc(layout) } else { System.alloc(layout) }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        counted(layout.size(), || unsafe {
            if layout.size() < HUGE { MiMalloc.alloc_zeroed(layout) } else { System.alloc_zeroed(layout) }
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if (layout.size() < HUGE) != (size < HUGE) {
            return unsafe {
                let moved: *mut u8 = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
                moved
            };
        }
        discount(layout.size());
        counted(size, || unsafe {
            if size < HUGE { MiMalloc.realloc(block, layout, size) } else { System.realloc(block, layout, size) }
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        discount(layout.size());
        unsafe { if layout.size() < HUGE { MiMalloc.dealloc(block, layout) } else { System.dealloc(block, layout) } }
    }
}

#[cfg(test)]
mod tests {
    use super::available;

    #[test]
    fn the_tightest_limit_counts() {
        let files = [
            ("/proc/meminfo", "MemTotal:  8000 kB\nMemFree: 1 kB\n"),
            ("/proc/self/limits", "Max data size  unlimited  unlimited  bytes\nMax address space  7000000  9000000"),
            ("/proc/self/cgroup", "4:memory:/old\n3:cpu:/\n0::/jobs/mine\n"),
            ("/sys/fs/cgroup/jobs/mine/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "6000000\n"),
            ("/sys/fs/cgroup/memory/old/memory.limit_in_bytes", "5000000\n"),
        ];
        let with = |count: usize| available(&|path| Some(files[..count].iter().find(|file| file.0 == path)?.1.into()));
        let expected = [None, Some(8_192_000), Some(7_000_000), Some(6_000_000), Some(5_000_000)];
        assert_eq!([0, 1, 4, 5, 6].map(with), expected);
    }
}
