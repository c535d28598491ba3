//! Divides a space of parameters by a label that can change only across given hypersurfaces.
//!
//! The open cells of a cylindrical decomposition sample the complement of the hypersurfaces. One
//! across which no two cells differ is dropped, and the cells of each label are then described by
//! signs: Yang and Xia, "Real solution classification for parametric semi-algebraic systems".

use std::collections::{BTreeMap, BTreeSet};

use super::decomposition::{Cell, Decomposition};
use super::description::describe;
use super::matrix::{Signs, irreducible_factors};
use super::ordering::Ordering;
use super::projection::{Cells, Projection, is_definite};
use super::rewriting::conjuncts;
use super::stack::Stack;
use crate::arith::{Comparison, Rational, Sign};
use crate::control::{Random, Result, parallel, progress};
use crate::factor::factor;
use crate::poly::{Formula, Polynomial};
use crate::roots::{Algebraic, Coordinate};

/// Labels are taken at points with this many random bits in each coordinate, which miss any
/// exceptional set of measure zero that the boundary does not list.
const GENERIC_BITS: u32 = 30;

/// The parameters are the variables `0..parameters`.
pub struct RegionProblem {
    pub parameters: usize,
    pub boundary: Vec<Polynomial>,
    pub domain: Formula,
}

pub struct Region<L> {
    pub sample: Vec<Rational>,
    pub label: L,
    /// Variable `parameters + k` stands for threshold `k` of the classification.
    pub condition: Formula,
    /// With one parameter; a missing end is infinite.
    pub interval: Option<[Option<Algebraic>; 2]>,
}

pub struct Classification<L> {
    /// The irreducible polynomials across which the label changes.
    pub boundary: Vec<Polynomial>,
    /// With one parameter, ascending intervals; otherwise one region for each label.
    pub regions: Vec<Region<L>>,
    /// Irrational numbers that the conditions compare a parameter with.
    pub thresholds: Vec<Algebraic>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sampling {
    Simplest,
    Generic,
}

/// An open cell, or a whole cylinder outside the domain.
struct Piece {
    cell: Cell,
    /// In the parameters' own order; absent outside the domain.
    sample: Option<Vec<Rational>>,
    /// The columns that vanish on its lower wall.
    floor: Vec<usize>,
}

struct Survey<'a, L, F> {
    problem: &'a RegionProblem,
    label: F,
    labels: BTreeMap<Vec<Rational>, L>,
    /// Every factor of the boundary; samples avoid even those that are dropped.
    factors: Vec<Polynomial>,
    positive: Vec<usize>,
}

