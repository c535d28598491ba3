//! Lists of polynomials from their images modulo primes, on the multi-modular driver.

use super::Polynomial;
use crate::algebra::arith::modular::{Block, Image, ModularProblem, Target, lift};
use crate::algebra::arith::{Integer, PrimeField};
use crate::control::Result;

pub type Images = Vec<Polynomial<u64>>;

/// A polynomial over the rationals.
pub struct Scaled {
    pub numerator: Polynomial,
    pub denominator: Integer,
}

/// The supports that most primes agree on are taken for the true ones.
pub struct Lifting<'a, T> {
    pub target: Target,
    /// At a prime that the driver does not use.
    pub known: Option<(PrimeField, Images)>,
    /// `None` for an unusable prime.
    pub image: &'a (dyn Fn(PrimeField) -> Result<Option<Images>> + Sync),
    /// Must check the candidate, which no further prime has confirmed.
    pub accept: &'a (dyn Fn(Vec<Scaled>) -> Option<T> + Sync),
}

fn split(images: &[Polynomial<u64>]) -> Image<Vec<Polynomial<bool>>> {
    Image {
        shape: images.iter().map(|image| image.map(|_| true)).collect(),
        blocks: images
            .iter()
            .map(|image| image.coefficients().to_vec())
            .collect(),
    }
}

impl<T> Lifting<'_, T> {
    pub fn run(&self) -> Result<T> {
        lift(self)
    }
}

impl<T> ModularProblem for Lifting<'_, T> {
    type Shape = Vec<Polynomial<bool>>;
    type Answer = T;

    const STAGE: &'static str = "lifting polynomials";
    const SPARE_PRIME: bool = false;

    fn head_start(&self) -> Option<(PrimeField, Image<Self::Shape>)> {
        self.known
            .as_ref()
            .map(|(field, images)| (*field, split(images)))
    }

    fn target(&self) -> Target {
        self.target
    }

    fn image(&self, field: PrimeField) -> Result<Option<Image<Self::Shape>>> {
        Ok((self.image)(field)?.map(|images| split(&images)))
    }

    /// A large image shares out its own work, and one more than needed would be wasted.
    fn is_heavy(&self) -> bool {
        false
    }

    fn accept(&self, shape: &Self::Shape, blocks: Vec<Block>) -> Result<Option<T>> {
        let scaled = |(support, block): (&Polynomial<bool>, Block)| Scaled {
            numerator: support.with_coefficients(block.numerators),
            denominator: block.denominator,
        };
        Ok((self.accept)(
            shape.iter().zip(blocks).map(scaled).collect(),
        ))
    }
}
