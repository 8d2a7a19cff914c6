//! The σ system: one rational unknown for each monomial in each weight and each factor of `f`.

use std::cmp::Reverse;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use crate::algebra::{
    Budget, CENTRE, Derivative, Exhausted, Form, Kind, Monomial, Offset, Poly, Rational, Symbol, System,
    derivatives,
};
use crate::equation::{Equation, distance};
use crate::stencil::{Demand, Pin};

use super::sparsest::sparsest;
use super::symmetry::{Mirrors, Parity, orbit};
use super::taylor::{self, Taylor, grade};

/// What the system is set up for.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub equation: &'a Equation,
    pub nodes: &'a [Offset],
    pub order: u32,
    /// Whether the right side holds values of `f` and not its derivatives.
    pub values: bool,
    /// Whether to expand with G and H. If not, `f` is replaced by the left side of the equation.
    pub reduced: bool,
    /// The highest grade that takes part. It is `order + 1`, or less in a quick search for an obstruction.
    pub depth: i32,
}

/// What a σ multiplies: `u` or `f` at the mirror images of a node, or a derivative of `f`.
struct Slot {
    /// The operands, each with its sign.
    operands: Vec<(Symbol, i64)>,
    /// A factor of every monomial in the slot.
    unit: Monomial,
    /// What it adds to `h^2` times the residual, by rising grade.
    expansion: Vec<(Monomial, Rational)>,
}

/// The σ of one monomial.
struct Block {
    monomial: Monomial,
    unknowns: Range<usize>,
}

pub(super) struct Sigmas<'a> {
    problem: &'a Problem<'a>,
    slots: Vec<Slot>,
    /// The slot of each unknown.
    slot_of: Vec<usize>,
    blocks: Vec<Block>,
    system: System,
}

impl<'a> Sigmas<'a> {
    /// Lists the unknowns: by rising grade, and within a grade with the monomials least wanted first.
    pub fn new(
        problem: &'a Problem<'a>,
        mirrors: &Mirrors,
        [in_rhs, in_weights]: &[BTreeSet<Monomial>; 2],
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let expansions = problem.expansions(budget)?;
        let mut sigmas = Self {
            problem,
            slots: Vec::new(),
            slot_of: Vec::new(),
            blocks: Vec::new(),
            system: System::default(),
        };
        let mut monomials: Vec<_> = in_rhs.union(in_weights).collect();
        monomials.sort_by_key(|monomial| (monomial.h, Reverse(monomial.degree())));
        let mut by_parity = BTreeMap::<Parity, Range<usize>>::new();
        for monomial in monomials {
            let parity = mirrors.parity(monomial);
            if let Entry::Vacant(entry) = by_parity.entry(parity) {
                let first = sigmas.slots.len();
                sigmas.slots.extend(problem.slots(parity, &expansions, budget)?);
                entry.insert(first..sigmas.slots.len());
            }
            let first = sigmas.slot_of.len();
            let (is_in_rhs, is_in_weights) = (in_rhs.contains(monomial), in_weights.contains(monomial));
            sigmas.slot_of.extend(by_parity[&parity].clone().filter(|&slot| {
                let slot = &sigmas.slots[slot];
                if slot.operands[0].0.kind() == Kind::Unknown {
                    return is_in_weights;
                }
                // A term of the right side that is as small as the error is of no use.
                is_in_rhs && monomial.h + slot.unit.h < problem.order as i32 + problem.equation.growth()
            }));
            sigmas.blocks.push(Block { monomial: monomial.clone(), unknowns: first..sigmas.slot_of.len() });
        }
        sigmas.system = System::new(sigmas.slot_of.len());
        Ok(sigmas)
    }

