//! The factors of x^n - 1 and x^n + 1, which have too many local factors to be found by lifting.

use crate::algebra::arith::Integer;
use crate::algebra::factor::integer;
use crate::algebra::poly::Univariate;
use crate::control::checkpoint;

/// The product of (1 - x^(order / k))^mu(k) over the squarefree divisors k, as a power series.
fn cyclotomic(order: usize) -> Univariate {
    let primes = integer::factor(&order.into()).bases();
    let primes: Vec<usize> = primes
        .iter()
        .filter_map(Integer::to_u64)
        .map(|prime| prime as usize)
        .collect();
    let mut series = vec![
        Integer::ZERO;
        primes
            .iter()
            .fold(order, |totient, prime| totient / prime * (prime - 1))
            + 1
    ];
    series[0] = Integer::ONE;
    for subset in 0..1usize << primes.len() {
        checkpoint();
        let chosen = primes
            .iter()
            .enumerate()
            .filter(|entry| subset >> entry.0 & 1 == 1);
        let step = chosen.fold(order, |step, (_, prime)| step / prime);
        if subset.count_ones() % 2 == 0 {
            (step..series.len())
                .rev()
                .for_each(|degree| series[degree] = &series[degree] - &series[degree - step]);
        } else {
            (step..series.len())
                .for_each(|degree| series[degree] = &series[degree] + &series[degree - step]);
        }
    }
    Univariate::new(series).primitive()
}

/// `None` for any other polynomial.
pub fn of_binomial(a: &Univariate) -> Option<Vec<Univariate>> {
    let [constant, middle @ .., leading] = a.coefficients() else {
        return None;
    };
    let degree = middle.len() + 1;
    let has_roots_of = |order: &usize| {
        (2 * degree).is_multiple_of(*order)
            && degree.is_multiple_of(*order) == constant.is_negative()
    };
    let is_binomial =
        leading.is_one() && constant.abs().is_one() && middle.iter().all(Integer::is_zero);
    is_binomial.then(|| {
        (1..=2 * degree)
            .filter(has_roots_of)
            .map(cyclotomic)
            .collect()
    })
}
