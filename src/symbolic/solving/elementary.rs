//! The real solutions of equations that are algebraic in some exponentials, logarithms, powers and angles.
//!
//! Those become unknowns of their own. Each solution of that algebraic system says what their arguments are,
//! which is a system with fewer such functions.

use std::collections::BTreeSet;

use super::angles::{angle, with_turns};
use super::formulas::algebraic_solutions;
use super::solution::{Solution, defined};
use super::{Numbers, Roots, System};
use crate::algebra::arith::{Comparison, Rational};
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::relations::{Kind, in_generators, natural};
use crate::symbolic::expression::{Atom, Expression, Function, Symbol};

/// A root of a higher degree counts as a power of a positive number, not as algebraic.
pub const MAX_ROOT_DEGREE: u32 = 12;

/// Of an equation in one of the new unknowns.
const MAX_DEGREE: usize = 24;

enum Inverse {
    Exponential,
    Logarithm,
    Power(Expression),
    Arctangent,
    /// With the name of its sine; the other is that of its cosine.
    Angle(Symbol),
}

/// A function of the unknowns, and the name that stands for it.
struct Kernel {
    name: Symbol,
    value: Expression,
    argument: Expression,
    inverse: Inverse,
}

type Conditions = Vec<(Expression, Comparison)>;

fn apply(function: Function, argument: &Expression) -> Result<Expression> {
    Expression::apply(function, vec![argument.clone()])
}

impl System {
    /// Whether it is a function of an unknown that is not algebraic.
    pub(super) fn is_kernel(&self, atom: &Atom) -> bool {
        self.hides_unknown(atom)
            && (!atom.is_semialgebraic() || atom.degree() > Some(MAX_ROOT_DEGREE))
    }

    /// It falls with each step that makes progress.
    fn intricacy(&self) -> usize {
        self.atoms()
            .into_iter()
            .filter(|atom| self.is_kernel(atom))
            .map(|atom| 1 + 2 * usize::from(atom.is(&Function::Power)))
            .sum()
    }

    /// If the value is linear in the unknown, with a slope that holds none: what that is where the value is zero.
    fn isolated(&self, value: &Expression, unknown: &Symbol) -> Option<Expression> {
        let coefficients = value
            .coefficients_in(unknown)
            .ok()
            .filter(|own| own.len() == 2 && !self.has_unknown(&own[1]))?;
        (-&coefficients[0]).divide(&coefficients[1]).ok()
    }

    /// A logarithm of a product is a sum, where the factors have logarithms too and so are positive.
    fn with_logarithms_apart(&self) -> Result<Self> {
        let positive = BTreeSet::from_iter(
            self.atoms()
                .into_iter()
                .filter(|atom| atom.is(&Function::Ln))
                .filter_map(|atom| atom.parts()[0].as_atom()),
        );
        let apart = |atom: &Atom| {
            let Some(product) = atom.parts().first().filter(|own| {
                atom.is(&Function::Ln)
                    && self.hides_unknown(atom)
                    && own.as_atom().is_none()
                    && own.term_count() == 1
                    && own.denominator().term_count() == 1
            }) else {
                return Ok(None);
            };
            let (mut sum, mut rest) = (Expression::zero(), product.clone());
            for factor in product.atoms() {
                let (base, degree) = factor.as_free_radical().unwrap_or((factor, 1));
                if positive.contains(base) {
                    let exponent = exponent_in(product, factor);
                    sum += &(apply(Function::Ln, &base.clone().into())?
                        * Expression::from(Rational::new(exponent, degree)));
                    rest = rest / Expression::from(factor.clone()).pow(exponent);
                }
            }
            (!self.has_unknown(&rest))
                .then(|| Ok(sum + apply(Function::Ln, &rest)?))
                .transpose()
        };
        self.map(|value| value.map_atoms(&mut { apart }))
    }

