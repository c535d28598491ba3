//! Chooses between exact algebra, formulas and the validated search, for each thing that can be asked of a system.

use super::boxed::search_reals;
use super::elementary::{MAX_ROOT_DEGREE, elementary_solutions};
use super::formulas::{algebraic_solutions, rational_roots};
use super::notes::note_provisos;
use super::points::{complex_count, real_points, real_set};
use super::solution::{Solution, TRIALS};
use super::{Numbers, System, points, torus_floats};
use crate::algebra::arith::{Comparison, Rational};
use crate::algebra::roots::Algebraic;
use crate::control::{Error, ErrorKind, Result, note, with_own_notes};
use crate::geometry::groebner::Rigor;
use crate::symbolic::expression::{Atom, Expression, Function, Notation, Symbol};
use crate::symbolic::written::expand;

/// A solution that has no exact form gets at least this many digits, so that residuals of it are good.
const LEAST_DIGITS: u32 = 20;

/// With constants that count as names, formulas are quick up to this product of the degrees of the equations.
const MAX_QUICK_BEZOUT: f64 = 8.0;

/// And they are out of reach beyond this one, if there are several such constants.
const MAX_BEZOUT: f64 = 16.0;

/// Of the degrees of the roots and the constants, for exact algebra to come first.
const MAX_EXACT_DEGREE: f64 = 256.0;

pub type Points = Vec<Vec<Expression>>;

pub enum Solved {
    /// A free unknown is its own value.
    Formulas(Points),
    /// The one unknown ranges over whole intervals, which `solution_set` gives.
    Intervals,
}

/// The real solutions.
enum Reals {
    Finite(Points),
    /// One period of them.
    Periodic(Points),
    Infinite,
}

impl System {
    fn is_rational(&self) -> bool {
        !self
            .atoms()
            .into_iter()
            .any(|atom| self.hides_unknown(atom))
    }

    pub(super) fn is_elementary(&self) -> bool {
        self.atoms().into_iter().any(|atom| self.is_kernel(atom))
    }

    /// Whether it has no transcendental function, constant or name besides its unknowns.
    pub fn is_algebraic(&self) -> bool {
        let is_algebraic = |atom: &Atom| {
            atom.as_symbol()
                .is_some_and(|name| self.unknowns.contains(name))
                || if self.hides_unknown(atom) {
                    atom.is_semialgebraic()
                } else {
                    atom.is_algebraic_number() || atom.as_cyclotomic().is_some()
                }
        };
        fn all(value: &Expression, test: &dyn Fn(&Atom) -> bool) -> bool {
            value.atoms().iter().all(|atom| {
                test(atom)
                    && (atom.is_constant() || atom.parts().iter().all(|part| all(part, test)))
            })
        }
        self.expressions().all(|value| all(value, &is_algebraic))
    }

    fn suits_exact_algebra(&self) -> bool {
        let degrees = Vec::from_iter(
            self.atoms()
                .into_iter()
                .filter(|atom| matches!(atom, Atom::Radical { .. }))
                .filter_map(Atom::degree),
        );
        self.is_algebraic()
            && !self.has_remote_constants()
            && degrees.iter().all(|degree| *degree <= MAX_ROOT_DEGREE)
            && degrees.into_iter().map(f64::from).product::<f64>() <= MAX_EXACT_DEGREE
    }

    /// Infinite unless the equations are rational.
    fn bezout_number(&self) -> f64 {
        let degree = |equation: &Expression| {
            equation
                .numerator()
                .term_degrees(&self.unknowns)
                .map_or(f64::INFINITY, |degrees| {
                    degrees.iter().map(Rational::to_f64).fold(1.0, f64::max)
                })
        };
        self.equations.iter().map(degree).product()
    }

    fn is_beyond_formulas(&self) -> bool {
        self.is_rational()
            && self.parameter().is_none()
            && self.unknowns.len() > 1
            && self.bezout_number() > MAX_BEZOUT
            && !self.is_algebraic()
            && self
                .atoms()
                .iter()
                .filter(|atom| atom.is_constant() && !atom.is_algebraic())
                .count()
                > 1
            && self.equations.iter().all(|own| own.symbols().len() > 1)
    }

