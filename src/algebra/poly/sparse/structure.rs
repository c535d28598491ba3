//! Degrees, and a polynomial seen as one in some of its variables. None of it needs the ring.

use std::collections::BTreeMap;

use super::{Layout, Polynomial, Terms};
use crate::algebra::arith::Element;
use crate::algebra::poly::Univariate;
use crate::control::limits::MAX_DENSE_DEGREE;
use crate::control::{Error, abort};

/// The length of a dense list up to `degree`; aborts the computation beyond the limit.
pub fn dense_length(degree: u32) -> usize {
    if degree > MAX_DENSE_DEGREE {
        abort(Error::too_large(format!(
            "a degree of {degree} is beyond this method's limit of {MAX_DENSE_DEGREE}"
        )));
    }
    degree as usize + 1
}

impl<E: Element> Polynomial<E> {
    /// The exponent of a variable in each term.
    pub fn exponents(&self, variable: usize) -> impl Iterator<Item = u32> + Clone {
        let (word, shift) = self.layout.place(variable);
        let mask = self.layout.max_exponent();
        let monomials = self.monomials.chunks_exact(self.layout.words());
        monomials.map(move |words| {
            words
                .get(word)
                .map_or(0, |word| (word >> shift) as u32 & mask)
        })
    }

    /// 0 for zero.
    pub fn degree(&self, variable: usize) -> u32 {
        self.exponents(variable).max().unwrap_or(0)
    }

    /// The least exponent of a variable; 0 for zero.
    pub fn valuation(&self, variable: usize) -> u32 {
        self.exponents(variable).min().unwrap_or(0)
    }

    /// 0 for zero.
    pub fn total_degree(&self) -> u64 {
        let degrees = self.monomials().map(|monomial| monomial.degree());
        degrees.max().unwrap_or(0)
    }

    /// The degree in each variable, up to the last that occurs.
    pub fn degrees(&self) -> Vec<u32> {
        let (mut highest, guards) = (vec![0; self.layout.words()], self.layout.guards());
        for words in self.monomials.chunks_exact(highest.len()) {
            for (highest, &word) in highest.iter_mut().zip(words) {
                *highest = self.layout.field_maxima(*highest, word, guards);
            }
        }
        let mut degrees = Vec::new();
        for (variable, exponent) in self.layout.monomial(&highest).powers() {
            degrees.resize(variable, 0);
            degrees.push(exponent);
        }
        degrees
    }

    /// All monomials joined bit by bit: in each field at least the degree, and less than twice it.
    fn envelope(&self) -> Vec<u64> {
        let mut envelope = vec![0; self.layout.words()];
        for words in self.monomials.chunks_exact(envelope.len()) {
            for (joined, word) in envelope.iter_mut().zip(words) {
                *joined |= word;
            }
        }
        envelope
    }

    /// The variables that occur, in order.
    pub fn variables(&self) -> Vec<usize> {
        let envelope = self.envelope();
        let powers = self.layout.monomial(&envelope).powers();
        powers.map(|(variable, _)| variable).collect()
    }

    /// One more than the last variable that occurs.
    pub fn variable_count(&self) -> usize {
        self.variables().last().map_or(0, |last| last + 1)
    }

    /// The greatest variable that occurs, which has the least number.
    pub fn main_variable(&self) -> Option<usize> {
        Some(self.monomials().next()?.powers().next()?.0)
    }

    pub fn contains(&self, variable: usize) -> bool {
        self.exponents(variable).any(|exponent| exponent > 0)
    }

