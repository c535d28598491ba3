//! Integers, rationals, prime fields, and the way from residues back to numbers.

mod big_prime_field;
mod chinese_remainder;
pub mod convolution;
pub mod fourier;
mod integer;
pub mod modular;
pub mod operators;
mod prime_field;
pub mod primes;
mod rational;
pub mod real;
mod reconstruction;
mod ring;
mod sign;

pub use big_prime_field::BigPrimeField;
pub use chinese_remainder::ChineseRemainder;
pub use integer::Integer;
pub use prime_field::PrimeField;
pub use rational::Rational;
pub use reconstruction::reconstruct_rational;
pub(crate) use ring::ring_by_operators;
pub use ring::{
    Element, Field, FiniteField, GcdDomain, Integers, MachineRing, Rationals, Ring, cast,
    cast_owned, schoolbook_convolution,
};
pub use sign::{Comparison, Sign};
