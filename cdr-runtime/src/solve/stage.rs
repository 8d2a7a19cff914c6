//! One solve on one grid: a steady problem, or one implicit time step.

use std::sync::{Arc, OnceLock};

use crate::discrete::assemble::Assembly;
use crate::discrete::equation::{Equation, Implicit, State};
use crate::discrete::flux::{self, FluxSources};
use crate::discrete::sides::Sides;
use crate::error::Result;
use crate::linear::solver::{BELIEVED_REDUCTION, Solver, Target};
use crate::mesh::domain::Domain;
use crate::mesh::field::Field;
use crate::problem::condition::Piece;
use crate::problem::data::Data;
use crate::problem::model::Model;
use crate::report::work::Work;

/// An assembled operator, and the time and shift that it is valid for.
struct Assembled {
    solver: Solver,
    sources: FluxSources,
    time: f64,
    shift: f64,
    /// Whether the weights were rounded about one guess, and serve no other.
    is_rounded: bool,
}

/// How far the data of a problem with no fixed level are from balancing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Imbalance {
    /// The constant that had to be added to the right side, relative to that side's mean size.
    pub relative: f64,
    /// The level that the anchored operator chose before the mean was removed.
    level: f64,
}

/// What earlier solves have learnt about a problem. It changes the bits of later results.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Experience {
    /// The first linear solver that was strong enough.
    pub attempt: usize,
    pub newton_failed: bool,
}

pub(crate) struct Stage {
    pub equation: Equation,
    pub sides: Sides,
    pub work: Work,
    pub experience: Experience,
    pub imbalance: Option<Imbalance>,
    /// The last correction of an iteration with a fixed count, relative to the solution.
    pub unconverged: f64,
    /// Whether nothing in the problem fixes the solution's level.
    pub floats: bool,
    /// Whether the guess of a steady linear problem should be within the discretisation error already.
    pub has_close_guess: bool,
    /// What a cycle left of such a guess's error on the coarser grid.
    pub expected_rate: Option<f64>,
    /// Of a steady nonlinear problem, once it has been asked for.
    pub(super) sign: OnceLock<Option<f64>>,
    sides_time: f64,
    assembled: Option<Assembled>,
}

impl Stage {
    pub fn new(model: &Arc<Model>, domain: &Arc<Domain>) -> Result<Self> {
        let sides = Sides::new(model, domain, 0.0)?;
        let level_terms = model.coefficients.iter().skip(1 + model.dimension());
        let floats = model.problem.time.is_none()
            && !level_terms.into_iter().any(|named| named.data.depends_on_solution())
            && sides.allow_any_level();
        Ok(Self {
            equation: Equation::new(model, domain)?,
            sides,
            work: Work::default(),
            experience: Experience::default(),
            imbalance: None,
            unconverged: 0.0,
            floats,
            has_close_guess: false,
            expected_rate: None,
            sign: OnceLock::new(),
            sides_time: 0.0,
            assembled: None,
        })
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.equation.model
    }

    pub fn domain(&self) -> &Arc<Domain> {
        &self.equation.domain
    }

    /// The solver of the last solve.
    pub fn solver(&self) -> Option<&Solver> {
        self.assembled.as_ref().map(|assembled| &assembled.solver)
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.model().conditions.iter().flatten().flat_map(|condition| &condition.pieces)
    }

    /// Brings the boundary conditions to a time, and writes their values into `u`.
    pub fn impose(&mut self, u: &mut Field, time: f64) -> Result<()> {
        if time != self.sides_time
            && self.pieces().any(|piece| piece.matrix_data().chain([&piece.g]).any(Data::depends_on_time))
        {
            self.sides = Sides::new(self.model(), self.domain(), time)?;
            self.sides_time = time;
        }
        self.sides.impose(u);
        Ok(())
    }

