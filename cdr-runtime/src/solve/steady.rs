//! Full multigrid for steady problems: each grid starts from the coarser ones' solutions.
//!
//! The differences between those solutions also estimate the discretisation error, and so say when
//! to stop iterating.

use std::sync::Arc;

use super::stage::Stage;
use crate::error::{Error, Result};
use crate::linear::solver::Target;
use crate::mesh::domain::Domain;
use crate::mesh::field::Field;
use crate::mesh::grid::Grid;
use crate::problem::model::Model;
use crate::problem::options::Iteration;
use crate::report::diagnose;
use crate::report::solution::Solution;
use crate::report::warning::{Warning, WarningKind, short, variation};

/// No coarser grid has fewer cells along an axis.
const COARSEST_CELLS: usize = 8;
/// The algebraic error allowed, as a share of the estimated discretisation error.
const FINAL_SHARE: f64 = 0.02;
/// The same on coarser grids, whose errors the next grid inherits while its own are sixteen times smaller.
const COARSE_SHARE: f64 = 0.001;
/// The relative tolerance where the discretisation error is not known yet.
const BLIND_TOLERANCE: f64 = 1e-11;
/// No estimate of the relative discretisation error above this is believed.
const CREDIBLE_ERROR: f64 = 1e-3;
/// Up to this many nodes, looking for unresolved features costs nothing beside a large solve.
const CHEAP_NODES: usize = 20_000;
/// Up to this many nodes, a nonlinear iteration that fails or finds a doubtful root is followed by pseudo-time steps.
const MARCHED_NODES: usize = 5_000;
/// Every process of a cluster solves the coarser grids by itself, up to this many nodes.
const REPLICATED_NODES: usize = 70_000;

/// A solution on one grid of a ladder.
pub(super) struct Rung {
    pub u: Field,
    pub change: Option<Change>,
    imbalance: Option<f64>,
    /// What one cycle left of the error of a close guess, here or on a coarser grid.
    rate: Option<f64>,
}

/// How a solution differs from the one before it.
pub(super) struct Change {
    /// On the coarser grid.
    pub field: Field,
    pub size: f64,
    /// The size of the change before, divided by this one's.
    pub ratio: Option<f64>,
}

/// The error on a grid, up to a factor, for a method of the given order.
fn error_scale(grid: &Grid, order: u32) -> f64 {
    let cells: f64 = grid.cells().iter().map(|&count| count as f64).product();
    cells.powf(-f64::from(order) / grid.dimension() as f64)
}

impl Rung {
    pub fn new(u: Field, coarser: Option<&Rung>) -> Self {
        let change = coarser.filter(|_| u.domain.cluster.is_none()).map(|coarser| {
            let mut field = u.resample(&coarser.u.domain);
            field.add(&[(-1.0, &coarser.u)]);
            let size = field.max_abs();
            Change { field, size, ratio: coarser.change.as_ref().map(|before| before.size / size) }
        });
        Self { u, change, imbalance: None, rate: None }
    }

    /// The error on `grid` as a multiple of the last change, if errors fall at the given order.
    fn error_factor(&self, change: &Change, grid: &Grid, order: u32) -> f64 {
        error_scale(grid, order)
            / (error_scale(&change.field.domain.grid, order) - error_scale(&self.u.domain.grid, order))
    }

    /// Whether the last two changes fell as the order predicts.
    fn is_regular(&self, order: u32) -> bool {
        let ratio = self.change.as_ref().and_then(|change| change.ratio);
        ratio.is_some_and(|ratio| (0.5..2.0).contains(&(ratio / 2f64.powi(order as i32))))
    }

    /// A low estimate of the discretisation error on this grid or a finer one.
    fn error_on(&self, grid: &Grid, order: u32) -> Option<f64> {
        let change = self.change.as_ref()?;
        // Errors that fell faster than the order may go on doing so.
        let haste = change.ratio.map_or(0.1, |ratio| (2f64.powi(order as i32) / ratio).clamp(1e-3, 1.0));
        Some(
            (haste * change.size * self.error_factor(change, grid, order))
                .min(CREDIBLE_ERROR * self.u.max_abs()),
        )
    }

