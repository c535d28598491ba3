//! F4 in each of its modes against Buchberger's algorithm.

use super::f4::Mode;
use super::order::divides;
use super::problem::Problem;
use super::reduction::{Search, Words};
use super::traced::TracedBasis;
use super::*;
use crate::algebra::arith::modular::lift;
use crate::algebra::arith::{BigPrimeField, Field, Integer, PrimeField, Rational, Rationals, Ring};
use crate::algebra::poly::{Fraction, Polynomial, PolynomialRing, samples};
use crate::control::{Random, parallel};

const UNKNOWNS: usize = 3;

fn orders() -> [Order; 4] {
    [
        Order::GradedReverseLex,
        Order::GradedLex,
        Order::Lex,
        Order::Blocks(vec![1]),
    ]
}

struct Buchberger<F: Field> {
    ring: PolynomialRing<F>,
    order: Order,
}

impl<F: Field> Buchberger<F> {
    fn lead(&self, polynomial: &Polynomial<F::Element>) -> Option<(Vec<u32>, F::Element)> {
        let terms = polynomial
            .terms()
            .map(|(monomial, coefficient)| (monomial.exponents(UNKNOWNS), coefficient.clone()));
        terms.max_by(|a, b| self.order.compare(&a.0, &b.0))
    }

    /// The multiple of a polynomial that has this leading term.
    fn multiple(
        &self,
        polynomial: &Polynomial<F::Element>,
        monomial: &[u32],
        coefficient: &F::Element,
    ) -> Polynomial<F::Element> {
        let (lead, leading) = self.lead(polynomial).unwrap();
        let exponents: Vec<u32> = monomial.iter().zip(lead).map(|(a, b)| a - b).collect();
        self.ring.mul(
            polynomial,
            &self.ring.sum_terms([(
                exponents,
                self.ring.0.divide(coefficient, &leading).unwrap(),
            )]),
        )
    }

    fn remainder(
        &self,
        mut rest: Polynomial<F::Element>,
        divisors: &[Polynomial<F::Element>],
    ) -> Polynomial<F::Element> {
        let leads: Vec<_> = divisors
            .iter()
            .map(|divisor| self.lead(divisor).unwrap().0)
            .collect();
        let mut kept = Vec::new();
        while let Some((monomial, coefficient)) = self.lead(&rest) {
            if let Some(divisor) = leads.iter().position(|lead| divides(lead, &monomial)) {
                rest = self.ring.sub(
                    &rest,
                    &self.multiple(&divisors[divisor], &monomial, &coefficient),
                );
            } else {
                rest = rest.filter(|other| other.exponents(UNKNOWNS) != monomial);
                kept.push((monomial, coefficient));
            }
        }
        self.ring.sum_terms(kept)
    }

    fn basis(&self, generators: &[Polynomial]) -> Vec<Polynomial<F::Element>> {
        let (one, lead) = (self.ring.0.one(), |polynomial: &Polynomial<F::Element>| {
            self.lead(polynomial).map(|term| term.0).unwrap_or_default()
        });
        let mut pending: Vec<_> = generators
            .iter()
            .map(|generator| generator.map(|value| self.ring.0.integer(value)))
            .collect();
        let mut basis: Vec<Polynomial<F::Element>> = Vec::new();
        while let Some(lowest) =
            (0..pending.len()).min_by_key(|&index| pending[index].total_degree())
        {
            let new = self.remainder(pending.swap_remove(lowest), &basis);
            if new.is_zero() {
                continue;
            }
            for old in &basis {
                let lcm: Vec<u32> = lead(old)
                    .into_iter()
                    .zip(lead(&new))
                    .map(|(a, b)| a.max(b))
                    .collect();
                pending.push(self.ring.sub(
                    &self.multiple(old, &lcm, &one),
                    &self.multiple(&new, &lcm, &one),
                ));
            }
            basis.push(new);
        }
        basis.sort_by(|a, b| self.order.compare(&lead(a), &lead(b)));
        let mut reduced: Vec<Polynomial<F::Element>> = Vec::new();
        for element in basis {
            if !reduced
                .iter()
                .any(|known| divides(&lead(known), &lead(&element)))
            {
                reduced
                    .push(self.remainder(self.multiple(&element, &lead(&element), &one), &reduced));
            }
        }
        reduced
    }
}

/// Two to four sparse equations, so that all dimensions occur.
fn system(variables: usize, random: &mut Random) -> Vec<Polynomial> {
    let equation = |random: &mut Random| {
        samples::polynomial(variables, 2, 12, random).filter(|monomial| monomial.degree() <= 2)
    };
    (0..2 + random.index(3)).map(|_| equation(random)).collect()
}

