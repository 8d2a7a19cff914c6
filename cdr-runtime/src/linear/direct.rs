//! Sparse LU: for the coarsest level, and for the finest as the last resort.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Lu;
use faer::sparse::{SparseColMat, Triplet};

use super::stencils::{MAX_OFFSETS, Stencils};
use super::transfer::Axis;

pub(super) struct Direct {
    /// `None` if the factorisation failed. A singular matrix may also pass unnoticed here:
    /// either way the corrections are not finite, or useless, and the iteration above reports it.
    factors: Option<Lu<usize, f64>>,
}

impl Direct {
    pub fn new(stencils: &Stencils, axes: &[Axis]) -> Self {
        let (count, size) = (stencils.lattice.count, stencils.lattice.node_count());
        let number = |node: [usize; 3], offset: [i8; 3]| {
            axes.iter().enumerate().try_fold(0, |number, (axis, ends)| {
                let place = node[axis] as isize + isize::from(offset[axis]);
                let wrapped = place.rem_euclid(count[axis] as isize);
                (ends.periodic || place == wrapped).then_some(number * count[axis] + wrapped as usize)
            })
        };
        let mut entries = Vec::with_capacity(size * stencils.offsets.len());
        let mut weights = [0.0; MAX_OFFSETS];
        for (row, node) in stencils.lattice.nodes().enumerate() {
            stencils.matrix_row(node, &mut weights);
            for (&offset, &weight) in stencils.offsets.iter().zip(&weights) {
                entries.extend(number(node, offset).map(|column| Triplet::new(row, column, weight)));
            }
        }
        let matrix = SparseColMat::try_new_from_triplets(size, size, &entries).ok();
        Self {
            factors: matrix
                .filter(|matrix| matrix.val().iter().all(|weight| weight.is_finite()))
                .and_then(|matrix| matrix.sp_lu().ok()),
        }
    }

    pub fn solve(&self, stencils: &Stencils, rhs: &[f32], x: &mut [f32]) {
        let lattice = &stencils.lattice;
        let indices = || lattice.nodes().map(|node| lattice.index(node));
        let mut values: Vec<f64> = indices().map(|index| rhs[index].into()).collect();
        match &self.factors {
            Some(factors) => factors.solve_in_place(faer::MatMut::from_column_major_slice_mut(
                &mut values,
                lattice.node_count(),
                1,
            )),
            None => values.fill(f64::NAN),
        }
        indices().zip(values).for_each(|(index, value)| x[index] = value as f32);
    }
}