    /// Whether a root of high degree, of a number or an unknown, stands among other functions. Formulas would
    /// then be of that degree.
    fn defies_formulas(&self) -> bool {
        let varying = std::collections::BTreeSet::from_iter(
            self.equations
                .iter()
                .flat_map(Expression::atoms)
                .filter(|atom| self.unknowns.iter().any(|name| atom.depends_on(name))),
        );
        let has_high_root = varying
            .iter()
            .any(|atom| atom.degree() > Some(MAX_ROOT_DEGREE));
        let has_surd = || {
            self.atoms()
                .into_iter()
                .any(|atom| atom.is_algebraic_number() || atom.as_cyclotomic().is_some())
        };
        self.parameter().is_none()
            && !self.is_rational()
            && if has_high_root {
                varying.len() > 1 || has_surd()
            } else {
                self.has_remote_constants() && varying.len() > 1
            }
    }

    fn unknown_cases(&self) -> Result<Vec<Self>> {
        self.cases(&|atom| self.hides_unknown(atom))
    }
}

fn is_unable<T>(outcome: &Result<T>) -> bool {
    outcome
        .as_ref()
        .is_err_and(|error| error.kind == ErrorKind::Unable)
}

/// The second route if the first is unable, with the notes of the one that counts.
fn either<T>(first: impl FnOnce() -> Result<T>, second: impl FnOnce() -> Result<T>) -> Result<T> {
    let (outcome, notes) = with_own_notes(|| crate::control::catching(first).flatten());
    crate::control::checkpoint();
    if !is_unable(&outcome) {
        notes.into_iter().for_each(note);
        return outcome;
    }
    let other = second();
    if is_unable(&other) {
        outcome.map_err(|first| {
            Error::unable(format!(
                "{first}; and {}",
                other.err().unwrap_or_else(|| first.clone())
            ))
        })
    } else {
        other
    }
}

fn ascending(mut points: Points) -> Points {
    let key = |value: &Expression| {
        value.evalf(2 * LEAST_DIGITS).ok().and_then(|own| {
            [own.real_part(), own.imaginary_part()]
                .into_iter()
                .map(|part| part.ok()?.as_rational().cloned())
                .collect::<Option<Vec<_>>>()
        })
    };
    if points.len() > 1 {
        points.sort_by_cached_key(|point| Vec::from_iter(point.iter().map(key)));
    }
    points
}

fn of_numbers(points: Vec<Vec<Algebraic>>, notation: Notation) -> Points {
    points
        .into_iter()
        .map(|point| {
            point
                .into_iter()
                .map(|value| Expression::algebraic(value, notation))
                .collect()
        })
        .collect()
}

/// Of an algebraic system.
fn exact_reals(system: &System, rigor: Rigor) -> Result<Option<Vec<Vec<Algebraic>>>> {
    let (mut all, cases) = (Vec::new(), system.unknown_cases()?);
    let mut is_sorted = cases.len() == 1;
    for case in &cases {
        let may_pass_through_complex = case.has_complex_constant()
            || case
                .atoms()
                .into_iter()
                .any(|atom| case.hides_unknown(atom) && atom.is_algebraic());
        is_sorted &= !may_pass_through_complex;
        match may_pass_through_complex
            .then(|| points(case, Numbers::Real, rigor))
            .transpose()?
            .flatten()
            .map_or_else(|| real_points(case, rigor), |own| Ok(Some(own)))?
        {
            Some(own) => all.extend(own),
            None => return Ok(None),
        }
    }
    if !is_sorted {
        all.sort();
    }
    Ok(Some(all))
}

/// With the second result true, they are one period of infinitely many.
pub(super) fn candidates(system: &System, numbers: Numbers) -> Result<(Vec<Solution>, bool)> {
    let (mut all, mut is_periodic) = (Vec::<Solution>::new(), false);
    for case in system.unknown_cases()? {
        let (solutions, repeats) = if case.is_elementary() {
            elementary_solutions(&case)?
        } else {
            (algebraic_solutions(&case, numbers)?, false)
        };
        for solution in solutions {
            if !all.contains(&solution) {
                all.push(solution);
            }
        }
        is_periodic |= repeats;
    }
    Ok((all, is_periodic))
}

fn reals_by_formulas(system: &System) -> Result<Reals> {
    let (solutions, is_periodic) = candidates(system, Numbers::Real)?;
    match solutions
        .iter()
        .find(|own| !own.values.iter().all(Expression::is_constant))
    {
        Some(family) if family.provisos.is_empty() => Ok(Reals::Infinite),
        Some(_) => Err(Error::unable(
            "the complex solutions form a family, whose real points were not found",
        )),
        None => Ok(if is_periodic {
            Reals::Periodic
        } else {
            Reals::Finite
        }(ascending(
            solutions.into_iter().map(|own| own.values).collect(),
        ))),
    }
}

