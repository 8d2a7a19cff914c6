//! The drivers: one implicit solve, nonlinear iteration, ladders of grids, and error control.

pub(crate) mod accuracy;
mod anderson;
pub(crate) mod converge;
mod demands;
mod extrapolate;
pub(crate) mod memory;
mod nonlinear;
mod sign;
pub(crate) mod stage;
mod start;
mod steady;
mod unsteady;

use std::sync::Arc;

use crate::error::Result;
use crate::mesh::parallel;
use crate::problem::model::Model;
use crate::report::solution::Solution;
use crate::time::stepper::Stepper;

/// Solves a model on its own grid.
pub(crate) fn solve(model: &Arc<Model>) -> Result<Solution> {
    on_threads(model, || match model.problem.time {
        Some(_) => Stepper::new(model)?.finish(),
        None => steady::solve(model),
    })
}

/// Runs `body` where its parallel passes are cheapest. A cluster is only called from the caller's thread.
pub(crate) fn on_threads<R: Send>(model: &Model, body: impl FnOnce() -> R + Send) -> R {
    if model.problem.cluster.is_some() {
        body()
    } else {
        parallel::enter(model.problem.grid.node_count(), body)
    }
}