fn dense_quadrics(unknowns: usize, random: &mut Random) -> Vec<Polynomial> {
    let mut linear = || {
        (0..unknowns)
            .map(|variable| Polynomial::variable(variable).scale(&random.range(-9..=9).into()))
            .sum::<Polynomial>()
            + Polynomial::one()
    };
    (0..unknowns)
        .map(|_| linear() * linear() + linear() * linear())
        .collect()
}

#[test]
fn agrees_with_buchberger_modulo_primes_of_every_size() {
    let mut random = Random::new(1);
    let primes = [
        2.into(),
        3.into(),
        32003.into(),
        ((1i64 << 31) - 1).into(),
        ((1i64 << 61) - 1).into(),
        (Integer::ONE << 127) - Integer::ONE,
    ];
    for prime in primes.iter().cycle().take(36) {
        let (generators, dividend) = (
            system(UNKNOWNS, &mut random),
            samples::polynomial(UNKNOWNS, 2, 4, &mut random),
        );
        for order in orders() {
            let oracle = Buchberger {
                ring: PolynomialRing(BigPrimeField::new(prime.clone())),
                order: order.clone(),
            };
            let basis = Basis::new(
                &generators,
                &Setting::new(UNKNOWNS)
                    .with_order(order)
                    .with_modulus(Some(prime.clone())),
            )
            .unwrap();
            assert_eq!(
                basis.polynomials(),
                oracle.basis(&generators),
                "{generators:?} modulo {prime}"
            );
            assert_eq!(
                basis.normal_form(&dividend),
                oracle
                    .remainder(
                        dividend.map(|value| value.modulo(prime)),
                        basis.polynomials()
                    )
                    .into()
            );
        }
    }
}

#[test]
fn exact_and_lifted_bases_agree_with_buchberger() {
    let mut random = Random::new(2);
    for order in orders().into_iter().cycle().take(32) {
        let generators = system(UNKNOWNS, &mut random);
        let oracle = Buchberger {
            ring: PolynomialRing(Rationals),
            order: order.clone(),
        }
        .basis(&generators);
        let expected: Vec<Polynomial> = oracle
            .iter()
            .map(|monic: &Polynomial<Rational>| Fraction::from(monic).into_numerator())
            .collect();
        let lifted =
            lift(&TracedBasis::learn(Problem::basis(&generators, UNKNOWNS, &order)).unwrap())
                .unwrap();
        assert!(
            lifted
                .iter()
                .map(|element| &element.numerator)
                .eq(&expected),
            "{generators:?}"
        );
        let setting = Setting::new(UNKNOWNS)
            .with_order(order)
            .with_rigor(Rigor::Certified);
        let basis = Basis::new(&generators, &setting).unwrap();
        assert_eq!(basis.polynomials(), expected);
        assert_eq!(
            leading_monomials(&generators, &setting.with_rigor(Rigor::Probable)).unwrap(),
            basis.leads()
        );
    }
}

#[test]
fn random_combinations_miss_no_row() {
    let generators = dense_quadrics(6, &mut Random::new(3));
    let problem = Problem::basis(&generators, 6, &Order::GradedReverseLex);
    let agrees = parallel::map(&[257, 32003, (1 << 31) - 1], |&prime| {
        let field = PrimeField::new(prime);
        let run = |search| {
            problem
                .run(
                    &Words(field),
                    problem.inputs.constants(&field),
                    Mode::Compute(search),
                )
                .unwrap()
                .polynomials
        };
        run(Search::Combinations) == run(Search::EveryRow)
    });
    assert_eq!(agrees, [true; 3]);
}

#[test]
fn a_coefficient_that_vanishes_at_the_lifting_primes_is_not_lost() {
    let product: Vec<Integer> = crate::algebra::arith::primes::PrimeSize::HalfWord
        .fields()
        .take(40)
        .map(|field| field.prime().into())
        .collect();
    let [x, y, z] = [0, 1, 2].map(Polynomial::variable);
    let large = Polynomial::from(Integer::product(&product));
    let generators = [
        &x + &y,
        &x + &y + &large * &y - &z,
        &z - &large - Polynomial::one(),
    ];
    let lifted =
        lift(&TracedBasis::learn(Problem::basis(&generators, 3, &Order::Lex)).unwrap()).unwrap();
    assert_eq!(
        lifted[1].numerator,
        &large * &y - &large - Polynomial::one()
    );
    let lifted =
        lift(&TracedBasis::learn(Problem::basis(&generators[2..], 3, &Order::Lex)).unwrap())
            .unwrap();
    assert_eq!(lifted[0].numerator, generators[2]);
}

