//! The functions that a formula may apply.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Pi,
    Infinity,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Arctan,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Sign,
    Floor,
    Factorial,
    /// The integral of `t^k exp(x t)` from 0 to 1. For `k = 0` it is `(exp(x) - 1)/x` with its gap
    /// filled, and each is the derivative of the one before.
    ExponentialMoment(u8),
    /// Of two arguments.
    Min,
    Max,
    /// For an exponent that is no rational number.
    Power,
    /// The value that the first argument had, the second argument ago.
    Delay,
}

impl Function {
    /// As the language spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pi => "Pi",
            Self::Infinity => "infinity",
            Self::Exp => "exp",
            Self::Ln => "ln",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Arctan => "arctan",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
            Self::Abs => "abs",
            Self::Sign => "sign",
            Self::Floor => "floor",
            Self::Factorial => "factorial",
            Self::ExponentialMoment(_) => "exponential_moment",
            Self::Min => "min",
            Self::Max => "max",
            Self::Power => "^",
            Self::Delay => "delay",
        }
    }
}
