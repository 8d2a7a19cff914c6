//! The hooks through which many processes share one problem.
//!
//! Each process builds the same [`Problem`](crate::Problem), gives it its [`Cluster`], and makes the
//! same calls in the same order, on the problem, its stepper and its solutions. Assembly, time steps
//! and nonlinear iteration are those of a single process; only the linear solve, the halos and the
//! reductions pass through here. All calls come from the calling thread.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::linear::stencils::Stencils;
use crate::mesh::grid::Side;

/// The fewest nodes that a part may have along an axis that is split.
pub const MIN_PART_NODES: usize = 5;

/// A group of processes that split a grid into boxes.
pub trait Cluster: Send + Sync {
    /// This process's nodes along each axis, out of `totals`. The parts must form a tensor product.
    ///
    /// A periodic axis has as many nodes as cells. The result must depend on the arguments alone.
    fn part(&self, totals: &[usize], periodic: &[bool]) -> Result<Vec<Range<usize>>>;

    /// Sends to the neighbour beyond `towards`, and receives from the opposite one, around the
    /// period if there is one. Without a neighbour, nothing is sent or `received` is left as it is.
    fn shift(&self, towards: Side, sent: &[f64], received: &mut [f64]);

    /// Replaces each value by its sum over all processes.
    fn sum(&self, values: &mut [f64]);

    /// The maximum over all processes.
    fn max(&self, value: f64) -> f64;

    /// The error of the first process that has one, for all.
    fn first_error(&self, error: Option<Error>) -> Option<Error>;

    /// Sets up a solver for a system. If it proves too weak, the runtime asks again with a higher
    /// `attempt`, counted from 0, until the answer is `None`.
    fn linear_solver(&self, system: &System<'_>, attempt: usize) -> Result<Option<Box<dyn LinearSolver>>>;
}

/// Solves one system for many right sides.
pub trait LinearSolver: Send {
    /// Replaces a right side on this process's unknowns, last axis fastest, by the solution.
    ///
    /// The runtime corrects against its own residual, so five or six digits are enough, and so is a fixed
    /// linear map close to the inverse, such as a multigrid cycle. Infinite values ask for the next attempt.
    fn solve(&mut self, values: &mut [f64]) -> Result<()>;
}

/// This process's rows of a compact linear system. The diagonal is negative.
pub struct System<'a> {
    pub(crate) stencils: &'a Stencils,
    pub(crate) periods: [usize; 3],
    /// For each axis, whether the unknowns end at this part's lower and upper end.
    pub(crate) ends: [[bool; 2]; 3],
}

impl System<'_> {
    /// The grid indices of this process's unknowns along each axis.
    pub fn unknowns(&self) -> Vec<Range<usize>> {
        let lattice = &self.stencils.lattice;
        (0..lattice.dimension)
            .map(|axis| lattice.first[axis]..lattice.first[axis] + lattice.count[axis])
            .collect()
    }

    /// The period of each axis in nodes, or 0.
    pub fn periods(&self) -> &[usize] {
        &self.periods[..self.stencils.lattice.dimension]
    }

    /// The stencil's offsets. Unused axes are 0.
    pub fn offsets(&self) -> &[[i8; 3]] {
        &self.stencils.offsets
    }

    /// Writes the weights of one unknown, counted from this part's first, in the order of the
    /// offsets. Weights that point at no unknown are 0.
    pub fn row(&self, unknown: [usize; 3], weights: &mut [f64]) {
        self.stencils.matrix_row(unknown, weights);
        let count = self.stencils.lattice.count;
        for (weight, offset) in weights.iter_mut().zip(self.offsets()) {
            let leaves = |axis: usize| match offset[axis] {
                -1 => self.ends[axis][0] && unknown[axis] == 0,
                1 => self.ends[axis][1] && unknown[axis] + 1 == count[axis],
                _ => false,
            };
            if (0..3).any(leaves) {
                *weight = 0.0;
            }
        }
    }
}