    /// Improves the guess `u`, whose boundary values are imposed, until it meets the target.
    pub fn solve(&mut self, u: &mut Field, step: Option<Implicit<'_>>, target: Target) -> Result<()> {
        if self.model().nonlinear {
            return self.iterate(u, step, target, None);
        }
        let state = State { u: None, step, newton: false };
        let is_small = match step {
            Some(_) => self.weights_change_with_time(),
            None => std::mem::take(&mut self.has_close_guess),
        };
        let may_round =
            is_small && target.relative == 0.0 && (step.is_none() || target.reduction > BELIEVED_REDUCTION);
        if !self.solve_linear(state, u, target, may_round)? {
            self.solve_linear(state, u, target, false)?;
        }
        Ok(())
    }

    fn weights_change_with_time(&self) -> bool {
        // The source comes last, and alone stays out of the weights.
        let coefficients = self.model().coefficients.iter().rev().skip(1).map(|named| &named.data);
        coefficients.chain(self.pieces().flat_map(Piece::matrix_data)).any(Data::depends_on_time)
    }

    fn weights_are_valid(&self, time: f64, shift: f64) -> bool {
        self.assembled.as_ref().is_some_and(|assembled| {
            !self.model().nonlinear
                && !assembled.is_rounded
                && assembled.shift == shift
                && (assembled.time == time || !self.weights_change_with_time())
        })
    }

    /// Assembles at `state` what is not still valid, and solves for `u`.
    ///
    /// Weights that serve once, for a small correction, `may_round` to single precision. Gives false
    /// if the correction was too large for that to meet the target.
    pub(super) fn solve_linear(
        &mut self,
        state: State<'_>,
        u: &mut Field,
        target: Target,
        may_round: bool,
    ) -> Result<bool> {
        let (time, shift) = state.step.map_or((0.0, 0.0), |step| (step.time, step.shift));
        if !self.weights_are_valid(time, shift) {
            self.assembled = None;
        }
        let assembly = Assembly::new(
            self.equation.snapshot(state)?,
            &self.sides,
            state.newton,
            self.assembled.is_none(),
        )?;
        // Open sides and the anchor of a singular problem build on the exact weights.
        let is_closed = self.sides.axes.iter().all(|axis| axis.pinned == [true; 2]);
        let is_rounded =
            may_round && is_closed && self.assembled.is_none() && !assembly.has_uniform_weights();
        let (mut rhs, operator) = assembly.run(&self.sides, is_rounded.then_some(&*u))?;
        if let Some(mut operator) = operator {
            let sources = flux::close(&mut operator, &assembly, &self.sides)?;
            if state.step.is_none() {
                operator.anchor_if_singular();
            }
            self.assembled = Some(Assembled {
                solver: Solver::new(operator, self.experience.attempt),
                sources,
                time,
                shift,
                is_rounded,
            });
            self.work.assemblies += 1;
        }
        let Assembled { solver, sources, .. } =
            self.assembled.as_mut().expect("assembled above, or still valid");
        sources.add_to(&mut rhs, assembly.stored("f"), &self.sides);
        drop(assembly);

        let anchor = solver.operator.anchor;
        let floats = self.floats && anchor != 0.0;
        if let Some(imbalance) = self.imbalance.take().filter(|_| floats) {
            u.add_constant(imbalance.level);
        }
        solver.expected_rate = self.expected_rate.take();
        let was_small = solver.solve(&rhs, u, target, &mut self.work)?;
        self.experience.attempt = solver.attempt;
        if anchor != 0.0 {
            let added = anchor * solver.operator.anchored_mean(&u.values);
            rhs.update_rows(|_, _, row| row.iter_mut().for_each(|value| *value = value.abs()));
            let size = solver.operator.anchored_mean(&rhs.values);
            let level = if floats { u.mean() } else { 0.0 };
            u.add_constant(-level);
            self.imbalance = Some(Imbalance { relative: if size > 0.0 { added / size } else { 0.0 }, level });
        }
        Ok(was_small || !is_rounded)
    }
}
