use super::*;
use crate::algebra::poly::samples;

/// Evaluates known fractions, and declines points where the first coordinate is a multiple of `gaps`.
struct Known {
    variables: usize,
    fractions: Vec<[Polynomial; 2]>,
    gradings: Vec<Vec<i64>>,
    gaps: u64,
}

impl Known {
    fn polynomials(variables: usize, outputs: &[Polynomial]) -> Self {
        let fractions = outputs
            .iter()
            .map(|output| [output.clone(), Polynomial::one()])
            .collect();
        Self {
            variables,
            fractions,
            gradings: Vec::new(),
            gaps: u64::MAX,
        }
    }
}

impl BlackBox for Known {
    fn variables(&self) -> usize {
        self.variables
    }

    fn gradings(&self) -> Vec<Vec<i64>> {
        self.gradings.clone()
    }

    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        let prepare = |part: &Polynomial| {
            (
                Nested::new(&part.modulo(field), self.variables),
                part.modulo(field),
            )
        };
        let parts: Vec<_> = self
            .fractions
            .iter()
            .map(|fraction| fraction.each_ref().map(prepare))
            .collect();
        Some(Box::new(move |point| {
            let value = |(tree, part): &(Nested, Polynomial<u64>)| {
                tree.evaluate(&field, part.coefficients(), point)
            };
            let is_usable = point.first().is_none_or(|first| first % self.gaps != 0);
            parts
                .iter()
                .map(|[above, below]| {
                    field
                        .divide(value(above), value(below))
                        .filter(|_| is_usable)
                })
                .collect()
        }))
    }
}

#[test]
fn recovers_polynomials_of_every_shape() {
    let mut random = Random::new(1);
    for (variables, degree, terms, bits) in [
        (0, 0, 1, 99),
        (1, 1_000_000, 9, 3),
        (4, 6, 150, 3),
        (3, 5, 20, 200),
        (30, 9, 8, 3),
    ] {
        let mut sample = |terms| {
            samples::polynomial(variables, degree, terms, &mut random)
                .map(|value| value * Integer::random_bits(bits, &mut random))
        };
        let outputs = [
            sample(terms),
            Polynomial::zero(),
            sample(2),
            Polynomial::from(-7),
        ];
        assert_eq!(
            integer_polynomials(&Known::polynomials(variables, &outputs)).unwrap(),
            outputs
        );
    }
}

#[test]
fn survives_unlucky_points_and_a_prime_that_hides_a_term() {
    let [x, y] = [0, 1].map(Polynomial::variable);
    let outputs = [x.pow(3).scale(&FOURIER_PRIMES[0].field.prime().into()) + &x * &y - y.pow(2)];
    let black_box = Known {
        gaps: 60,
        ..Known::polynomials(2, &outputs)
    };
    assert_eq!(integer_polynomials(&black_box).unwrap(), outputs);
    assert!(
        integer_polynomials(&Known {
            gaps: 1,
            ..black_box
        })
        .is_err()
    );
}

#[test]
fn recovers_graded_fractions_over_common_denominators() {
    let [x, y, z] = [0, 1, 2].map(Polynomial::variable);
    let (first, second) = (
        x.pow(2).scale(&6.into()) + &y * &z,
        (&x - y.scale(&5.into())) * &z,
    );
    let black_box = Known {
        variables: 3,
        fractions: vec![
            [x.clone(), first.clone()],
            [y.pow(4), second.clone()],
            [&x + &z, Polynomial::from(3)],
            [Polynomial::zero(), y.clone()],
        ],
        gradings: vec![vec![1, 1, 1], vec![2, 2, 2]],
        gaps: u64::MAX,
    };
    let expected = [
        Quotients {
            numerators: vec![&x * &second, y.pow(4) * &first],
            denominator: first * second,
        },
        Quotients {
            numerators: vec![&x + &z, Polynomial::zero()],
            denominator: Polynomial::from(3),
        },
    ];
    assert_eq!(fractions(&black_box, &[2, 2]).unwrap(), expected);
}
