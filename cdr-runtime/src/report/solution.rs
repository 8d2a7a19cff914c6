//! A solved problem.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use cdr_formula::Expr;
use ndarray::ArrayViewD;

use super::exact;
use super::warning::{Warning, WarningKind, short};
use super::work::Work;
use crate::discrete::sample;
use crate::discrete::scope::Scope;
use crate::error::{Error, Result};
use crate::kernel::vectorised;
use crate::mesh::combine::{larger, max_abs};
use crate::mesh::difference::Scheme;
use crate::mesh::field::Field;
use crate::mesh::grid::{AXIS_NAMES, Grid};
use crate::problem::data::Data;
use crate::problem::model::Model;
use crate::solve::stage::Stage;

/// The values at the nodes, and what is known about their quality.
#[derive(Clone)]
pub struct Solution {
    model: Arc<Model>,
    u: Field,
    time: Option<f64>,
    /// Whether the mean was set to zero, so that the exact solution's must be too.
    floats: bool,
    extremes: (f64, f64),
    max_error: Option<f64>,
    estimated_error: Option<f64>,
    warnings: Vec<Warning>,
    work: Work,
}

impl Solution {
    /// `error_bound` is a generous bound on the discretisation error, if one is known.
    pub(crate) fn new(
        stage: &Stage,
        u: Field,
        time: Option<f64>,
        mut warnings: Vec<Warning>,
        error_bound: Option<f64>,
    ) -> Result<Self> {
        if !u.max_abs().is_finite() {
            return Err(Error::diverged(
                "the solution overflows: the problem is too ill-conditioned",
                Vec::new(),
            ));
        }
        if stage.unconverged > 1e-6 {
            let change = short(stage.unconverged);
            let message = format!(
                "the fixed count of iterations did not converge: the last changed the solution by {change} of its size"
            );
            warnings.push(Warning::new(WarningKind::NotConverged, message));
        }
        let mut solution = Self {
            model: stage.model().clone(),
            u,
            time,
            floats: stage.floats && stage.imbalance.is_some(),
            extremes: (0.0, 0.0),
            max_error: None,
            estimated_error: None,
            warnings,
            work: stage.work,
        };
        solution.measure()?;
        let surplus = solution
            .max_error
            .zip(error_bound)
            .filter(|&(error, bound)| error > 10.0 * bound + 1e-9 * solution.u.max_abs());
        solution.warnings.extend(exact::mismatch(&solution.model, time, surplus.map(|(error, _)| error))?);
        Ok(solution)
    }

    fn measure(&mut self) -> Result<()> {
        self.extremes = self.u.extremes();
        self.max_error = match self.model.problem.exact.as_ref().and_then(Data::formula) {
            Some(exact) if !self.floats => Some(self.distance(exact)?).filter(|error| error.is_finite()),
            _ => None,
        };
        if self.max_error.is_none() {
            self.max_error = self.exact_field()?.map(|exact| exact.distance(&self.u));
        }
        Ok(())
    }

    /// The largest difference from a formula, without storing its values.
    fn distance(&self, formula: &Expr) -> Result<f64> {
        let domain = &self.u.domain;
        let mut scope = Scope::new(domain, self.time.unwrap_or(0.0));
        let gap = formula - scope.input(Cow::Borrowed(&self.u), Scheme::FIVE_POINTS);
        let slabs = (0..domain.nodes.count[0]).map(|_| 0.0);
        let slabs = scope.scan(
            &[gap],
            &domain.nodes,
            slabs,
            || (),
            |(), largest, piece| {
                *largest = larger(
                    *largest,
                    vectorised(
                        #[inline(always)]
                        || max_abs(piece.values[0]),
                    ),
                );
            },
        )?;
        Ok(domain.max(slabs.into_iter().fold(0.0, larger)))
    }

    fn exact_field(&self) -> Result<Option<Field>> {
        let Some(exact) = &self.model.problem.exact else { return Ok(None) };
        let mut field =
            sample::on_grid("the exact solution", exact, &self.u.domain, self.time.unwrap_or(0.0), None)?;
        if self.floats {
            field.add_constant(-field.mean());
        }
        Ok(Some(field))
    }

    /// Adds an error estimate, and perhaps better values on the same grid.
    pub(crate) fn refined(mut self, values: Option<Field>, estimated_error: Option<f64>) -> Result<Self> {
        self.estimated_error = estimated_error;
        if let Some(values) = values {
            self.u = values;
            self.measure()?;
        }
        Ok(self)
    }

    pub(crate) fn field(&self) -> &Field {
        &self.u
    }

    pub(crate) fn into_field(self) -> Field {
        self.u
    }

    /// The grid that the solution lives on.
    pub fn grid(&self) -> &Grid {
        &self.u.domain.grid
    }

    /// The values at all nodes, boundary included, indexed `[i, j]` or `[i, j, k]` for x, y, z.
    ///
    /// In a cluster they are this process's nodes from [`first_node`](Self::first_node) on, with the
    /// first layer of the next part where there is one. The view is not contiguous.
    pub fn values(&self) -> ArrayViewD<'_, f64> {
        self.u.view()
    }

    /// The grid index of the first of [`values`](Self::values): all zero, except in a cluster.
    pub fn first_node(&self) -> &[usize] {
        &self.u.domain.nodes.first[..self.grid().dimension()]
    }

    /// The computed values less the exact ones, shaped as [`values`](Self::values), if those are known.
    pub fn errors(&self) -> Result<Option<ndarray::ArrayD<f64>>> {
        Ok(self.exact_field()?.map(|exact| &self.values() - &exact.view()))
    }

    /// The time, if the problem is unsteady.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    /// The smallest nodal value.
    pub fn min(&self) -> f64 {
        self.extremes.0
    }

    /// The largest nodal value.
    pub fn max(&self) -> f64 {
        self.extremes.1
    }

    /// The largest nodal error, if the exact solution is known.
    pub fn max_error(&self) -> Option<f64> {
        self.max_error
    }

    /// The estimate of the largest nodal error, after solving to an accuracy.
    pub fn estimated_error(&self) -> Option<f64> {
        self.estimated_error
    }

    /// The value at a point of the box, interpolated without loss of order.
    pub fn probe(&self, point: &[f64]) -> Result<f64> {
        self.grid().require_inside(point)?;
        Ok(self.u.at(point))
    }

    /// The reasons to doubt this solution. A well-resolved smooth problem has none.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The work that was done on this grid.
    pub fn work(&self) -> Work {
        self.work
    }
}

impl Grid {
    /// Fails unless `point` has one coordinate for each axis, and lies in the box.
    pub fn require_inside(&self, point: &[f64]) -> Result<()> {
        if point.len() != self.dimension() {
            return Err(Error::invalid(format!(
                "a probe needs {} coordinates, not {}",
                self.dimension(),
                point.len()
            )));
        }
        match point
            .iter()
            .zip(self.ranges())
            .zip(AXIS_NAMES)
            .find(|((at, (low, high)), _)| !(low..=high).contains(at))
        {
            Some(((at, (low, high)), axis)) => Err(Error::invalid(format!(
                "the probe's {axis} = {at} lies outside the domain's [{low}, {high}]"
            ))),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Solution").field("cells", &self.grid().cells()))
            .field("max_error", &self.max_error)
            .field("warnings", &self.warnings)
            .field("work", &self.work)
            .finish_non_exhaustive()
    }
}
