//! Transforms modulo a prime p below 2^50, whose residues are held exactly in doubles.
//!
//! A fused multiply-add recovers the low half of a product: van der Hoeven, Lecerf and Quintin,
//! "Modular SIMD arithmetic in Mathemagix". Block j of a level is a residue modulo x^2m - w[j]^2, and
//! splits into blocks 2j and 2j + 1, modulo x^m -+ w[j]. Reductions are lazy: the forward transform
//! keeps magnitudes below 3p and the backward one below 2p, so every sum is below 2^53.

use super::lanes::{Kernel, Lanes};

/// Four residues.
pub type Quad = [f64; 4];

/// Blocks of at most this many quads (32 kB) are finished while they are in the first cache.
const CACHED_QUADS: usize = 1024;

/// Adding this to an integer below it leaves that integer in the low bits of the double.
const MANTISSA: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy)]
struct Modulus<L> {
    prime: L,
    inverse: L,
}

impl<L: Lanes> Modulus<L> {
    #[inline(always)]
    fn new(prime: f64) -> Self {
        Self {
            prime: L::splat(prime),
            inverse: L::splat(1.0 / prime),
        }
    }

    /// To a magnitude of about p/2.
    #[inline(always)]
    fn reduce(self, a: L) -> L {
        a.sub_product(a.mul(self.inverse).round(), self.prime)
    }

    /// To `0..p`.
    #[inline(always)]
    fn normalize(self, a: L) -> L {
        let a = self.reduce(a);
        a.sub_product(a.mul(self.inverse).sub(L::splat(0.5)).round(), self.prime)
    }

    /// For |a| <= kp and |b| <= p/2, the magnitude is at most (1/2 + 3k/16) p.
    #[inline(always)]
    fn mul(self, a: L, b: L) -> L {
        let high = a.mul(b);
        self.reduce(high).sub(high.sub_product(a, b))
    }

    #[inline(always)]
    fn butterfly<const FORWARD: bool>(
        self,
        [a, b, c, d]: [L; 4],
        [root, even, odd]: [L; 3],
    ) -> [L; 4] {
        if FORWARD {
            let (a, c, d) = (self.reduce(a), self.mul(c, root), self.mul(d, root));
            let (left, right) = (self.mul(b.add(d), even), self.mul(b.sub(d), odd));
            let (sum, difference) = (a.add(c), a.sub(c));
            [
                sum.add(left),
                sum.sub(left),
                difference.add(right),
                difference.sub(right),
            ]
        } else {
            let (left, right) = (self.mul(a.sub(b), even), self.mul(c.sub(d), odd));
            let (first, second) = (a.add(b), c.add(d));
            [
                self.reduce(first.add(second)),
                self.reduce(left.add(right)),
                self.mul(first.sub(second), root),
                self.mul(left.sub(right), root),
            ]
        }
    }

    /// Two levels on block `index`.
    #[inline(always)]
    fn pass<const FORWARD: bool>(self, block: &mut [Quad], index: usize, roots: &[f64]) {
        let roots = [
            L::splat(roots[index]),
            L::splat(roots[2 * index]),
            L::splat(roots[2 * index + 1]),
        ];
        let quarter = block.len() / 4;
        let (a, rest) = block.split_at_mut(quarter);
        let (b, rest) = rest.split_at_mut(quarter);
        let (c, d) = rest.split_at_mut(quarter);
        for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
            let out = self
                .butterfly::<FORWARD>([L::load(*a), L::load(*b), L::load(*c), L::load(*d)], roots);
            (*a, *b, *c, *d) = (
                out[0].store(),
                out[1].store(),
                out[2].store(),
                out[3].store(),
            );
        }
    }

    /// The two levels inside a quad, on four quads at once. Spectra stay transposed.
    #[inline(always)]
    fn innermost_pass<const FORWARD: bool>(self, block: &mut [Quad], index: usize, roots: &[f64]) {
        let parents = roots[index..].as_chunks::<4>().0;
        let children = roots[2 * index..].as_chunks::<8>().0;
        for ((quads, parent), w) in block
            .as_chunks_mut::<4>()
            .0
            .iter_mut()
            .zip(parents)
            .zip(children)
        {
            let roots = [
                L::load(*parent),
                L::load([w[0], w[2], w[4], w[6]]),
                L::load([w[1], w[3], w[5], w[7]]),
            ];
            let rows = [
                L::load(quads[0]),
                L::load(quads[1]),
                L::load(quads[2]),
                L::load(quads[3]),
            ];
            let out = if FORWARD {
                self.butterfly::<true>(L::transpose(rows), roots)
            } else {
                L::transpose(self.butterfly::<false>(rows, roots))
            };
            *quads = [
                out[0].store(),
                out[1].store(),
                out[2].store(),
                out[3].store(),
            ];
        }
    }

    /// The single level that an odd power of two has left over; its root is one.
    #[inline(always)]
    fn outermost_pass(self, data: &mut [Quad]) {
        let (low, high) = data.split_at_mut(data.len() / 2);
        for (a, b) in low.iter_mut().zip(high) {
            let (x, y) = (L::load(*a), L::load(*b));
            (*a, *b) = (x.add(y).store(), x.sub(y).store());
        }
    }
}

