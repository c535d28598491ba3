//! Rayon's threads, carrying the caller's token. Results keep the order of the input.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::token::{Token, install};

/// Recursive algorithms run on the workers too; untouched stack costs no memory.
const WORKER_STACK_BYTES: usize = 256 << 20;

/// Some hundred microseconds of work.
const SHARED_OPERATIONS: usize = 400_000;

static THREADS: OnceLock<usize> = OnceLock::new();
static POOL: OnceLock<Option<rayon::ThreadPool>> = OnceLock::new();

/// Fixes the number of threads, if called before any parallel work.
pub fn set_threads(count: usize) {
    THREADS.get_or_init(|| count.max(1));
}

pub fn threads() -> usize {
    *THREADS.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Started on first use, so that small jobs do not pay for it.
fn pool() -> Option<&'static rayon::ThreadPool> {
    let build = || {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads())
            .stack_size(WORKER_STACK_BYTES)
            .build()
            .ok()
    };
    POOL.get_or_init(|| if threads() > 1 { build() } else { None })
        .as_ref()
}

/// Not generic, so that rayon's machinery is compiled once.
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    match if count > 1 { pool() } else { None } {
        None => (0..count).for_each(work),
        Some(pool) => {
            let token = Token::current();
            pool.install(|| {
                (0..count)
                    .into_par_iter()
                    .for_each(|index| install(token.clone(), || work(index)))
            });
        }
    }
}

/// `work(0), .., work(count - 1)`, for jobs of some microseconds or more.
pub fn map_range<U: Send>(count: usize, work: impl Fn(usize) -> U + Sync) -> Vec<U> {
    let slots: Vec<std::sync::Mutex<Option<U>>> = (0..count).map(|_| None.into()).collect();
    for_each_index(count, &|index| {
        let result = work(index);
        if let Ok(mut slot) = slots[index].lock() {
            *slot = Some(result);
        }
    });
    slots
        .into_iter()
        .filter_map(|slot| slot.into_inner().ok()?)
        .collect()
}

/// Whether this many word operations repay waking the other threads.
pub fn is_worth_sharing(operations: usize) -> bool {
    operations >= SHARED_OPERATIONS
}

/// Like `map_range`, but on this thread when all the jobs come to few word `operations`.
pub fn map_sized<U: Send>(
    count: usize,
    operations: usize,
    work: impl Fn(usize) -> U + Sync,
) -> Vec<U> {
    if !is_worth_sharing(operations) {
        return (0..count).map(work).collect();
    }
    map_range(count, work)
}

pub fn map<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    map_range(items.len(), |index| work(&items[index]))
}

/// Like `map`, but each job may change its own item.
pub fn map_mut<T: Send, U: Send>(items: &mut [T], work: impl Fn(&mut T) -> U + Sync) -> Vec<U> {
    let cells: Vec<std::sync::Mutex<&mut T>> = items.iter_mut().map(Into::into).collect();
    map(&cells, |cell| {
        work(
            &mut cell
                .lock()
                .unwrap_or_else(std::sync::PoisonError::into_inner),
        )
    })
}
