//! Error estimates for solutions on grids that double, with Richardson extrapolation where it is justified.

use super::steady::Rung;
use crate::mesh::field::Field;

/// Differences below this, relative to the solution, may be rounding.
pub(super) const ROUNDING: f64 = 2e-13;

/// Differences that follow no order may add up over this many more doublings.
const IRREGULAR_MARGIN: f64 = 10.0;

/// The best that the grids so far can give.
pub(super) struct Estimate {
    /// The extrapolated solution, if that is better than the last grid's own.
    pub extrapolated: Option<Field>,
    pub error: f64,
    /// The same if the errors have fallen steadily, and otherwise a cautious bound, which may be infinite.
    pub trusted: f64,
    /// The factor by which the next doubling should cut the error.
    pub gain: f64,
}

impl Estimate {
    /// For a flow so fast that part of the error falls only at order two, hidden behind the rest.
    pub fn at_order_two(self, rung: &Rung) -> Self {
        let least = rung.change.as_ref().map_or(0.0, |change| change.size / 3.0);
        Self { extrapolated: None, error: self.error.max(least), trusted: self.trusted.max(least), ..self }
    }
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

    /// The last difference if it fell far faster than `best`, and otherwise 0. Errors of two orders may
    /// have cancelled in it.
    fn if_lucky(&self, best: f64) -> f64 {
        match self.0[..] {
            [.., before, last] if before > 4.0 * best * last => last,
            _ => 0.0,
        }
    }

    /// The last one's error at the gain of the doubling before, which may be nearer that of the next.
    fn at_earlier_gain(&self) -> f64 {
        match self.0[..] {
            [.., first, before, last] => last / ((first / before).max(2.0) - 1.0),
            _ => 0.0,
        }
    }

    /// A bound on the last one's error that needs no order. Beside a jump in the boundary values, or
    /// at the iteration's own error, the differences stay small and do not shrink.
    fn bound(&self) -> f64 {
        match self.0[..] {
            [.., before, last] if last <= 2.0 * before => IRREGULAR_MARGIN * before.max(last),
            _ => f64::INFINITY,
        }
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

    /// That, or else the mean order of the last five grids, or that of the last three if it is higher.
    pub fn observed_order(&self) -> Option<f64> {
        let irregular =
            |[first, _, before, last]: &[f64; 4]| ((first / last).log2() / 3.0).max((before / last).log2());
        self.steady_order().or(self.plain.0.last_chunk().map(irregular)).filter(|order| order.is_finite())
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
                trusted: last.max(0.01 * noise),
                gain: 1.0,
            });
        }
        let Some((error, gain)) = self.plain.estimate(self.nominal) else {
            return Some(Estimate {
                extrapolated: None,
                error: change.size,
                trusted: self.plain.bound(),
                gain: 1.0,
            });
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
                    trusted: better.max(self.improved.if_lucky(4.0 * self.nominal)).max(0.01 * noise),
                    gain,
                })
            }
            _ => Some(Estimate {
                extrapolated: None,
                error: error.max(0.01 * noise),
                trusted: if is_asymptotic || is_steady {
                    error.max(self.plain.at_earlier_gain())
                } else {
                    self.plain.bound()
                }
                .max(0.01 * noise),
                gain,
            }),
        }
    }
}
