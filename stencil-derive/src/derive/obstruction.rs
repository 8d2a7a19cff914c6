//! Says why a request cannot be met.

use crate::algebra::{Monomial, Poly, Rational};
use crate::equation::Equation;
use crate::error::Impossibility;
use crate::stencil::{Request, Source};

/// `remainder` holds the terms of `h^2` times the error that no σ remove.
pub(super) fn explain(
    request: &Request,
    remainder: &Poly,
    highest_order: u32,
    length: Option<i32>,
) -> Impossibility {
    let names = &request.equation.names;
    let power = remainder.lowest().unwrap_or(0);
    let remainder = remainder.at_power(power);
    let mut conditions: Vec<Poly> =
        remainder.by_operand().values().map(|factor| primitive(factor, &request.equation)).collect();
    conditions.sort();
    conditions.dedup();
    // With stiff terms a weight may be any function of them, so a remainder may vanish on more than its factors.
    if conditions.contains(&Poly::one()) || request.equation.has_stiff_terms() {
        conditions.clear();
    }
    let source = match request.source {
        Source::Derivatives => "derivatives of f at the centre",
        Source::Values => "values of f at the nodes",
        Source::Mass => "values of f and of the reaction at the nodes",
    };
    let cut =
        length.map(|length| format!(", with at most {length} factors in a term that do not shrink with h"));
    Impossibility {
        order: request.order,
        points: request.footprint.nodes().len(),
        conditions: conditions.iter().map(|condition| names.poly(condition)).collect(),
        remainder: names.poly(&remainder.scaled(&Monomial::h(power - 2), &Rational::ONE)),
        highest_order,
        ansatz: format!(
            "the weights and the factors in rhs are polynomials, with rational coefficients, in h and in the terms of the \
             equation's coefficients and their derivatives at the centre{}; rhs holds {source}, and weights f by exactly 1",
            cut.unwrap_or_default()
        ),
    }
}

/// The same condition with its first coefficient 1, and divided by the constants that cannot be zero.
fn primitive(condition: &Poly, equation: &Equation) -> Poly {
    let diffusions: Vec<_> = (0..equation.dimension()).map(|axis| equation.diffusion(axis)).collect();
    let divisors = condition
        .monomials()
        .flat_map(Monomial::factors)
        .filter(|(_, power)| *power < 0)
        .map(|&(symbol, _)| symbol);
    let mut cleared = condition.clone();
    for symbol in
        divisors.chain(diffusions.iter().flat_map(Poly::symbols)).chain(equation.spacings.iter().copied())
    {
        let least = cleared.monomials().map(|monomial| monomial.power(symbol)).min().unwrap_or(0);
        cleared = cleared.scaled(&Monomial::ONE.times(symbol, -least), &Rational::ONE);
    }
    let first = cleared.terms().min_by_key(|(monomial, _)| monomial.degree());
    first.map_or_else(Poly::default, |(_, number)| cleared.scaled(&Monomial::ONE, &number.recip()))
}