    /// The equations in new names for its outermost kernels.
    fn kernels(&self) -> Result<(Vec<Expression>, Vec<Kernel>)> {
        let (mut kernels, mut equations) = (Vec::new(), self.equations.clone());
        let outermost = BTreeSet::from_iter(
            self.equations
                .iter()
                .flat_map(Expression::atoms)
                .filter(|atom| self.is_kernel(atom)),
        );
        let bases = BTreeSet::from_iter(
            outermost
                .iter()
                .filter(|atom| atom.is(&Function::Power))
                .map(|atom| &atom.parts()[0]),
        );
        for atom in outermost.iter().copied() {
            let (name, value) = (Symbol::fresh("power"), Expression::from(atom.clone()));
            let (value, inverse) = match atom {
                Atom::Radical { degree, .. } => {
                    let exponents = equations
                        .iter()
                        .flat_map(|own| [own.numerator(), own.denominator()])
                        .flat_map(|part| part.terms())
                        .map(|term| exponent_in(&term, atom));
                    let step = exponents.fold(0, num_integer::gcd).max(1);
                    (
                        value.pow(step),
                        Inverse::Power(Rational::new(step, *degree).into()),
                    )
                }
                Atom::Application {
                    function: Function::Power,
                    arguments,
                } if arguments[1].as_rational().is_some() => {
                    (value, Inverse::Power(arguments[1].clone()))
                }
                Atom::Application {
                    function: Function::Arctan,
                    ..
                } => (value, Inverse::Arctangent),
                // One base is not taken apart into primes.
                Atom::Application {
                    function: Function::Power,
                    arguments,
                } if bases.len() == 1 && arguments[0].is_constant() => {
                    let exponential = apply(
                        Function::Exp,
                        &(apply(Function::Ln, &arguments[0])? * &arguments[1]),
                    )?;
                    equations = equations
                        .iter()
                        .map(|own| {
                            own.map_atoms(&mut |other| {
                                Ok((other == atom).then(|| exponential.clone()))
                            })
                        })
                        .collect::<Result<_>>()?;
                    continue;
                }
                _ if atom.generated()?.is_some() => continue,
                _ => return Err(self.no_formula()),
            };
            equations = equations
                .iter()
                .map(|own| own.replace(&value, &name.clone().into()))
                .collect::<Result<_>>()?;
            kernels.push(Kernel {
                name,
                value,
                argument: atom.parts()[0].clone(),
                inverse,
            });
        }
        let is_whole = |argument: &Expression| {
            self.unknowns.iter().any(|own| {
                argument
                    .derivative(own)
                    .map_or(true, |slope| self.has_unknown(&slope))
            })
        };
        let equations = in_generators(
            &equations,
            &|atom| self.hides_unknown(atom),
            &is_whole,
            &mut |kind, argument| {
                let [value, _] = natural(kind, argument)?;
                if !self.has_unknown(argument) {
                    return natural(kind, argument);
                }
                let names = ["first", "second"].map(Symbol::fresh);
                let (argument, inverse) = match (
                    kind,
                    argument
                        .as_multiple_of_logarithm()
                        .filter(|found| !self.has_unknown(&found.1)),
                ) {
                    (Kind::Angle, _) => (argument, Inverse::Angle(names[1].clone())),
                    (Kind::Logarithm, Some((inner, _))) => (inner, Inverse::Logarithm),
                    (_, Some((base, exponent))) => (base, Inverse::Power(exponent)),
                    _ => (argument, Inverse::Exponential),
                };
                kernels.push(Kernel {
                    name: names[0].clone(),
                    value,
                    argument: argument.clone(),
                    inverse,
                });
                Ok(names.map(Expression::from))
            },
        )?;
        Ok((equations, kernels))
    }

    fn no_formula(&self) -> Error {
        let kernel = self
            .atoms()
            .into_iter()
            .find(|atom| self.is_kernel(atom))
            .map_or(String::new(), |atom| {
                Expression::from(atom.clone()).abridged()
            });
        Error::unable(format!(
            "no formula was found: the equations are not algebraic in {kernel} alone"
        ))
    }
}

