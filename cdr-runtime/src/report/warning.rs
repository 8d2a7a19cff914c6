//! Reasons to doubt a solution.

use std::fmt;

/// What a [`Warning`] is about.
// Saved states hold these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Convection dominates, and the solution has layers that are thinner than a cell.
    UnresolvedFlow = 0,
    /// A coefficient or the source changes too fast for the grid.
    UnresolvedCoefficient = 1,
    /// The solution oscillates where the weights lack the signs of an M-matrix.
    LostSigns = 2,
    /// The solution differs much from that on a grid half as fine.
    UnresolvedSolution = 3,
    /// A fixed time step is too long for the solution.
    UnresolvedTime = 4,
    /// The exact solution does not satisfy the equation, or the boundary or initial values.
    ExactMismatch = 5,
    /// The solution is determined only up to a constant.
    LevelNotFixed = 6,
    /// A fixed count of nonlinear iterations ended before convergence.
    NotConverged = 7,
    /// A convergence study refines the axes by different factors, which distorts the observed order.
    UnevenRefinement = 8,
}

impl WarningKind {
    pub(crate) const ALL: [Self; 9] = [
        Self::UnresolvedFlow,
        Self::UnresolvedCoefficient,
        Self::LostSigns,
        Self::UnresolvedSolution,
        Self::UnresolvedTime,
        Self::ExactMismatch,
        Self::LevelNotFixed,
        Self::NotConverged,
        Self::UnevenRefinement,
    ];
}

/// A reason to doubt a solution. It prints as one sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    message: String,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: String) -> Self {
        Self { kind, message }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The scale by which errors are judged: the range of the values, since an offset such as 273 kelvin excuses none.
///
/// It is at most their magnitude, and well above their rounding.
pub(crate) fn variation((low, high): (f64, f64)) -> f64 {
    let magnitude = high.max(-low);
    (high - low).max(1e-4 * magnitude).min(magnitude)
}

/// A number to four digits, for a message.
pub(crate) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
