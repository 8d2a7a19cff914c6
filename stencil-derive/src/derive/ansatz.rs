//! The monomials of which a stencil may be made.
//!
//! Scale the equation to a grid of unit spacing. Its coefficients and their derivatives then carry powers
//! of `h`, which are their grades: `a*h`, `a_x*h^2`, `d*h^2`, and `e*h` for a reaction `e/h`. Divided by a
//! second-order factor, each is a *generator*. The factor of `f` is made of products of generators, and a
//! weight of such products times one more scaled coefficient.

use std::collections::BTreeSet;

use crate::algebra::{Budget, Exhausted, Monomial, Poly, Rational, total};
use crate::equation::Equation;

use super::taylor;

pub(crate) struct Ansatz {
    /// The scaled coefficients and their derivatives, the second-order factors among them.
    coefficients: BTreeSet<Monomial>,
    generators: BTreeSet<Monomial>,
    /// The highest grade.
    depth: i32,
}

impl Ansatz {
    pub fn new(equation: &Equation, depth: i32, budget: &mut Budget) -> Result<Self, Exhausted> {
        let (mut coefficients, mut diffusions) = (BTreeSet::new(), Vec::new());
        for (operand, factor) in equation.operator.by_operand() {
            let scaled: Poly =
                factor.scaled(&equation.steps(operand.derivative()).recip().times_h(2), &Rational::ONE);
            if total(operand.derivative()) == 2 {
                diffusions.extend(scaled.monomials().map(Monomial::recip));
            }
            for (_, term) in taylor::plain(equation, &scaled, depth - scaled.lowest().unwrap_or(0), budget)? {
                coefficients.extend(term.monomials().filter(|monomial| monomial.h <= depth).cloned());
            }
        }
        let generators =
            diffusions.iter().flat_map(|inverse| coefficients.iter().map(move |c| c * inverse)).collect();
        Ok(Self { coefficients, generators, depth })
    }

    /// Whether there are finitely many products. If not, some generator other than 1 has grade zero.
    pub fn is_finite(&self) -> bool {
        self.generators.iter().all(|generator| generator.h > 0 || *generator == Monomial::ONE)
    }

    /// An upper bound on the number of products of at most `length` generators, found without forming them.
    pub fn estimate(&self, length: i32) -> f64 {
        let (grades, lengths) = (self.depth as usize + 1, length as usize + 1);
        let mut counts = vec![vec![0.0; grades]; lengths];
        counts[0][0] = 1.0;
        for generator in self.generators.iter().filter(|&generator| *generator != Monomial::ONE) {
            let own = generator.h as usize;
            for length in 1..lengths {
                for grade in own..grades {
                    counts[length][grade] += counts[length - 1][grade - own];
                }
            }
        }
        counts.iter().flatten().sum()
    }

    /// The monomials of the right side and of the weights, with at most `length` generators in each.
    ///
    /// `None` if there are more than `limit` of either.
    pub fn monomials(&self, length: i32, limit: usize) -> Option<[BTreeSet<Monomial>; 2]> {
        let mut products = BTreeSet::from([Monomial::ONE]);
        let mut newest = products.clone();
        for _ in 0..length {
            newest = &self.multiplied(&newest, &self.generators, limit)? - &products;
            products.extend(newest.iter().cloned());
        }
        let weights = self.multiplied(&products, &self.coefficients, limit)?;
        Some([products, weights])
    }

    fn multiplied(
        &self,
        left: &BTreeSet<Monomial>,
        right: &BTreeSet<Monomial>,
        limit: usize,
    ) -> Option<BTreeSet<Monomial>> {
        let mut products = BTreeSet::new();
        for first in left {
            products.extend(
                right
                    .iter()
                    .take_while(|second| first.h + second.h <= self.depth)
                    .map(|second| first * second),
            );
            if products.len() > limit {
                return None;
            }
        }
        Some(products)
    }
}