/// In one term over another.
fn exponent_in(term: &Expression, atom: &Atom) -> i64 {
    let Some((quotient, variable)) = term
        .quotient()
        .zip(term.atoms().iter().position(|own| own == atom))
    else {
        return 0;
    };
    i64::from(quotient.fraction.numerator().degree(variable))
        - i64::from(quotient.fraction.denominator().degree(variable))
}

/// Of a positive value. Exponentials among its factors give their exponents.
fn logarithm(
    value: &Expression,
    kernels: &[Kernel],
    conditions: &mut Conditions,
) -> Result<Expression> {
    let (mut sum, mut rest) = (Expression::zero(), value.clone());
    for factor in value.atoms() {
        let ((base, degree), exponent) = (
            factor.as_free_radical().unwrap_or((factor, 1)),
            exponent_in(value, factor),
        );
        let kernel = kernels.iter().find(|own| {
            matches!(own.inverse, Inverse::Exponential) && base.as_symbol() == Some(&own.name)
        });
        let Some(argument) = kernel
            .map(|own| &own.argument)
            .or(base.is(&Function::Exp).then(|| &base.parts()[0]))
        else {
            continue;
        };
        if let Some(without) = Some(&rest / Expression::from(factor.clone()).pow(exponent))
            .filter(|own| !own.atoms().contains(factor))
        {
            (sum, rest) = (
                sum + argument * Expression::from(Rational::new(exponent, degree)),
                without,
            );
        }
    }
    conditions.push((rest.clone(), Comparison::Greater));
    let is_reciprocal = rest
        .as_rational()
        .is_some_and(|own| own.numerator().is_one());
    let plain = rest
        .in_prime_logarithms()?
        .filter(|own| own.term_count() == 1 && rest.as_rational().is_none());

    Ok(sum
        + match plain {
            Some(known) => known,
            None if is_reciprocal => -apply(Function::Ln, &rest.pow(-1))?,
            None => apply(Function::Ln, &rest)?,
        })
}

/// Without exponentials of logarithms, roots of exponentials, and logarithms of numbers that cancel.
fn tidied(value: &Expression) -> Result<Expression> {
    let plain = value.map_atoms(&mut |atom| {
        let rebuilt = atom.map_parts(&mut tidied)?;
        Ok(
            match rebuilt.as_ref().map_or(Some(atom), Expression::as_atom) {
                Some(own) if own.is(&Function::Exp) => Some(own.parts()[0].exponential()?),
                Some(Atom::Radical { base, degree })
                    if base.as_atom().is_some_and(|inner| inner.is(&Function::Exp)) =>
                {
                    Some(
                        (&base.atoms()[0].parts()[0] / Expression::from(i64::from(*degree)))
                            .exponential()?,
                    )
                }
                _ => rebuilt,
            },
        )
    })?;
    let apart = plain.map_atoms(&mut |atom| {
        if atom.is(&Function::Ln) {
            atom.parts()[0].in_prime_logarithms()
        } else {
            Ok(None)
        }
    })?;
    Ok(if apart.atoms().len() < plain.atoms().len() {
        apart
    } else {
        plain
    })
}

#[derive(Default)]
struct Peeler {
    /// Names for whole numbers of turns.
    turns: Vec<Symbol>,
}

impl Peeler {
    /// With `value` for one unknown, in the others or in a `new` one.
    fn by_substitution(
        &mut self,
        system: &System,
        place: usize,
        value: &Expression,
        new: Option<Symbol>,
    ) -> Result<Vec<Solution>> {
        let Some(mut rest) = defined(system.map(|own| own.at(&system.unknowns[place], value)))?
        else {
            return Ok(Vec::new());
        };
        rest.unknowns.splice(place..=place, new.clone());
        rest.equations.retain(|equation| !equation.is_zero());
        let mut solutions = Vec::new();
        for mut solution in self.solve(&rest)? {
            let Some(own) = defined(value.subs(&rest.point(&solution.values)))? else {
                continue;
            };
            solution
                .values
                .splice(place..place + usize::from(new.is_some()), [own]);
            solutions.extend(solution.among_reals()?);
        }
        Ok(solutions)
    }

