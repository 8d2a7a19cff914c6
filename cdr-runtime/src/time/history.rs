//! The last few time levels, and the polynomial through them.

use std::collections::VecDeque;

use crate::mesh::difference;
use crate::mesh::field::Field;
use crate::mesh::interpolate::lagrange;

pub(super) struct Level {
    pub u: Field,
    /// The step that led here. Equal steps give equal bits, which differences of times would not.
    pub step: f64,
}

/// Newest first.
pub(super) struct History {
    pub levels: VecDeque<Level>,
    pub capacity: usize,
}

impl History {
    pub fn latest(&self) -> &Field {
        &self.levels[0].u
    }

    pub fn push(&mut self, u: Field, step: f64) {
        self.levels.truncate(self.capacity - 1);
        self.levels.push_front(Level { u, step });
    }

    /// The times of the newest `count` levels, counted from the latest in units of `unit`.
    fn places(&self, count: usize, unit: f64) -> Vec<f64> {
        let ages =
            self.levels.iter().scan(0.0, |age, level| Some(std::mem::replace(age, *age + level.step / unit)));
        ages.take(count).map(|age| -age).collect()
    }

    /// The time from the oldest level to the latest.
    pub fn span(&self) -> f64 {
        self.levels.iter().rev().skip(1).map(|level| level.step).sum()
    }

    fn combine(&self, weights: impl Iterator<Item = f64>) -> Field {
        Field::sum(&weights.zip(self.levels.iter().map(|level| &level.u)).collect::<Vec<_>>())
    }

    /// The polynomial through all levels, a time `ahead` of the latest.
    pub fn at(&self, ahead: f64) -> Field {
        if ahead == 0.0 {
            return self.latest().clone();
        }
        self.combine(lagrange(&self.places(self.levels.len(), ahead), 1.0))
    }

    /// The difference of an order of the newest levels, whose steps must be equal.
    pub fn difference(&self, order: usize) -> Field {
        self.combine(difference::weights(order, order + 1, 0).iter().copied())
    }

    /// The backward difference of an order, one step ahead, as `shift * u - history`.
    pub fn backward_difference(&self, order: usize, step: f64) -> (f64, Field) {
        let places = self.places(order, step);
        let shift = places.iter().map(|place| 1.0 / (1.0 - place)).sum::<f64>() / step;
        (
            shift,
            self.combine(
                lagrange(&places, 1.0).zip(&places).map(|(weight, place)| weight / ((1.0 - place) * step)),
            ),
        )
    }
}
