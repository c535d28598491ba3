use super::quotient_algebra::Form;
use super::*;
use crate::algebra::arith::Rational;
use crate::algebra::poly::{Fraction, samples};
use crate::control::Random;

fn x(variable: usize) -> Polynomial {
    Polynomial::variable(variable)
}

fn constant(value: i64) -> Polynomial {
    value.into()
}

fn spaces(unknowns: usize) -> [Space; 3] {
    [None, Some(2.into()), Some(101.into())].map(|modulus| Space {
        modulus,
        ..Space::rational(unknowns)
    })
}

/// Products of short polynomials, so that there are components of several kinds.
fn reducible(space: &Space, variables: usize, random: &mut Random) -> Ideal {
    let count = 2 + random.index(2);
    let mut factor = |terms| samples::polynomial(variables, 1, terms, random);
    let generators = (0..count).map(|_| factor(1) * factor(2) + factor(1) * factor(1));
    Ideal::new(space.clone(), generators.collect())
}

/// Small coefficients make for many solutions on a small grid.
fn with_grid_solutions(random: &mut Random) -> Ideal {
    let mut equation =
        || samples::polynomial(3, 1, 3, random).map(|c| c.modulo(&3.into()) - Integer::ONE);
    Ideal::new(Space::rational(3), vec![equation(), equation()])
}

fn grid_solutions(ideal: &Ideal, values: [i64; 3]) -> Vec<[Rational; 3]> {
    let point = |code: usize| [code % 3, code / 3 % 3, code / 9].map(|i| values[i].into());
    (0..27).map(point).filter(|p| holds(ideal, p)).collect()
}

fn holds(ideal: &Ideal, point: &[Rational]) -> bool {
    (ideal.generators().iter()).all(|p| p.evaluate(point).is_zero())
}

fn assert_minimal_primes(ideal: &Ideal) -> Result<()> {
    let primes = ideal.minimal_primes()?;
    for (index, prime) in primes.iter().enumerate() {
        assert!(prime.includes(ideal)?, "{:?}", ideal.generators());
        for other in &primes[..index] {
            assert!(!prime.includes(other)? && !other.includes(prime)?);
        }
    }
    for member in Ideal::intersection(ideal.space(), &primes)?.generators() {
        assert!(
            ideal.saturate(member)?.dimension()?.is_none(),
            "{:?}",
            ideal.generators()
        );
    }
    Ok(())
}

#[test]
fn minimal_primes_hold_all_solutions_and_no_more() -> Result<()> {
    let mut random = Random::new(1);
    for space in spaces(3) {
        for _ in 0..8 {
            assert_minimal_primes(&reducible(&space, 3, &mut random))?;
        }
    }
    (0..4).try_for_each(|_| assert_minimal_primes(&reducible(&Space::rational(2), 3, &mut random)))
}

#[test]
fn known_primes_are_recovered_from_their_intersection() -> Result<()> {
    let space = Space::rational(3);
    // Conjugate curves, conjugate points and a surface: no generator of the intersection shows them.
    let primes = [
        vec![x(0).pow(2) - x(2), x(1) - x(0) * x(2) - constant(1)],
        vec![x(0).pow(2) - x(2), x(1) + x(0) * x(2) - constant(1)],
        vec![x(0).pow(2) - constant(2), x(1).pow(2) - constant(3), x(2)],
    ]
    .map(|generators| Ideal::new(space.clone(), generators));
    let found = Ideal::intersection(&space, &primes)?.minimal_primes()?;
    assert_eq!(found.len(), primes.len());
    for prime in &primes {
        assert!(found.iter().any(|other| other.equals(prime) == Ok(true)));
    }
    Ok(())
}

#[test]
fn primary_components_meet_in_the_ideal_and_none_is_redundant() -> Result<()> {
    let mut random = Random::new(2);
    for space in spaces(3) {
        for _ in 0..3 {
            let generators =
                (0..3).map(|_| samples::polynomial(3, 2, 1 + random.index(2), &mut random));
            let ideal = Ideal::new(space.clone(), generators.collect());
            let components = ideal.primary_decomposition()?;
            assert!(Ideal::intersection(&space, &components)?.equals(&ideal)?);
            for index in 0..components.len() {
                let mut others = components.clone();
                assert_eq!(others.remove(index).minimal_primes()?.len(), 1);
                assert!(!ideal.includes(&Ideal::intersection(&space, &others)?)?);
            }
        }
    }
    Ok(())
}