fn reals_by_search(system: &System, rigor: Rigor, digits: u32) -> Result<Reals> {
    let value = |value: &crate::numerics::graph::Formula| {
        if value.is_only_enclosed() {
            value.to_float(digits)
        } else {
            expand(value)
        }
    };
    search_reals(system, rigor)?.map_or(Ok(Reals::Infinite), |points| {
        points
            .iter()
            .map(|point| point.iter().map(value).collect())
            .collect::<Result<_>>()
            .map(Reals::Finite)
    })
}

/// Formulas come first if `wants_formulas`, or where they are quick.
fn reals(system: &System, rigor: Rigor, digits: u32, wants_formulas: bool) -> Result<Reals> {
    let system = &system.among_reals()?;
    let exactly = || {
        Ok(
            exact_reals(system, rigor)?.map_or(Reals::Infinite, |points| {
                Reals::Finite(of_numbers(points, Notation::Decimal))
            }),
        )
    };
    let (by_formulas, by_search) = (
        || reals_by_formulas(system),
        || reals_by_search(system, rigor, digits),
    );
    let is_bounded = system
        .unknowns
        .iter()
        .all(|unknown| system.bounds(unknown).iter().all(Option::is_some));
    match () {
        () if system.suits_exact_algebra() => exactly(),
        () if system.defies_formulas() => either(by_search, by_formulas),
        () if system.is_elementary() && (wants_formulas || !is_bounded)
            || system.is_rational()
                && system.bezout_number() <= MAX_QUICK_BEZOUT
                && (!system.has_remote_constants() || system.bezout_number() <= 2.0) =>
        {
            either(by_formulas, by_search)
        }
        () if system.is_algebraic() => either(by_search, exactly),
        () => either(by_search, by_formulas),
    }
}

fn note_floats(points: &Points) {
    if points
        .iter()
        .flatten()
        .any(|value| value.digits().is_some())
    {
        note(
            "some solutions have no exact form within reach: they are floats with every digit right, and the list is proved complete",
        );
    }
}

/// Ascending, of a system with no parameter; `None` if they are infinitely many.
pub fn real_solutions(system: &System, rigor: Rigor, digits: u32) -> Result<Option<Points>> {
    let (Reals::Finite(points) | Reals::Periodic(points)) =
        reals(system, rigor, digits.max(LEAST_DIGITS), true)?
    else {
        return Ok(None);
    };
    note_floats(&points);
    Ok(Some(points))
}

pub fn real_count(system: &System, rigor: Rigor) -> Result<Option<usize>> {
    if system.is_rational() && system.suits_exact_algebra() && !system.has_complex_constant() {
        return real_set(system)?.count(rigor);
    }
    Ok(match with_own_notes(|| reals(system, rigor, 1, false)).0? {
        Reals::Finite(points) => Some(points.len()),
        _ => None,
    })
}

/// Of the complex solutions, in which other names are generic; `None` if they are infinitely many.
pub fn solution_count(system: &System, rigor: Rigor) -> Result<Option<usize>> {
    if system.is_rational() {
        return complex_count(system, rigor);
    }
    if system.is_elementary() {
        return Err(Error::unable(
            "only the real solutions of such equations are counted, by count_real",
        ));
    }
    Ok(match solve(system, 1)? {
        Solved::Formulas(points)
            if !points
                .iter()
                .flatten()
                .any(|value| system.has_unknown(value)) =>
        {
            Some(points.len())
        }
        _ => None,
    })
}

/// By a homotopy, if that finds as many as there are for generic values of the constants.
fn complex_floats(system: &System, digits: u32) -> Result<Points> {
    let cleared = system.polynomials()?;
    let terms = |equation: &crate::algebra::poly::Polynomial| {
        equation
            .collect_by(|variable| variable < cleared.unknowns)
            .into_iter()
            .map(|(powers, coefficient)| {
                (
                    (0..cleared.unknowns)
                        .map(|own| {
                            powers
                                .iter()
                                .find(|power| power.0 == own)
                                .map_or(0, |power| power.1.into())
                        })
                        .collect(),
                    cleared.variables.expression(&coefficient),
                )
            })
            .unzip::<_, _, Vec<Vec<i64>>, Vec<_>>()
    };
    let (supports, coefficients): (Vec<_>, Vec<_>) = cleared.equations.iter().map(terms).unzip();
    let points = (cleared.conditions.is_empty() && supports.len() == cleared.unknowns)
        .then(|| torus_floats(&supports, &coefficients, digits))
        .transpose()?;
    let count = complex_count(system, Rigor::Probable)?;
    points
        .map(|found| found.0)
        .filter(|points| count == Some(points.len()))
        .ok_or_else(|| Error::unable("a homotopy does not find every solution"))
}

