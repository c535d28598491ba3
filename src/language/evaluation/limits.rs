//! The language's stated limits. `docs/limits.md` lists them with those of arithmetic and syntax.

use crate::control::{Error, Result, reserve};

/// Procedure calls in progress at one time.
pub const MAX_CALL_DEPTH: u32 = 20_000;

/// Items in a sequence, list or set: a few gigabytes.
pub const MAX_ITEMS: usize = 50_000_000;

pub const MAX_STRING_BYTES: usize = 1 << 30;

pub const MAX_DIGITS: u32 = 1_000_000;

/// The factorial of this has 66 million digits, near the limit for an integer.
pub const MAX_FACTORIAL: u64 = 10_000_000;

/// Refuses a collection of `count` items before it is built.
pub fn check_items(count: usize) -> Result<()> {
    check_growth(0, count)
}

/// Refuses to add `count` items to `present` ones, if there would be too many.
pub fn check_growth(present: usize, count: usize) -> Result<()> {
    if present.saturating_add(count) > MAX_ITEMS {
        return Err(Error::too_large(format!(
            "this would have more than {MAX_ITEMS} items, which is the limit"
        )));
    }
    reserve(count * size_of::<crate::language::Value>());
    Ok(())
}
