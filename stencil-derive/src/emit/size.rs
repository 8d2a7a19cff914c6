//! A quick look at the size of a derivation, for `stencil!`, which affords less than the engine allows.

use crate::algebra::Budget;
use crate::derive::ansatz::Ansatz;
use crate::stencil::Request;

impl Request {
    /// An estimate of the unknowns, if the first system to be solved has more than `limit` of them.
    #[doc(hidden)]
    pub fn unknowns_past(&self, limit: usize) -> Option<f64> {
        let (depth, points) = (self.order as i32 + 1, self.footprint.nodes().len());
        // Coefficients too large even to list are left for the engine to judge.
        let ansatz = Ansatz::new(&self.solved_equation(), depth, &mut Budget::new(8 * limit)).ok()?;
        let length = if ansatz.is_finite() { depth } else { 1 };
        ansatz
            .monomials(length, limit / points)
            .is_none()
            .then(|| ansatz.estimate(length + 1) * points as f64)
    }
}