    /// What the kernel's argument is, where the kernels have these values.
    fn argument(
        &mut self,
        kernel: &Kernel,
        kernels: &[Kernel],
        point: &std::collections::BTreeMap<Symbol, Expression>,
        conditions: &mut Conditions,
    ) -> Result<Expression> {
        let value = &point[&kernel.name];
        let whole = || {
            value.subs(
                &kernels
                    .iter()
                    .map(|own| (own.name.clone(), own.value.clone()))
                    .collect(),
            )
        };
        match &kernel.inverse {
            Inverse::Exponential => logarithm(value, kernels, conditions),
            Inverse::Logarithm => whole()?.exponential(),
            Inverse::Power(exponent) => {
                conditions.push((value.clone(), Comparison::GreaterOrEqual));
                whole()?.power(&exponent.pow(-1))
            }
            Inverse::Arctangent => {
                conditions.push((
                    Expression::pi().pow(2) - Expression::from(4) * value.pow(2),
                    Comparison::Greater,
                ));
                apply(Function::Tan, value)
            }
            Inverse::Angle(sine) => {
                self.turns.push(Symbol::fresh("turns"));
                Ok(angle(value, &point[sine])?
                    + Expression::from(2)
                        * Expression::pi()
                        * Expression::from(self.turns[self.turns.len() - 1].clone()))
            }
        }
    }

