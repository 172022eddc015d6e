//! One allocator for Rust and for tree-sitter. It is quicker than the system's, and reserves less address space.

use std::alloc::{Layout, handle_alloc_error};
use std::ffi::c_void;

use libmimalloc_sys::{mi_free, mi_malloc, mi_realloc, mi_zalloc};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// # Safety
///
/// No other thread may run, and nothing may have been parsed.
pub(crate) unsafe fn set_up() {
    // Each thread calls `malloc` as it starts, and would get 64 MB of its own for that.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointer, and no other thread runs.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
    // SAFETY: the functions are of one family and never return null; the caller answers for the rest.
    unsafe { tree_sitter::set_allocator(Some(tree_sitter::Allocator { malloc, calloc, realloc, free: mi_free })) }
}

fn granted(block: *mut c_void, bytes: usize) -> *mut c_void {
    if block.is_null() {
        handle_alloc_error(Layout::array::<u8>(bytes).unwrap_or(Layout::new::<u8>()));
    }
    block
}

unsafe extern "C" fn malloc(bytes: usize) -> *mut c_void {
    // SAFETY: any size may be asked for.
    granted(unsafe { mi_malloc(bytes) }, bytes)
}

unsafe extern "C" fn calloc(count: usize, bytes: usize) -> *mut c_void {
    let bytes = count.saturating_mul(bytes);
    // SAFETY: any size may be asked for.
    granted(unsafe { mi_zalloc(bytes) }, bytes)
}

unsafe extern "C" fn realloc(block: *mut c_void, bytes: usize) -> *mut c_void {
    // SAFETY: tree-sitter passes null, or a block that it got here.
    granted(unsafe { mi_realloc(block, bytes) }, bytes)
}
