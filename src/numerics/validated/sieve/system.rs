//! A reaction network as a sieve sees it, and the narrowing of one cell.

use std::rc::Rc;

use super::band::{Arithmetic, BIT, Band, Constant, Level, Slab};
use super::chain::Chain;
use super::dissipation::{Drives, Steps};
use super::monomial::Monomial;
use super::rows::{Row, Tableau};
use crate::algebra::arith::{Rational, Sign};
use crate::algebra::linalg::{SparseMatrix, SparseRow};
use crate::control::checkpoint;
use crate::numerics::graph::balances::Balances;
use crate::numerics::graph::{Formula, Intervals, Normaliser, Signs, Tape};
use crate::numerics::interval::Interval;
use crate::numerics::validated::Case;
use crate::numerics::validated::lifting::{Term, product};
use crate::numerics::validated::relation::Empty;

/// No slab starts or ends farther out, so that the lines stay within the integers.
pub const HORIZON: Level = 4000 * BIT;

/// Past this many bits of the leader, widths are measured against the distance.
const NEAR: f64 = 44.0;

/// A width counts in full up to this, and then by its logarithm.
const WIDE: f64 = 150.0;

/// A bit of the slab counts as so many of a band, and an endless slab as so long.
const SLAB_WEIGHT: f64 = 3.0;
const ENDLESS_WIDTH: f64 = 100.0;

/// Narrowing goes on while it leaves less than this share of the size.
const STALLED: f64 = 0.98;

/// What a sieve needs to know beyond the equations of a case. Unknown `k` is species `k`.
pub struct Reactions {
    /// The rate of each step, as a sum of terms.
    pub fluxes: Vec<Formula>,
    /// The change of each species in each step.
    pub stoichiometry: Vec<SparseRow>,
    /// Sums that are zero.
    pub laws: Vec<Formula>,
    /// For each kind of atom, its count in each species. They guide the proof, which holds for any counts.
    pub compositions: Vec<SparseRow>,
    /// The species that vanishes when the network clogs, such as the free site.
    pub leader: usize,
}

#[derive(Clone)]
pub struct Cell {
    pub slab: Slab,
    /// The unknowns, then the other factors of the rates.
    pub variables: Vec<Band>,
    /// In an endless slab, the lines with the best slopes. They may lose for now, but win in the end.
    steepest: Vec<Band>,
    fluxes: Vec<Band>,
    tableau: Tableau,
    drives: Rc<Drives>,
}

impl Cell {
    pub fn restrict(&mut self, to: Slab) {
        let slab = std::mem::replace(&mut self.slab, to);
        self.variables
            .iter_mut()
            .chain(&mut self.steepest)
            .chain(&mut self.fluxes)
            .for_each(|band| *band = slab.carry(*band, to));
    }

    /// Of the first so many variables.
    pub fn ranges(&self, count: usize) -> Vec<Interval> {
        self.variables[..count]
            .iter()
            .map(|band| self.slab.range(*band))
            .collect()
    }

    /// What a bit counts for: far out, all distances grow in proportion.
    pub fn scale(&self) -> f64 {
        let middle = self.slab.start
            + self
                .slab
                .length
                .map_or(self.slab.run(), |length| length / 2);
        (f64::from(middle) / f64::from(BIT) / NEAR).max(1.0)
    }

    /// In bits, at the scale of the cell.
    pub fn width(&self, variable: usize) -> f64 {
        let band = self.variables[variable];
        let levels = (f64::from(band.top()) - f64::from(band.bottom())).max(0.0)
            / self.slab.length.map_or(1.0, |_| 2.0);
        let width = levels / f64::from(BIT) / self.scale();
        if width < WIDE {
            width
        } else {
            WIDE * (1.0 + 0.3 * (width / WIDE).ln())
        }
    }