    /// The solution expected on a finer grid, its discretisation error included.
    fn guess(&self, domain: &Arc<Domain>, order: u32) -> Field {
        let Some(change) = self.change.as_ref().filter(|_| self.is_regular(order)) else {
            return self.u.resample(domain);
        };
        let factor = self.error_factor(change, &self.u.domain.grid, order)
            - self.error_factor(change, &domain.grid, order);
        Field::sum(&[(1.0, &self.u), (factor, &change.field.resample(&self.u.domain))]).resample(domain)
    }
}

/// Solves on a stage's grid, leaving an algebraic error of `share` times the discretisation error.
pub(super) fn climb(stage: &mut Stage, coarser: Option<&Rung>, share: f64) -> Result<Rung> {
    let (model, domain) = (stage.model().clone(), stage.domain().clone());
    let order = model.order();
    let allowed =
        coarser.and_then(|coarser| coarser.error_on(&domain.grid, order)).map(|error| share * error);
    let fixed = model.problem.tolerance.filter(|_| domain.grid == model.problem.grid);
    let target = match (fixed, allowed) {
        (Some(tolerance), _) => Target::relative(tolerance),
        (None, Some(allowed)) => Target::absolute(allowed),
        (None, None) if share == COARSE_SHARE => Target::relative(1e-8),
        (None, None) => Target::relative(BLIND_TOLERANCE),
    };
    let warm = coarser.map(|coarser| {
        let mut u = coarser.guess(&domain, order);
        let is_adjacent = 2 * coarser.u.domain.grid.cells()[0] >= domain.grid.cells()[0];
        stage.has_close_guess = is_adjacent && coarser.is_regular(order) && share >= COARSE_SHARE;
        stage.expected_rate = coarser.rate.filter(|_| stage.has_close_guess && !model.nonlinear);
        stage.impose(&mut u, 0.0)?;
        stage.solve(&mut u, None, target).map(|()| u)
    });
    let outcome = match warm {
        // An interpolant can overshoot into values where the coefficients are not defined.
        Some(Err(error)) if model.nonlinear && error.is_bad_input() => stage.solve_cold(target),
        Some(outcome) => outcome,
        None => stage.solve_cold(target),
    };
    let may_march = model.nonlinear
        && stage.equation.linearises()
        && !stage.floats
        && domain.grid.node_count() <= MARCHED_NODES
        && outcome.as_ref().map_or_else(|error| !error.is_bad_input(), |u| stage.contradicts_sign_of_data(u));
    let u = may_march.then(|| stage.solve_by_marching(target)).flatten().map_or(outcome, Ok)?;
    let mut rung = Rung::new(u, coarser);
    if let (None, Some(allowed), Some(error)) = (fixed, allowed, rung.error_on(&domain.grid, order))
        && allowed > 2.0 * share * error
    {
        stage.solve(&mut rung.u, None, Target::absolute(share * error))?;
        rung = Rung::new(rung.u, coarser);
    }
    rung.rate = coarser
        .filter(|coarser| coarser.is_regular(order))
        .and_then(|coarser| stage.solver()?.measured_rate.or(coarser.rate));
    rung.imbalance = stage.imbalance.map(|imbalance| imbalance.relative);
    Ok(rung)
}

/// Ever coarser grids below a model's own, coarsest first.
fn coarser_grids(model: &Model) -> Vec<Grid> {
    let halved = |grid: &Grid| {
        let coarser = grid.map_cells(|count| count.div_ceil(2)).ok();
        coarser.filter(|coarser| coarser.cells().iter().all(|&count| count >= COARSEST_CELLS))
    };
    // The paper's iteration starts from zero.
    let first = halved(&model.problem.grid)
        .filter(|_| !model.nonlinear || model.problem.iteration == Iteration::Accelerated);
    let mut grids: Vec<Grid> = std::iter::successors(first, halved).collect();
    grids.retain(|grid| model.problem.cluster.is_none() || grid.node_count() <= REPLICATED_NODES);
    // Rounding the counts up can upset the equal spacing that a stencil needs.
    grids.retain(|grid| grid.has_equal_spacing() || model.takes_unequal_spacing());
    grids.reverse();
    grids
}

