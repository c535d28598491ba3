//! Vector kernels for odd primes below 2^31, each with its scalar twin. AVX2 is chosen at run time.
//!
//! An accumulator holds its value times 2^32, modulo p 2^32. A subtraction is then corrected in the
//! upper half alone, and the value comes back by Montgomery's reduction.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(test)]
mod tests;

use std::array::from_fn;

use crate::algebra::arith::PrimeField;

/// Eight 64-bit accumulators fill one cache line.
pub const LANES: usize = 8;

/// The even lanes come first, as a vector unit multiplies them.
#[derive(Clone, Copy, Default, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Accumulators([u64; LANES]);

#[derive(Clone, Copy, Default, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Residues(pub [u32; LANES]);

/// Values times 2^32, the form in which they multiply others into an accumulator.
pub type Factors = Residues;

#[derive(Clone, Copy, Debug)]
pub struct Modulus(PrimeField);

/// A prime for each lane.
#[derive(Clone, Debug)]
pub struct Moduli {
    fields: [PrimeField; LANES],
    primes: Residues,
    /// Of each prime, modulo 2^32.
    inverses: Residues,
    /// 2^64 modulo each prime.
    radix_squared: Residues,
    has_avx2: bool,
}

/// An entry of a sparse row: one residue for all lanes, or one for each.
pub trait Entry: Copy {
    fn residues(&self) -> Residues;
}

impl Entry for u32 {
    #[inline(always)]
    fn residues(&self) -> Residues {
        Residues([*self; LANES])
    }
}

impl Entry for Residues {
    #[inline(always)]
    fn residues(&self) -> Residues {
        *self
    }
}

const fn slot(lane: usize) -> usize {
    lane / 2 + lane % 2 * (LANES / 2)
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

impl Accumulators {
    #[inline]
    pub fn holding(values: &[u32; LANES]) -> Self {
        let mut accumulators = Self::default();
        for (lane, &value) in values.iter().enumerate() {
            accumulators.set(lane, value);
        }
        accumulators
    }

    #[inline]
    pub fn set(&mut self, lane: usize, value: u32) {
        self.0[slot(lane)] = u64::from(value) << 32;
    }

    #[inline]
    pub fn is_clear(&self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) == 0
    }
}

impl Modulus {
    pub fn new(field: PrimeField) -> Option<Self> {
        (field.prime() % 2 == 1 && field.prime() < 1 << 31).then_some(Self(field))
    }

    pub fn field(self) -> PrimeField {
        self.0
    }

    /// The dot product of residues, over the length of the shorter list.
    #[inline]
    pub fn dot(self, a: &[u32], b: &[u32]) -> u32 {
        let length = a.len().min(b.len());
        let (a, b) = (&a[..length], &b[..length]);
        #[cfg(target_arch = "x86_64")]
        if has_avx2() {
            // SAFETY: the processor has AVX2.
            return self.0.reduce_product(unsafe { avx2::dot(a, b) }) as u32;
        }
        self.0.reduce_product(dot_scalar(a, b)) as u32
    }
}

#[inline(always)]
fn dot_scalar(a: &[u32], b: &[u32]) -> u128 {
    a.iter()
        .zip(b)
        .map(|(&a, &b)| u128::from(u64::from(a) * u64::from(b)))
        .sum()
}

impl Moduli {
    pub fn new(moduli: [Modulus; LANES]) -> Self {
        let fields = moduli.map(Modulus::field);
        let primes = fields.map(|field| field.prime() as u32);
        let newton = |prime: u32| {
            (0..4).fold(prime, |inverse, _| {
                inverse.wrapping_mul(2u32.wrapping_sub(prime.wrapping_mul(inverse)))
            })
        };
        Self {
            fields,
            primes: Residues(primes),
            inverses: Residues(primes.map(newton)),
            radix_squared: Residues(fields.map(|field| field.reduce_wide(1 << 64) as u32)),
            has_avx2: has_avx2(),
        }
    }

    pub fn field(&self, lane: usize) -> PrimeField {
        self.fields[lane]
    }

    #[inline]
    pub fn values(&self, accumulators: &Accumulators) -> Residues {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::values(self, accumulators) };
        }
        Residues(from_fn(|lane| {
            let (accumulator, prime) = (accumulators.0[slot(lane)], self.primes.0[lane]);
            let multiple = u64::from((accumulator as u32).wrapping_mul(self.inverses.0[lane]))
                * u64::from(prime);
            let difference = ((accumulator >> 32) as u32).wrapping_sub((multiple >> 32) as u32);
            difference.min(difference.wrapping_add(prime))
        }))
    }

    #[inline]
    pub fn products(&self, factors: &Factors, values: &Residues) -> Residues {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::products(self, factors, values) };
        }
        let mut products = Accumulators::default();
        for lane in 0..LANES {
            products.0[slot(lane)] = u64::from(factors.0[lane]) * u64::from(values.0[lane]);
        }
        self.values(&products)
    }

    #[inline]
    pub fn factors(&self, values: &Residues) -> Factors {
        self.products(&self.radix_squared, values)
    }

    /// Minus the sum of each row of factors times the value in its lane, for one prime in all lanes.
    pub fn transform(&self, rows: &[Factors; LANES], values: &Residues) -> Residues {
        let mut sums = [Accumulators::default()];
        for (factors, value) in rows.iter().zip(values.0) {
            self.sub_multiples(&mut sums, factors, &[0], &[value]);
        }
        self.values(&sums[0])
    }

    /// Subtracts from each lane its own multiple of a sparse row.
    #[inline]
    pub fn sub_multiples(
        &self,
        dense: &mut [Accumulators],
        factors: &Factors,
        columns: &[u32],
        values: &[impl Entry],
    ) {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::sub_multiples(self, dense, factors, columns, values) };
        }
        for (&column, value) in columns.iter().zip(values) {
            for (lane, value) in value.residues().0.into_iter().enumerate() {
                let target = &mut dense[column as usize].0[slot(lane)];
                let difference = target.wrapping_sub(u64::from(factors.0[lane]) * u64::from(value));
                *target =
                    difference.min(difference.wrapping_add(u64::from(self.primes.0[lane]) << 32));
            }
        }
    }
}