impl<L: Clone + Eq + Send + Sync, F: Fn(&[Rational]) -> Result<L> + Sync> Survey<'_, L, F> {
    fn domain(&self, ordering: &Ordering) -> Formula {
        self.problem
            .domain
            .map(|polynomial| ordering.apply(polynomial))
    }

    fn project(&self, ordering: &Ordering, boundary: &[Polynomial]) -> Result<Projection> {
        let positive = self
            .positive
            .iter()
            .map(|&variable| ordering.level_of(variable))
            .collect();
        let mut projection = Projection::new(self.problem.parameters, Cells::Open, positive);
        let boundary = boundary.iter().map(|polynomial| ordering.apply(polynomial));
        projection.extend(boundary.chain(irreducible_factors(&self.domain(ordering))))?;
        Ok(projection)
    }

    /// In the order of their paths.
    fn pieces(
        &self,
        decomposition: &Decomposition,
        ordering: &Ordering,
        sampling: Sampling,
    ) -> Result<Vec<Piece>> {
        let avoided: Vec<Polynomial> = self
            .factors
            .iter()
            .map(|polynomial| ordering.apply(polynomial))
            .collect();
        let sample = |stack: &Stack, sector: usize| {
            let mut value = stack.sample(sector);
            if sampling == Sampling::Generic {
                let word = Random::new(
                    (sector * decomposition.dimension() + stack.base.dimension()) as u64,
                )
                .word();
                let share = Rational::new(word >> (64 - GENERIC_BITS) | 1, 1u64 << GENERIC_BITS);
                value = &value + (stack.sample_above(sector, &value) - &value) * share;
            }
            let is_bad = |value: &Rational| {
                let point = stack.base.extended(Coordinate::Rational(value.clone()));
                avoided
                    .iter()
                    .any(|polynomial| point.specialized(polynomial).is_zero())
            };
            while is_bad(&value) {
                value = stack.sample_above(sector, &value);
            }
            value
        };
        let is_outside = |cell: &Cell| decomposition.matrix.truth(&cell.signs) == Some(false);
        let mut pieces = vec![Piece {
            cell: decomposition.origin(),
            sample: None,
            floor: Vec::new(),
        }];
        for level in 0..decomposition.dimension() {
            let columns: Vec<usize> = decomposition.columns_at(level).collect();
            let lifted = parallel::map(&pieces, |piece| {
                (!is_outside(&piece.cell))
                    .then(|| decomposition.lift_by(&piece.cell, &columns, sample))
                    .transpose()
            });
            for (piece, cylinder) in std::mem::take(&mut pieces).into_iter().zip(lifted) {
                let Some(cylinder) = cylinder? else {
                    pieces.push(piece);
                    continue;
                };
                let walls =
                    cylinder.stack.sections.iter().map(|section| {
                        section.owners.iter().map(|&owner| columns[owner]).collect()
                    });
                let sectors = cylinder
                    .cells
                    .into_iter()
                    .step_by(2)
                    .zip(std::iter::once(Vec::new()).chain(walls));
                pieces.extend(sectors.map(|(cell, floor)| Piece {
                    cell,
                    sample: None,
                    floor,
                }));
            }
        }
        for piece in pieces.iter_mut().filter(|piece| !is_outside(&piece.cell)) {
            let coordinate = |variable| {
                piece.cell.point.coordinates()[ordering.level_of(variable)]
                    .as_rational()
                    .cloned()
            };
            piece.sample = (0..self.problem.parameters).map(coordinate).collect();
        }
        Ok(pieces)
    }

    fn learn<'b>(&mut self, samples: impl Iterator<Item = &'b Vec<Rational>>) -> Result<()> {
        let unknown: BTreeSet<_> = samples
            .filter(|sample| !self.labels.contains_key(*sample))
            .collect();
        let unknown: Vec<_> = unknown.into_iter().collect();
        let labels = parallel::map_range(unknown.len(), |index| {
            progress("counting at sample points", index, Some(unknown.len()));
            (self.label)(unknown[index])
        });
        for (sample, label) in unknown.into_iter().zip(labels) {
            self.labels.insert(sample.clone(), label?);
        }
        Ok(())
    }

    fn label_of(&self, piece: &Piece) -> Option<&L> {
        self.labels.get(piece.sample.as_ref()?)
    }

    fn ordering(&self, boundary: &[Polynomial]) -> Ordering {
        let polynomials: Vec<&Polynomial> = boundary
            .iter()
            .chain(self.problem.domain.polynomials())
            .collect();
        Ordering::new(&polynomials, &[(0..self.problem.parameters).collect()])
    }

    /// Only at the top level are the two sides of a wall neighbours in one stack, so each variable
    /// in turn goes to the top, until every polynomial has been there.
    fn true_boundary(&mut self) -> Result<Vec<Polynomial>> {
        let is_edge = |polynomial: &Polynomial| {
            conjuncts(&self.problem.domain).iter().any(|part| matches!(part, Formula::Atom(other, comparison) if other == polynomial && *comparison != Comparison::NotEqual))
        };
        let mut doubtful: Vec<Polynomial> = self
            .factors
            .iter()
            .filter(|factor| !is_edge(factor) && !is_definite(factor, &self.positive))
            .cloned()
            .collect();
        let mut boundary = Vec::new();
        loop {
            let all = [&boundary[..], &doubtful[..]].concat();
            let mut ordering = self.ordering(&all);
            let Some(place) = ordering
                .0
                .iter()
                .rposition(|&variable| doubtful.iter().any(|factor| factor.contains(variable)))
            else {
                boundary.sort_by_key(|polynomial| (polynomial.total_degree(), polynomial.clone()));
                return Ok(boundary);
            };
            ordering.0[place..].rotate_left(1);
            let top = ordering.0[self.problem.parameters - 1];
            let projection = self.project(&ordering, &all)?;
            let decomposition = Decomposition::new(&projection, &self.domain(&ordering));
            let pieces = self.pieces(&decomposition, &ordering, Sampling::Generic)?;
            for factor in doubtful
                .extract_if(.., |factor| factor.contains(top))
                .collect::<Vec<_>>()
            {
                let renamed = ordering.apply(&factor).primitive();
                let is_wall = |pair: &&[Piece]| {
                    pair.iter().all(|piece| piece.sample.is_some())
                        && pair[1]
                            .floor
                            .iter()
                            .any(|&column| *decomposition.columns[column] == renamed)
                };
                let walls: Vec<&[Piece]> = pieces.windows(2).filter(is_wall).collect();
                self.learn(
                    walls
                        .iter()
                        .copied()
                        .flatten()
                        .flat_map(|piece| &piece.sample),
                )?;
                if walls
                    .iter()
                    .any(|pair| self.label_of(&pair[0]) != self.label_of(&pair[1]))
                {
                    boundary.push(factor);
                }
            }
        }
    }

    /// The plainest point of the region at which the label is the general one.
    fn region(&mut self, members: &[[&Piece; 2]], condition: Formula) -> Result<Option<Region<L>>> {
        let height = |sample: &Vec<Rational>| {
            sample
                .iter()
                .map(|value| value.numerator().abs() + value.denominator())
                .max()
        };
        let Some([generic, simple]) = members
            .iter()
            .min_by_key(|[_, simple]| simple.sample.as_ref().map(height))
        else {
            return Ok(None);
        };
        let is_general =
            |sample: &&Vec<Rational>| (self.label)(sample).ok().as_ref() == self.label_of(generic);
        let sample = simple
            .sample
            .as_ref()
            .filter(is_general)
            .or(generic.sample.as_ref())
            .cloned();
        Ok(sample
            .zip(self.label_of(generic).cloned())
            .map(|(sample, label)| Region {
                sample,
                label,
                condition,
                interval: None,
            }))
    }

    /// `pairs` has each cell twice: with a generic sample, and with the simplest.
    fn intervals(
        &mut self,
        pairs: &[[&Piece; 2]],
        thresholds: &[Algebraic],
    ) -> Result<Vec<Region<L>>> {
        let sector = |pair: &[&Piece; 2]| pair[0].cell.path.first().map_or(0, |place| place / 2);
        let continues = |a: &[&Piece; 2], b: &[&Piece; 2]| {
            let wall = &thresholds[sector(a)];
            self.label_of(a[0]) == self.label_of(b[0])
                && self.problem.domain.holds(&mut |polynomial| {
                    wall.sign_at(&polynomial.to_univariate(0).unwrap_or_default())
                })
        };
        let mut regions = Vec::new();
        for run in pairs.chunk_by(continues).collect::<Vec<_>>() {
            let ends = [
                sector(&run[0]).checked_sub(1),
                Some(sector(&run[run.len() - 1])).filter(|&end| end < thresholds.len()),
            ];
            let bound = |(end, side): (&Option<usize>, _)| {
                Some(Formula::Atom(beyond(thresholds, (*end)?, 1), side))
            };
            let condition = Formula::and(
                ends.iter()
                    .zip([Comparison::Greater, Comparison::Less])
                    .filter_map(bound),
            );
            let interval = Some(ends.map(|end| Some(thresholds[end?].clone())));
            regions.extend(
                self.region(run, condition)?
                    .map(|region| Region { interval, ..region }),
            );
        }
        Ok(regions)
    }

    /// One region for each label. The first parameter is compared with the thresholds, which reads
    /// better than the signs of the long polynomials that define them.
    fn label_regions(
        &mut self,
        pairs: &[[&Piece; 2]],
        decomposition: &Decomposition,
        ordering: &Ordering,
        thresholds: &[Algebraic],
    ) -> Result<Vec<Region<L>>> {
        let first = self.problem.parameters.min(1);
        let skipped = (0..first)
            .flat_map(|level| decomposition.columns_at(level))
            .count();
        let bounds =
            (0..thresholds.len()).map(|index| beyond(thresholds, index, self.problem.parameters));
        let columns: Vec<Polynomial> = bounds
            .chain(
                decomposition.columns[skipped..]
                    .iter()
                    .map(|column| (*column).clone()),
            )
            .collect();
        let row = |[piece, _]: &[&Piece; 2]| {
            let side = |index: usize| {
                Some(if *piece.cell.path.first()? > 2 * index {
                    Sign::Positive
                } else {
                    Sign::Negative
                })
            };
            (0..thresholds.len())
                .map(side)
                .chain(piece.cell.signs[skipped..].iter().copied())
                .collect()
        };
        let rows: Vec<Signs> = pairs.iter().map(row).collect();
        let mut regions: Vec<Region<L>> = Vec::new();
        for [piece, _] in pairs {
            let Some(label) = self
                .label_of(piece)
                .filter(|label| regions.iter().all(|region| region.label != **label))
            else {
                continue;
            };
            let (inside, outside): (Vec<usize>, Vec<usize>) =
                (0..pairs.len()).partition(|&index| self.label_of(pairs[index][0]) == Some(label));
            let members: Vec<_> = inside.iter().map(|&index| pairs[index]).collect();
            let [inside, outside] = [inside, outside].map(|part| {
                part.into_iter()
                    .map(|index| &rows[index])
                    .collect::<Vec<_>>()
            });
            let condition = describe(&columns, &inside, &outside, Cells::Open)
                .map(|polynomial| ordering.undo(polynomial));
            regions.extend(self.region(&members, condition)?);
        }
        Ok(regions)
    }

    fn classify(&mut self) -> Result<Classification<L>> {
        let boundary = self.true_boundary()?;
        let ordering = self.ordering(&boundary);
        let mut projection = self.project(&ordering, &boundary)?;
        loop {
            let decomposition = Decomposition::new(&projection, &self.domain(&ordering));
            let pieces = self.pieces(&decomposition, &ordering, Sampling::Generic)?;
            self.learn(pieces.iter().flat_map(|piece| &piece.sample))?;
            let mut separators = Vec::new();
            for strip in pieces.chunk_by(|a, b| a.cell.path.first() == b.cell.path.first()) {
                if separators.is_empty() {
                    separators = decomposition.separators(strip.iter().map(|piece| {
                        (
                            &piece.cell.path[..],
                            &piece.cell.signs,
                            self.label_of(piece),
                        )
                    }))?;
                }
            }
            if !separators.is_empty() {
                projection.extend(separators)?;
                continue;
            }
            let mut simple = self.pieces(&decomposition, &ordering, Sampling::Simplest)?;
            simple.retain(|piece| piece.sample.is_some());
            let mut twins = simple.iter();
            let pairs: Vec<[&Piece; 2]> = pieces
                .iter()
                .map(|piece| {
                    [
                        piece,
                        piece
                            .sample
                            .as_ref()
                            .and_then(|_| twins.next())
                            .unwrap_or(piece),
                    ]
                })
                .collect();
            let line = (self.problem.parameters > 0)
                .then(|| decomposition.lift(&decomposition.origin()))
                .transpose()?;
            let thresholds: Vec<Algebraic> = line
                .iter()
                .flat_map(|line| &line.stack.sections)
                .map(|section| section.coordinate.to_algebraic())
                .collect();
            let regions = match self.problem.parameters {
                1 => self.intervals(&pairs, &thresholds)?,
                _ => self.label_regions(&pairs, &decomposition, &ordering, &thresholds)?,
            };
            let thresholds = thresholds
                .into_iter()
                .filter(|threshold| threshold.known_rational().is_none())
                .collect();
            return Ok(Classification {
                boundary,
                regions,
                thresholds,
            });
        }
    }
}

