//! The multihomogeneous Bezout number: Morgan and Sommese, "A homotopy for solving general
//! polynomial systems that respects m-homogeneous structures".

use std::collections::BTreeMap;

use super::Point;
use crate::algebra::arith::Integer;
use crate::control::checkpoint;

/// For a square system whose unknowns are parted into `groups`: the sum, over the ways to give each
/// group as many equations as it has unknowns, of the product of each equation's degree in its group.
pub fn bezout_bound(supports: &[Vec<Point>], groups: &[Vec<usize>]) -> Integer {
    let mut by_vacancies = BTreeMap::from([(
        groups.iter().map(Vec::len).collect::<Vec<_>>(),
        Integer::ONE,
    )]);
    for support in supports {
        let degree = |group: &Vec<usize>| {
            support
                .iter()
                .map(|point| group.iter().map(|&unknown| point[unknown]).sum())
                .fold(0, i64::max)
        };
        let degrees: Vec<i64> = groups.iter().map(degree).collect();
        for (vacancies, count) in std::mem::take(&mut by_vacancies) {
            checkpoint();
            for group in
                (0..groups.len()).filter(|&group| vacancies[group] > 0 && degrees[group] > 0)
            {
                let mut rest = vacancies.clone();
                rest[group] -= 1;
                *by_vacancies.entry(rest).or_default() += &(&count * Integer::from(degrees[group]));
            }
        }
    }
    by_vacancies.into_values().sum()
}
