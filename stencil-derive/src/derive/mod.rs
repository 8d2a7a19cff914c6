//! The engine: from an equation and a footprint to the whole family of stencils, and one member of it.

pub(crate) mod ansatz;
mod obstruction;
mod sigma;
mod sparsest;
mod symmetry;
mod taylor;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;

use crate::algebra::{Budget, Exhausted, Kind, Monomial, Names, Poly, Rational, Symbol};
use crate::equation::Equation;
use crate::error::Error;
use crate::prove::Proved;
use crate::stencil::{Request, Source, Stencil};

use ansatz::Ansatz;
use sigma::{Problem, Sigmas};
use symmetry::Mirrors;

/// The most monomials in an ansatz, in 1D, 2D and 3D.
const MONOMIAL_LIMITS: [usize; 3] = [40_000, 40_000, 20_000];

/// The most monomials times the cube of the order. Each costs more to prove at a high order.
const HIGH_ORDER_LIMIT: usize = 320_000_000;

/// The work of differentiating the coefficients.
const ANSATZ_WORK_LIMIT: usize = 400_000;

const WORK_LIMIT: usize = 10_000_000;

/// The grade up to which a request past the size limit is still searched for an obstruction.
const PROBE_DEPTH: i32 = 2;

const HIGHEST_PROBED_ORDER: u32 = 12;

/// A derived stencil, and the family from which it was chosen. It prints as a stencil file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    /// The member that was chosen.
    pub proved: Proved,
    /// The family.
    pub family: Family,
}

/// The size of the affine family of stencils.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Family {
    /// The axes whose mirror symmetry all its members keep, counted from 0.
    pub mirrors: Vec<usize>,
    /// The number of σ.
    pub unknowns: usize,
    /// How many of them the order leaves free.
    pub free: usize,
    /// How many are still free after the pins. Zero means that the stencil is unique.
    pub free_after_pins: usize,
}

/// How the search at one order ended.
enum Outcome {
    /// A member, as `sum(weight * u) + rhs`.
    Found(Poly, Family),
    /// The terms of `h^2` times the error that cannot be removed, and the most generators in a monomial if that was cut.
    Obstructed(Poly, Option<i32>),
}

impl Request {
    /// Solves for every stencil of the order, chooses one, and proves it.
    pub fn derive(&self) -> Result<Derivation, Error> {
        let budget = &mut Budget::new(WORK_LIMIT);
        match self.search(self.order, true, budget)? {
            Outcome::Found(member, family) => {
                Ok(Derivation { proved: self.stencil(&member).prove()?, family })
            }
            Outcome::Obstructed(remainder, length) => {
                let mut highest = 0;
                while highest + 1 < self.order
                    && matches!(self.search(highest + 1, false, budget)?, Outcome::Found(..))
                {
                    highest += 1;
                }
                Err(Error::Impossible(Box::new(obstruction::explain(self, &remainder, highest, length))))
            }
        }
    }

