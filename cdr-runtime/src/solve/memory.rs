//! How much memory a problem takes.

use crate::error::{Error, Result};
use crate::mesh::grid::Grid;
use crate::mesh::lattice::LANES;
use crate::problem::Problem;
use crate::problem::data::Data;

/// Bytes for each node of a steady linear problem with strong convection, in 2D and 3D.
const STEADY: [f64; 2] = [260.0, 460.0];
/// Bytes for each node of the time levels, and of the nonlinear iteration's fields.
const UNSTEADY: f64 = 72.0;
const NONLINEAR: f64 = 130.0;

pub(crate) fn estimate(problem: &Problem, grid: &Grid) -> u64 {
    let scalars = [&problem.diffusion, &problem.reaction, &problem.source].into_iter().flatten();
    let data: Vec<&Data> = scalars
        .chain(problem.velocity.iter().flatten())
        .chain(problem.fields.iter().map(|field| &field.1))
        .collect();
    let bytes = STEADY[grid.dimension() - 2]
        + if problem.time.is_some() { UNSTEADY } else { 0.0 }
        + if data.iter().any(|data| data.depends_on_solution()) { NONLINEAR } else { 0.0 }
        + 24.0 * data.iter().filter(|data| data.formula().is_none()).count() as f64;
    // Rows are stored in whole chunks, which counts on a thin grid.
    let mut shape = grid.shape();
    shape[grid.dimension() - 1] = shape[grid.dimension() - 1].next_multiple_of(LANES);
    (bytes * shape.iter().map(|&count| count as f64).product::<f64>()) as u64
}

pub(crate) fn require(problem: &Problem, grid: &Grid, limit: u64) -> Result<()> {
    let needed = estimate(problem, grid);
    if needed <= limit {
        return Ok(());
    }
    let [needed, limit] =
        [needed, limit].map(|bytes| crate::report::warning::short(bytes as f64 / f64::from(1 << 30)));
    Err(Error::invalid(format!(
        "{grid} cells need about {needed} GiB of memory, and the limit is {limit} GiB"
    )))
}
