//! The equation and the nodes on which it is approximated.

use crate::algebra::{Derivative, Kind, Monomial, Names, Offset, Poly, Rational, Symbol, total};

/// The nodes of a stencil.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Footprint {
    pub dimension: usize,
    /// Along how many axes at once a node may leave the centre.
    reach: usize,
}

impl Footprint {
    pub fn with_points(points: u32) -> Option<Self> {
        let all = (1..=3).flat_map(|dimension| (1..=dimension).map(move |reach| Self { dimension, reach }));
        all.into_iter().find(|footprint| footprint.nodes().len() == points as usize)
    }

    /// The nodes, in lexicographic order.
    pub fn nodes(self) -> Vec<Offset> {
        let span = |axis| if axis < self.dimension { -1..=1 } else { 0..=0 };
        let cube = span(0).flat_map(|x| span(1).flat_map(move |y| span(2).map(move |z| [x, y, z])));
        cube.filter(|&node| distance(node) <= self.reach).collect()
    }
}

/// The number of axes along which a node is off the centre.
pub(crate) fn distance(node: Offset) -> usize {
    node.iter().filter(|&&step| step != 0).count()
}

/// `operator = f`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Equation {
    /// As the user wrote it, on one line.
    pub text: String,
    /// The left side. Each term has one derivative of `u`.
    pub operator: Poly,
    pub names: Names,
    /// For each axis, the constant that is its spacing over `h`. Empty for equal spacings.
    pub spacings: Vec<Symbol>,
}

impl Equation {
    pub fn dimension(&self) -> usize {
        self.names.dimension
    }

    /// The product of the spacings, each to its power.
    pub fn steps(&self, powers: Derivative) -> Monomial {
        let ratios = self.spacings.iter().zip(powers);
        ratios.fold(Monomial::h(total(powers)), |product, (&ratio, power)| product.times(ratio, power.into()))
    }

    /// How fast `f` grows as the grid is refined: it is of size `1/h^growth`.
    pub fn growth(&self) -> i32 {
        (-self.operator.lowest().unwrap_or(0)).max(0)
    }

    /// The power of `h` that the highest derivatives of `u` carry.
    pub fn principal_power(&self) -> i32 {
        let terms = self.operator.monomials().map(|term| (-derivative_order(term), term.h));
        terms.min().map_or(0, |(_, power)| power)
    }

    /// Whether a lower-order term is as large as the second derivatives, as `a/h*u_x` is.
    pub fn has_stiff_terms(&self) -> bool {
        self.operator.monomials().any(|term| term.h < 0 && term.h == derivative_order(term) - 2)
    }

    /// The factor of the second derivative along an axis.
    pub fn diffusion(&self, axis: usize) -> Poly {
        self.operator.by_operand().remove(&Symbol::U.differentiated(twice(axis))).unwrap_or_default()
    }

    /// A polynomial in the fields, taken at another node.
    pub fn shifted(&self, poly: &Poly, node: Offset) -> Poly {
        poly.substituted(|symbol| match symbol.kind() {
            Kind::Constant => None,
            Kind::Coordinate => {
                let mut powers = [0; 3];
                powers[symbol.index()] = 1;
                let mut moved = Poly::from(symbol);
                moved.add_term(self.steps(powers), Rational::from(i64::from(node[symbol.index()])));
                Some(moved)
            }
            _ => Some(symbol.at(node).into()),
        })
    }
}

/// How often a term differentiates its `u`.
pub(crate) fn derivative_order(term: &Monomial) -> i32 {
    term.operand().map_or(0, |operand| total(operand.derivative()))
}

/// The second derivative along an axis.
pub(crate) fn twice(axis: usize) -> Derivative {
    std::array::from_fn(|other| if other == axis { 2 } else { 0 })
}
