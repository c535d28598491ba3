//! What an expression is a fraction in.

use std::sync::Arc;

use super::algebraic::Root;
use super::{Expression, Symbol};
use crate::algebra::arith::Comparison;

/// Of the degree of one radical, and of the product of the degrees of all.
const MAX_NEAR_DEGREE: u32 = 6;
const MAX_NEAR_PRODUCT: f64 = 16.0;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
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
    Ceil,
    Round,
    Re,
    Im,
    Conjugate,
    Min,
    Max,
    /// `x^y`, for an exponent that makes no radical.
    Power,
    /// Of `[test, yes, no]`: `yes` where the test compares so with zero, and else `no`.
    Case(Comparison),
    /// A function with no definition.
    Named(Symbol),
}

/// Build radicals and applications with `Expression::root` and `Expression::apply`, which simplify.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atom {
    Symbol(Symbol),
    Pi,
    Infinity,
    /// The principal root. A constant base is -1, or not a negative real.
    Radical {
        base: Arc<Expression>,
        degree: u32,
    },
    /// An irrational algebraic number.
    Root(Root),
    /// Root number `index`, from 1, of a monic polynomial whose coefficients are not all algebraic numbers, or are remote ones.
    Implicit {
        coefficients: Arc<[Expression]>,
        index: usize,
    },
    Application {
        function: Function,
        arguments: Arc<[Expression]>,
    },
}

impl Function {
    pub fn name(&self) -> &str {
        match self {
            Self::Exp => "exp",
            Self::Ln => "ln",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Arctan => "arctan",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
            Self::Case(_) => "piecewise",
            Self::Abs => "abs",
            Self::Sign => "sign",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Round => "round",
            Self::Re => "Re",
            Self::Im => "Im",
            Self::Conjugate => "conjugate",
            Self::Min => "min",
            Self::Max => "max",
            Self::Power => "^",
            Self::Named(symbol) => symbol.name(),
        }
    }
}

impl Atom {
    pub(super) fn radical(base: Expression, degree: u32) -> Self {
        let base = Arc::new(base);
        Self::Radical { base, degree }
    }

    pub(super) fn imaginary_unit() -> Self {
        Self::radical((-1).into(), 2)
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        match self {
            Self::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// The expressions directly inside; a symbol's indices are part of its name.
    pub fn parts(&self) -> &[Expression] {
        match self {
            Self::Symbol(_) | Self::Pi | Self::Infinity | Self::Root(_) => &[],
            Self::Implicit { coefficients, .. } => coefficients,
            Self::Radical { base, .. } => std::slice::from_ref(base),
            Self::Application { arguments, .. } => arguments,
        }
    }

    pub fn any_symbol(&self, test: &mut dyn FnMut(&Symbol) -> bool) -> bool {
        match self {
            Self::Symbol(symbol) => test(symbol),
            _ => self.parts().iter().any(|part| part.any_symbol(test)),
        }
    }

    pub fn depends_on(&self, symbol: &Symbol) -> bool {
        self.any_symbol(&mut |other| other == symbol)
    }

    /// Whether it stands for one definite number.
    pub fn is_constant(&self) -> bool {
        match self {
            Self::Symbol(_) => false,
            Self::Application {
                function: Function::Named(_),
                ..
            } => false,
            _ => self.parts().iter().all(Expression::is_constant),
        }
    }

    /// Whether a polynomial equation over its parts defines it.
    pub fn is_algebraic(&self) -> bool {
        matches!(
            self,
            Self::Radical { .. } | Self::Root(_) | Self::Implicit { .. }
        )
    }

    /// Whether it is an algebraic number.
    pub fn is_algebraic_number(&self) -> bool {
        matches!(self, Self::Radical { .. } | Self::Root(_))
            && self.parts().iter().all(Expression::is_algebraic_number)
    }

    /// Whether it is a constant radical of high degree.
    pub fn is_high_radical(&self) -> bool {
        matches!(self, Self::Radical { degree, .. } if *degree > MAX_NEAR_DEGREE)
            && self.is_constant()
    }

    /// Whether some of these make a field of so high a degree that exact algebra in it is slow, as `10^(-4.76)` does.
    pub fn are_remote<'a>(atoms: impl IntoIterator<Item = &'a Self>) -> bool {
        let radicals = std::collections::BTreeSet::from_iter(
            atoms.into_iter().filter(|atom| atom.is_algebraic_number()),
        );
        radicals
            .iter()
            .any(|atom| atom.is_high_radical() && atom.parts()[0] != (-1).into())
            && radicals
                .iter()
                .filter_map(|atom| atom.degree())
                .map(f64::from)
                .product::<f64>()
                > MAX_NEAR_PRODUCT
    }

    /// The coefficients of that equation, from the constant term upwards.
    pub fn relation(&self) -> Option<Vec<Expression>> {
        match self {
            Self::Radical { base, degree } => {
                let mut coefficients = vec![Expression::zero(); *degree as usize + 1];
                coefficients[0] = -&**base;
                coefficients[*degree as usize] = Expression::one();
                Some(coefficients)
            }
            Self::Root(root) => {
                let coefficients = root.value.minimal_polynomial().into_coefficients();
                Some(coefficients.into_iter().map(Into::into).collect())
            }
            Self::Implicit { coefficients, .. } => Some(coefficients.to_vec()),
            _ => None,
        }
    }

    /// The degree of that equation.
    pub fn degree(&self) -> Option<u32> {
        match self {
            Self::Radical { degree, .. } => Some(*degree),
            Self::Root(root) => Some(root.value.degree() as u32),
            Self::Implicit { coefficients, .. } => Some(coefficients.len() as u32 - 1),
            _ => None,
        }
    }

    /// For a root of a lone name, such as `sqrt(x)`: that name, and the degree. Such a root is as free
    /// as the name, which is then written as its power.
    pub fn as_free_radical(&self) -> Option<(&Self, u32)> {
        let Self::Radical { base, degree } = self else {
            return None;
        };
        Some((base.as_atom().filter(|atom| !atom.is_algebraic())?, *degree))
    }
}

impl From<Symbol> for Atom {
    fn from(symbol: Symbol) -> Self {
        Self::Symbol(symbol)
    }
}

impl From<&Symbol> for Atom {
    fn from(symbol: &Symbol) -> Self {
        Self::Symbol(symbol.clone())
    }
}