    pub fn size(&self) -> f64 {
        let slab = self.slab.length.map_or(ENDLESS_WIDTH, |length| {
            f64::from(length) / f64::from(BIT) / self.scale()
        });
        SLAB_WEIGHT * slab
            + (0..self.variables.len())
                .map(|variable| self.width(variable))
                .sum::<f64>()
    }
}

/// The factors of rates that are no powers of unknowns, such as the exponential of a coverage.
struct Factors {
    tape: Tape,
    arguments: Vec<usize>,
}

pub struct System {
    pub unknowns: usize,
    pub leader: usize,
    /// The terms of the rates, then those of the laws.
    fluxes: Vec<Monomial>,
    factors: Option<Factors>,
    rows: Vec<Row>,
    chains: Vec<Chain>,
    steps: Steps,
    room: Vec<Band>,
    pub work: usize,
}

/// `None` unless it is surely positive. Other factors than unknowns are numbered after those.
fn positive_term(
    formula: &Formula,
    unknowns: usize,
    factors: &mut Vec<Formula>,
    normaliser: &mut Normaliser,
) -> Option<Term> {
    let (term, multiple) = formula.as_multiple();
    let ([constant, varying], mut monomial) = (term.split_constant(), Vec::new());
    let coefficient = constant.scaled(&multiple);
    for (base, exponent) in varying.factors() {
        let variable = base.as_unknown().or_else(|| {
            let known = factors.iter().position(|factor| *factor == base);
            factors.extend(known.is_none().then(|| base.clone()));
            (normaliser.signs(&base) == Signs::POSITIVE)
                .then(|| unknowns + known.unwrap_or(factors.len() - 1))
        })?;
        monomial = product(&monomial, &[(variable, exponent)], &Rational::ONE);
    }
    (coefficient.interval().sign() == Some(Sign::Positive)).then_some(Term {
        coefficient,
        monomial,
    })
}

/// Equal terms of different steps stay apart, so that each keeps its reverse.
fn separate_terms(rates: &[Formula], stoichiometry: &[SparseRow]) -> Balances {
    let mut terms = Vec::new();
    let mut column = |(term, factor): (Formula, Rational)| {
        terms.push(term.scaled(&factor.abs()));
        (terms.len() - 1, Rational::from(factor.sign() as i64))
    };
    let columns: Vec<SparseRow> = rates
        .iter()
        .map(|rate| rate.terms().into_iter().map(&mut column).collect())
        .collect();
    let row = |changes: &SparseRow| {
        changes
            .iter()
            .flat_map(|(step, change)| {
                columns[*step]
                    .iter()
                    .map(move |(column, sign)| (*column, sign * change))
            })
            .collect()
    };
    Balances {
        rows: stoichiometry.iter().map(row).collect(),
        terms,
    }
}

