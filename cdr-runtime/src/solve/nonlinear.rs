//! Nonlinear iteration: each step assembles at the iterate and solves the linear problem that results.

use super::anderson::Anderson;
use super::sign::SignGuard;
use super::stage::Stage;
use crate::discrete::equation::{Implicit, State};
use crate::error::{Error, ErrorKind, Result};
use crate::linear::solver::{NOISE, Target};
use crate::mesh::field::Field;
use crate::problem::options::Iteration;

/// What each linear solve must gain. More is wasted while the iterate is still wrong.
const INNER_REDUCTION: f64 = 3e-3;
/// A step is taken back if the next correction grows by more than this.
const GROWTH: f64 = 2.0;
const SHORTEST_STEP: f64 = 1.0 / 64.0;
/// Newton's method is left alone while its corrections shrink faster than this.
const FAST: f64 = 0.25;

/// The corrections so far, and what they say about the error.
struct Progress {
    target: Target,
    corrections: Vec<f64>,
    /// The bound that the first correction implied.
    bound: f64,
}

impl Progress {
    fn inner_target(&self) -> Target {
        let Target { absolute, relative, .. } = self.target;
        Target {
            absolute: 0.5 * absolute.max(self.bound),
            relative: 0.5 * relative,
            reduction: INNER_REDUCTION,
            ceiling: 1.0,
        }
    }

    /// Whether the image of an iterate is close enough. `previous` is the correction that led
    /// straight to the iterate, if one did.
    fn record(&mut self, correction: f64, size: f64, previous: Option<f64>) -> bool {
        let last = self.corrections.last().copied();
        self.corrections.push(correction);
        if last.is_none() {
            self.bound = Target { absolute: 0.0, relative: 0.0, ..self.target }.bound(size, correction);
        }
        let remaining = match previous.map(|previous| correction / previous) {
            // A fast start may be followed by a slower tail.
            Some(rate) if rate < 0.9 => (rate / (1.0 - rate)).max(0.1),
            _ if last.is_none() => 1.0,
            _ => 10.0,
        };
        let is_noise = correction <= NOISE * size && last.is_some_and(|last| correction > 0.8 * last);
        is_noise || remaining * correction <= self.target.bound(size, 0.0).max(self.bound)
    }

    fn failure(self, reason: &str) -> Error {
        let count = self.corrections.len();
        Error::diverged(
            format!("the nonlinear iteration did not converge in {count} iterations: {reason}"),
            self.corrections,
        )
    }
}

/// The last iterate that was accepted.
struct Base {
    u: Field,
    image: Field,
    correction: f64,
}

impl Stage {
    /// Improves `u` until it meets the target. Without a good guess, `level` is a constant at which
    /// to linearise for the first step, since the jump at the boundary would mislead it.
    pub(super) fn iterate(
        &mut self,
        u: &mut Field,
        step: Option<Implicit<'_>>,
        target: Target,
        level: Option<&Field>,
    ) -> Result<()> {
        let mut progress = Progress { target, corrections: Vec::new(), bound: 0.0 };
        let budget = self.model().problem.max_iterations;
        let outcome = match self.model().problem.iteration {
            Iteration::FixedCount(count) => return self.repeat(u, step, target, count),
            Iteration::FixedPoint => self.fixed_point(u, step, &mut progress, budget),
            Iteration::Accelerated => {
                if self.equation.linearises() && !self.floats && !self.experience.newton_failed {
                    // Newton's method gets most of a small budget, as the fallback is the slower.
                    if self
                        .safeguarded(u, step, level, true, &mut progress, budget.min(20.max(budget / 2)))
                        .is_ok()
                    {
                        return Ok(());
                    }
                    let outcome = self.safeguarded(u, step, level, false, &mut progress, budget);
                    self.experience.newton_failed = outcome.is_ok();
                    outcome
                } else {
                    self.safeguarded(u, step, level, false, &mut progress, budget)
                }
            }
        };
        outcome.map_err(|cause| match cause {
            Some(error)
                if error.is_bad_input() && progress.corrections.len() <= usize::from(level.is_some()) * 2 =>
            {
                error
            }
            Some(error) => progress.failure(&format!("at the last iterate, {error}")),
            None if progress.corrections.len() >= budget => {
                progress.failure("allow more, or check that a solution exists")
            }
            None => {
                progress.failure("its corrections grow however short the step, so there may be no solution")
            }
        })
    }

