//! Steady solves that have no guess to start from.

use super::stage::Stage;
use crate::discrete::equation::{Implicit, State};
use crate::error::Result;
use crate::linear::solver::Target;
use crate::mesh::field::Field;
use crate::problem::options::Iteration;

/// A step in pseudo-time may change the solution by this share of its size.
const LARGEST_CHANGE: f64 = 0.5;
const STEP_TARGET: Target = Target { absolute: 0.0, relative: 0.0, reduction: 1e-2, ceiling: 1.0 };

impl Stage {
    /// Solves from a constant.
    pub(super) fn solve_cold(&mut self, target: Target) -> Result<Field> {
        if !self.model().nonlinear || self.model().problem.iteration != Iteration::Accelerated {
            let (_, mut u) = self.constant(0.0)?;
            return self.solve(&mut u, None, target).map(|()| u);
        }
        let mean = self.sides.mean_value();
        let mut from = |value: f64| {
            let (level, mut u) = self.constant(value)?;
            self.iterate(&mut u, None, target, Some(&level)).map(|()| u)
        };
        match mean {
            Some(mean) => from(mean),
            // Many coefficients are degenerate at zero.
            None => from(0.0).or_else(|error| from(1.0).map_err(|_| error)),
        }
    }

    /// Follows a nonlinear problem in time from a constant, with ever longer steps, and then solves it.
    ///
    /// This leaves an unstable state, where Newton's method would converge to it or to none.
    pub(super) fn solve_by_marching(&mut self, target: Target) -> Option<Field> {
        let (level, mut u) = self.constant(self.sides.mean_value().unwrap_or(1.0)).ok()?;
        let grid = self.domain().grid.clone();
        let diffusion = self.largest_diffusion(&level)?;
        let longest = (0..grid.dimension()).map(|axis| grid.length(axis)).fold(0.0, f64::max);
        let mut shift = diffusion / grid.h().powi(2);
        for _ in 0..self.model().problem.max_iterations {
            let history = Field::sum(&[(shift, &u)]);
            let step = Some(Implicit { time: 0.0, shift, history: &history });
            let (mut next, size) = (u.clone(), u.max_abs());
            let outcome =
                self.solve_linear(State { u: Some(&u), step, newton: true }, &mut next, STEP_TARGET, false);
            let change = if size > 0.0 { next.distance(&u) / size } else { 0.0 };
            if outcome.is_err() || change > LARGEST_CHANGE {
                shift *= 4.0;
                continue;
            }
            u = next;
            if change < 0.5 * LARGEST_CHANGE {
                shift *= 0.5;
            }
            if shift < diffusion / longest.powi(2) {
                return self.solve(&mut u, None, target).ok().map(|()| u);
            }
        }
        None
    }

    /// A constant, and the same with the boundary values.
    fn constant(&mut self, value: f64) -> Result<(Field, Field)> {
        let mut level = Field::zeros(self.domain());
        level.add_constant(value);
        let mut u = level.clone();
        self.impose(&mut u, 0.0).map(|()| (level, u))
    }

    fn largest_diffusion(&self, u: &Field) -> Option<f64> {
        let snapshot = self.equation.snapshot(State { u: Some(u), step: None, newton: false }).ok()?;
        let diffusion = snapshot.at_iterate(&snapshot.physical()?.diffusion);
        let [peak] = snapshot.scope.peaks(&[diffusion], &self.sides.unknowns, |values| [values[0]]).ok()?;
        Some(self.domain().max(peak.value)).filter(|&value| value > 0.0 && value.is_finite())
    }
}
