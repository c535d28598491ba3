use super::*;
use crate::control::Random;

/// Reduces known numbers, with faults at chosen places in the sequence of primes.
struct Known {
    values: Vec<Vec<Rational>>,
    target: Target,
    wrong_shape: Vec<usize>,
    wrong_residues: Vec<usize>,
}

impl ModularProblem for Known {
    type Shape = bool;
    type Answer = Vec<Vec<Rational>>;
    const STAGE: &'static str = "test";
    const PRIME_SIZE: PrimeSize = PrimeSize::HalfWord;

    fn target(&self) -> Target {
        self.target
    }

    fn image(&self, field: PrimeField) -> Result<Option<Image<bool>>> {
        let among = |places: &[usize]| {
            places
                .iter()
                .any(|&place| Self::PRIME_SIZE.field(place) == field)
        };
        if among(&self.wrong_shape) {
            return Ok(Some(Image {
                shape: false,
                blocks: vec![vec![7]],
            }));
        }
        let error = u64::from(among(&self.wrong_residues));
        let reduce = |block: &Vec<Rational>| {
            block
                .iter()
                .map(|value| Some(field.add(field.reduce_rational(value)?, error)))
                .collect()
        };
        Ok(self
            .values
            .iter()
            .map(reduce)
            .collect::<Option<_>>()
            .map(|blocks| Image {
                shape: true,
                blocks,
            }))
    }

    fn accept(&self, shape: &bool, blocks: Vec<Block>) -> Result<Option<Self::Answer>> {
        Ok(shape.then(|| blocks.into_iter().map(Block::rationals).collect()))
    }
}

fn numbers(denominator_bits: u64) -> Vec<Vec<Rational>> {
    let mut random = Random::new(6);
    let mut number = |bits| {
        let numerator =
            Integer::random_bits(bits, &mut random) - Integer::random_bits(bits, &mut random);
        Rational::new(
            numerator,
            Integer::random_bits(denominator_bits, &mut random) + Integer::ONE,
        )
    };
    vec![
        (0..20).map(|size| number(150 * size)).collect(),
        vec![],
        (0..600).map(|_| number(9)).collect(),
    ]
}

#[test]
fn lifts_integers_with_and_without_a_bound() {
    for target in [Target::Integers, Target::Bounded { bits: 2850 }] {
        let problem = Known {
            values: numbers(0),
            target,
            wrong_shape: vec![1],
            wrong_residues: vec![],
        };
        assert_eq!(lift(&problem).unwrap(), problem.values);
    }
}

#[test]
fn survives_unlucky_primes_of_every_kind() {
    let mut values = numbers(8);
    values[1].push(Rational::new(1, PrimeSize::HalfWord.field(7).prime()));
    let problem = Known {
        values,
        target: Target::Rationals,
        wrong_shape: vec![0, 1, 2, 3, 4],
        wrong_residues: vec![9, 12],
    };
    assert_eq!(lift(&problem).unwrap(), problem.values);
}