    /// The solution of the problem that is linearised at `at`, from the guess `u`.
    fn image(
        &mut self,
        at: &Field,
        u: &Field,
        step: Option<Implicit<'_>>,
        newton: bool,
        target: Target,
    ) -> Result<Field> {
        let mut image = u.clone();
        self.work.nonlinear_iterations += 1;
        // What rounding the weights leaves is far less than an inexact solve does.
        self.solve_linear(
            State { u: Some(at), step, newton },
            &mut image,
            target,
            target.reduction >= INNER_REDUCTION,
        )?;
        Ok(image)
    }

    fn repeat(
        &mut self,
        u: &mut Field,
        step: Option<Implicit<'_>>,
        target: Target,
        count: usize,
    ) -> Result<()> {
        let mut correction = 0.0;
        for _ in 0..count {
            let image = self.image(u, u, step, false, target)?;
            correction = image.distance(u);
            *u = image;
        }
        self.unconverged = self.unconverged.max(correction / u.max_abs().max(f64::MIN_POSITIVE));
        Ok(())
    }

    fn fixed_point(
        &mut self,
        u: &mut Field,
        step: Option<Implicit<'_>>,
        progress: &mut Progress,
        budget: usize,
    ) -> Result<(), Option<Error>> {
        while progress.corrections.len() < budget {
            let image = self.image(u, u, step, false, progress.inner_target())?;
            let converged =
                progress.record(image.distance(u), image.max_abs(), progress.corrections.last().copied());
            *u = image;
            if converged {
                return Ok(());
            }
        }
        Err(None)
    }

    /// Takes full or mixed steps, and shortens one that fails. Leaves `u` alone unless it converges.
    fn safeguarded(
        &mut self,
        u: &mut Field,
        step: Option<Implicit<'_>>,
        mut level: Option<&Field>,
        newton: bool,
        progress: &mut Progress,
        budget: usize,
    ) -> Result<(), Option<Error>> {
        let (mut iterate, mut anderson) = (u.clone(), Anderson::default());
        let mut base: Option<Base> = None;
        let mut guard = SignGuard(step.is_none());
        guard.limit(self, &mut iterate, None);
        // How far along the base's correction the iterate lies; 2 stands for a mixed step.
        let mut length: f64 = 1.0;
        while progress.corrections.len() < budget {
            let frozen = level.take();
            let cause =
                match self.image(frozen.unwrap_or(&iterate), &iterate, step, newton, progress.inner_target())
                {
                    Ok(mut image) => {
                        let correction = image.distance(&iterate);
                        let before = base.as_ref().map_or(f64::INFINITY, |base| base.correction);
                        let previous = (length == 1.0 && before.is_finite()).then_some(before);
                        if progress.record(correction, image.max_abs(), previous) && frozen.is_none() {
                            *u = image;
                            return Ok(());
                        }
                        if correction <= GROWTH * before {
                            // Such a correction says nothing about the next.
                            let is_jump = guard.limit(self, &mut image, Some(&iterate)) || frozen.is_some();
                            let is_fast = is_jump || (newton && correction < FAST * before);
                            let mixed = if is_fast {
                                anderson.clear();
                                None
                            } else {
                                anderson.mix(&iterate, &image).map(|mut mixed| {
                                    guard.limit(self, &mut mixed, None);
                                    mixed
                                })
                            };
                            length = if mixed.is_some() { 2.0 } else { 1.0 };
                            let accepted =
                                std::mem::replace(&mut iterate, mixed.unwrap_or_else(|| image.clone()));
                            base = Some(Base {
                                u: accepted,
                                image,
                                correction: if is_jump { f64::INFINITY } else { correction },
                            });
                            continue;
                        }
                        None
                    }
                    Err(error) if error.kind() == ErrorKind::InvalidProblem => return Err(Some(error)),
                    Err(error) => Some(error),
                };
            length *= 0.5;
            match &base {
                Some(base) if length >= SHORTEST_STEP => {
                    iterate = Field::sum(&[(1.0 - length, &base.u), (length, &base.image)])
                }
                _ => return Err(cause),
            }
            anderson.clear();
        }
        Err(None)
    }
}
