//! A safe wrapper over the few parts of hypre that are needed.
//!
//! Three rules make the calls sound:
//! - Every object is destroyed once, by its [`Owned`], before those that it was made from.
//! - hypre copies each array that it is given, and writes only to those of `Get` calls.
//! - Every index and length fits hypre's integers, which [`Part::check_size`] establishes.
//!
//! hypre gathers its errors in one flag for the process. It is read after a whole set-up or solve,
//! since a rank that left early would miss a collective call.
#![allow(unsafe_code)]

mod algebraic;
mod structured;

#[allow(dead_code, non_camel_case_types, non_snake_case, non_upper_case_globals, unused_imports, clippy::all)]
mod sys {
    use mpi::ffi::MPI_Comm;
    include!(concat!(env!("OUT_DIR"), "/hypre.rs"));
}

use std::ops::Range;

pub use self::algebraic::{Algebraic, Preconditioner};
pub use self::structured::Structured;
use self::sys::{HYPRE_BigInt as BigInt, HYPRE_Int as Int};

/// What a Krylov solve must gain. The right sides have single precision.
const REDUCTION: f64 = 1e-6;
/// The most nodes of a compact stencil, on the finest grid or a coarser one.
pub const MAX_OFFSETS: usize = 27;

/// hypre's state in this process. It must begin after MPI's and end before it.
pub struct Library(());

impl Library {
    pub fn start(_: &mpi::environment::Universe) -> Self {
        // SAFETY: MPI is running, as the argument shows.
        unsafe { sys::HYPRE_Initialize() };
        if std::env::var_os("OMP_NUM_THREADS").is_none() {
            keep_to_one_thread();
        }
        Self(())
    }
}

/// Libraries under hypre start a thread for each core in each rank, and those then spin against each other.
fn keep_to_one_thread() {
    for name in [c"omp_set_num_threads", c"openblas_set_num_threads"] {
        // SAFETY: where they are loaded, both have this signature. A null pointer becomes `None`.
        let set = unsafe {
            let symbol = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
            std::mem::transmute::<*mut libc::c_void, Option<extern "C" fn(libc::c_int)>>(symbol)
        };
        if let Some(set) = set {
            set(1);
        }
    }
}

impl Drop for Library {
    fn drop(&mut self) {
        // SAFETY: it pairs with `start`.
        unsafe { sys::HYPRE_Finalize() };
    }
}

/// Why a call of hypre failed on this rank.
#[derive(Debug, PartialEq)]
pub enum Fault {
    /// The method broke down or ran out of iterations. Another may succeed.
    TooWeak,
    Fatal(String),
}

/// Reads the error flag, and clears it.
fn outcome() -> Result<(), Fault> {
    // SAFETY: these only read and write the flag.
    let (flag, _) = unsafe { (sys::HYPRE_GetError(), sys::HYPRE_ClearAllErrors()) };
    match flag as u32 {
        0 => Ok(()),
        flag if flag & sys::HYPRE_ERROR_MEMORY != 0 => Err(Fault::Fatal("hypre ran out of memory".into())),
        flag if flag & sys::HYPRE_ERROR_ARG != 0 => {
            Err(Fault::Fatal(format!("hypre refused an argument, with error flag {flag}")))
        }
        _ => Err(Fault::TooWeak),
    }
}

/// One reference to an object of hypre's.
struct Owned<T> {
    raw: *mut T,
    destroy: unsafe extern "C" fn(*mut T) -> Int,
}

impl<T> Owned<T> {
    /// # Safety
    /// `create` must write a new object that `destroy` frees, or nothing.
    unsafe fn new(
        create: impl FnOnce(*mut *mut T) -> Int,
        destroy: unsafe extern "C" fn(*mut T) -> Int,
    ) -> Self {
        let mut raw = std::ptr::null_mut();
        create(&mut raw);
        assert!(!raw.is_null(), "hypre could not create an object");
        Self { raw, destroy }
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: `new` paired the two, and nothing else frees the object.
        unsafe { (self.destroy)(self.raw) };
    }
}

/// This rank's box of unknowns. In 2D the last axis has one node.
#[derive(Clone, Debug)]
pub struct Part {
    pub dimension: usize,
    pub ranges: [Range<usize>; 3],
    /// The period of each axis, or 0.
    pub periods: [usize; 3],
}

impl Part {
    pub fn len(&self) -> usize {
        self.ranges.iter().map(Range::len).product()
    }

    /// The unknowns with the given first index, all counted from the part's first, last axis fastest.
    pub fn slab(&self, slab: usize) -> impl Iterator<Item = [usize; 3]> + use<> {
        let [_, rows, columns] = self.ranges.each_ref().map(Range::len);
        (0..rows).flat_map(move |row| (0..columns).map(move |column| [slab, row, column]))
    }

    /// Fails if a grid of `totals` nodes, in parts of at most `largest`, overflows hypre's integers.
    pub fn check_size(totals: &[usize], largest: &[usize]) -> Result<(), String> {
        let nodes: f64 = totals.iter().map(|&count| count as f64).product();
        if nodes > BigInt::MAX as f64 {
            return Err(format!(
                "the grid has {nodes:.2e} nodes, and this hypre counts to {}: build cdr-mpi against \
                 a hypre with mixed integers, such as Debian's libhypre64m-dev",
                BigInt::MAX
            ));
        }
        // hypre keeps layers of ghost nodes around each part.
        let stored: f64 = largest.iter().map(|&count| count as f64 + 4.0).product();
        let most = Int::MAX as f64 / 3f64.powi(totals.len() as i32);
        if stored > most || totals.iter().any(|&count| count > Int::MAX as usize / 4) {
            return Err(format!(
                "a rank would hold {stored:.2e} nodes, and hypre can index {most:.2e}: use more ranks"
            ));
        }
        Ok(())
    }
}

/// A compact matrix, as seen by one rank.
pub struct Rows<'a> {
    pub part: &'a Part,
    pub offsets: &'a [[i8; 3]],
    /// Writes the weights of an unknown, counted from the part's first. Those that leave the grid are 0.
    pub weights: &'a dyn Fn([usize; 3], &mut [f64]),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_beyond_the_integers_are_refused() {
        assert_eq!(Part::check_size(&[1025; 3], &[257; 3]), Ok(()));
        assert_eq!(Part::check_size(&[2049; 3], &[129; 3]).is_ok(), size_of::<BigInt>() == 8);
        assert_eq!(Part::check_size(&[513; 3], &[513; 3]).is_ok(), size_of::<Int>() == 8);
    }
}