impl System {
    /// With the cell that holds every solution. All unknowns of the case are positive, and the other species absent.
    pub fn new(reactions: &Reactions, case: &Case) -> Option<(Self, Cell)> {
        let species: Vec<usize> = case.unknowns.keys().copied().collect();
        let own = |name: usize| species.binary_search(&name).ok();
        let (unknowns, leader, mut normaliser) = (
            species.len(),
            own(reactions.leader)?,
            case.block().normaliser(),
        );
        let values: Vec<Formula> = (0..reactions.stoichiometry.len())
            .map(|name| own(name).map_or_else(Formula::zero, Formula::unknown))
            .collect();
        let [parts, laws] = [&reactions.fluxes, &reactions.laws].map(|sums| {
            Vec::from_iter(
                Formula::at(sums, &values)
                    .iter()
                    .map(|sum| normaliser.expand(sum)),
            )
        });
        let stoichiometry = Vec::from_iter(
            species
                .iter()
                .map(|&name| reactions.stoichiometry[name].clone()),
        );
        let (balances, laws) = (separate_terms(&parts, &stoichiometry), Balances::new(&laws));
        let (width, mut factors) = (balances.terms.len(), Vec::new());
        let terms = balances
            .terms
            .iter()
            .chain(&laws.terms)
            .map(|term| positive_term(term, unknowns, &mut factors, &mut normaliser));
        let terms: Vec<Term> = terms.collect::<Option<_>>().filter(|_| width > 0)?;
        let changes = SparseMatrix::new(width, balances.rows.clone()).transpose();
        let dense = |atoms: &SparseRow| {
            let mut counts = vec![Rational::ZERO; unknowns];
            atoms
                .iter()
                .filter_map(|(name, count)| Some((own(*name)?, count)))
                .for_each(|(species, count)| counts[species] = count.clone());
            counts
        };
        let compositions: Vec<Vec<Rational>> = reactions.compositions.iter().map(dense).collect();
        let total = |atoms: &Vec<Rational>| {
            let carried = changes.rows().iter().map(|change| {
                change
                    .iter()
                    .map(|(species, count)| count * &atoms[*species])
                    .sum::<Rational>()
            });
            SparseRow::from_iter(carried.enumerate().filter(|entry| !entry.1.is_zero()))
        };
        let shifted = |law: &SparseRow| {
            SparseRow::from_iter(
                law.iter()
                    .map(|(column, factor)| (width + column, factor.clone())),
            )
        };
        let rows = laws
            .rows
            .iter()
            .map(shifted)
            .chain(balances.rows.iter().cloned())
            .chain(compositions.iter().map(total));
        let mut arguments: Vec<usize> = factors.iter().flat_map(Formula::unknowns).collect();
        arguments.sort_unstable();
        arguments.dedup();
        let mut system = Self {
            unknowns,
            leader,
            fluxes: terms
                .iter()
                .map(|term| Monomial::new(term.coefficient.interval().into(), &term.monomial))
                .collect::<Option<_>>()?,
            factors: (!factors.is_empty()).then(|| Factors {
                tape: Tape::new(unknowns, &factors),
                arguments,
            }),
            rows: rows.map(|row| Row::new(&row)).collect(),
            chains: (0..compositions.len())
                .filter_map(|kind| Chain::new(&terms, changes.rows(), &compositions, kind))
                .collect(),
            steps: Steps::new(unknowns, &terms[..width], changes.rows())?,
            room: Vec::new(),
            work: 0,
        };
        let fluxes = vec![Band::ANY; terms.len()];
        let whole = Cell {
            slab: Slab {
                start: system.highest(&laws, &terms[width..])?,
                length: None,
            },
            variables: vec![Band::ANY; unknowns + factors.len()],
            steepest: vec![Band::ANY; unknowns],
            tableau: Tableau::new(
                width,
                &Vec::from_iter(
                    balances
                        .independent_rows()
                        .into_iter()
                        .map(|row| balances.rows[row].clone()),
                ),
            ),
            drives: Rc::new(system.steps.drives(&fluxes)),
            fluxes,
        };
        system.work += 200 * terms.len();
        Some((system, whole))
    }

    /// Where the slabs start: a law with one negative term, a constant, bounds the leader.
    fn highest(&self, laws: &Balances, terms: &[Term]) -> Option<Level> {
        let bound = |law: &SparseRow| {
            let value = |(column, factor): &(usize, Rational)| {
                terms[*column].coefficient.interval() * Interval::from(factor).abs()
            };
            let [total] = Vec::from_iter(law.iter().filter(|entry| entry.1.is_negative()))[..]
            else {
                return None;
            };
            let own = law.iter().find(|entry| {
                entry.1.is_positive() && terms[entry.0].monomial == [(self.leader, Rational::ONE)]
            })?;
            terms[total.0]
                .monomial
                .is_empty()
                .then(|| Constant::from(value(total) / value(own)).highest())
        };
        laws.rows
            .iter()
            .filter_map(bound)
            .min()
            .map(|level| -level)
            .filter(|start| start.abs() < HORIZON / 8)
    }

