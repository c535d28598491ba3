//! The cells above one point: sections at the roots of some polynomials, and sectors between them.

use crate::algebra::arith::Rational;
use crate::algebra::poly::Polynomial;
use crate::algebra::roots::{Coordinate, Point};

pub struct Section {
    pub coordinate: Coordinate,
    /// The polynomials that have a root here, by their places in the list given.
    pub owners: Vec<usize>,
}

pub struct Stack {
    pub base: Point,
    /// Ascending.
    pub sections: Vec<Section>,
    /// For each polynomial that vanishes on the whole fibre, the derivative that stands in for it.
    pub residues: Vec<Option<Polynomial>>,
}

/// Lazard's evaluation: in each variable in turn, the first derivative that does not vanish
/// identically once that coordinate is put in.
fn lazard_residue(point: &Point, polynomial: &Polynomial) -> Polynomial {
    let mut residue = polynomial.clone();
    for level in 0..point.dimension() {
        let vanishes = |residue: &Polynomial| {
            residue
                .collect_by(|variable| variable > level)
                .iter()
                .all(|(_, value)| point.vanishes(value))
        };
        while vanishes(&residue) {
            residue = residue.derivative(level);
        }
    }
    residue
}

impl Stack {
    /// The polynomials are irreducible, and hold the next variable.
    pub fn new(base: &Point, polynomials: &[&Polynomial]) -> Self {
        let mut stack = Self {
            base: base.clone(),
            sections: Vec::new(),
            residues: Vec::new(),
        };
        for (owner, polynomial) in polynomials.iter().enumerate() {
            let stripped = base.stripped(polynomial);
            let residue = stripped.is_zero().then(|| lazard_residue(base, polynomial));
            let roots = match (polynomial.to_univariate(base.dimension()), &residue) {
                (Some(dense), _) => Coordinate::roots_of_irreducible(&dense, base.dimension()),
                (None, Some(residue)) => base.real_roots(&base.stripped(residue)),
                (None, None) => base.real_roots(&stripped),
            };
            roots.into_iter().for_each(|root| stack.insert(root, owner));
            stack.residues.push(residue);
        }
        stack
    }

    fn insert(&mut self, coordinate: Coordinate, owner: usize) {
        match self
            .sections
            .binary_search_by(|section| self.base.compare(&section.coordinate, &coordinate))
        {
            Err(place) => self.sections.insert(
                place,
                Section {
                    coordinate,
                    owners: vec![owner],
                },
            ),
            Ok(place) => {
                let section = &mut self.sections[place];
                section.owners.push(owner);
                if coordinate.degree(self.base.dimension())
                    < section.coordinate.degree(self.base.dimension())
                {
                    section.coordinate = coordinate;
                }
            }
        }
    }

    /// The simplest rational in a sector; they are counted from 0, below the first section.
    pub fn sample(&self, sector: usize) -> Rational {
        let below = sector
            .checked_sub(1)
            .map(|section| &self.sections[section].coordinate);
        self.base.between(
            below,
            self.sections.get(sector).map(|section| &section.coordinate),
        )
    }

    /// The simplest rational in a sector that is above one of its points.
    pub fn sample_above(&self, sector: usize, value: &Rational) -> Rational {
        let above = self.sections.get(sector).map(|section| &section.coordinate);
        self.base
            .between(Some(&Coordinate::Rational(value.clone())), above)
    }
}
