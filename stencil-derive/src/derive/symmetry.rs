//! The mirror symmetries of an equation.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Kind, Monomial, Offset, Symbol};
use crate::equation::Equation;

/// For each axis whose reflection leaves the equation as it is, the names that change sign under it.
#[derive(Clone, Debug, Default)]
pub(super) struct Mirrors([Option<BTreeSet<Symbol>>; 3]);

/// For each axis, whether a reflection changes the sign. `None` where there is no mirror.
pub(super) type Parity = [Option<bool>; 3];

impl Mirrors {
    pub fn of(equation: &Equation) -> Self {
        Self(std::array::from_fn(|axis| odd_names(equation, axis).filter(|_| axis < equation.dimension())))
    }

    pub fn axes(&self) -> Vec<usize> {
        (0..3).filter(|&axis| self.0[axis].is_some()).collect()
    }

    pub fn parity(&self, monomial: &Monomial) -> Parity {
        std::array::from_fn(|axis| {
            let odd = self.0[axis].as_ref()?;
            let flips = |symbol: Symbol| odd.contains(&symbol.base()) != is_odd_already(symbol, axis);
            Some(
                monomial.factors().iter().filter(|&&(symbol, power)| power % 2 != 0 && flips(symbol)).count()
                    % 2
                    == 1,
            )
        })
    }
}

/// The mirror images of `node`, each with the sign that a monomial of this parity has there.
///
/// It is empty unless `node` is the image with no negative step, and the monomial can occur there.
pub(super) fn orbit(node: Offset, parity: Parity) -> Vec<(Offset, i64)> {
    let mut images = vec![(node, 1)];
    for axis in 0..3 {
        match (parity[axis], node[axis]) {
            (None, _) | (Some(false), 0) => {}
            (Some(odd), 1) => {
                for (mut image, sign) in images.clone() {
                    image[axis] = -1;
                    images.push((image, if odd { -sign } else { sign }));
                }
            }
            _ => return Vec::new(),
        }
    }
    images
}

/// Whether a symbol changes sign even if its name does not.
fn is_odd_already(symbol: Symbol, axis: usize) -> bool {
    symbol.derivative()[axis] % 2 == 1 || (symbol.kind() == Kind::Coordinate && symbol.index() == axis)
}

/// Solves "each term keeps its sign" for the names, by elimination modulo two.
fn odd_names(equation: &Equation, axis: usize) -> Option<BTreeSet<Symbol>> {
    let mut rules = BTreeMap::<Symbol, (BTreeSet<Symbol>, bool)>::new();
    for monomial in equation.operator.monomials() {
        let (mut names, mut odd) = (BTreeSet::new(), false);
        for &(symbol, _) in monomial.factors().iter().filter(|(_, power)| power % 2 != 0) {
            odd ^= is_odd_already(symbol, axis);
            if matches!(symbol.kind(), Kind::Constant | Kind::Field) {
                names = &names ^ &BTreeSet::from([symbol.base()]);
            }
        }
        while let Some((others, flip)) = names.last().and_then(|last| rules.get(last)) {
            (names, odd) = (&names ^ others, odd ^ flip);
        }
        match names.last() {
            Some(&last) => drop(rules.insert(last, (names, odd))),
            None if odd => return None,
            None => {}
        }
    }
    let mut odd_names = BTreeSet::new();
    for (name, (names, odd)) in rules {
        if odd != (names.intersection(&odd_names).count() % 2 == 1) {
            odd_names.insert(name);
        }
    }
    Some(odd_names)
}
