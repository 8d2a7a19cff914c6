//! Error estimates for solutions on grids that double, with Richardson extrapolation where it is justified.

use super::steady::Rung;
use crate::mesh::field::Field;

/// Differences below this, relative to the solution, may be rounding.
pub(super) const ROUNDING: f64 = 2e-13;

/// The best that the grids so far can give.
pub(super) struct Estimate {
    /// The extrapolated solution, if that is better than the last grid's own.
    pub extrapolated: Option<Field>,
    pub error: f64,
    /// Whether the errors have fallen steadily enough for the estimate to be trusted.
    pub is_reliable: bool,
    /// The factor by which the next doubling should cut the error.
    pub gain: f64,
}

/// A sequence of approximations, by the differences between them.
#[derive(Default)]
struct Differences(Vec<f64>);

impl Differences {
    /// The last one's error and the gain of a doubling, if it is at most `best`.
    fn estimate(&self, best: f64) -> Option<(f64, f64)> {
        let [.., before, last] = self.0[..] else { return None };
        let gain = (before / last).min(best);
        (gain > 1.2).then(|| (last / (gain - 1.0), gain))
    }

    fn ratios(&self) -> Vec<f64> {
        self.0.windows(2).map(|pair| pair[0] / pair[1]).collect()
    }
}

pub(super) struct Extrapolation {
    /// The factor by which a doubling cuts the error at the stencil's order.
    nominal: f64,
    plain: Differences,
    improved: Differences,
    last_improved: Option<Rung>,
}

impl Extrapolation {
    pub fn new(order: u32) -> Self {
        Self {
            nominal: 2f64.powi(order as i32),
            plain: Differences::default(),
            improved: Differences::default(),
            last_improved: None,
        }
    }

    /// The order that the last three grids show, if the last four agree on it.
    pub fn steady_order(&self) -> Option<f64> {
        let [.., before, last] = self.plain.ratios()[..] else { return None };
        (0.7..1.43).contains(&(before / last)).then(|| last.log2())
    }

    /// Takes in the next grid's solution.
    pub fn push(&mut self, rung: &Rung) -> Option<Estimate> {
        let change = rung.change.as_ref()?;
        self.plain.0.push(change.size);
        let improved = Field::sum(&[
            (1.0, &rung.u),
            (1.0 / (self.nominal - 1.0), &change.field.resample(&rung.u.domain)),
        ]);
        let improved = Rung::new(improved, self.last_improved.as_ref());
        self.improved.0.extend(improved.change.as_ref().map(|change| change.size));
        let improved = &self.last_improved.insert(improved).u;

        let noise = ROUNDING * rung.u.max_abs();
        if let [.., before, last] = self.plain.0[..]
            && before.max(last) <= noise
        {
            return Some(Estimate {
                extrapolated: None,
                error: last.max(0.01 * noise),
                is_reliable: true,
                gain: 1.0,
            });
        }
        let Some((error, gain)) = self.plain.estimate(self.nominal) else {
            return Some(Estimate { extrapolated: None, error: change.size, is_reliable: false, gain: 1.0 });
        };
        let ratios = self.plain.ratios();
        let is_nominal = |ratio: &f64, slack: f64| (1.0 / slack..slack).contains(&(ratio / self.nominal));
        let is_asymptotic = ratios.last().is_some_and(|ratio| is_nominal(ratio, 1.25));
        let is_steady = matches!(ratios[..], [.., before, last] if (0.4..2.5).contains(&(before / last)));
        match self.improved.estimate(4.0 * self.nominal) {
            Some((better, gain))
                if is_asymptotic && is_steady && better < 0.5 * error && gain > 0.5 * self.nominal =>
            {
                Some(Estimate {
                    extrapolated: Some(improved.clone()),
                    error: better.max(0.01 * noise),
                    is_reliable: true,
                    gain,
                })
            }
            _ => Some(Estimate {
                extrapolated: None,
                error: error.max(0.01 * noise),
                is_reliable: is_asymptotic || is_steady,
                gain,
            }),
        }
    }
}
