//! The products of two falling lists of packed monomials, in falling order.
//!
//! A heap holds at most one product for each row: Johnson, "Sparse polynomial arithmetic". A row
//! enters only when the one above has left its first column, which keeps the heap small: Monagan and
//! Pearce, "Sparse polynomial division using a heap".

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// The positions of the two factors of a product.
#[derive(Clone, Copy)]
pub struct Pair {
    pub row: usize,
    pub column: usize,
}

pub trait Merge {
    /// Appends a row that is smaller than all before.
    fn push_row(&mut self, monomial: &[u64]);
    /// The greatest product that is left.
    fn top(&self) -> Option<&[u64]>;
    /// Replaces `pairs` by all those whose product is `monomial`, which is at least `top`.
    fn take(&mut self, monomial: &[u64], pairs: &mut Vec<Pair>);
}

/// For monomials of this many words.
pub fn merge<'a>(words: usize, rows: &[u64], columns: &'a [u64]) -> Box<dyn Merge + 'a> {
    match words {
        1 => Heap::<[u64; 1]>::boxed(words, rows, columns),
        2 => Heap::<[u64; 2]>::boxed(words, rows, columns),
        3 => Heap::<[u64; 3]>::boxed(words, rows, columns),
        _ => Heap::<Vec<u64>>::boxed(words, rows, columns),
    }
}

/// Storage for one monomial: an array where its length is small.
trait Key: AsRef<[u64]> + AsMut<[u64]> + 'static {
    fn zero(words: usize) -> Self;
}

impl<const WORDS: usize> Key for [u64; WORDS] {
    fn zero(_: usize) -> Self {
        [0; WORDS]
    }
}

impl Key for Vec<u64> {
    fn zero(words: usize) -> Self {
        vec![0; words]
    }
}

struct Entry<K> {
    key: K,
    row: u32,
    column: u32,
}

impl<K: Key> Entry<K> {
    #[inline]
    fn update(&mut self, rows: &[u64], columns: &[u64]) {
        let key = self.key.as_mut();
        let (row, column) = (
            self.row as usize * key.len(),
            self.column as usize * key.len(),
        );
        for (index, word) in key.iter_mut().enumerate() {
            *word = rows[row + index] + columns[column + index];
        }
    }
}

impl<K: Key> Ord for Entry<K> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.key.as_ref(), other.key.as_ref()) {
            ([a], [b]) => a.cmp(b),
            (a, b) => a.cmp(b),
        }
    }
}

impl<K: Key> PartialOrd for Entry<K> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Key> PartialEq for Entry<K> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: Key> Eq for Entry<K> {}

struct Heap<'a, K> {
    entries: BinaryHeap<Entry<K>>,
    words: usize,
    rows: Vec<u64>,
    columns: &'a [u64],
    started: usize,
    /// Whether the last row to start has left its first column.
    is_open: bool,
}

impl<'a, K: Key> Heap<'a, K> {
    fn boxed(words: usize, rows: &[u64], columns: &'a [u64]) -> Box<dyn Merge + 'a> {
        let is_open = !columns.is_empty();
        let mut heap = Self {
            entries: BinaryHeap::new(),
            words,
            rows: rows.to_vec(),
            columns,
            started: 0,
            is_open,
        };
        heap.start_row();
        Box::new(heap)
    }

    fn start_row(&mut self) {
        if self.is_open && self.started * self.words < self.rows.len() {
            let mut entry = Entry {
                key: K::zero(self.words),
                row: self.started as u32,
                column: 0,
            };
            entry.update(&self.rows, self.columns);
            self.entries.push(entry);
            (self.started, self.is_open) = (self.started + 1, false);
        }
    }
}

impl<K: Key> Merge for Heap<'_, K> {
    fn push_row(&mut self, monomial: &[u64]) {
        self.rows.extend_from_slice(monomial);
        self.start_row();
    }

    fn top(&self) -> Option<&[u64]> {
        self.entries.peek().map(|entry| entry.key.as_ref())
    }

    fn take(&mut self, monomial: &[u64], pairs: &mut Vec<Pair>) {
        pairs.clear();
        let matches = |entry: &PeekMut<Entry<K>>| {
            entry.key.as_ref().iter().zip(monomial).all(|(a, b)| a == b)
        };
        while let Some(mut entry) = self.entries.peek_mut().filter(matches) {
            let (row, column) = (entry.row as usize, entry.column as usize);
            pairs.push(Pair { row, column });
            self.is_open |= column == 0;
            if (column + 1) * self.words < self.columns.len() {
                entry.column += 1;
                entry.update(&self.rows, self.columns);
            } else {
                PeekMut::pop(entry);
            }
        }
        self.start_row();
    }
}
