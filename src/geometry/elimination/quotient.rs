//! A resultant as a determinant divided by one of its minors.
//!
//! The quotient is found from its values modulo primes, so that the far larger determinant is never
//! formed. Where the minor vanishes, the system moves along a line `f + s g` and the value is the
//! limit at `s = 0`: Canny, "Generalised characteristic polynomials".

use crate::algebra::arith::modular::{Block, Image, ModularProblem, Target, lift};
use crate::algebra::arith::primes::PrimeSize;
use crate::algebra::arith::{Integer, PrimeField};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::interpolation::{BlackBox, Probe, integer_polynomials};
use crate::algebra::poly::{Evaluator, Polynomial};
use crate::control::{Error, Random, Result};
use crate::geometry::groebner::Rigor;

/// One determinant of this size modulo one prime takes half a minute, and thousands are needed.
pub const MAX_SIZE: usize = 5000;

pub struct DeterminantQuotient {
    /// The first is zero. The others may be zero too, if a general system has something there.
    entries: Vec<Polynomial>,
    places: Matrix<u32>,
    minor_places: Matrix<u32>,
}

/// The quotient modulo one prime.
struct Reduction<'a> {
    quotient: &'a DeterminantQuotient,
    field: PrimeField,
    /// If the minor vanishes: the inverses of both matrices for a general system, and its resultant.
    general: Option<([Matrix<u64>; 2], u64)>,
}

/// A quotient, with what is known of it in advance.
struct Problem<'a> {
    quotient: &'a DeterminantQuotient,
    has_minor: bool,
    bits: u64,
}

pub fn require_size(size: &Integer) -> Result<()> {
    if *size > MAX_SIZE.into() {
        return Err(Error::too_large(format!(
            "the resultant needs a matrix of {size} rows or more; the limit is {MAX_SIZE}"
        )));
    }
    Ok(())
}

/// Bounds the bits of a resultant of numbers by the 1-norms of its polynomials, each to its degree:
/// Sombra, "The height of the mixed sparse resultant".
pub fn height_bound<'a>(system: impl Iterator<Item = (&'a [Polynomial], u64)>) -> u64 {
    let norm = |coefficients: &[Polynomial]| {
        coefficients
            .iter()
            .flat_map(Polynomial::coefficients)
            .map(Integer::abs)
            .sum::<Integer>()
    };
    system
        .map(|(coefficients, degree)| {
            (norm(coefficients).log2().max(0.0) * degree as f64).ceil() as u64 + 1
        })
        .sum()
}

impl DeterminantQuotient {
    /// `places` points into `entries`.
    pub fn new(
        entries: Vec<Polynomial>,
        places: Matrix<u32>,
        minor_rows: &[usize],
        minor_columns: &[usize],
    ) -> Self {
        Self {
            entries,
            minor_places: places.select(minor_rows, minor_columns),
            places,
        }
    }

    pub fn matrix(&self) -> Matrix<Polynomial> {
        self.places
            .map(|&place| self.entries[place as usize].clone())
    }

    /// The matrix and its minor.
    fn filled<E: Clone>(&self, values: &[E]) -> [Matrix<E>; 2] {
        [&self.places, &self.minor_places]
            .map(|places| places.map(|&place| values[place as usize].clone()))
    }

    fn variables(&self) -> usize {
        self.entries
            .iter()
            .map(Polynomial::variable_count)
            .max()
            .unwrap_or(0)
    }

    /// Whether the minor is certainly not zero.
    pub fn has_minor(&self) -> bool {
        let field = PrimeSize::Word.field(0);
        let values = Matrix::new(1, self.entries.len(), self.entries.clone())
            .sample(field, &mut Random::new(0x3170));
        self.minor_places
            .map(|&place| values.entries()[place as usize])
            .determinant(field)
            != 0
    }

    fn general_entries(&self, field: PrimeField) -> Vec<u64> {
        let mut random = Random::new(field.prime());
        (0..self.entries.len())
            .map(|place| {
                if place == 0 {
                    0
                } else {
                    field.random_nonzero(&mut random)
                }
            })
            .collect()
    }

