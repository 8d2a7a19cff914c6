//! The cheap smoother: Gauss-Seidel from row to row, Jacobi within a row, so that rows vectorise.

use super::stencils::{Lanes, Stencils, lanes};
use crate::kernel::vectorised;
use crate::mesh::lattice::LANES;
use crate::mesh::parallel;

/// Jacobi does not damp the sawtooth along a row whose own couplings dominate, so the divisor
/// is at least this many times their sum.
const ROW_DAMPING: f32 = 1.75;

/// Relaxes `A x = rhs` on every second slab, starting with `parity`.
///
/// These do not couple, so the result does not depend on the number of threads.
pub(super) fn relax(stencils: &Stencils, rhs: &[f32], x: &mut [f32], parity: usize) {
    let lattice = &stencils.lattice;
    let mut active = Vec::new();
    let mut passive: Vec<&[f32]> = Vec::new();
    let first = lattice.slabs_before() + parity - 1;
    let slabs = x.chunks_mut(lattice.stride[0]).skip(first).take(lattice.count[0] + 2 - parity);
    for (place, slab) in slabs.enumerate() {
        if place % 2 == 0 { passive.push(slab) } else { active.push(slab) }
    }
    let tasks = active.into_iter().zip(passive.windows(2)).zip((parity..).step_by(2));
    let scratch = || vec![[0.0; LANES]; stencils.chunks_per_row()];
    parallel::map_with(tasks, lattice.node_count(), scratch, |updated, ((own, beside), slab)| {
        let rhs = lattice.slabs_around(rhs, slab)[1];
        vectorised(
            #[inline(always)]
            || {
                for row in 0..lattice.rows_per_slab() {
                    let places = lattice.row_in_slab(row);
                    let chunks = stencils.row(slab, row).chunks_exact(stencils.offsets.len());
                    for ((chunk, out), place) in
                        chunks.zip(&mut *updated).zip((places.start..).step_by(LANES))
                    {
                        *out =
                            relaxed(stencils, chunk, [beside[0], own, beside[1]], lanes(rhs, place), place);
                    }
                    own[places].copy_from_slice(&updated.as_flattened()[..lattice.row_len()]);
                }
            },
        );
    });
}

#[inline(always)]
fn relaxed(stencils: &Stencils, chunk: &[Lanes], slabs: [&[f32]; 3], rhs: &Lanes, place: usize) -> Lanes {
    let product = stencils.product(chunk, slabs, place);
    let diagonal = stencils.diagonal(chunk);
    let (before, after) = (&chunk[stencils.centre - 1], &chunk[stencils.centre + 1]);
    let mut updated = *lanes(slabs[1], place);
    for lane in 0..LANES {
        let floor = ROW_DAMPING * (before[lane].abs() + after[lane].abs());
        let divisor = if -diagonal[lane] > floor { -diagonal[lane] } else { floor };
        updated[lane] -= (rhs[lane] - product[lane]) / divisor;
    }
    updated
}
