//! Forms of a sum in which no large terms cancel, so that its sign shows and its enclosures stay tight.

use super::{MAX_TERMS, Normaliser, alone, has_root, is_sum};
use crate::algebra::arith::{Rational, Sign};
use crate::numerics::graph::{Formula, Function, Node, Part, Signs};

impl Normaliser {
    /// The sum with `1 - u/(u + v)` written as `v/(u + v)`, in which nothing cancels.
    pub(super) fn complemented(&mut self, sum: &Formula) -> Option<Formula> {
        let monomials = Some(sum.monomials()).filter(|monomials| monomials.len() <= MAX_TERMS)?;
        for (share, weight) in &monomials {
            for (whole, _) in share
                .factors()
                .into_iter()
                .filter(|(base, exponent)| *exponent == -Rational::ONE && is_sum(base))
            {
                for (part, size) in if self.evident_signs(&whole).is_one_sided() {
                    whole.monomials()
                } else {
                    Vec::new()
                } {
                    let unit = Formula::powers([
                        (share.clone(), Rational::ONE),
                        (whole.clone(), Rational::ONE),
                        (part.clone(), -Rational::ONE),
                    ]);
                    let Some((_, own)) = monomials.iter().find(|other| other.0 == unit) else {
                        continue;
                    };
                    let taken = -weight / &size;
                    if taken.sign() == own.sign()
                        && (own / &taken - Formula::one())
                            .sign()
                            .is_some_and(|sign| sign != Sign::Negative)
                    {
                        let rest =
                            (&whole - &part * &size)
                                .terms()
                                .into_iter()
                                .map(|(term, factor)| {
                                    (
                                        Formula::powers([
                                            (term, Rational::ONE),
                                            (whole.clone(), -Rational::ONE),
                                            (unit.clone(), Rational::ONE),
                                            (taken.clone(), Rational::ONE),
                                        ]),
                                        factor,
                                    )
                                });
                        let others = sum
                            .terms()
                            .into_iter()
                            .filter(|term| ![share, &unit].contains(&&term.0.split_constant()[1]));
                        return Some(Formula::combination(
                            rest.chain(others).chain(alone((own - &taken) * &unit)),
                        ));
                    }
                }
            }
        }
        None
    }

    /// `a - sqrt(a^2 - c)` as `c/(a + sqrt(a^2 - c))`, in which nothing cancels.
    pub(super) fn rationalised(&mut self, sum: &Formula) -> Option<Vec<Part>> {
        let (roots, rest): (Vec<Part>, Vec<Part>) = sum.terms().into_iter().partition(has_root);
        let (root, rest) = (
            Formula::combination(Some(roots).filter(|roots| roots.len() == 1)?),
            Formula::combination(rest),
        );
        self.conjugated(&root, &rest)
            .map(|quotient| self.primitive(&quotient))
    }

    /// The same within a longer sum, where the radicand shows `a` as a square.
    pub(super) fn partly_rationalised(&mut self, sum: &Formula) -> Option<Formula> {
        sum.terms().into_iter().filter(has_root).find_map(|(term, factor)| {
            let root = term.scaled(&factor);
            let square = root.pow(2).terms().into_iter().find(|term| matches!(&term.0.factors()[..], [(base, exponent)] if is_sum(base) && *exponent == 2.into()))?;
            let size = Formula::from(square.1).sqrt().as_number().map(|scale| square.0.factors()[0].0.scaled(scale))?;
            let others = |partner: &Formula| sum - &root - partner;
            let partner = [-&size, size].into_iter().find(|partner| partner.terms().iter().all(|own| own.0.is_constant() || others(partner).terms().iter().all(|left| left.0 != own.0)))?;
            Some(others(&partner) + self.conjugated(&root, &partner)?)
        })
    }