/// Ascending by the real and the imaginary part of each unknown in turn, of a system with no parameter.
pub fn floats(system: &System, numbers: Numbers, digits: u32) -> Result<Points> {
    let infinitely_many = || {
        Error::unable(format!(
            "the system has infinitely many {} solutions: solve gives their families",
            if numbers == Numbers::Real {
                "real"
            } else {
                "complex"
            }
        ))
    };
    let is_plain = system.suits_exact_algebra()
        && system
            .atoms()
            .into_iter()
            .all(|atom| !system.hides_unknown(atom) || atom.is_algebraic());
    let exact = match is_plain
        .then(|| points(system, numbers, Rigor::default()))
        .transpose()?
        .flatten()
    {
        Some(points) => {
            let float = |value: &Algebraic| {
                Expression::complex_float(
                    [value.decimal(digits), value.imaginary_decimal(digits)]
                        .map(|part| part.to_rational()),
                    digits,
                )
            };
            return Ok(ascending(
                points
                    .iter()
                    .map(|point| point.iter().map(float).collect())
                    .collect(),
            ));
        }
        None if numbers == Numbers::Real => match reals(system, Rigor::default(), digits, false)? {
            Reals::Finite(points) | Reals::Periodic(points) => points,
            Reals::Infinite => return Err(infinitely_many()),
        },
        None => match with_own_notes(|| solve(system, digits)) {
            (Ok(Solved::Formulas(points)), notes)
                if points.iter().flatten().all(Expression::is_constant) =>
            {
                notes
                    .into_iter()
                    .filter(|own| !own.contains("floats"))
                    .for_each(note);
                points
            }
            (outcome, _) => return Err(outcome.err().unwrap_or_else(infinitely_many)),
        },
    };
    Ok(ascending(
        exact
            .iter()
            .map(|point| point.iter().map(|value| value.evalf(digits)).collect())
            .collect::<Result<_>>()?,
    ))
}

/// Of a system in conjugates, by its real and imaginary parts.
fn by_parts(system: &System, digits: u32) -> Result<Solved> {
    let (names, unit) = (
        Vec::from_iter(
            system
                .unknowns
                .iter()
                .flat_map(|_| ["re", "im"].map(Symbol::fresh)),
        ),
        Expression::imaginary_unit(),
    );
    let joined = |parts: &[Expression]| {
        Vec::from_iter(parts.chunks(2).map(|pair| &pair[0] + &pair[1] * &unit))
    };
    let point = system.point(&joined(&Vec::from_iter(
        names.iter().cloned().map(Expression::from),
    )));
    let parts = System {
        unknowns: names.clone(),
        ..system.map(|value| value.subs(&point))?
    }
    .among_reals()?
    .in_real_parts()?;
    if let Some(name) = system.parameter() {
        note(format!(
            "beside a conjugate or a modulus, parameters such as {name} are taken as real"
        ));
    }
    let meanings = system
        .unknowns
        .iter()
        .flat_map(|name| {
            [Function::Re, Function::Im]
                .map(|part| Expression::apply(part, vec![name.clone().into()]))
        })
        .collect::<Result<Vec<_>>>()?;
    let mut solutions = Vec::new();
    for solution in plausible(&parts, Numbers::Real, digits)? {
        solutions.extend(
            Solution {
                values: joined(&solution.values),
                ..solution
            }
            .at(&parts.point(&meanings))?,
        );
    }
    note_provisos(&solutions);
    Ok(Solved::Formulas(
        solutions.into_iter().map(|own| own.values).collect(),
    ))
}

