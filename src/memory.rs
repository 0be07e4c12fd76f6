//! How much memory is free, and what is said when there is none.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// As in "1.2 GB".
pub fn shown(bytes: u64) -> String {
    let megabytes = bytes as f64 / 1e6;
    if megabytes < 1000.0 { format!("{megabytes:.0} MB") } else { format!("{:.1} GB", megabytes / 1000.0) }
}

/// The bytes that this process can still take, swap included, within any limit set on it or on its container.
#[cfg(target_os = "linux")]
pub fn free() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
    let field = |text: &str, name: &str| {
        text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse::<u64>().ok())
    };
    let (machine, own) = (read("/proc/meminfo"), read("/proc/self/status"));
    let in_machine =
        field(&machine, "MemAvailable:").map(|free| 1024 * (free + field(&machine, "SwapFree:").unwrap_or(0)));
    let under = |resource, used| Some(getrlimit(resource).current?.saturating_sub(1024 * field(&own, used)?));
    let group = read("/proc/self/cgroup");
    let group = std::path::Path::new(group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/"));
    // What a group holds of files' pages is given back when it is needed.
    let in_groups = group.ancestors().filter_map(|group| {
        let [most, used] =
            ["max", "stat"].map(|file| read(&format!("/sys/fs/cgroup{}/memory.{file}", group.display())));
        Some(field(&most, "")?.saturating_sub(field(&used, "anon ")?))
    });
    [in_machine, under(Resource::As, "VmSize:"), under(Resource::Data, "VmData:")]
        .into_iter()
        .flatten()
        .chain(in_groups)
        .min()
}

#[cfg(windows)]
pub fn free() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the call fills in the structure, whose length it has been told.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullAvailPageFile)
}

/// macOS adds swap for as long as its disk has room.
#[cfg(not(any(target_os = "linux", windows)))]
pub fn free() -> Option<u64> {
    None
}

/// The system's allocator, but that running out ends the program with a message instead of a crash. It is the last
/// resort, for what the estimate before a run has missed.
pub struct Allocator;

fn or_exit(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let message = "error: there is not enough memory to go on; any earlier results are as they were\n  \
                       help: close other programs, or use fewer scenarios, a longer time_step or --base-only\n";
        let _ = std::io::stderr().write_all(message.as_bytes());
        std::process::exit(1);
    }
    memory
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