    /// Demands that the right side tends to `f`, and that every error term below the order vanishes.
    ///
    /// Returns the terms of `h^2` times the error that cannot, at the first grade that has any.
    pub fn demand_order(&mut self, budget: &mut Budget) -> Result<Poly, Exhausted> {
        for block in self.blocks.iter().take_while(|block| block.monomial.h == 0) {
            self.system.demand(self.normalisation(block), budget)?;
        }
        let mut rows = HashMap::<Monomial, Form>::new();
        let mut blocks = self.blocks.iter().peekable();
        for level in 0..=self.problem.depth {
            // Rows of this grade involve only unknowns of this grade or lower.
            while blocks.next_if(|block| block.monomial.h <= level).is_some() {}
            for block in &self.blocks[..self.blocks.len() - blocks.len()] {
                for unknown in block.unknowns.clone() {
                    let expansion = &self.slots[self.slot_of[unknown]].expansion;
                    let wanted = level - block.monomial.h;
                    let from = expansion.partition_point(|(monomial, _)| grade(monomial) < wanted);
                    for (monomial, number) in
                        expansion[from..].iter().take_while(|(monomial, _)| grade(monomial) == wanted)
                    {
                        if !self.problem.matters(monomial, block.monomial.h) {
                            continue;
                        }
                        budget.spend(1 + number.words() / 3)?;
                        let row =
                            rows.entry(monomial * &block.monomial).or_insert(Form::constant(Rational::ZERO));
                        row.terms.push((unknown, number.clone()));
                    }
                }
            }
            let mut level_rows: Vec<_> = rows.drain().collect();
            level_rows.sort_unstable_by(|(first, _), (second, _)| first.cmp(second));
            let mut remainder = Poly::default();
            for (monomial, row) in level_rows {
                if let Some(value) = self.system.demand(row, budget)? {
                    remainder.add_term(monomial, value);
                }
            }
            if !remainder.is_zero() {
                return Ok(remainder);
            }
        }
        Ok(Poly::default())
    }

    /// The equation that keeps a monomial out of the total factor of `f`, which is then exactly 1.
    fn normalisation(&self, block: &Block) -> Form {
        let share = |unknown: usize| {
            let operands = self.slots[self.slot_of[unknown]].operands.iter();
            operands.filter(|(operand, _)| operand.at(CENTRE) == Symbol::F).map(|(_, sign)| sign).sum::<i64>()
        };
        let terms = block.unknowns.clone().map(|unknown| (unknown, share(unknown).into()));
        Form::equation(terms, &i64::from(block.monomial == Monomial::ONE).into())
    }

    /// Applies a pin, and says whether the family could meet it.
    pub fn pin(&mut self, pin: &Pin, budget: &mut Budget) -> Result<bool, Exhausted> {
        let operand = pin.node.map_or(Monomial::ONE, |node| Symbol::U.at(node).into());
        let (power, wanted) = match &pin.demand {
            Demand::Sigma(monomial, value) => (monomial.h, Poly::term(monomial * &operand, value.clone())),
            Demand::Power(power, factor) => {
                (*power, factor.scaled(&operand.clone().times_h(*power), &Rational::ONE))
            }
        };
        let is_pinned = |term: &Monomial| match &pin.demand {
            Demand::Sigma(monomial, _) => *term == monomial * &operand,
            Demand::Power(..) => true,
        };
        let is_target = |symbol: Symbol| {
            pin.node.map_or(symbol.kind() == Kind::Source, |node| symbol == Symbol::U.at(node))
        };
        let mut unmet = wanted.clone();
        budget.spend(self.slot_of.len() / 16)?;
        for block in self.blocks.iter().take_while(|block| block.monomial.h <= power) {
            for unknown in block.unknowns.clone() {
                let slot = &self.slots[self.slot_of[unknown]];
                let operands = slot.operands.iter().filter(|_| block.monomial.h + slot.unit.h == power);
                for &(symbol, sign) in operands.filter(|(symbol, _)| is_target(*symbol)) {
                    let term = (&block.monomial * &slot.unit).times(symbol, 1);
                    if !is_pinned(&term) {
                        continue;
                    }
                    let value = wanted.coefficient(&term);
                    if self.system.demand(Form::equation([(unknown, sign.into())], &value), budget)?.is_some()
                    {
                        return Ok(false);
                    }
                    unmet.add_term(term, -&value);
                }
            }
        }
        Ok(unmet.is_zero())
    }

    pub fn unknowns(&self) -> usize {
        self.slot_of.len()
    }

    pub fn freedom(&self) -> usize {
        self.system.freedom()
    }

    /// Picks a member, as `sum(weight * u) + rhs`.
    ///
    /// As far as the pins allow, the total factor of `f` is 1. Then each monomial in turn gets as few terms as it can.
    pub fn choose(mut self, budget: &mut Budget) -> Result<Poly, Exhausted> {
        for block in &self.blocks {
            self.system.demand(self.normalisation(block), budget)?;
        }
        let (mut values, mut member) = (Vec::with_capacity(self.unknowns()), Poly::default());
        for block in &self.blocks {
            let slots: Vec<_> =
                block.unknowns.clone().map(|unknown| &self.slots[self.slot_of[unknown]]).collect();
            let costs: Vec<_> = slots.iter().map(|slot| slot.operands.len()).collect();
            let chosen = sparsest(self.system.next(&values, slots.len()), &costs);
            for (slot, value) in slots.iter().zip(&chosen).filter(|(_, value)| !value.is_zero()) {
                for &(operand, sign) in &slot.operands {
                    member.add_term((&block.monomial * &slot.unit).times(operand, 1), value * &sign.into());
                }
            }
            values.extend(chosen);
        }
        Ok(member)
    }
}

