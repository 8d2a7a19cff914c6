//! A convergence study: one problem on ever finer grids.

use std::time::Instant;

use super::steady::Rung;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::problem::model::Model;
use crate::report::warning::{Warning, WarningKind};

/// The result on one grid of a convergence study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refinement {
    /// The cell count of each axis.
    pub cells: Vec<usize>,
    /// The smallest spacing.
    pub h: f64,
    /// The largest nodal error, if the exact solution is known.
    pub max_error: Option<f64>,
    /// The largest difference from the solution on the grid before, at that grid's nodes.
    pub difference: Option<f64>,
    /// The error that the difference implies at the observed order, or else at the stencil's.
    pub estimated_error: Option<f64>,
    /// The observed order: from the errors if they are known, and else from the differences.
    pub order: Option<f64>,
    /// The solve's warnings.
    pub warnings: Vec<Warning>,
    /// The time that the solve took.
    pub seconds: f64,
}

pub(crate) fn study(problem: &Problem, cells: &[Vec<usize>]) -> Result<Vec<Refinement>> {
    if problem.cluster.is_some() {
        return Err(Error::invalid("a convergence study cannot run on several processes"));
    }
    let models =
        cells.iter().map(|cells| Model::new(&problem.with_cells(cells)?)).collect::<Result<Vec<_>>>()?;
    if !models.is_sorted_by(|a, b| a.problem.grid.h() > b.problem.grid.h()) {
        return Err(Error::invalid("the cell counts of a convergence study must increase"));
    }
    let mut rows: Vec<Refinement> = Vec::new();
    let mut coarser: Option<Rung> = None;
    for model in &models {
        let (grid, start) = (&model.problem.grid, Instant::now());
        let solution = super::solve(model)
            .map_err(|error| error.context(format!("on {grid} cells")).after(rows.clone()))?;
        let (seconds, h) = (start.elapsed().as_secs_f64(), grid.h());
        let (max_error, mut warnings) = (solution.max_error(), solution.warnings().to_vec());
        warnings.extend(rows.last().and_then(|last| uneven_refinement(&last.cells, grid.cells())));
        let rung = Rung::new(solution.into_field(), coarser.as_ref());
        let difference = rung.change.as_ref().map(|change| change.size);
        let order = match (&rows[..], max_error, difference) {
            ([.., last], Some(error), _) => {
                last.max_error.map(|before| (before / error).ln() / (last.h / h).ln())
            }
            ([.., first, last], None, Some(difference)) => last
                .difference
                .and_then(|before| order_from_differences([first.h, last.h, h], before / difference)),
            _ => None,
        };
        let order = order.filter(|order| order.is_finite());
        let assumed = order.unwrap_or(f64::INFINITY).clamp(0.5, model.order().into());
        let estimated_error = difference
            .zip(rows.last())
            .map(|(difference, last)| difference / ((last.h / h).powf(assumed) - 1.0));
        rows.push(Refinement {
            cells: grid.cells().to_vec(),
            h,
            max_error,
            difference,
            estimated_error,
            order,
            warnings,
            seconds,
        });
        coarser = Some(rung);
    }
    Ok(rows)
}

fn uneven_refinement(coarse: &[usize], fine: &[usize]) -> Option<Warning> {
    /// Moves an order of four by under 0.1.
    const SPREAD: f64 = 1.02;
    let steps = coarse.iter().zip(fine).map(|(&coarse, &fine)| (fine as f64 / coarse as f64).ln());
    let is_even = steps.clone().fold(f64::MIN, f64::max) <= SPREAD * steps.fold(f64::MAX, f64::min);
    let message = "the grid differs in shape from the one before, which distorts the order and the estimate";
    (!is_even).then(|| Warning::new(WarningKind::UnevenRefinement, message.to_owned()))
}

/// The order at which three spacings give successive differences in this ratio.
fn order_from_differences([a, b, c]: [f64; 3], ratio: f64) -> Option<f64> {
    let predicted = |order: f64| ((a / b).powf(order) - 1.0) / (1.0 - (c / b).powf(order));
    let (mut low, mut high) = (-20.1, 20.0);
    if !(predicted(low)..predicted(high)).contains(&ratio) {
        return None;
    }
    while high - low > 1e-9 {
        let middle = 0.5 * (low + high);
        if predicted(middle) < ratio { low = middle } else { high = middle }
    }
    Some(low)
}