    /// A layout that holds every one of these.
    pub fn common_layout<'a>(parts: impl IntoIterator<Item = &'a Self> + Clone) -> Layout {
        let mut layouts = parts.clone().into_iter().map(Self::layout);
        let first = layouts.next().unwrap_or_default();
        if layouts.all(|layout| layout == first) {
            return first;
        }
        let (mut variables, mut exponent) = (0, 0);
        for part in parts {
            for (variable, bound) in part.layout.monomial(&part.envelope()).powers() {
                (variables, exponent) = (variables.max(variable + 1), exponent.max(bound));
            }
        }
        Layout::new(variables, exponent.into())
    }

    /// The degrees of the product, which may be beyond the limit.
    pub fn product_degrees(&self, other: &Self) -> Vec<u32> {
        let (mut sums, degrees) = (self.degrees(), other.degrees());
        sums.resize(sums.len().max(degrees.len()), 0);
        sums.iter_mut()
            .zip(degrees)
            .for_each(|(sum, degree)| *sum += degree);
        sums
    }

    /// A layout that holds the product.
    pub fn product_layout(&self, other: &Self) -> Layout {
        let joined = |part: &Self| part.monomials.iter().fold(0, |joined, word| joined | word);
        if self.layout == other.layout
            && self.layout.words() == 1
            && (joined(self) + joined(other)) & self.layout.guards() == 0
        {
            return self.layout;
        }
        let degrees = self.product_degrees(other);
        Layout::new(
            degrees.len(),
            degrees.iter().copied().max().unwrap_or(0).into(),
        )
    }

    /// Changes each exponent that is not zero, by a map that keeps their order.
    pub fn map_exponents(&self, image: impl Fn(usize, u32) -> u32) -> Self {
        let degrees = self.degrees();
        let highest = degrees
            .iter()
            .enumerate()
            .map(|(variable, &degree)| image(variable, degree))
            .max();
        let mut terms = Terms::new(Layout::new(degrees.len(), highest.unwrap_or(0).into()));
        for (monomial, coefficient) in self.terms() {
            let powers = monomial
                .powers()
                .map(|(variable, exponent)| (variable, image(variable, exponent)));
            terms.push(powers, coefficient.clone());
        }
        terms.finish_sorted()
    }

    /// The coefficient of `variable^exponent`.
    pub fn coefficient(&self, variable: usize, exponent: u32) -> Self {
        let mut power = vec![0; self.layout.words()];
        let (mut monomials, mut coefficients) = (Vec::new(), Vec::new());
        for ((monomial, coefficient), _) in self
            .terms()
            .zip(self.exponents(variable))
            .filter(|term| term.1 == exponent)
        {
            if coefficients.is_empty() {
                self.layout.raise(&mut power, variable, exponent);
            }
            monomials.extend(
                monomial
                    .words()
                    .iter()
                    .zip(&power)
                    .map(|(word, power)| word - power),
            );
            coefficients.push(coefficient.clone());
        }
        Self::from_packed(self.layout, monomials, coefficients)
    }

    /// The nonzero coefficients of the powers of `variable`, shortest first, each made on demand.
    pub fn coefficients_by_length(&self, variable: usize) -> impl Iterator<Item = Self> {
        let mut exponents: Vec<u32> = self.exponents(variable).collect();
        exponents.sort_unstable();
        let mut lengths: Vec<(usize, u32)> = exponents
            .chunk_by(|a, b| a == b)
            .map(|run| (run.len(), run[0]))
            .collect();
        lengths.sort_unstable();
        lengths
            .into_iter()
            .map(move |(_, exponent)| self.coefficient(variable, exponent))
    }

    /// The coefficient of the highest power of `variable`.
    pub fn leading_in(&self, variable: usize) -> Self {
        self.coefficient(variable, self.degree(variable))
    }

    /// As a dense polynomial in `variable`, over the others.
    pub fn coefficients_in(&self, variable: usize) -> Univariate<Self> {
        let mut parts: Vec<Terms<E>> = Vec::new();
        parts.resize_with(dense_length(self.degree(variable)), || {
            Terms::new(self.layout)
        });
        for (monomial, coefficient) in self.terms() {
            let others = monomial.powers().filter(|power| power.0 != variable);
            parts[monomial.exponent(variable) as usize].push(others, coefficient.clone());
        }
        parts.into_iter().map(Terms::finish_sorted).collect()
    }

    /// The inverse of `coefficients_in`.
    pub fn from_coefficients(coefficients: &Univariate<Self>, variable: usize) -> Self {
        let top = Layout::new(variable + 1, coefficients.degree().unwrap_or(0) as u64);
        let rest = Self::common_layout(coefficients.coefficients());
        let variables = coefficients.coefficients().iter().map(Self::variable_count);
        let mut terms = Terms::new(Layout::new(
            variables.fold(variable + 1, usize::max),
            top.max_exponent().max(rest.max_exponent()).into(),
        ));
        for (degree, part) in coefficients.coefficients().iter().enumerate().rev() {
            for (monomial, coefficient) in part.terms() {
                let powers = monomial.powers().chain([(variable, degree as u32)]);
                terms.push(powers, coefficient.clone());
            }
        }
        terms.finish_distinct()
    }

    /// Each monomial in the chosen variables, as powers and falling, with its coefficient in the rest.
    pub fn collect_by(&self, is_chosen: impl Fn(usize) -> bool) -> Vec<(Vec<(usize, u32)>, Self)> {
        let mut groups: BTreeMap<Vec<u64>, Terms<E>> = BTreeMap::new();
        for (monomial, coefficient) in self.terms() {
            let mut key = vec![0; self.layout.words()];
            for (variable, exponent) in monomial.powers().filter(|power| is_chosen(power.0)) {
                self.layout.raise(&mut key, variable, exponent);
            }
            let others = monomial.powers().filter(|power| !is_chosen(power.0));
            let group = groups.entry(key).or_insert_with(|| Terms::new(self.layout));
            group.push(others, coefficient.clone());
        }
        let powers = |key: &[u64]| self.layout.monomial(key).powers().collect();
        let falling = groups.into_iter().rev();
        falling
            .map(|(key, terms)| (powers(&key), terms.finish_sorted()))
            .collect()
    }

    /// The dense form, if no other variable occurs.
    pub fn to_univariate(&self, variable: usize) -> Option<Univariate<E>> {
        if self.variables().iter().any(|other| *other != variable) {
            return None;
        }
        let mut dense = vec![E::default(); dense_length(self.degree(variable))];
        for (monomial, coefficient) in self.terms() {
            dense[monomial.exponent(variable) as usize] = coefficient.clone();
        }
        Some(Univariate::new(dense))
    }

    pub fn from_univariate(dense: &Univariate<E>, variable: usize) -> Self {
        let degree = dense.degree().unwrap_or(0);
        let mut terms = Terms::new(Layout::new(variable + 1, degree as u64));
        for (degree, coefficient) in dense.coefficients().iter().enumerate().rev() {
            terms.push([(variable, degree as u32)], coefficient.clone());
        }
        terms.finish_sorted()
    }

    /// Gives each variable that occurs a new number; no two may get the same.
    pub fn rename(&self, number: impl Fn(usize) -> usize) -> Self {
        let envelope = self.envelope();
        let mut numbers = vec![0; self.layout.capacity()];
        let (mut variables, mut exponent, mut is_identity) = (0, 0, true);
        for (variable, bound) in self.layout.monomial(&envelope).powers() {
            numbers[variable] = number(variable);
            is_identity &= numbers[variable] == variable;
            (variables, exponent) = (variables.max(numbers[variable] + 1), exponent.max(bound));
        }
        if is_identity {
            return self.clone();
        }
        let layout = Layout::new(variables, exponent.into());
        let places: Vec<_> = numbers.iter().map(|&number| layout.place(number)).collect();
        let mut words = vec![0; layout.words() * self.term_count()];
        for (packed, monomial) in words.chunks_mut(layout.words()).zip(self.monomials()) {
            for (variable, exponent) in monomial.powers() {
                let (word, shift) = places[variable];
                packed[word] |= u64::from(exponent) << shift;
            }
        }
        // The first word, held beside the others, settles most comparisons.
        let mut falling: Vec<(u64, &[u64], &E)> =
            (words.chunks(layout.words()).zip(&self.coefficients))
                .map(|(packed, value)| (packed[0], packed, value))
                .collect();
        falling.sort_unstable_by(|a, b| b.0.cmp(&a.0).then_with(|| b.1.cmp(a.1)));
        let mut monomials = Vec::with_capacity(words.len());
        monomials.extend(falling.iter().flat_map(|term| term.1));
        Self::from_packed(
            layout,
            monomials,
            falling.iter().map(|term| term.2.clone()).collect(),
        )
    }

    /// Like `rename`, but the result keeps this polynomial's memory, whichever thread computes it.
    pub fn into_renamed(mut self, number: impl Fn(usize) -> usize) -> Self {
        let mut renamed = self.rename(number);
        self.layout = renamed.layout;
        self.monomials.clone_from(&renamed.monomials);
        self.coefficients.swap_with_slice(&mut renamed.coefficients);
        self
    }

    /// The powers of the greatest monomial that divides every term.
    pub fn monomial_content(&self) -> Vec<(usize, u32)> {
        let mut monomials = self.monomials().rev();
        let mut shared: Vec<(usize, u32)> = monomials
            .next()
            .map_or(vec![], |last| last.powers().collect());
        while let Some(monomial) = monomials.next().filter(|_| !shared.is_empty()) {
            shared.retain_mut(|(variable, exponent)| {
                *exponent = monomial.exponent(*variable).min(*exponent);
                *exponent > 0
            });
        }
        shared
    }
}
