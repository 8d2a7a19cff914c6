//! Doubles the grid, and the number of time steps with it, until the estimated error is small enough.

use std::sync::Arc;

use super::demands::Demands;
use super::extrapolate::{Estimate, Extrapolation, ROUNDING};
use super::memory;
use super::stage::Stage;
use super::steady::{self, Rung};
use super::unsteady::{extra_steps, has_fast_flow, run, steps_per_cell};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::domain::Domain;
use crate::mesh::grid::Grid;
use crate::problem::Problem;
use crate::problem::model::Model;
use crate::report::diagnose;
use crate::report::solution::Solution;
use crate::report::warning::short;

/// The estimate must be this many times under the accuracy asked for, since it is only an estimate.
const SAFETY: f64 = 3.0;
pub(super) const FIRST_CELLS: usize = 8;
const DEFAULT_MEMORY: u64 = 8 << 30;
/// A slow order on fewer nodes may only be a layer that is not resolved yet.
const PATIENT_NODES: usize = 250_000;
/// The same for nodes times steps.
const PATIENT_NODE_STEPS: f64 = 1e8;
/// Past this many nodes times steps, a doubling takes hours.
const MAX_NODE_STEPS: f64 = 1e11;

pub(crate) fn solve(problem: &Problem, accuracy: f64) -> Result<Solution> {
    if !(accuracy > 0.0 && accuracy.is_finite()) {
        return Err(Error::invalid(format!("the accuracy must be positive and finite, not {accuracy}")));
    }
    if problem.cluster.is_some() {
        return Err(Error::invalid("solving to an accuracy cannot run on several processes"));
    }
    let unlimited = Problem { memory_limit: None, tolerance: None, ..problem.clone() };
    let model = Model::new(&unlimited)?;
    let mut grid = first_grid(&model)?;
    let Demands { cells: least_cells, steps: least_steps, is_smooth: has_smooth_data } = Demands::of(&model)?;
    let search = Search {
        accuracy,
        limit: problem.memory_limit.unwrap_or(DEFAULT_MEMORY),
        steps_per_cell: steps_per_cell(&model, &grid, least_steps, accuracy),
        least_cells,
        model,
    };
    let mut extrapolation = Extrapolation::new(search.model.order());
    let mut coarser: Option<Rung> = None;
    loop {
        let outcome =
            crate::mesh::parallel::enter(grid.node_count(), || search.solve_on(&grid, coarser.as_ref()));
        let finer = grid.map_cells(|count| 2 * count)?;
        let (rung, report) = match outcome {
            Ok(solved) => solved,
            // A grid that is far too coarse may have no solution where finer ones have.
            Err(error)
                if error.kind() == ErrorKind::NoConvergence && finer.node_count() < PATIENT_NODES / 4 =>
            {
                (grid, coarser, extrapolation) = (finer, None, Extrapolation::new(search.model.order()));
                continue;
            }
            Err(error) => return Err(error),
        };
        let sees_diffusion =
            (has_smooth_data && search.model.problem.time.is_none() && !search.model.nonlinear)
                || diagnose::resolves_diffusion(&search.model, &rung.u)?;
        let is_fast = has_fast_flow(&search.model, &grid)?;
        let estimate = extrapolation.push(&rung).filter(|_| sees_diffusion);
        let estimate = estimate.map(|estimate| if is_fast { estimate.at_order_two(&rung) } else { estimate });
        let sees_data = grid.cells()[0] as f64 >= search.least_cells;
        let is_done =
            sees_data && estimate.as_ref().is_some_and(|estimate| SAFETY * estimate.trusted <= accuracy);
        let obstacle = if is_done {
            None
        } else if !sees_diffusion && search.has_waited(&grid) {
            Some(
                "roughness of the diffusion, which no grid so far resolves, may make them all wrong alike"
                    .to_owned(),
            )
        } else {
            search.obstacle(&rung, estimate.as_ref(), &extrapolation, &finer, is_fast)
        };
        if !is_done && obstacle.is_none() {
            (grid, coarser) = (finer, Some(rung));
            continue;
        }
        let error = estimate.as_ref().map(|estimate| estimate.error);
        let extrapolated = estimate.and_then(|estimate| estimate.extrapolated);
        let solution = match report {
            Report::Steady(stage) => {
                steady::finish(&stage, rung, coarser.as_ref(), has_smooth_data && extrapolated.is_some())?
            }
            Report::Unsteady(solution) => *solution,
        };
        let solution = solution.refined(extrapolated, error)?;
        let Some(obstacle) = obstacle else { return Ok(solution) };
        let reached = error.map_or("no estimate of the error".to_owned(), |error| {
            let doubt = if error <= accuracy { ", which only a finer grid could confirm" } else { "" };
            format!("an estimated error of {error:.1e}{doubt}")
        });
        let message =
            format!("an accuracy of {accuracy:e} cannot be reached: {obstacle}; {grid} cells gave {reached}");
        return Err(Error::inaccurate(message, Some(solution)));
    }
}

