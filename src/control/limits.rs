//! Sizes beyond which arithmetic refuses at once, in place of exhausting the machine.

/// About 80 million digits: one product of this size takes minutes.
pub const MAX_INTEGER_BITS: u64 = 1 << 28;

/// Packed monomials keep 31 bits and a guard bit for each exponent.
pub const MAX_EXPONENT: u32 = (1 << 31) - 1;

/// The longest dense coefficient vector.
pub const MAX_DENSE_DEGREE: u32 = 1 << 24;

/// The most that a power may be predicted to occupy.
pub const MAX_POWER_BYTES: f64 = 8e9;

/// Files are read whole, and places in them are 32-bit offsets.
pub const MAX_FILE_BYTES: usize = 1 << 30;
