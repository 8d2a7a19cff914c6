//! The variables of our polynomials, apart from `h`.

/// How often something is differentiated along x, y and z.
pub(crate) type Derivative = [u8; 3];

/// A node, relative to the stencil's centre.
pub(crate) type Offset = [i8; 3];

pub(crate) const CENTRE: Offset = [0; 3];

/// The order of a derivative.
pub(crate) fn total(derivative: Derivative) -> i32 {
    derivative.iter().map(|&n| i32::from(n)).sum()
}

/// Every derivative up to `order`, lowest order first.
pub(crate) fn derivatives(dimension: usize, order: i32) -> Vec<Derivative> {
    let mut all = Vec::new();
    for sum in 0..=order {
        let most = |axis: usize, left: i32| if axis < dimension { left } else { 0 };
        for z in 0..=most(2, sum) {
            for y in 0..=most(1, sum - z) {
                all.push([(sum - y - z) as u8, y as u8, z as u8]);
            }
        }
    }
    all
}

/// What a symbol stands for. The factors of a term come in this order, so `f` or `u` is last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Constant,
    Coordinate,
    Field,
    Source,
    Unknown,
}

/// A constant, or a derivative of a function at a node.
///
/// The bytes are the kind, the name, the derivative and the offset, so that comparing is one instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(u64);

impl Symbol {
    pub const U: Self = Self::new(Kind::Unknown, 0);
    pub const F: Self = Self::new(Kind::Source, 0);

    /// `index` counts within the kind. For a coordinate it is the axis.
    pub const fn new(kind: Kind, index: u8) -> Self {
        Self(u64::from_be_bytes([kind as u8, index, 0, 0, 0, 0, 0, 0]))
    }

    pub fn kind(self) -> Kind {
        [Kind::Constant, Kind::Coordinate, Kind::Field, Kind::Source, Kind::Unknown][(self.0 >> 56) as usize]
    }

    pub fn index(self) -> usize {
        usize::from(self.0.to_be_bytes()[1])
    }

    pub fn derivative(self) -> Derivative {
        let [_, _, z, y, x, ..] = self.0.to_be_bytes();
        [x, y, z]
    }

    pub fn offset(self) -> Offset {
        let [.., x, y, z] = self.0.to_be_bytes();
        [x, y, z].map(u8::cast_signed)
    }

    /// The function itself, at the centre.
    pub fn base(self) -> Self {
        Self(self.0 >> 48 << 48)
    }

    /// Differentiates further.
    pub fn differentiated(self, [x, y, z]: Derivative) -> Self {
        Self(self.0 + u64::from_be_bytes([0, 0, z, y, x, 0, 0, 0]))
    }

    /// The same derivative at another node.
    pub fn at(self, offset: Offset) -> Self {
        let mut bytes = self.0.to_be_bytes();
        bytes[5..].copy_from_slice(&offset.map(i8::cast_unsigned));
        Self(u64::from_be_bytes(bytes))
    }
}

/// The names behind the symbols of one equation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    pub dimension: usize,
    pub constants: Vec<String>,
    pub fields: Vec<String>,
}

impl Names {
    pub const AXES: [&str; 3] = ["x", "y", "z"];

    /// The symbol with this name, which has no derivative in it.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        let among = |kind, index: Option<usize>| index.map(|index| Symbol::new(kind, index as u8));
        match name {
            "u" => Some(Symbol::U),
            "f" => Some(Symbol::F),
            _ => among(Kind::Constant, self.constants.iter().position(|known| known == name))
                .or_else(|| among(Kind::Field, self.fields.iter().position(|known| known == name)))
                .or_else(|| {
                    among(
                        Kind::Coordinate,
                        Self::AXES[..self.dimension].iter().position(|&axis| axis == name),
                    )
                }),
        }
    }

    /// The name of the constant or function behind a symbol.
    pub fn of(&self, symbol: Symbol) -> &str {
        match symbol.kind() {
            Kind::Constant => &self.constants[symbol.index()],
            Kind::Coordinate => Self::AXES[symbol.index()],
            Kind::Field => &self.fields[symbol.index()],
            Kind::Source => "f",
            Kind::Unknown => "u",
        }
    }
}