    /// `bits` bounds the value if it is a number. A minor may vanish only if the entries are the system's coefficients.
    pub fn value(&self, bits: u64, rigor: Rigor) -> Result<Polynomial> {
        let problem = Problem {
            quotient: self,
            has_minor: self.has_minor(),
            bits,
        };
        if self.variables() == 0 {
            Ok(lift(&problem)?.into())
        } else if rigor == Rigor::Certified {
            self.expanded(problem.has_minor)
        } else if self.minor_places.rows() == 0 {
            self.matrix().determinant()
        } else {
            Ok(integer_polynomials(&problem)?.swap_remove(0))
        }
    }

    /// By expanding both determinants.
    fn expanded(&self, has_minor: bool) -> Result<Polynomial> {
        let (mut entries, shift) = (self.entries.clone(), self.variables());
        if !has_minor {
            for (entry, general) in entries
                .iter_mut()
                .zip(self.general_entries(PrimeSize::HalfWord.field(0)))
            {
                *entry += &Polynomial::term(general.into(), &[(shift, 1)]);
            }
        }
        let [whole, minor] = self
            .filled(&entries)
            .map(|matrix| matrix.certified_determinant());
        let quotient = whole
            .divide(&minor)
            .ok_or_else(|| Error::unable("the extra factor of the resultant's matrix vanishes"))?;
        Ok(quotient.coefficient(shift, 0))
    }
}

impl Reduction<'_> {
    fn at(&self, values: &[u64]) -> Option<u64> {
        let (field, [whole, minor]) = (self.field, self.quotient.filled(values));
        let Some(([whole_inverse, minor_inverse], scale)) = &self.general else {
            return field.divide(whole.determinant(field), minor.determinant(field));
        };
        // det(G s + M) / det G is the characteristic polynomial of -M / G.
        let pencil = |inverse: &Matrix<u64>, matrix: &Matrix<u64>| {
            inverse
                .multiply(field, matrix)
                .map(|&entry| field.neg(entry))
                .characteristic(field)
        };
        let (whole, minor) = (pencil(whole_inverse, &whole), pencil(minor_inverse, &minor));
        let order = minor.iter().position(|&coefficient| coefficient != 0)?;
        Some(field.mul(*scale, field.divide(whole[order], minor[order])?))
    }
}

impl Problem<'_> {
    fn reduction(&self, field: PrimeField) -> Option<Reduction<'_>> {
        let mut reduction = Reduction {
            quotient: self.quotient,
            field,
            general: None,
        };
        if !self.has_minor {
            let values = self.quotient.general_entries(field);
            let [whole, minor] = self.quotient.filled(&values);
            reduction.general = Some((
                [whole.inverse(field)?, minor.inverse(field)?],
                reduction.at(&values)?,
            ));
        }
        Some(reduction)
    }
}

impl BlackBox for Problem<'_> {
    fn variables(&self) -> usize {
        self.quotient.variables()
    }

    fn modulo(&self, field: PrimeField) -> Option<Probe<'_>> {
        let (reduction, entries) = (
            self.reduction(field)?,
            Evaluator::new(field, &self.quotient.entries),
        );
        Some(Box::new(move |point| {
            Some(vec![reduction.at(&entries.at(point))?])
        }))
    }
}

impl ModularProblem for Problem<'_> {
    type Shape = ();
    type Answer = Integer;
    const STAGE: &'static str = "resultant";

    fn target(&self) -> Target {
        Target::Bounded { bits: self.bits }
    }

    fn image(&self, field: PrimeField) -> Result<Option<Image<()>>> {
        let values = self.modulo(field).and_then(|probe| probe(&[]));
        Ok(values.map(|values| Image {
            shape: (),
            blocks: vec![values],
        }))
    }

    fn accept(&self, (): &(), mut blocks: Vec<Block>) -> Result<Option<Integer>> {
        Ok(blocks.pop().and_then(|mut block| block.numerators.pop()))
    }
}
