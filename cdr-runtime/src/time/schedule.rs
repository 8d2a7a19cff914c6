//! When the steps fall.

use super::pace::{INTERVALS, Pace};
use crate::error::{Error, Result};
use crate::problem::model::Model;
use crate::problem::options::{Startup, Time};

pub(super) const MAX_STEPS: f64 = 1e8;
/// The most by which a step exceeds the one before.
pub(super) const GROWTH: f64 = 1.5;

pub(crate) enum Schedule {
    Fixed(Fixed),
    Adaptive(Adaptive),
}

/// Equal steps, of which the first few may be split into growing ones.
pub(crate) struct Fixed {
    end: f64,
    count: usize,
    /// How many equal steps the graded start covers, and with how many of its own.
    graded: (usize, usize),
}

pub(crate) struct Adaptive {
    pub tolerance: f64,
    pub longest: f64,
    pub pace: Pace,
}

impl Schedule {
    pub fn new(model: &Model, time: &Time, h: f64) -> Result<Self> {
        let step = time.step.as_ref().map(|step| step(h));
        let count = (time.end / step.unwrap_or(h) * (1.0 - 1e-12)).ceil().max(1.0);
        if count > MAX_STEPS && (step.is_some() || time.tolerance.is_none()) {
            return Err(Error::invalid(format!(
                "reaching the end time takes {count:.1e} steps, and the limit is {MAX_STEPS:e}"
            )));
        }
        if let Some(tolerance) = time.tolerance {
            let (longest, pace) = (step.unwrap_or(time.end / 16.0), Pace::new(model, time.end, INTERVALS)?);
            return Ok(Self::Adaptive(Adaptive { tolerance, longest, pace }));
        }
        let covered = count.min(2.0);
        // The first step has order one, so it must be about the square of the others.
        let growing = (covered * (10.0 * count).max(300.0)).log(GROWTH).ceil() as usize + 1;
        let graded =
            if model.startup(time) == Startup::Graded { (covered as usize, growing) } else { (0, 0) };
        Ok(Self::Fixed(Fixed { end: time.end, count: count as usize, graded }))
    }
}

impl Fixed {
    pub fn total(&self) -> usize {
        self.count - self.graded.0 + self.graded.1
    }

    pub fn is_graded(&self, number: usize) -> bool {
        number < self.graded.1
    }

    /// The highest order that a step may use. Under steady growth BDF4 amplifies earlier errors and
    /// BDF3 does not, so BDF4 waits until the steps are long enough to need it.
    pub fn highest_order(&self, number: usize) -> usize {
        if self.is_graded(number + 3) { 3 } else { usize::MAX }
    }

    /// The length and the end of a step, counted from 0.
    pub fn step(&self, number: usize) -> (f64, f64) {
        let (covered, growing) = self.graded;
        let after = |steps: usize| {
            if steps == self.count { self.end } else { self.end * steps as f64 / self.count as f64 }
        };
        if !self.is_graded(number) {
            return (self.end / self.count as f64, after(number + 1 + covered - growing));
        }
        let end = after(covered) / GROWTH.powi((growing - 1 - number) as i32);
        (if number == 0 { end } else { end * (1.0 - 1.0 / GROWTH) }, end)
    }
}

impl Adaptive {
    /// The step to try after one whose error was `excess` times the tolerance.
    pub fn next(&self, step: f64, excess: f64, order: usize) -> f64 {
        let factor = (0.85 * excess.powf(-1.0 / (order + 1) as f64)).clamp(0.2, GROWTH);
        // An unchanged step keeps the weights and the hierarchy valid.
        (if (0.97..1.15).contains(&factor) { step } else { step * factor }).min(self.longest)
    }
}
