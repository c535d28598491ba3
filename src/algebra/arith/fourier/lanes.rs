//! Four doubles at a time: in an AVX2 register, or in its portable twin.

pub trait Lanes: Copy {
    fn load(values: [f64; 4]) -> Self;
    fn store(self) -> [f64; 4];
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// `self - a * b`, rounded once.
    fn sub_product(self, a: Self, b: Self) -> Self;
    /// To the nearest integer, ties to even.
    fn round(self) -> Self;
    fn transpose(rows: [Self; 4]) -> [Self; 4];

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::load([value; 4])
    }
}

#[derive(Clone, Copy)]
pub struct Portable([f64; 4]);

impl Lanes for Portable {
    fn load(values: [f64; 4]) -> Self {
        Self(values)
    }
    fn store(self) -> [f64; 4] {
        self.0
    }
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
    fn mul(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] * other.0[i]))
    }
    fn sub_product(self, a: Self, b: Self) -> Self {
        Self(std::array::from_fn(|i| {
            (-a.0[i]).mul_add(b.0[i], self.0[i])
        }))
    }
    fn round(self) -> Self {
        Self(self.0.map(f64::round_ties_even))
    }
    fn transpose(rows: [Self; 4]) -> [Self; 4] {
        std::array::from_fn(|i| Self(rows.map(|row| row.0[i])))
    }
}

/// Work written once for any lanes. `run` must be `#[inline(always)]`, to be compiled for AVX2.
pub trait Kernel {
    fn run<L: Lanes>(self);
}

/// Runs a kernel on the best lanes of this processor.
pub fn dispatch(kernel: impl Kernel) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        // SAFETY: the processor has just been seen to have both features.
        return unsafe { avx2::run(kernel) };
    }
    kernel.run::<Portable>();
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Kernel, Lanes};

    /// Private, so that only `run` can bring one into being.
    #[derive(Clone, Copy)]
    struct Register(__m256d);

    #[target_feature(enable = "avx2,fma")]
    pub fn run(kernel: impl Kernel) {
        kernel.run::<Register>();
    }

    // SAFETY, for every block: a `Register` exists only inside `run`, where AVX2 and FMA are present,
    // and it has the size and the valid values of four doubles.
    impl Lanes for Register {
        #[inline(always)]
        fn load(values: [f64; 4]) -> Self {
            Self(unsafe { transmute::<[f64; 4], __m256d>(values) })
        }
        #[inline(always)]
        fn store(self) -> [f64; 4] {
            unsafe { transmute::<__m256d, [f64; 4]>(self.0) }
        }
        #[inline(always)]
        fn add(self, other: Self) -> Self {
            Self(unsafe { _mm256_add_pd(self.0, other.0) })
        }
        #[inline(always)]
        fn sub(self, other: Self) -> Self {
            Self(unsafe { _mm256_sub_pd(self.0, other.0) })
        }
        #[inline(always)]
        fn mul(self, other: Self) -> Self {
            Self(unsafe { _mm256_mul_pd(self.0, other.0) })
        }
        #[inline(always)]
        fn sub_product(self, a: Self, b: Self) -> Self {
            Self(unsafe { _mm256_fnmadd_pd(a.0, b.0, self.0) })
        }
        #[inline(always)]
        fn round(self) -> Self {
            Self(unsafe {
                _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(self.0)
            })
        }
        #[inline(always)]
        fn transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
            unsafe {
                let even = [_mm256_unpacklo_pd(a.0, b.0), _mm256_unpacklo_pd(c.0, d.0)];
                let odd = [_mm256_unpackhi_pd(a.0, b.0), _mm256_unpackhi_pd(c.0, d.0)];
                [
                    Self(_mm256_permute2f128_pd::<0x20>(even[0], even[1])),
                    Self(_mm256_permute2f128_pd::<0x20>(odd[0], odd[1])),
                    Self(_mm256_permute2f128_pd::<0x31>(even[0], even[1])),
                    Self(_mm256_permute2f128_pd::<0x31>(odd[0], odd[1])),
                ]
            }
        }
    }
}