#[test]
fn replays_at_parameter_values_are_images_of_the_parametric_basis() {
    let mut random = Random::new(4);
    for order in orders().into_iter().cycle().take(12) {
        let generators = system(4, &mut random);
        let basis = Basis::new(
            &generators,
            &Setting::new(2)
                .with_order(order.clone())
                .with_rigor(Rigor::Certified),
        )
        .unwrap();
        assert!(basis.contains_all(&generators));
        let traced = TracedBasis::learn(Problem::basis(&generators, 2, &order)).unwrap();
        let interpolated = parametric::interpolate(&traced).unwrap();
        assert!(
            interpolated
                .iter()
                .map(|element| &element.numerator)
                .eq(basis.polynomials()),
            "{generators:?}"
        );
        for field in [
            PrimeField::new((1 << 31) - 1),
            PrimeField::new((1 << 61) - 1),
        ] {
            let points: Vec<[u64; 2]> = (0..11)
                .map(|_| [(); 2].map(|()| field.random_nonzero(&mut random)))
                .collect();
            let samples: Vec<Sample> = points.iter().map(|point| Sample { field, point }).collect();
            for (point, image) in points.iter().zip(traced.at_many(&samples)) {
                let (ring, image) = (PolynomialRing(field), image.unwrap());
                let found = traced
                    .supports()
                    .iter()
                    .zip(image)
                    .map(|(support, values)| ring.monic(&support.polynomial(|term| values[term])));
                let specialized = |element: &Polynomial| {
                    ring.monic(
                        &ring.specialize(&element.modulo(field), &[(2, point[0]), (3, point[1])]),
                    )
                };
                assert!(
                    found.eq(basis.polynomials().iter().map(specialized)),
                    "{generators:?}"
                );
            }
        }
    }
}

#[test]
fn multiplication_matrices_are_normal_forms() {
    let generators = dense_quadrics(3, &mut Random::new(5));
    let elements = [
        Polynomial::variable(0),
        Polynomial::variable(1).pow(2) - Polynomial::from(3),
    ];
    let traced = TracedQuotient::learn(&generators, 3, &elements)
        .unwrap()
        .unwrap();
    let field = PrimeField::new((1 << 61) - 1);
    let basis = Basis::new(
        &generators,
        &Setting::new(3).with_modulus(Some(field.prime().into())),
    )
    .unwrap();
    assert_eq!(Some(traced.staircase()), basis.staircase().as_deref());
    for (element, matrix) in elements.iter().zip(traced.at(field, &[]).unwrap()) {
        for (standard, column) in traced.staircase().iter().zip(matrix) {
            let found = Polynomial::from_terms(
                traced
                    .staircase()
                    .iter()
                    .zip(column.into_iter().map(Integer::from)),
            );
            assert_eq!(
                basis.normal_form(&(element * Polynomial::from_terms([(standard, Integer::ONE)]))),
                found.into()
            );
        }
    }
    assert!(
        TracedQuotient::learn(&generators[1..], 3, &elements)
            .unwrap()
            .is_none()
    );
}

#[test]
fn independent_sets_are_largest() {
    let mut random = Random::new(6);
    for _ in 0..300 {
        let leads: Vec<Vec<u32>> = (0..random.index(9))
            .map(|_| (0..7).map(|_| u32::from(random.index(3) == 0)).collect())
            .collect();
        let is_independent = |set: u32| {
            leads
                .iter()
                .all(|lead| (0..7).any(|variable| lead[variable] > 0 && set >> variable & 1 == 0))
        };
        let found = independent_set(&leads, 7)
            .map(|set| set.iter().map(|variable| 1 << variable).sum::<u32>());
        assert!(found.is_none_or(is_independent));
        assert_eq!(
            found.map(u32::count_ones),
            (0..128)
                .filter(|&set| is_independent(set))
                .map(u32::count_ones)
                .max()
        );
    }
}

#[test]
fn exponents_beyond_the_packed_keys_stay_exact() {
    let power = |variable, exponent| Polynomial::term(Integer::ONE, &[(variable, exponent)]);
    for unknowns in [2, 16, 70] {
        let last = unknowns - 1;
        let generators = [
            power(0, 100_000) - power(last, 3),
            power(0, 99_984) * power(last, 1) - Polynomial::one(),
        ];
        let basis = Basis::new(&generators, &Setting::new(unknowns)).unwrap();
        assert!(
            basis
                .polynomials()
                .contains(&(power(0, 16) - power(last, 4)))
                && basis.contains_all(&generators)
        );
    }
}