/// What is needed to report a grid's solution, should it be the last.
enum Report {
    Steady(Box<Stage>),
    Unsteady(Box<Solution>),
}

struct Search {
    model: Arc<Model>,
    accuracy: f64,
    limit: u64,
    /// Time steps for each cell of the first axis.
    steps_per_cell: f64,
    /// The cells along the first axis below which the data's features may fall between the nodes.
    least_cells: f64,
}

impl Search {
    fn solve_on(&self, grid: &Grid, coarser: Option<&Rung>) -> Result<(Rung, Report)> {
        if self.model.problem.time.is_some() {
            let solution = run(&self.model, grid, self.steps(grid))?;
            return Ok((Rung::new(solution.field().clone(), coarser), Report::Unsteady(Box::new(solution))));
        }
        let mut stage = Stage::new(&self.model, &Domain::new(grid.clone(), self.model.periodic, None)?)?;
        // Extrapolation gains a further factor of about the cell count squared, and the iteration must not spoil that.
        let share = 0.2 / (grid.cells().iter().copied().max().unwrap_or(1) as f64).powi(2);
        let rung = steady::climb(&mut stage, coarser, share)?;
        Ok((rung, Report::Steady(Box::new(stage))))
    }

    fn steps(&self, grid: &Grid) -> f64 {
        if self.model.problem.time.is_some() { self.steps_per_cell * grid.cells()[0] as f64 } else { 1.0 }
    }

    /// Whether a grid is so fine that what it does not resolve counts as rough.
    fn has_waited(&self, grid: &Grid) -> bool {
        grid.node_count() >= PATIENT_NODES / if self.model.problem.time.is_some() { 4 } else { 1 }
            || self.steps(grid) * grid.node_count() as f64 >= PATIENT_NODE_STEPS
    }

    /// Why going on to `finer` is useless or impossible.
    fn obstacle(
        &self,
        rung: &Rung,
        estimate: Option<&Estimate>,
        extrapolation: &Extrapolation,
        finer: &Grid,
        is_fast: bool,
    ) -> Option<String> {
        let problem = &self.model.problem;
        let size = rung.u.max_abs();
        let steps = self.steps(finer) * if is_fast { extra_steps(finer) } else { 1.0 };
        if let Some(estimate) = estimate.filter(|estimate| SAFETY * estimate.trusted > self.accuracy) {
            let floor = ROUNDING * size;
            let has_stalled = estimate.gain < 3.0 && extrapolation.steady_order().is_none();
            if SAFETY * estimate.error > self.accuracy
                && (estimate.error <= 0.1 * floor || (estimate.error <= 100.0 * floor && has_stalled))
            {
                return Some(format!("rounding limits a solution of size {}", short(size)));
            }
            let nominal = f64::from(self.model.order());
            let is_low = |order: &f64| *order < nominal - 1.25 && self.has_waited(&rung.u.domain.grid);
            if let Some(order) = extrapolation.observed_order().filter(is_low) {
                let error = if estimate.trusted.is_finite() { estimate.trusted } else { estimate.error };
                let further = ((SAFETY * error / self.accuracy).log2() / order.max(0.01)).ceil() - 1.0;
                let growth = (problem.grid.dimension() as f64 * further).exp2();
                let work = growth * further.exp2() * steps * finer.node_count() as f64;
                if growth * memory::estimate(problem, finer) as f64 > self.limit as f64
                    || (problem.time.is_some() && work > MAX_NODE_STEPS)
                {
                    let order = order.max(0.0);
                    return Some(format!(
                        "roughness of the solution or the data holds the order at {order:.1}, not {nominal}"
                    ));
                }
            }
        }
        if self.model.has_arrays()
            && finer.cells().iter().zip(problem.data_grid.cells()).any(|(finer, given)| finer > given)
        {
            return Some(format!("the arrays give the data on no more than {} cells", problem.data_grid));
        }
        if steps * finer.node_count() as f64 > MAX_NODE_STEPS {
            return Some(format!("{finer} cells and {steps:.0} time steps would take too long"));
        }
        memory::require(problem, finer, self.limit).err().map(|error| error.to_string())
    }
}

/// A coarse grid with the proportions of the problem's own.
fn first_grid(model: &Model) -> Result<Grid> {
    let grid = &model.problem.grid;
    let fewest = grid.cells().iter().copied().min().unwrap_or(FIRST_CELLS);
    let divides = |divisor: usize| grid.cells().iter().all(|count| count % divisor == 0);
    let scaled = |to: usize, from: usize| grid.map_cells(|count| (count * to).div_ceil(from));
    if model.has_arrays() {
        // Doubling should arrive at the arrays' own nodes, or just under them.
        let halvings = (fewest / (FIRST_CELLS / 2)).max(1).ilog2();
        return grid.map_cells(|count| count >> halvings);
    }
    if model.takes_unequal_spacing() {
        return scaled(FIRST_CELLS, fewest);
    }
    let common = (1..=fewest).rev().find(|&divisor| divides(divisor)).unwrap_or(1);
    scaled(FIRST_CELLS.div_ceil(fewest / common), common)
}