    /// The equation that the σ system sees. In the mass form the reaction has moved to the right side.
    pub(crate) fn solved_equation(&self) -> Cow<'_, Equation> {
        if self.source != Source::Mass {
            return Cow::Borrowed(&self.equation);
        }
        let operator = self.equation.operator.filtered(|monomial| monomial.operand() != Some(Symbol::U));
        Cow::Owned(Equation { operator, ..self.equation.clone() })
    }

    fn search(&self, order: u32, pinned: bool, budget: &mut Budget) -> Result<Outcome, Error> {
        let equation = self.solved_equation();
        let (nodes, values) = (&self.footprint.nodes(), self.source != Source::Derivatives);
        let problem =
            Problem { equation: &equation, nodes, order, values, reduced: !values, depth: order as i32 + 1 };
        let outcome = self.search_within(&problem, pinned, budget);
        if let Err(Error::TooLarge(_)) = outcome
            && order <= HIGHEST_PROBED_ORDER
            && let Ok(obstructed @ Outcome::Obstructed(..)) = self.search_within(
                &Problem { depth: PROBE_DEPTH, ..problem },
                false,
                &mut Budget::new(WORK_LIMIT / 16),
            )
        {
            return Ok(obstructed);
        }
        outcome
    }

    fn search_within(&self, problem: &Problem, pinned: bool, budget: &mut Budget) -> Result<Outcome, Error> {
        let ansatz = Ansatz::new(problem.equation, problem.depth, &mut Budget::new(ANSATZ_WORK_LIMIT)).map_err(
            |Exhausted| {
                Error::TooLarge(format!(
                    "differentiating the coefficients needs more than the limit of {ANSATZ_WORK_LIMIT} operations on terms; {ADVICE}"
                ))
            },
        )?;
        let limit = MONOMIAL_LIMITS[problem.equation.dimension() - 1]
            .min(HIGH_ORDER_LIMIT / (problem.order as usize).pow(3));
        // An infinite ansatz is searched with ever longer products.
        let longest = problem.order as i32 + 1;
        let mut length = if ansatz.is_finite() { longest } else { 1 };
        loop {
            let Some(monomials) = ansatz.monomials(length, limit) else {
                let estimate = ansatz.estimate(length + 1);
                return Err(Error::TooLarge(format!(
                    "the derivation would have up to {estimate:.1e} monomials, and the limit is {limit}; {ADVICE}"
                )));
            };
            let mut outcome = self.solve(problem, &monomials, pinned, budget);
            // If f grows like 1/h, G and H ask for more than the order needs: their failure does not settle the matter.
            if problem.reduced
                && problem.equation.growth() > 0
                && matches!(outcome, Ok(Outcome::Obstructed(..)) | Err(Error::Pins(_)))
            {
                outcome = self.solve(&Problem { reduced: false, ..*problem }, &monomials, pinned, budget);
            }
            match outcome {
                Ok(Outcome::Obstructed(..)) | Err(Error::Pins(_)) if length < longest => length += 1,
                Ok(Outcome::Obstructed(remainder, _)) => {
                    return Ok(Outcome::Obstructed(remainder, (!ansatz.is_finite()).then_some(length)));
                }
                outcome => return outcome,
            }
        }
    }

    /// Solves among the symmetric stencils, and among all if the request or its pins need that.
    fn solve(
        &self,
        problem: &Problem,
        monomials: &[BTreeSet<Monomial>; 2],
        pinned: bool,
        budget: &mut Budget,
    ) -> Result<Outcome, Error> {
        let mut among = |mirrors: Mirrors| -> Result<Outcome, Error> {
            let mut sigmas = Sigmas::new(problem, &mirrors, monomials, budget).map_err(too_much_work)?;
            let remainder = sigmas.demand_order(budget).map_err(too_much_work)?;
            if !remainder.is_zero() {
                return Ok(Outcome::Obstructed(remainder, None));
            }
            let free = sigmas.freedom();
            for pin in self.pins.iter().filter(|_| pinned) {
                if !sigmas.pin(pin, budget).map_err(too_much_work)? {
                    return Err(Error::Pins(pin.conflict.clone()));
                }
            }
            let family = Family {
                mirrors: mirrors.axes(),
                unknowns: sigmas.unknowns(),
                free,
                free_after_pins: sigmas.freedom(),
            };
            Ok(Outcome::Found(sigmas.choose(budget).map_err(too_much_work)?, family))
        };
        // The mean of a stencil's mirror images is a stencil, so symmetry never costs an order.
        if self.symmetric || !pinned {
            match among(Mirrors::of(problem.equation)) {
                Err(Error::Pins(_)) => {}
                outcome => return outcome,
            }
        }
        among(Mirrors::default())
    }

    fn stencil(&self, member: &Poly) -> Stencil {
        let factors = member.by_operand();
        let factor = |operand: Symbol| factors.get(&operand).cloned().unwrap_or_default();
        let reaction = match self.source {
            Source::Mass => self.equation.operator.by_operand().remove(&Symbol::U).unwrap_or_default(),
            _ => Poly::default(),
        };
        let weight = |node| {
            let mut weight = factor(Symbol::U.at(node));
            let sampled = &self.equation.shifted(&reaction, node) * &factor(Symbol::F.at(node));
            weight.add_product(&sampled, &Monomial::h(2), &Rational::ONE, i32::MAX);
            (node, weight)
        };
        Stencil {
            equation: self.equation.clone(),
            order: self.order,
            weights: self.footprint.nodes().into_iter().map(weight).collect(),
            rhs: member.filtered(|monomial| {
                monomial.operand().is_some_and(|operand| operand.kind() == Kind::Source)
            }),
        }
    }
}

const ADVICE: &str = "ask for a lower order, or list coefficients that do not vary under `constants`";

fn too_much_work(_: Exhausted) -> Error {
    Error::TooLarge(format!(
        "the derivation needs more than the limit of {WORK_LIMIT} operations on terms; {ADVICE}"
    ))
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (stencil, family) = (self.proved.stencil(), &self.family);
        let (weights, rhs) = (stencil.weight_terms(), stencil.rhs_terms());
        writeln!(
            f,
            "# Proved order: {}. Terms: {weights} in the weights, {rhs} in rhs.",
            self.proved.proof().order
        )?;
        write!(f, "# Family: {} of {} coefficients are free", family.free, family.unknowns)?;
        if !family.mirrors.is_empty() {
            let axes: Vec<_> = family.mirrors.iter().map(|&axis| Names::AXES[axis]).collect();
            write!(f, " under mirror symmetry in {}", axes.join(", "))?;
        }
        if family.free_after_pins != family.free {
            write!(f, "; the pins leave {}", family.free_after_pins)?;
        }
        write!(f, ".\n{stencil}")
    }
}