/// Positive where variable 0 exceeds a threshold.
fn beyond(thresholds: &[Algebraic], index: usize, parameters: usize) -> Polynomial {
    match thresholds[index].known_rational() {
        Some(value) => {
            Polynomial::variable(0).scale(value.denominator())
                - Polynomial::from(value.numerator().clone())
        }
        None => {
            let earlier = thresholds[..index]
                .iter()
                .filter(|threshold| threshold.known_rational().is_none());
            Polynomial::variable(0) - Polynomial::variable(parameters + earlier.count())
        }
    }
}

/// The variables that a conjunct of the formula makes positive.
fn positive_variables(formula: &Formula) -> Vec<usize> {
    let variable = |part: &Formula| match part {
        Formula::Atom(polynomial, Comparison::Greater | Comparison::GreaterOrEqual) => polynomial
            .main_variable()
            .filter(|&variable| *polynomial == Polynomial::variable(variable)),
        _ => None,
    };
    conjuncts(formula).iter().filter_map(variable).collect()
}

pub fn classify_regions<L: Clone + Eq + Send + Sync>(
    problem: &RegionProblem,
    label: impl Fn(&[Rational]) -> Result<L> + Sync,
) -> Result<Classification<L>> {
    let varying: BTreeSet<&Polynomial> = problem
        .boundary
        .iter()
        .filter(|polynomial| !polynomial.is_constant())
        .collect();
    let factors: BTreeSet<Polynomial> = varying
        .into_iter()
        .flat_map(|polynomial| factor(polynomial).bases())
        .collect();
    let positive = positive_variables(&problem.domain);
    Survey {
        problem,
        label,
        labels: BTreeMap::new(),
        factors: factors.into_iter().collect(),
        positive,
    }
    .classify()
}