/// Depth first, in place. With the same roots both ways, the round trip takes index k to -k.
pub struct Transform<'a, const FORWARD: bool> {
    pub prime: f64,
    pub roots: &'a [f64],
    pub data: &'a mut [Quad],
}

impl<const FORWARD: bool> Kernel for Transform<'_, FORWARD> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { prime, roots, data } = self;
        let modulus = Modulus::<L>::new(prime);
        let levels = data.len().ilog2() / 2;
        let top = 1 << (2 * levels);
        let cached = top.min(CACHED_QUADS);
        if FORWARD && top < data.len() {
            modulus.outermost_pass(data);
        }
        for start in (0..data.len()).step_by(cached) {
            let end = start + cached;
            if !FORWARD {
                modulus.innermost_pass::<false>(&mut data[start..end], start, roots);
            }
            for step in 0..levels {
                let shift = 2 * if FORWARD { levels - step } else { step + 1 };
                let size = 1 << shift;
                // A large block is split before its first part, and joined after its last.
                let blocks = if FORWARD {
                    start.div_ceil(size)..end.div_ceil(size)
                } else {
                    start >> shift..end >> shift
                };
                for index in blocks {
                    modulus.pass::<FORWARD>(&mut data[index << shift..][..size], index, roots);
                }
            }
            if FORWARD {
                modulus.innermost_pass::<true>(&mut data[start..end], start, roots);
            }
        }
        if !FORWARD && top < data.len() {
            modulus.outermost_pass(data);
        }
    }
}

/// Appends the residues of words.
pub struct Load<'a> {
    pub prime: f64,
    pub words: &'a [[u64; 4]],
    pub data: &'a mut Vec<Quad>,
}

#[inline(always)]
fn small_words<L: Lanes>([a, b, c, d]: [u64; 4], shift: u32) -> L {
    let place = |word: u64| f64::from_bits(word >> shift & 0xffff_ffff | MANTISSA.to_bits());
    L::load([place(a), place(b), place(c), place(d)]).sub(L::splat(MANTISSA))
}

impl Kernel for Load<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (modulus, radix) = (Modulus::<L>::new(self.prime), L::splat((1u64 << 32) as f64));
        for &words in self.words {
            let high = modulus.reduce(small_words::<L>(words, 32).mul(radix));
            self.data.push(high.add(small_words(words, 0)).store());
        }
    }
}

/// `sum += left * right`, point by point.
pub struct AddProduct<'a> {
    pub prime: f64,
    pub left: &'a [Quad],
    pub right: &'a [Quad],
    pub sum: &'a mut [Quad],
}

impl Kernel for AddProduct<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let modulus = Modulus::<L>::new(self.prime);
        for ((sum, a), b) in self.sum.iter_mut().zip(self.left).zip(self.right) {
            let product = modulus.mul(L::load(*a), modulus.reduce(L::load(*b)));
            *sum = modulus.reduce(L::load(*sum)).add(product).store();
        }
    }
}

/// Scales residues and turns them into the next digits of Garner's mixed radix.
pub struct Digits<'a> {
    pub prime: f64,
    pub scale: f64,
    /// The earlier digits, each with the inverse of its prime.
    pub earlier: &'a [(&'a [Quad], f64)],
    pub data: &'a mut [Quad],
}

impl Kernel for Digits<'_> {
    #[inline(always)]
    fn run<L: Lanes>(self) {
        let modulus = Modulus::<L>::new(self.prime);
        for (index, quad) in self.data.iter_mut().enumerate() {
            let mut digit = modulus.mul(L::load(*quad), L::splat(self.scale));
            for (digits, inverse) in self.earlier {
                digit = modulus.mul(digit.sub(L::load(digits[index])), L::splat(*inverse));
            }
            *quad = modulus.normalize(digit).store();
        }
    }
}
