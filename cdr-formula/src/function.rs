//! The operations that a formula is made of, and their values on single numbers.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Ln,
    Sqrt,
    Abs,
    Erf,
    Sign,
    Recip,
    /// `1/x`, but 0 at 0: the slope of a distance at its centre is taken as 0, like that of `abs`.
    RecipOrZero,
    /// The slope of `tanh`. Written as `1 - tanh^2` it would be all rounding in saturation.
    SechSquared,
    /// `1/(1 + exp(-x))`, which stays finite where the exponential overflows.
    Logistic,
}

impl Unary {
    #[inline]
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Neg => -x,
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Erf => libm::erf(x),
            Self::Sign | Self::RecipOrZero if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
            Self::Recip | Self::RecipOrZero => 1.0 / x,
            Self::SechSquared => (1.0 / x.cosh()).powi(2),
            Self::Logistic => 1.0 / (1.0 + (-x).exp()),
        }
    }

    /// Whether the last bit of the argument can decide between a value and NaN, or the side of a jump.
    pub(crate) fn has_edge(self) -> bool {
        matches!(self, Self::Asin | Self::Acos | Self::Ln | Self::Sqrt | Self::Sign | Self::RecipOrZero)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    /// A power that may be a few units in the last place off, even where the result is a whole number.
    NearPow,
    Min,
    Max,
    Less,
    LessOrEqual,
}

impl Binary {
    /// A NaN operand is passed on, also by the comparisons, so that it is never hidden.
    #[inline]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow if b == 2.0 => a * a,
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Pow | Self::NearPow => a.powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
        }
    }
}