impl Problem<'_> {
    /// Whether a term of `h^2` times the residual is larger than the error allowed, once it has `extra` more `h`.
    fn matters(&self, monomial: &Monomial, extra: i32) -> bool {
        let is_source = monomial.operand().is_some_and(|operand| operand.kind() == Kind::Source);
        monomial.h + extra - if is_source { self.equation.growth() } else { 0 } <= self.order as i32 + 1
    }

    /// The Taylor polynomials of `u` and, unless it is reduced, of `-h^2 * f`.
    fn expansions(&self, budget: &mut Budget) -> Result<[Taylor; 2], Exhausted> {
        let (equation, degree) = (self.equation, self.order as i32 + 1);
        if self.reduced {
            return Ok([taylor::reduced(equation, degree, self.depth, budget)?, Taylor::new()]);
        }

        let source = equation.operator.scaled(&Monomial::h(2), &(-1).into());
        Ok([
            taylor::plain(equation, &Symbol::U.into(), degree, budget)?,
            taylor::plain(equation, &source, degree - 2 + equation.growth(), budget)?,
        ])
    }

    /// The slots open to a monomial, with those first that should rather be empty.
    fn slots(
        &self,
        parity: Parity,
        [of_u, of_f]: &[Taylor; 2],
        budget: &mut Budget,
    ) -> Result<Vec<Slot>, Exhausted> {
        let mut nodes = self.nodes.to_vec();
        nodes.sort_by_key(|&node| Reverse(distance(node)));
        let orbits: Vec<_> =
            nodes.into_iter().map(|node| orbit(node, parity)).filter(|orbit| !orbit.is_empty()).collect();
        let mut slots = Vec::new();
        if self.values {
            for orbit in &orbits {
                slots.push(self.node_slot(Symbol::F, orbit, of_f, budget)?);
            }
        }
        for orbit in &orbits {
            slots.push(self.node_slot(Symbol::U, orbit, of_u, budget)?);
        }
        let highest = self.order as i32 - 1 + if self.reduced { 0 } else { self.equation.growth() };
        let has_parity = |derivative: &Derivative| {
            (0..3).all(|axis| parity[axis].is_none_or(|odd| odd == (derivative[axis] % 2 == 1)))
        };
        for derivative in derivatives(self.equation.dimension(), highest)
            .into_iter()
            .filter(|d| !self.values && has_parity(d))
        {
            let (operand, unit) = (Symbol::F.differentiated(derivative), self.equation.steps(derivative));
            let expansion = match of_f.get(&derivative) {
                Some(term) => term.scaled(&Monomial::ONE, &taylor::factorials(derivative)),
                None => Poly::term(unit.clone().times_h(2).times(operand, 1), (-1).into()),
            };
            slots.push(Slot { operands: vec![(operand, 1)], unit, expansion: self.by_grade(&expansion) });
        }
        Ok(slots)
    }

    fn node_slot(
        &self,
        function: Symbol,
        orbit: &[(Offset, i64)],
        taylor: &Taylor,
        budget: &mut Budget,
    ) -> Result<Slot, Exhausted> {
        let mut sum = Poly::default();
        for (derivative, term) in taylor {
            let power = |node: Offset| {
                (0..3).map(|axis| i64::from(node[axis]).pow(derivative[axis].into())).product::<i64>()
            };
            let moment: i64 = orbit.iter().map(|&(node, sign)| sign * power(node)).sum();
            if moment != 0 {
                budget.pass(term)?;
                sum.add_product(term, &Monomial::ONE, &moment.into(), i32::MAX);
            }
        }
        let operands = orbit.iter().map(|&(node, sign)| (function.at(node), sign)).collect();
        Ok(Slot { operands, unit: Monomial::ONE, expansion: self.by_grade(&sum) })
    }

    /// The terms that can matter, by rising grade.
    fn by_grade(&self, sum: &Poly) -> Vec<(Monomial, Rational)> {
        let terms = sum.terms().filter(|(monomial, _)| self.matters(monomial, 0));
        let mut expansion: Vec<_> =
            terms.map(|(monomial, number)| (monomial.clone(), number.clone())).collect();
        expansion.sort_by_key(|(monomial, _)| grade(monomial));
        expansion
    }
}
