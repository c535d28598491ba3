//! All solutions as formulas. The formulas of a component fail where a denominator vanishes, so that
//! locus is solved in turn, unless another family reaches it.

use super::{Component, Ideal, Orthant, Parametrization, decompose};
use crate::algebra::poly::Polynomial;
use crate::control::Result;

pub struct Family {
    pub component: Component,
    pub point: Parametrization,
    /// The irreducible polynomials in the unknowns on whose zeros the formulas fail.
    poles: Vec<Polynomial>,
}

pub struct Families {
    /// Greatest dimension first.
    pub families: Vec<Family>,
    /// Polynomials in the parameters that were taken to be nonzero.
    pub assumed: Vec<Polynomial>,
}

impl Family {
    /// Whether the formulas give the generic point of a component.
    fn reaches(&self, other: &Component) -> Result<bool> {
        Ok(other.lies_in(&self.component)? && !other.vanishes_any(&self.poles)?)
    }
}

/// Families that reach every solution at which no `nonzero` vanishes.
pub fn families(
    ideal: &Ideal,
    nonzero: &[Polynomial],
    parametrize: fn(&Component) -> Result<Parametrization>,
) -> Result<Families> {
    let space = ideal.space();
    let whole = decompose(ideal, nonzero, Orthant::Any)?;
    let (mut pending, mut assumed) = (whole.components, whole.assumed);
    let mut families: Vec<Family> = Vec::new();
    // Without special loci the components are known to be distinct.
    let mut may_repeat = false;
    pending.reverse();
    'pending: while let Some(component) = pending.pop() {
        for family in families.iter().filter(|_| may_repeat) {
            if family.reaches(&component)? {
                continue 'pending;
            }
        }
        let point = parametrize(&component)?;
        let mut poles = Vec::new();
        for denominator in point.denominators() {
            let content = space.content(&denominator);
            if !content.is_constant() && !point.tower.iter().any(|t| content.contains(t.variable)) {
                assumed.push(content);
            }
            if !point.free.is_empty() {
                poles.extend(space.factors(&denominator).into_iter().map(|f| f.base));
            }
        }
        poles.sort();
        poles.dedup();
        let mut excluded = nonzero.to_vec();
        for pole in &poles {
            let locus = component.ideal()?.with([pole.clone()]);
            let special = decompose(&locus, &excluded, Orthant::Any)?;
            assumed.extend(special.assumed);
            pending.splice(0..0, special.components.into_iter().rev());
            pending.sort_by_key(Component::dimension);
            excluded.push(pole.clone());
            may_repeat = true;
        }
        families.push(Family {
            component,
            point,
            poles,
        });
    }
    Ok(Families { families, assumed })
}
