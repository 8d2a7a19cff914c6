//! The prover: put `f = L u` into a scheme, expand about the centre, and collect powers of `h`.
//!
//! It shares only the polynomial arithmetic with the derivation, so that it checks it.

use std::collections::BTreeMap;

use crate::algebra::{
    Budget, CENTRE, Derivative, Exhausted, Kind, Monomial, Poly, Rational, Symbol, derivatives, total,
};
use crate::equation::Equation;
use crate::error::Error;
use crate::stencil::Stencil;

const WORK_LIMIT: usize = 4_000_000;

/// With the limit on a file's own derivatives, this keeps every order within a byte.
const LONGEST_SERIES: i32 = 100;

/// What the expansion of a stencil shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The true order. It is zero or less for a stencil that does not converge.
    pub order: i32,
    /// The factor of the lowest power of `h` in `sum(weight * u) / h^2 - rhs`.
    pub leading_term: String,
    /// The sum of the weights.
    pub row_sum: String,
    /// The value that each weight tends to as `h` tends to 0, with its node.
    pub limits: Vec<([i8; 3], String)>,
    /// Whether those limits have the signs of an M-matrix, for positive constants: they add up to zero, and
    /// none off the centre has the centre's sign. `false` also if the signs depend on the coefficients.
    pub m_matrix: bool,
}

impl Proof {
    /// Fails if the true order is below `claimed`.
    pub fn supports(&self, claimed: u32) -> Result<(), Error> {
        if i64::from(self.order) < i64::from(claimed) {
            return Err(Error::FalseClaim { claimed, proved: self.order });
        }
        Ok(())
    }
}

/// A stencil whose claim has been proved. Only these can be emitted.
#[derive(Clone, Debug)]
pub struct Proved {
    stencil: Stencil,
    proof: Proof,
}

impl Proved {
    /// The stencil.
    pub fn stencil(&self) -> &Stencil {
        &self.stencil
    }

    /// Its proof.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}

impl Stencil {
    /// Finds the true order, whatever the claim.
    pub fn examine(&self) -> Result<Proof, Error> {
        self.examine_by(&self.residual())
    }

    fn examine_by(&self, residual: &Poly) -> Result<Proof, Error> {
        let names = &self.equation.names;
        let (order, leading_term) = truncation(&self.equation, residual, &self.rhs)?;
        let limits = Expander::new(&self.equation).limits(&self.weights).map_err(too_large)?;
        let mut sum = Poly::default();
        limits.values().for_each(|limit| sum += limit);
        Ok(Proof {
            order,
            leading_term: names.poly(&leading_term),
            row_sum: names.poly(&self.row_sum()),
            m_matrix: sum.is_zero() && has_m_matrix_signs(&limits),
            limits: limits.iter().map(|(&node, limit)| (node, names.poly(limit))).collect(),
        })
    }

    /// Proves that the stencil has at least the order that it claims.
    pub fn prove(self) -> Result<Proved, Error> {
        let residual = self.residual();
        self.prove_by(&residual)
    }

    /// The same for a scheme whose residual has further terms.
    pub(crate) fn prove_by(self, residual: &Poly) -> Result<Proved, Error> {
        let proof = self.examine_by(residual)?;
        proof.supports(self.order)?;
        Ok(Proved { stencil: self, proof })
    }

    /// `sum(weight * u) / h^2 - rhs`
    pub(crate) fn residual(&self) -> Poly {
        let mut residual = Poly::default();
        for (&node, weight) in &self.weights {
            residual += &weight.scaled(&Monomial::from(Symbol::U.at(node)).times_h(-2), &Rational::ONE);
        }
        residual -= &self.rhs;
        residual
    }
}

fn has_m_matrix_signs(limits: &BTreeMap<[i8; 3], Poly>) -> bool {
    let has_sign = |limit: &Poly, negative: bool| {
        limit.terms().all(|(monomial, number)| monomial.is_uniform() && number.is_negative() == negative)
    };
    !limits[&CENTRE].is_zero()
        && [true, false].into_iter().any(|negative| {
            limits
                .iter()
                .all(|(&node, limit)| has_sign(limit, if node == CENTRE { negative } else { !negative }))
        })
}

/// The order and the leading term of `residual`, which is linear in `u` and `f` at any nodes.
///
/// The order counts from the size of the highest derivatives in `rhs`, so that multiplying a scheme or
/// its equation by `h` gains nothing.
pub(crate) fn truncation(equation: &Equation, residual: &Poly, rhs: &Poly) -> Result<(i32, Poly), Error> {
    let mut expander = Expander::new(equation);
    let Some(start) = rhs.lowest() else { return Err(Error::Inconsistent) };
    let (scale, limit) = expander.leading(rhs, start, false).map_err(too_large)?;
    if !limit.symbols().any(|symbol| symbol == Symbol::F) {
        return Err(Error::Inconsistent);
    }
    let start = residual.lowest().unwrap_or(0) - equation.growth();
    let (power, term) = expander.leading(residual, start, true).map_err(too_large)?;
    Ok((power - scale - equation.principal_power(), term))
}

fn too_large(_: Exhausted) -> Error {
    Error::TooLarge(format!("the proof needs more than the limit of {WORK_LIMIT} operations on terms"))
}

struct Expander<'a> {
    equation: &'a Equation,
    /// The derivatives of `L u` found so far.
    sources: BTreeMap<Derivative, Poly>,
    budget: Budget,
}

