//! Keeps a nonlinear iteration to the sign that the data give the solution.
//!
//! A sink such as `u^2` or `u/(1 + u)` has further roots below zero, and one overshoot leads to them.

use cdr_formula::Var;

use super::stage::Stage;
use crate::discrete::equation::State;
use crate::mesh::field::Field;

/// Iterates that the limit holds within this share of their size will not converge under it.
const STALLED: f64 = 1e-3;
/// A grid may undershoot by this share of the solution's size without having found another root.
const UNDERSHOOT: f64 = 0.02;

/// Whether it still holds the iterates.
pub(super) struct SignGuard(pub bool);

impl SignGuard {
    /// Sets the values of `next` that have the wrong sign to zero, and gives whether there were any.
    ///
    /// It lets go for good once that keeps `next` from moving away from `last`.
    pub fn limit(&mut self, stage: &Stage, next: &mut Field, last: Option<&Field>) -> bool {
        let Some(sign) = self.0.then(|| stage.sign_missed_by(next, 0.0)).flatten() else { return false };
        let mut limited = next.clone();
        limited.update_rows(|_, _, row| {
            row.iter_mut().for_each(|value| *value = sign * (sign * *value).max(0.0))
        });
        if last.is_some_and(|last| limited.distance(last) <= STALLED * limited.max_abs()) {
            self.0 = false;
            return false;
        }
        *next = limited;
        true
    }
}

impl Stage {
    /// Whether `u` plainly lacks the sign of the data.
    pub(super) fn contradicts_sign_of_data(&self, u: &Field) -> bool {
        self.sign_missed_by(u, UNDERSHOOT).is_some()
    }

    /// The sign of the data, if `u` reaches to the other side of zero by more than a share of its size.
    fn sign_missed_by(&self, u: &Field, share: f64) -> Option<f64> {
        let sides = self.sides.common_sign()?;
        let (low, high) = u.extremes();
        let misses = |sign: f64| (if sign > 0.0 { -low } else { high }) > share * high.max(-low);
        // The source takes a pass over the grid, which the sides can often spare.
        if sides != 0.0 && !misses(sides) {
            return None;
        }
        self.sign.get_or_init(|| self.sign_of_data(sides)).filter(|&sign| misses(sign))
    }

    /// The sign that the sides and the source at `u = 0` share, if there is one. Zero then bounds a solution.
    fn sign_of_data(&self, sides: f64) -> Option<f64> {
        let zero = Field::zeros(self.domain());
        let snapshot = self.equation.snapshot(State { u: Some(&zero), step: None, newton: false }).ok()?;
        let source = snapshot.physical()?.source.substitute(Var::U, &0.0.into());
        // A source with no value at zero, such as `u/(exp(u) - 1)`, may have either sign.
        let signs =
            |values: &[f64]| [values[0], -values[0]].map(|value| if value.is_nan() { 1.0 } else { value });
        let peaks = snapshot.scope.peaks(&[source], &self.sides.unknowns, signs);
        let [positive, negative] = peaks.ok()?.map(|peak| self.domain().any(peak.value > 0.0));
        match (positive || sides > 0.0, negative || sides < 0.0) {
            (true, false) => Some(1.0),
            (false, true) => Some(-1.0),
            _ => None,
        }
    }
}
