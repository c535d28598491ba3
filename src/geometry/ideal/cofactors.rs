//! A member of an ideal as a combination of the generators.
//!
//! With tags `e0, e1, ..` whose products vanish, the relations `e0*f_i = e_i` generate a module.
//! Eliminating `e0` from `e0*p` by its basis leaves the cofactors as the coefficients of the tags.

use super::Space;
use crate::algebra::poly::{Fraction, Polynomial};
use crate::control::Result;
use crate::geometry::groebner::{Basis, Order};

impl Space {
    /// Polynomials `c` with `member = sum c[i]*generators[i]`, whose denominators are units;
    /// `None` if there are none.
    pub fn cofactors(
        &self,
        member: &Polynomial,
        generators: &[Polynomial],
    ) -> Result<Option<Vec<Fraction>>> {
        let (unknowns, count) = (self.unknowns, generators.len());
        // The tags of the generators come last, so that the cofactors are of low degree.
        let tag = |index: usize| unknowns + 1 + index;
        let place = |v: usize| if v < unknowns { v + 1 } else { v + 1 + count };
        let restore = |v: usize| if v <= unknowns { v - 1 } else { v - 1 - count };
        let tagged = |polynomial: &Polynomial| polynomial.rename(place) * Polynomial::variable(0);

        let mut relations: Vec<Polynomial> = (generators.iter().enumerate())
            .map(|(index, generator)| tagged(generator) - Polynomial::variable(tag(index)))
            .collect();
        let tags: Vec<usize> = (0..count).map(tag).chain([0]).collect();
        for (index, a) in tags.iter().enumerate() {
            let product = |b: &usize| Polynomial::variable(*a) * Polynomial::variable(*b);
            relations.extend(tags[index..].iter().map(product));
        }
        let setting = (self.with_unknowns(tag(count))).setting(Order::Blocks(vec![1]));
        let remainder = Basis::new(&relations, &setting)?.normal_form(&tagged(member));
        if remainder.numerator().contains(0) {
            return Ok(None);
        }
        let denominator = remainder.denominator().rename(restore);
        let cofactor = |index: usize| {
            let numerator = remainder.numerator().coefficient(tag(index), 1);
            Fraction::new(numerator.rename(restore), denominator.clone())
        };
        Ok(Some((0..count).map(cofactor).collect()))
    }
}
