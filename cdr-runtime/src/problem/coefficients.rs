//! The equation's terms for a given solution, and the source that makes them balance.

use cdr_formula::{Expr, Var};

pub(crate) const AXES: [Var; 3] = [Var::X, Var::Y, Var::Z];

/// The coefficients as expressions, in which the solution is [`Var::U`].
#[derive(Clone)]
pub(crate) struct Coefficients {
    pub diffusion: Expr,
    pub velocity: Vec<Expr>,
    pub reaction: Expr,
    pub source: Expr,
}

impl Coefficients {
    /// The terms of the left side, one for each derivative, for the solution `u` with time derivative `rate`.
    pub fn terms(&self, u: &Expr, rate: Expr) -> Vec<Expr> {
        let diffusion = self.diffusion.substitute(Var::U, u);
        let mut terms = vec![rate, self.reaction.substitute(Var::U, u) * u];
        for (velocity, axis) in self.velocity.iter().zip(AXES) {
            let slope = u.derivative(axis);
            terms.push(-(&diffusion * slope.derivative(axis)));
            terms.push((velocity.substitute(Var::U, u) - diffusion.derivative(axis)) * slope);
        }
        terms
    }

    /// The source for which `exact` is the solution.
    pub fn manufacture(&self, exact: &Expr) -> Expr {
        self.terms(exact, exact.derivative(Var::T))
            .into_iter()
            .fold(Expr::constant(0.0), |sum, term| sum + term)
    }
}