pub(super) fn solve(model: &Arc<Model>) -> Result<Solution> {
    let problem = &model.problem;
    let mut stage =
        Stage::new(model, &Domain::new(problem.grid.clone(), model.periodic, problem.cluster.clone())?)?;
    let grids = coarser_grids(model);
    let watched = grids
        .iter()
        .rfind(|grid| grid.node_count() <= CHEAP_NODES)
        .filter(|_| problem.grid.node_count() > CHEAP_NODES);
    let mut coarser: Option<Rung> = None;
    let mut looks_resolved = false;
    for grid in &grids {
        // A coarser grid only gives a guess. If it fails, the finer one may still succeed, or will say why not.
        let mut attempt = || -> Result<Rung> {
            let mut stage = Stage::new(model, &Domain::new(grid.clone(), model.periodic, None)?)?;
            let rung = climb(&mut stage, coarser.as_ref(), COARSE_SHARE)?;
            if Some(grid) == watched {
                looks_resolved = diagnose::resolution(&stage, &rung.u, None)?.is_empty();
            }
            Ok(rung)
        };
        coarser = attempt().ok();
    }
    if stage.domain().any(coarser.is_none()) {
        coarser = None;
    }
    // Without the whole grid in one place, the estimate cannot be checked afterwards.
    let share = if problem.cluster.is_some() { 0.1 * FINAL_SHARE } else { FINAL_SHARE };
    let rung = climb(&mut stage, coarser.as_ref(), share)?;
    let is_settled = !stage.domain().any(!(looks_resolved && rung.is_regular(model.order())))
        && diagnose::resolves_diffusion(model, &rung.u)?;
    finish(&stage, rung, coarser.as_ref(), is_settled)
}

/// Checks a solution and reports it. `is_settled` spares the search for unresolved features.
pub(super) fn finish(
    stage: &Stage,
    rung: Rung,
    coarser: Option<&Rung>,
    is_settled: bool,
) -> Result<Solution> {
    let mut warnings = Vec::new();
    if let Some(imbalance) = rung.imbalance {
        check_balance(stage, imbalance, coarser.and_then(|coarser| coarser.imbalance))?;
        let choice = if stage.floats { "the one of mean zero" } else { "one of them" };
        let message = format!(
            "nothing fixes the solution's level, so any constant may be added to it: this is {choice}"
        );
        warnings.push(Warning::new(WarningKind::LevelNotFixed, message));
    }
    if stage.model().nonlinear && stage.contradicts_sign_of_data(&rung.u) {
        let message = "the solution lacks the sign that all its data have: the grid may be too coarse, or the \
                       equation may have another solution";
        warnings.push(Warning::new(WarningKind::UnresolvedSolution, message.to_owned()));
    }
    if !is_settled {
        warnings.extend(diagnose::resolution(stage, &rung.u, None)?);
    }
    if let Some(change) = &rung.change
        && change.size > 0.2 * variation(rung.u.extremes())
    {
        let (size, grid) = (short(change.size), &change.field.domain.grid);
        let message =
            format!("the grid may not resolve the solution: it differs by {size} from that on {grid} cells");
        warnings.push(Warning::new(WarningKind::UnresolvedSolution, message));
    }
    let error = rung
        .change
        .as_ref()
        .filter(|change| change.ratio.is_some_and(|ratio| ratio > 2.5))
        .map(|change| change.size);
    Solution::new(stage, rung.u, None, warnings, error)
}

/// Discretising leaves an imbalance too, but one that shrinks with the spacing.
fn check_balance(stage: &Stage, imbalance: f64, coarser: Option<f64>) -> Result<()> {
    let cells = stage.domain().grid.cells().iter().copied().min().unwrap_or(2) as f64;
    let explained = coarser
        .map_or(4.0 / (cells * cells), |coarser| (coarser - imbalance).abs().max(1e-3 / (cells * cells)));
    if imbalance.abs() <= explained.min(0.5) {
        return Ok(());
    }
    Err(Error::value(format!(
        "the problem has no solution: nothing fixes the solution's level, so the source and the fluxes through the \
         sides must be compatible, but they fail to balance by {}% of their size",
        short(100.0 * imbalance.abs())
    )))
}
