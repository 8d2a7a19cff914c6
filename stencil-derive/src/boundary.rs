//! Stencils on the sides of a box where the normal derivative is given.
//!
//! They are a mass-form stencil with the nodes outside the box eliminated, one axis after another: `u` by a
//! [`closure`], and `f - reaction*u` and the given derivatives by an [`extrapolation`]. A Robin condition gives
//! the normal derivative exactly in terms of `u`, so it has the same order.

use crate::algebra::{Kind, Monomial, Poly, Rational, Symbol};
use crate::differences::{closure, extrapolation};
use crate::equation::Equation;
use crate::error::{Error, InputError};
use crate::prove::{Proved, truncation};

/// How many nodes each elimination uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Elimination {
    /// In the closure of `u`.
    pub closure: u8,
    /// In the extrapolation of `f - reaction*u`.
    pub source: u8,
    /// In the extrapolation of a given normal derivative along its side.
    pub slope: u8,
}

impl Elimination {
    /// The order of the stencil at a node that lies on the lower sides of `axes`, eliminated in that order.
    ///
    /// One axis makes a side, two a corner or an edge, and three a corner in 3D. Upper sides are mirror images.
    pub fn order(self, mass_form: &Proved, axes: &[usize]) -> Result<i32, Error> {
        let (stencil, equation) = (mass_form.stencil(), &mass_form.stencil().equation);
        let refuse = |message: &str| Error::Input(InputError::new(message));
        if axes.iter().any(|&axis| axis >= stencil.dimension()) {
            return Err(refuse("the stencil has no such axis"));
        }
        let counts = [self.closure, self.source, self.slope];
        let formulas = counts
            .iter()
            .all(|&nodes| nodes <= 16)
            .then(|| Some((closure(self.closure)?, extrapolation(self.source)?, extrapolation(self.slope)?)));
        let ((of_u, slope), of_source, of_slope) =
            formulas.flatten().ok_or_else(|| refuse("an elimination uses 1 to 16 nodes"))?;

        // Until the end, `f` stands for `f - reaction*u`.
        let reaction = equation.operator.by_operand().remove(&Symbol::U).unwrap_or_default();
        let mut residual = with_reaction(equation, &stencil.residual(), &reaction, 1);
        for &axis in axes {
            let mut normal = [0; 3];
            normal[axis] = 1;
            residual = residual.substituted(|symbol| {
                if symbol.kind() < Kind::Source || symbol.offset()[axis] >= 0 {
                    return None;
                }
                let inside = |step: usize| {
                    let mut node = symbol.offset();
                    node[axis] = step as i8;
                    symbol.at(node)
                };
                let combination = |weights: &[Rational]| -> Poly {
                    weights
                        .iter()
                        .enumerate()
                        .map(|(step, weight)| (Monomial::from(inside(step)), weight.clone()))
                        .collect()
                };
                Some(match symbol.kind() {
                    Kind::Source => combination(&of_source),
                    _ if symbol.derivative() != [0; 3] => combination(&of_slope),
                    _ => {
                        let mut value = combination(&of_u);
                        value.add_term(
                            equation.steps(normal).times(inside(0).differentiated(normal), 1),
                            slope.clone(),
                        );
                        value
                    }
                })
            });
        }
        let residual = with_reaction(equation, &residual, &reaction, -1);
        if residual.symbols().any(|symbol| axes.iter().any(|&axis| symbol.offset()[axis] < 0)) {
            return Err(refuse("the stencil reads coefficients outside the box, so it is not a mass form"));
        }
        Ok(truncation(equation, &residual, &stencil.rhs)?.0)
    }
}

/// Replaces each value of `f` by `f + sign*reaction*u` at the same node.
fn with_reaction(equation: &Equation, poly: &Poly, reaction: &Poly, sign: i64) -> Poly {
    poly.substituted(|symbol| {
        let node = symbol.offset();
        (symbol == Symbol::F.at(node)).then(|| {
            let mut value = equation.shifted(reaction, node).scaled(&Symbol::U.at(node).into(), &sign.into());
            value += &symbol.into();
            value
        })
    })
}