#[test]
fn the_sign_rule_loses_no_nonnegative_solution() -> Result<()> {
    let mut random = Random::new(3);
    for _ in 0..25 {
        let ideal = with_grid_solutions(&mut random);
        let primes = ideal.primes_in(Orthant::Nonnegative, &[])?;
        for point in grid_solutions(&ideal, [0, 1, 2]) {
            assert!(primes.iter().any(|prime| holds(prime, &point)));
        }
    }
    Ok(())
}

#[test]
fn a_combination_of_one_sign_is_found() -> Result<()> {
    let mixed = x(0) * x(1) - x(2).pow(3) + x(3).pow(2);
    let generators = vec![x(0).pow(4) + &mixed, x(1).pow(5) - &mixed];
    let primes = Ideal::new(Space::rational(4), generators).primes_in(Orthant::Nonnegative, &[])?;
    assert_eq!(primes.len(), 1);
    assert!(primes[0].contains(&x(0))? && primes[0].contains(&x(1))?);
    Ok(())
}

#[test]
fn formulas_reach_every_solution() -> Result<()> {
    let mut random = Random::new(4);
    for _ in 0..25 {
        let ideal = with_grid_solutions(&mut random);
        let found = families(&ideal, &[], Component::parametrize)?.families;
        for point in grid_solutions(&ideal, [-1, 0, 1]) {
            let value = |p: &Polynomial| p.evaluate(&point);
            let agrees =
                |(f, x): (&Fraction, &Rational)| value(f.numerator()) == value(f.denominator()) * x;
            let reaches = |family: &Parametrization| {
                family.denominators().iter().all(|p| !value(p).is_zero())
                    && family
                        .tower
                        .iter()
                        .all(|level| value(&level.polynomial).is_zero())
                    && family.coordinates.iter().zip(&point).all(agrees)
            };
            assert!(found.iter().any(|family| reaches(&family.point)));
        }
    }
    Ok(())
}

#[test]
fn the_degree_counts_the_standard_monomials() -> Result<()> {
    let mut random = Random::new(5);
    for _ in 0..20 {
        let mixed = (0..5).map(|_| samples::polynomial(3, 4, 1, &mut random));
        let ideal = Ideal::new(
            Space::rational(3),
            mixed.chain((0..3).map(|v| x(v).pow(5))).collect(),
        );
        assert_eq!(ideal.degree()?, ideal.standard_monomials()?.len().into());
        assert_eq!(
            ideal.multiplicity(&vec![Fraction::default(); 3], None)?,
            ideal.degree()?
        );
    }
    Ok(())
}

#[test]
fn cofactors_rebuild_a_member() -> Result<()> {
    let (mut random, space) = (Random::new(6), Space::rational(2));
    for _ in 0..6 {
        let generators = reducible(&space, 2, &mut random).generators().to_vec();
        let multiples = generators
            .iter()
            .map(|p| p * samples::polynomial(2, 1, 2, &mut random));
        let member: Polynomial = multiples.sum();
        let cofactors = space.cofactors(&member, &generators)?.expect("a member");
        let products = cofactors
            .iter()
            .zip(generators)
            .map(|(c, p)| c * Fraction::from(p));
        assert_eq!(
            products.fold(Fraction::default(), |sum, p| sum + p),
            member.into()
        );
    }
    assert!(space.cofactors(&x(0), &[x(0).pow(2), x(1)])?.is_none());
    Ok(())
}

#[test]
fn the_trace_form_has_the_rank_of_the_radical() -> Result<()> {
    let generators = vec![x(0).pow(2) * (x(0) - x(1)), x(1).pow(2) - x(1)];
    let ideal = Ideal::new(Space::rational(2), generators);
    let form = ideal.matrix_of(Form::Trace, &constant(1).into(), None)?;
    assert_eq!(
        Integer::from(form.echelon()?.rank()),
        ideal.radical()?.degree()?
    );
    assert_eq!(form[(0, 0)], constant(6).into());
    Ok(())
}
