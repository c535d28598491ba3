//! Seeded random polynomials, as text that elim, Python and Singular all read.

#[path = "../../src/control/random.rs"]
#[expect(
    dead_code,
    reason = "the library's generator has more methods than the benchmarks use"
)]
mod random;

pub use random::Random;

pub fn sum(terms: impl IntoIterator<Item = String>) -> String {
    terms.into_iter().collect::<Vec<_>>().join("+")
}

/// `terms` terms and a constant, of at most `degree` in each of the one-letter `names`.
pub fn sparse(names: &str, terms: usize, degree: i64, random: &mut Random) -> String {
    let mut term = || {
        let powers: String = (names.chars())
            .map(|name| format!("*{name}**{}", random.range(0..=degree)))
            .collect();
        format!("({}){powers}", random.range(-999..=999))
    };
    format!("({}+1)", sum((0..terms).map(|_| term())))
}

/// A monic polynomial in x, whose other coefficients have `bits` bits, at most 63.
pub fn dense(degree: usize, bits: u32, random: &mut Random) -> String {
    let bound = 1 << (bits - 1);
    let lower =
        (0..degree).map(|power| format!("({})*x**{power}", random.range(1 - bound..=bound - 1)));
    format!("(x**{degree}+{})", sum(lower))
}