    fn by_kernels(&mut self, given: &System) -> Result<Vec<Solution>> {
        let system = given
            .with_logarithms_apart()?
            .lifted(Roots::Nonnegative, &|atom| {
                given.hides_unknown(atom) && !given.is_kernel(atom)
            })?
            .system;
        let (mut equations, kernels) = system.kernels()?;
        let mut names = Vec::from_iter(kernels.iter().map(|kernel| kernel.name.clone()));
        let mut domain = system.conditions.clone();
        for kernel in &kernels {
            match &kernel.inverse {
                Inverse::Angle(sine) => {
                    equations.push(
                        Expression::from(kernel.name.clone()).pow(2)
                            + Expression::from(sine.clone()).pow(2)
                            - Expression::one(),
                    );
                    names.push(sine.clone());
                }
                Inverse::Logarithm => domain.push((kernel.argument.clone(), Comparison::Greater)),
                Inverse::Power(_) => {
                    domain.push((kernel.argument.clone(), Comparison::GreaterOrEqual))
                }
                _ => {}
            }
        }
        if equations.iter().any(|own| {
            names.iter().any(|name| {
                own.numerator()
                    .coefficients_in(name)
                    .is_ok_and(|own| own.len() > MAX_DEGREE + 1)
            })
        }) {
            return Err(given.no_formula());
        }
        let bare = system
            .unknowns
            .iter()
            .filter(|name| equations.iter().any(|own| own.depends_on(name)));
        let (outer, mut solutions) = (
            System::of_equations(
                &Vec::from_iter(names.iter().chain(bare).cloned()),
                equations,
            ),
            Vec::new(),
        );
        // Such a system seldom has a formula, and finding that out would take long.
        if outer.has_remote_constants()
            && outer.unknowns[names.len()..].iter().any(|name| {
                kernels
                    .iter()
                    .any(|kernel| kernel.argument.depends_on(name))
            })
        {
            return Err(given.no_formula());
        }
        'found: for found in algebraic_solutions(&outer, Numbers::Real)? {
            let (point, mut conditions) = (outer.point(&found.values), found.provisos.clone());
            let is_free = |name: &Symbol| point[name].as_symbol() == Some(name);
            let mut inner = Vec::from_iter(
                outer.unknowns[names.len()..]
                    .iter()
                    .filter(|name| !is_free(name))
                    .map(|name| Expression::from(name.clone()) - &point[name]),
            );
            for kernel in kernels.iter().filter(|kernel| {
                !is_free(&kernel.name) || matches!(kernel.inverse, Inverse::Angle(_))
            }) {
                if matches!(kernel.inverse, Inverse::Angle(_))
                    && names
                        .iter()
                        .any(|name| point[&kernel.name].depends_on(name))
                {
                    return Err(given.no_formula());
                }
                let Some(argument) =
                    defined(self.argument(kernel, &kernels, &point, &mut conditions))?
                else {
                    continue 'found;
                };
                inner.push(&kernel.argument - argument);
            }
            let meanings = kernels
                .iter()
                .map(|own| (own.name.clone(), own.value.clone()))
                .collect();
            let inner = System {
                unknowns: system.unknowns.clone(),
                equations: inner,
                conditions,
            }
            .map(|own| own.subs(&meanings))?;
            if Solution::new(Vec::new())
                .meeting(&inner.conditions, &Default::default())?
                .is_none()
            {
                continue;
            }
            let equations = System::of_equations(&inner.unknowns, inner.equations.clone());
            if equations.intricacy() >= given.intricacy() {
                return Err(given.no_formula());
            }
            for mut solution in self.solve(&equations)? {
                let point = system.point(&solution.values);
                solution.values.truncate(given.unknowns.len());
                solutions
                    .extend(solution.meeting(&[&inner.conditions[..], &domain].concat(), &point)?);
            }
        }
        Ok(solutions)
    }

    /// Of equations alone.
    fn solve(&mut self, system: &System) -> Result<Vec<Solution>> {
        checkpoint();
        if system.intricacy() == 0 {
            return algebraic_solutions(system, Numbers::Real);
        }
        let mut equations = Vec::from_iter(&system.equations);
        equations.sort_by_key(|own| {
            own.atoms()
                .iter()
                .filter(|atom| system.hides_unknown(atom))
                .count()
        });
        let places = || (0..system.unknowns.len()).map(|place| (place, &system.unknowns[place]));
        if let Some((place, value)) = equations.iter().find_map(|own| {
            places().find_map(|(place, name)| Some((place, system.isolated(own, name)?)))
        }) {
            return self.by_substitution(system, place, &value, None);
        }
        // A power of a lone name stays one atom, whatever its exponent.
        let (base, mut sums) = (
            Symbol::fresh("base"),
            system
                .atoms()
                .into_iter()
                .filter(|atom| {
                    atom.degree() > Some(MAX_ROOT_DEGREE) && atom.as_free_radical().is_none()
                })
                .flat_map(Atom::parts)
                .take(1),
        );
        if system.intricacy() == 1
            && let Some((place, value)) = sums.find_map(|sum| {
                places().find_map(|(place, name)| {
                    Some((
                        place,
                        system.isolated(&(sum - Expression::from(base.clone())), name)?,
                    ))
                })
            })
        {
            return self.by_substitution(system, place, &value, Some(base));
        }
        self.by_kernels(system)
    }
}

/// With the second result true, they are one period of infinitely many.
pub fn elementary_solutions(system: &System) -> Result<(Vec<Solution>, bool)> {
    let (mut peeler, mut whole) = (Peeler::default(), system.clone());
    let solutions = peeler.solve(&System::of_equations(
        &system.unknowns,
        system
            .equations
            .iter()
            .filter(|own| own.vanishes() != Ok(true))
            .cloned()
            .collect(),
    ))?;
    // The rewriting may cancel a pole.
    let poles = system
        .atoms()
        .into_iter()
        .filter(|atom| atom.is(&Function::Tan))
        .map(|atom| apply(Function::Cos, &atom.parts()[0]));
    let denominators = system
        .equations
        .iter()
        .map(Expression::denominator)
        .filter(|own| own.atoms().iter().any(|atom| system.hides_unknown(atom)));
    whole.conditions.extend(
        poles
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .chain(denominators)
            .map(|pole| (pole, Comparison::NotEqual)),
    );
    let (mut solutions, is_periodic) = with_turns(&whole, solutions, &peeler.turns)?;
    solutions
        .iter_mut()
        .flat_map(|own| &mut own.values)
        .try_for_each(|value| tidied(value).map(|own| *value = own))?;
    Ok((solutions, is_periodic))
}