/// Without those that are false wherever they were tried.
fn plausible(system: &System, numbers: Numbers, digits: u32) -> Result<Vec<Solution>> {
    let (mut kept, doubtful): (Vec<_>, Vec<_>) = candidates(system, numbers)?
        .0
        .into_iter()
        .partition(Solution::is_plausible);
    if system.parameter().is_some() || doubtful.is_empty() {
        if !doubtful.is_empty() {
            note(format!(
                "a candidate that is false at each of {TRIALS} real values of the parameters is left out"
            ));
        }
        return Ok(kept);
    }
    // A family that is false nearly everywhere may still hold a few solutions.
    match reals(system, Rigor::Probable, digits, true)? {
        Reals::Finite(points) => {
            let new = Vec::from_iter(points.into_iter().filter(|point| {
                !kept.iter().any(|known| {
                    known
                        .values
                        .iter()
                        .zip(point)
                        .all(|(a, b)| a.is_constant() && a.equals(b))
                })
            }));
            kept.extend(new.into_iter().map(Solution::new));
        }
        _ => kept.extend(doubtful),
    }
    Ok(kept)
}

/// Every solution, by formulas where there are some.
pub fn solve(system: &System, digits: u32) -> Result<Solved> {
    let (digits, atoms) = (
        digits.max(LEAST_DIGITS),
        Vec::from_iter(
            system
                .atoms()
                .into_iter()
                .filter(|atom| system.hides_unknown(atom)),
        ),
    );
    let has_switch = atoms
        .iter()
        .any(|atom| atom.is_semialgebraic() && !atom.is_algebraic());
    if atoms.iter().any(|atom| {
        atom.takes_complex_apart() || atom.is(&Function::Abs) && system.has_complex_constant()
    }) {
        let is_real = system.is_elementary()
            || system
                .unknowns
                .iter()
                .all(|name| system.bounds(name).iter().any(Option::is_some));
        if !is_real {
            return by_parts(system, digits);
        }
        let real = system.among_reals()?;
        if real.expressions().ne(system.expressions()) {
            return solve(&real, digits);
        }
    }
    let by_formulas = || {
        let mut solutions = plausible(system, Numbers::Complex, digits)?;
        let is_restricted = |own: &Solution| {
            own.provisos
                .iter()
                .any(|proviso| system.has_unknown(&proviso.0))
        };
        if system.unknowns.len() == 1 && solutions.iter().any(is_restricted) {
            return Ok(Solved::Intervals);
        }
        let varies = |(value, comparison): &&(Expression, Comparison)| {
            *comparison != Comparison::NotEqual
                && solutions.iter().any(|own| {
                    value
                        .subs(&system.point(&own.values))
                        .is_ok_and(|value| system.has_unknown(&value))
                })
        };
        if let Some((value, _)) = system.conditions.iter().find(varies) {
            return Err(Error::invalid(format!(
                "an inequality depends on the sign of {}, which varies: qe and classify describe regions",
                value.abridged()
            )));
        }
        solutions.dedup_by(|later, earlier| later.values == earlier.values);
        note_provisos(&solutions);
        let points = Vec::from_iter(solutions.into_iter().map(|own| own.values));
        Ok(Solved::Formulas(
            if (has_switch || system.is_elementary())
                && points.iter().flatten().all(Expression::is_constant)
            {
                ascending(points)
            } else {
                points
            },
        ))
    };
    let with_note = |points: Points| {
        note_floats(&points);
        Solved::Formulas(points)
    };
    if system.is_beyond_formulas() {
        return either(
            || complex_floats(system, digits).map(with_note),
            by_formulas,
        );
    }
    let defies_formulas = system.defies_formulas();
    if system.is_elementary() || defies_formulas {
        note("only real solutions are listed");
    } else if has_switch {
        note("the arguments of abs, min, max, sign and piecewise are taken as real");
    }
    let by_search = || match reals_by_search(system, Rigor::Probable, digits)? {
        Reals::Finite(points) => Ok(with_note(points)),
        _ if system.unknowns.len() == 1 => Ok(Solved::Intervals),
        _ => Err(Error::unable("the real solutions are infinitely many")),
    };
    match () {
        () if defies_formulas => either(by_search, by_formulas),
        () if system.is_elementary() && system.parameter().is_none() => {
            either(by_formulas, by_search)
        }
        () => by_formulas(),
    }
}

/// Of one equation in one unknown. Those of a rational one are repeated by multiplicity.
pub fn roots(system: &System, digits: u32) -> Result<Solved> {
    if !system.is_rational()
        || system
            .conditions
            .iter()
            .any(|condition| condition.1 != Comparison::NotEqual)
    {
        return solve(system, digits);
    }
    Ok(Solved::Formulas(
        rational_roots(system, &system.unknowns[0])?
            .into_iter()
            .map(|root| vec![root])
            .collect(),
    ))
}
