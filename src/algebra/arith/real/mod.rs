//! Real and complex numbers as balls: a midpoint of any precision, and a proved error bound.

mod ball;
mod balls;
mod complex;
mod decimal;
mod dyadic;
mod elementary;
mod magnitude;
#[cfg(test)]
mod tests;

pub use ball::{Ball, precisions};
pub use balls::Balls;
pub use complex::ComplexBall;
pub use decimal::{Decimal, bits_for_digits, round_decimal};
pub use dyadic::Dyadic;
pub use magnitude::{Magnitude, scale_float, split_float};