impl<'a> Expander<'a> {
    fn new(equation: &'a Equation) -> Self {
        Self { equation, sources: BTreeMap::new(), budget: Budget::new(WORK_LIMIT) }
    }

    /// Each weight's factor of the lowest power of `h` that any has, once expanded about the centre.
    fn limits(&mut self, weights: &BTreeMap<[i8; 3], Poly>) -> Result<BTreeMap<[i8; 3], Poly>, Exhausted> {
        let start = weights.values().filter_map(Poly::lowest).min();
        let mut limits = BTreeMap::new();
        for power in start.map_or(0..1, |start| start..start + LONGEST_SERIES) {
            for (&node, weight) in weights {
                limits.insert(node, self.at_centre(weight, power)?.at_power(power));
            }
            if !limits.values().all(Poly::is_zero) {
                break;
            }
        }
        Ok(limits)
    }

    /// The first power of `h`, from `start` on, that the expansion has, and its factor.
    fn leading(&mut self, poly: &Poly, start: i32, replace_f: bool) -> Result<(i32, Poly), Exhausted> {
        let factors = poly.by_operand();
        for power in start..start + LONGEST_SERIES {
            let mut sum = Poly::default();
            for (&operand, factor) in &factors {
                let replace = replace_f && operand.kind() == Kind::Source;
                let growth = if replace { self.equation.growth() } else { 0 };
                let factor = self.at_centre(factor, power + growth)?;
                let Some(lowest) = factor.lowest() else { continue };
                let series = self.series(operand, power + growth - lowest, replace)?;
                // Lower powers are known to cancel, so only this one is formed.
                for part in lowest..=power + growth {
                    let (left, right) = (factor.at_power(part), series.at_power(power - part));
                    sum += &self.budget.product(&left, &right, 0)?;
                }
            }
            if !sum.is_zero() {
                return Ok((power, sum));
            }
        }
        Err(Exhausted)
    }

    /// Expands the fields that are taken at other nodes, through `h^through`.
    fn at_centre(&mut self, poly: &Poly, through: i32) -> Result<Poly, Exhausted> {
        let mut sum = Poly::default();
        self.budget.pass(poly)?;
        for (monomial, coefficient) in poly.terms().take_while(|(monomial, _)| monomial.h <= through) {
            let (shifted, central) = monomial.split(|symbol| symbol.offset() != CENTRE);
            let mut term = Poly::term(central, coefficient.clone());
            for &(symbol, power) in shifted.factors() {
                let series = self.series(symbol, through - monomial.h, false)?;
                for _ in 0..power {
                    term = self.budget.product(&term, &series, through)?;
                }
            }
            sum += &term;
        }
        Ok(sum)
    }

    /// The Taylor series of a symbol about the centre, with up to `order` more derivatives.
    fn series(&mut self, symbol: Symbol, order: i32, replace_f: bool) -> Result<Poly, Exhausted> {
        let node = symbol.offset();
        let order = if node == CENTRE { 0 } else { order };
        let mut sum = Poly::default();
        for extra in derivatives(self.equation.dimension(), order) {
            self.budget.spend(1 + total(extra) as usize / 4)?;
            if (0..3).any(|axis| node[axis] == 0 && extra[axis] > 0) {
                continue;
            }
            let mut number = Rational::ONE;
            for (step, count) in node.into_iter().zip(extra) {
                for k in 1..=count {
                    number = &(&number * &i64::from(step).into()) / &i64::from(k).into();
                }
            }
            let central = symbol.at(CENTRE).differentiated(extra);
            let value = if replace_f { self.source(central.derivative())? } else { central.into() };
            sum.add_product(&value, &self.equation.steps(extra), &number, i32::MAX);
        }
        Ok(sum)
    }

    /// A derivative of `L u`.
    fn source(&mut self, derivative: Derivative) -> Result<Poly, Exhausted> {
        if let Some(known) = self.sources.get(&derivative) {
            self.budget.pass(known)?;
            return Ok(known.clone());
        }
        let Some(axis) = derivative.iter().position(|&count| count > 0) else {
            self.budget.pass(&self.equation.operator)?;
            return Ok(self.equation.operator.clone());
        };
        let mut lower = derivative;
        lower[axis] -= 1;
        let lower = self.source(lower)?;
        let value = self.budget.along(&lower, axis)?;
        self.sources.insert(derivative, value.clone());
        Ok(value)
    }
}
