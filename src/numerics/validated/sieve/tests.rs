use super::band::{Arithmetic, BIT, Band, Constant, Level, Slab};
use super::{Reactions, Sieve};
use crate::algebra::arith::Rational;
use crate::algebra::linalg::{SparseMatrix, SparseRow};
use crate::control::Random;
use crate::numerics::graph::{Formula, Function, Signs};
use crate::numerics::interval::Interval;
use crate::numerics::validated::Case;

#[test]
fn bands_hold_the_values_of_their_operations() {
    let mut random = Random::new(1);
    for _ in 0..3000 {
        let length = (random.below(2) == 0).then(|| random.range(1..=40 * i64::from(BIT)) as Level);
        let slab = Slab {
            start: random.range(0..=60) as Level * BIT,
            length,
        };
        let distance = random.below(length.unwrap_or(100 * BIT) as u64) as Level;
        let (mut arithmetic, place) = (Arithmetic::new(slab), slab.part(distance, Some(distance)));
        let leader = (-f64::from(place.start) / f64::from(BIT)).exp2();
        let [(a, x), (b, y)] = [(); 2].map(|()| {
            let (factor, exponent) = (
                (40.0 * random.unit() - 20.0).exp2(),
                random.range(-1..=2) as i32,
            );
            let range = Interval::between(factor * random.unit(), factor / random.unit().max(1e-3));
            let band = arithmetic.constant(Constant::from(if random.below(2) == 0 {
                range
            } else {
                factor.into()
            }));
            (
                band * slab.leader().pow(exponent, 1),
                factor * leader.powi(exponent),
            )
        });
        let mut met = a;
        arithmetic
            .meet(&mut met, arithmetic.subtract(arithmetic.add(a, b), b))
            .unwrap();
        assert!((arithmetic.kept()[0]..=arithmetic.kept()[1]).contains(&distance));
        let results: [(Band, f64); 6] = [
            (arithmetic.add(a, b), x + y),
            (arithmetic.subtract(a, b), x - y),
            (a / b, x / y),
            (a.pow(1, 2), x.sqrt()),
            (a.pow(-2, 3), x.powf(-2.0 / 3.0)),
            (met, x),
        ];
        for (band, value) in results.into_iter().filter(|result| result.1 > 0.0) {
            let [low, high] = place.range(slab.carry(band, place)).bounds();
            assert!(
                low <= value * (1.0 + 1e-12) && value <= high * (1.0 + 1e-12),
                "{slab:?} {band:?} {value}"
            );
        }
    }
}

/// A surface whose constants are solved for so that the coverages are steady. Species 0 is the free site.
fn planted_surface(random: &mut Random) -> (Reactions, Vec<Rational>) {
    let (count, decades) = (3 + random.index(5), [2, 12, 100][random.index(3)]);
    let power = |random: &mut Random, decades: i64| {
        Rational::from(random.range(1..=9)) * Rational::from(10).pow(-random.range(0..=decades))
    };
    let sizes: Vec<Rational> = (0..count)
        .map(|species| power(random, if species == 0 { decades } else { 12 }))
        .collect();
    let point: Vec<Rational> = sizes
        .iter()
        .map(|size| size / sizes.iter().cloned().sum::<Rational>())
        .collect();
    let mut steps: Vec<[Vec<usize>; 2]> = (1..count)
        .map(|species| [vec![random.index(species)], vec![species]])
        .collect();
    steps.extend(
        (0..count).map(|_| [(); 2].map(|()| vec![random.index(count), random.index(count)])),
    );
    let change = |species: usize, step: &[Vec<usize>; 2]| {
        step.iter()
            .zip([-1, 1])
            .map(|(side, sign)| sign * side.iter().filter(|own| **own == species).count() as i64)
            .sum::<i64>()
    };
    let row = |species| {
        SparseRow::from_iter(
            steps
                .iter()
                .map(|step| Rational::from(change(species, step)))
                .enumerate()
                .filter(|entry| !entry.1.is_zero()),
        )
    };
    let stoichiometry: Vec<SparseRow> = (0..count).map(row).collect();
    let mut nets = vec![Rational::ZERO; steps.len()];
    for route in SparseMatrix::new(steps.len(), stoichiometry.clone()).nullspace() {
        let flow = power(random, 20) * Rational::from(random.range(-2..=2) / 2);
        route
            .iter()
            .for_each(|(step, weight)| nets[*step] += &(weight * &flow));
    }
    let flux = |(step, net): (&[Vec<usize>; 2], &Rational)| {
        let exchange = if net.is_zero() || random.below(4) > 0 {
            power(random, 20)
        } else {
            Rational::ZERO
        };
        let (other, slope) = (
            random.index(count),
            Formula::from(random.range(-4..=4) / 4 * 5),
        );
        let factor = (slope * (Formula::unknown(other) - Formula::from(point[other].clone())))
            .through(Function::Exp);
        let rate =
            |side: &[usize], net: Rational| {
                Formula::product(side.iter().map(|&species| {
                    Formula::unknown(species) / Formula::from(point[species].clone())
                }))
                .scaled(&(net.max(Rational::ZERO) + &exchange))
            };
        rate(&step[0], net.clone()) * factor - rate(&step[1], -net)
    };
    let fluxes = steps.iter().zip(&nets).map(flux).collect();
    let compositions = (0..2)
        .map(|_| {
            (1..count)
                .map(|species| (species, Rational::from(random.range(0..=2))))
                .collect()
        })
        .collect();
    (
        Reactions {
            fluxes,
            stoichiometry,
            laws: vec![Formula::sum((0..count).map(Formula::unknown)) - Formula::one()],
            compositions,
            leader: 0,
        },
        point,
    )
}

#[test]
fn a_sieve_never_removes_a_root() {
    let mut finished = 0;
    for seed in 0..40 {
        let (reactions, point) = planted_surface(&mut Random::new(seed));
        let case = Case {
            unknowns: (0..point.len())
                .map(|species| (species, Signs::POSITIVE))
                .collect(),
            ..Case::default()
        };
        let (mut sieve, mut boxes) = (Sieve::new(&reactions, &case).unwrap(), Vec::new());
        while !sieve.is_done() && sieve.work() < 300_000 {
            boxes.extend(sieve.step());
        }
        finished += usize::from(sieve.is_done());
        boxes.extend(
            sieve
                .waiting
                .iter()
                .map(|task| task.cell.ranges(point.len())),
        );
        let holds = |ranges: &Vec<Interval>| {
            ranges
                .iter()
                .zip(&point)
                .all(|(range, x)| range.meet(x.into()).is_some())
        };
        assert!(boxes.iter().any(holds), "seed {seed}");
    }
    assert!(finished >= 20, "{finished}");
}