    /// Whether a factor that is no power depends on it.
    pub fn is_argument(&self, unknown: usize) -> bool {
        self.factors
            .as_ref()
            .is_some_and(|factors| factors.arguments.contains(&unknown))
    }

    /// Fits the potentials to the steps that are fastest here.
    pub fn refit(&mut self, cell: &mut Cell) {
        cell.drives = Rc::new(self.steps.drives(&cell.fluxes));
        self.work += cell.fluxes.len() * self.unknowns;
    }

    fn pass(&mut self, arithmetic: &mut Arithmetic, cell: &mut Cell) -> Result<(), Empty> {
        let Cell {
            slab,
            variables,
            steepest,
            fluxes,
            tableau,
            drives,
        } = cell;
        variables[self.leader] = slab.leader();
        if slab.length.is_some() {
            steepest.clear();
        }
        for (variable, steepest) in variables.iter_mut().zip(steepest) {
            *steepest = steepest.steeper(*variable);
            arithmetic.meet(variable, *steepest)?;
        }
        if let Some(Factors { tape, arguments }) = &self.factors {
            let mut ranges = vec![Interval::NONNEGATIVE; self.unknowns];
            arguments
                .iter()
                .for_each(|&unknown| ranges[unknown] = slab.range(variables[unknown]));
            for (variable, range) in variables[self.unknowns..]
                .iter_mut()
                .zip(tape.evaluate(&Intervals, &ranges))
            {
                arithmetic.meet(variable, arithmetic.constant(range.into()))?;
                self.work += 40;
            }
        }
        for (flux, monomial) in fluxes.iter_mut().zip(&self.fluxes) {
            arithmetic.meet(flux, monomial.of(arithmetic, variables))?;
        }
        self.rows
            .iter()
            .try_for_each(|row| row.narrow(arithmetic, fluxes))?;
        self.steps.narrow(drives, arithmetic, variables, fluxes)?;
        tableau.adapt(fluxes);
        tableau
            .rows
            .iter()
            .try_for_each(|row| row.narrow(arithmetic, fluxes))?;
        self.work +=
            12 * fluxes.len() + tableau.rows.iter().map(|row| 10 + row.len()).sum::<usize>();
        for (flux, monomial) in fluxes.iter().zip(&self.fluxes) {
            for own in monomial
                .powers
                .iter()
                .filter(|power| power.variable != self.leader)
            {
                let others = monomial
                    .powers
                    .iter()
                    .filter(|power| power.variable != own.variable);
                let power = others.fold(
                    *flux / arithmetic.constant(monomial.coefficient),
                    |rest, other| rest / other.of(variables),
                );
                arithmetic.meet(
                    &mut variables[own.variable],
                    power.pow(own.denominator, own.numerator),
                )?;
            }
        }
        for chain in &self.chains {
            self.work += chain.narrow(arithmetic, variables, &mut self.room)?;
        }
        Ok(())
    }

    /// Removes no solution.
    pub fn narrow(&mut self, cell: &mut Cell) -> Result<(), Empty> {
        let mut size = cell.size();
        loop {
            checkpoint();
            let (mut arithmetic, before) = (Arithmetic::new(cell.slab), cell.slab);
            self.pass(&mut arithmetic, cell)?;
            let [from, to] = arithmetic.kept();
            let to = Some(to).filter(|to| *to <= HORIZON - before.start);
            let slab = before.part(from.min(HORIZON - before.start), to);
            cell.restrict(slab);
            let has_moved = match before.length {
                Some(length) => slab.run() < length - length / 8,
                None => {
                    to.is_some() || slab.start - before.start > before.start.abs() / 4 + 5 * BIT
                }
            };
            if cell.size() > STALLED * std::mem::replace(&mut size, cell.size()) - 0.01
                && !has_moved
            {
                return Ok(());
            }
        }
    }
}