    /// `root + rest` as a quotient whose numerator is short and has one sign.
    pub(super) fn conjugated(&mut self, root: &Formula, rest: &Formula) -> Option<Formula> {
        let signs = self.signs(root) * self.signs(rest);
        if signs & Signs::NONZERO != Signs::NEGATIVE || self.signs(rest).has(Sign::Zero) {
            return None;
        }
        let squared = |this: &mut Self, value: &Formula| this.multiplied_out(&value.pow(2));
        let norm = squared(self, rest)? - squared(self, root)?;
        (norm.terms().len() <= rest.terms().len() && self.signs(&norm).is_one_sided())
            .then(|| norm / (rest - root))
    }

    /// With the squares of sums multiplied out too, unless the terms would be too many.
    pub(super) fn multiplied_out(&mut self, formula: &Formula) -> Option<Formula> {
        let mut total = Vec::new();
        for (term, factor) in formula.terms() {
            let mut terms = vec![(Formula::one(), factor)];
            for (base, exponent) in term.factors() {
                let count = [1, 2]
                    .into_iter()
                    .find(|count| is_sum(&base) && exponent == (*count).into());
                let inner = if count.is_some() {
                    self.multiplied_out(&base)?.terms()
                } else {
                    alone(base.pow(exponent))
                };
                for _ in 0..count.unwrap_or(1) {
                    terms = Formula::combination(Vec::from_iter(
                        terms
                            .iter()
                            .flat_map(|(a, p)| inner.iter().map(move |(b, q)| (a * b, p * q))),
                    ))
                    .terms();
                    (terms.len() <= MAX_TERMS).then_some(())?;
                }
            }
            total.extend(terms);
        }
        Some(Formula::combination(total))
    }

    /// `(1 - x)/(K + 1 - x)` as `1 - K/(K + 1 - x)`, in which `x` occurs once. The divisor leaves `parts`.
    pub(super) fn divided_with_remainder(
        &mut self,
        sum: &Formula,
        parts: &mut Vec<Part>,
    ) -> Option<Formula> {
        let (pivot, above) = sum.terms().into_iter().find(|term| !term.0.is_constant())?;
        let (index, quotient) =
            parts
                .iter()
                .enumerate()
                .find_map(|(index, (divisor, exponent))| {
                    if *exponent != -Rational::ONE
                        || !is_sum(divisor)
                        || self.evident_signs(divisor).is_one_sided()
                    {
                        return None;
                    }
                    let ratio =
                        &above / &divisor.terms().into_iter().find(|term| term.0 == pivot)?.1;
                    let remainder = sum - divisor.scaled(&ratio);
                    remainder
                        .is_constant()
                        .then(|| (index, Formula::from(ratio) + remainder / divisor))
                })?;
        parts.swap_remove(index);
        Some(quotient)
    }

    /// A divisor `exp(a) - 1` as `a` times a function without zeros, if the product also has `a` above.
    pub(super) fn without_gap(&mut self, index: usize, parts: &[Part]) -> Option<Vec<Part>> {
        let (divisor, exponent) = &parts[index];
        let Node::Sum(terms) = divisor.node() else {
            return None;
        };
        let [first, second] = <&[Part; 2]>::try_from(&terms[..])
            .ok()
            .filter(|_| exponent.is_negative())?;
        let (growth, unit) = if first.0.is_one() {
            (second, first)
        } else {
            (first, second)
        };
        let Node::Apply(Function::Exp, arguments) = growth.0.node() else {
            return None;
        };
        let mut filled = self.primitive(&arguments[0]);
        let is_above = |atom: &Formula| {
            !atom.is_constant()
                && parts
                    .iter()
                    .any(|part| part.0 == *atom && part.1.is_positive())
        };
        if !unit.0.is_one()
            || growth.1 != -&unit.1
            || exponent.as_integer().is_none()
            || !filled.iter().any(|part| is_above(&part.0))
        {
            return None;
        }
        filled.extend(
            [
                growth.1.clone().into(),
                arguments[0].through(Function::ExponentialMoment(0)),
            ]
            .into_iter()
            .flat_map(alone),
        );
        Some(
            filled
                .into_iter()
                .map(|(atom, own)| (atom, own * exponent))
                .collect(),
        )
    }
}
