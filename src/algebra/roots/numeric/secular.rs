//! Isolation of all complex roots: Aberth's iteration at rising precision, with inclusion discs.
//!
//! The polynomial is evaluated accurately at the current approximations only. Those values fix its
//! Lagrange form, whose roots are well conditioned in the weights, so the iteration goes on in
//! machine floats until the form must be renewed: Bini and Robol, "Solving secular and polynomial
//! equations: a multiprecision algorithm". By Gerschgorin's theorem the same weights, times the
//! degree, are radii of discs that hold one root each once they are disjoint.

use std::sync::Arc;

use num_complex::Complex64;

use super::disc::Disc;
use super::polynomial::{RealPolynomial, logarithm};
use super::wide::Wide;
use super::{Locator, aberth, map_for_degree};
use crate::algebra::arith::Sign;
use crate::algebra::arith::real::{Dyadic, Magnitude, precisions};
use crate::control::{checkpoint, progress};

/// The accuracy of a machine float.
const MACHINE_BITS: i64 = 53;

/// A node is placed to this many bits of the distance to its neighbour.
const PLACEMENT_BITS: i64 = 32;

/// A difference of rounded nodes that loses more bits than this is taken exactly.
const CANCELLED_BITS: i64 = 8;

/// Each factor of a weight is good to this many bits.
const FACTOR_BITS: i64 = MACHINE_BITS - CANCELLED_BITS - 3;

/// A residual this many bits below its terms is rounding noise.
const NOISE_BITS: i64 = 47;

/// A node is settled when its distance to the others is this many times the degree times its weight.
const SETTLED_RATIO: f64 = 128.0;

/// More sweeps on one Lagrange form gain less than a renewal does.
const MAX_SWEEPS: usize = 40;

struct Node {
    re: Dyadic,
    im: Dyadic,
    rounded: Wide,
    /// Whether `rounded` is the node itself.
    is_short: bool,
    /// The polynomial's value there, and a bound on its error.
    value: Wide,
    value_error: Magnitude,
    /// The bits lost in evaluating, which the next evaluation nearby will lose too.
    cancellation: u64,
}

impl Node {
    fn new(polynomial: &RealPolynomial, [re, im]: [Dyadic; 2], cancellation: u64) -> Self {
        let size = polynomial.size_at(logarithm(&re, &im));
        let length = re.mantissa().bits().max(im.mantissa().bits());
        let rounded = Wide::from_parts(&re, &im);
        let attempt = |extra: u64| {
            let depth = cancellation + extra;
            let value = polynomial.complex_value(&re, &im, size - depth as i64);
            // The node may be a root; then a small bound on the value has to do, for now.
            (value.has_accuracy(MACHINE_BITS as u64) || extra > 4 * (length + cancellation + 256))
                .then_some(value)
        };
        let value = precisions(128)
            .find_map(attempt)
            .expect("the precisions have no end");
        Self {
            is_short: rounded.parts() == [re.clone(), im.clone()],
            value: Wide::from_parts(value.re.midpoint(), value.im.midpoint()),
            value_error: value.radius(),
            cancellation: (size - value.magnitude().top()).max(0) as u64,
            re,
            im,
            rounded,
        }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Wide {
        let difference = self.rounded - other.rounded;
        if self.is_short && other.is_short
            || difference.size().scaled(CANCELLED_BITS) > self.rounded.size()
        {
            return difference;
        }
        Wide::from_parts(&(&self.re - &other.re), &(&self.im - &other.im))
    }

    /// The node moved by `offset`, on a grid fine enough to keep it apart from a neighbour so near.
    fn moved(&self, offset: Wide, nearest: Magnitude) -> [Dyadic; 2] {
        let [right, up] = offset.parts();
        let (re, im) = (&self.re + right, &self.im + up);
        let top = (re.magnitude() + im.magnitude())
            .max(offset.size().scaled(-MACHINE_BITS))
            .top();
        let apart = nearest
            .max(offset.size().scaled(-MACHINE_BITS))
            .top()
            .saturating_sub(PLACEMENT_BITS);
        let unit = (top - MACHINE_BITS).min(apart);
        [re.floor_at(unit), im.floor_at(unit)]
    }
}

/// A node's term in the Lagrange form `1 + sum of weight / (x - node)`.
#[derive(Clone, Copy)]
struct Term {
    weight: Wide,
    weight_error: Magnitude,
    /// A lower bound on the distance to the other nodes.
    nearest: Magnitude,
}

impl Term {
    fn new(nodes: &[Node], index: usize, leading: Wide) -> Self {
        checkpoint();
        let node = &nodes[index];
        let (mut product, mut nearest) = (leading, None::<Wide>);
        for other in nodes[..index].iter().chain(&nodes[index + 1..]) {
            let difference = node.minus(other);
            product = product * difference;
            nearest = nearest
                .filter(|nearest| nearest.is_smaller_than(difference))
                .or(Some(difference));
        }
        let weight = node.value * product.inverse();
        let rounding = weight.size() * Magnitude::new(nodes.len() as f64, -FACTOR_BITS);
        Self {
            weight,
            weight_error: rounding + node.value_error.over(product.size().scaled(-1)),
            nearest: nearest.unwrap_or(node.rounded).size().scaled(-1),
        }
    }

    fn reach(&self) -> Magnitude {
        self.weight.size() + self.weight_error
    }

    /// Whether the node is `spare_bits` better than settled.
    fn is_settled(&self, degree: usize, spare_bits: i64) -> bool {
        self.reach() * Magnitude::new(SETTLED_RATIO * degree as f64, spare_bits) <= self.nearest
    }
}

/// Aberth's iteration on one Lagrange form. Each approximation is its node plus an offset.
struct Iteration<'a> {
    nodes: &'a [Node],
    terms: &'a [Term],
    offsets: Vec<Wide>,
    nearest: Vec<Magnitude>,
}

/// Approximations that move together, which threads can share. They are few among many, so the
/// iteration converges as if each saw the last one's move.
const BLOCK_LENGTH: usize = 32;

/// Below this degree a block is too large a share, and too little work for a second thread.
const BLOCK_DEGREE: usize = 256;

struct Step {
    /// `None` if it would be lost in rounding.
    correction: Option<Wide>,
    nearest: Magnitude,
}

impl Iteration<'_> {
    /// Moves these approximations, and keeps those that are worth moving again.
    fn sweep(&mut self, moving: &[usize]) -> Vec<usize> {
        let degree = self.nodes.len();
        let mut unsettled = Vec::new();
        let length = if degree < BLOCK_DEGREE {
            1
        } else {
            BLOCK_LENGTH
        };
        for block in moving.chunks(length) {
            let steps = map_for_degree(degree, block.len(), |place| self.step(block[place]));
            for (
                &index,
                Step {
                    correction,
                    nearest,
                },
            ) in block.iter().zip(steps)
            {
                self.nearest[index] = nearest;
                if let Some(correction) = correction {
                    self.offsets[index] = self.offsets[index] - correction;
                    if correction.size().scaled(PLACEMENT_BITS) > nearest {
                        unsettled.push(index);
                    }
                }
            }
        }
        unsettled
    }

    fn step(&self, index: usize) -> Step {
        checkpoint();
        let (node, offset, weight) = (
            &self.nodes[index],
            self.offsets[index],
            self.terms[index].weight,
        );
        let (mut sum, mut noise) = (Wide::ONE, Wide::ONE);
        let (mut slope, mut repulsion, mut nearest) =
            (Wide::default(), Wide::default(), None::<Wide>);
        for other in (0..index).chain(index + 1..self.nodes.len()) {
            let from_node = node.minus(&self.nodes[other]) + offset;
            let from_root = from_node - self.offsets[other];
            let inverse = from_node.inverse();
            let term = self.terms[other].weight * inverse;
            sum = sum + term;
            noise = noise + term.real_size();
            slope = slope + term * inverse;
            repulsion = repulsion + (inverse - from_root.inverse());
            nearest = nearest
                .filter(|nearest| nearest.is_smaller_than(from_root))
                .or(Some(from_root));
        }
        let residual = offset * sum + weight;
        let step = residual * (sum - offset * slope + residual * repulsion).inverse();
        let is_noise =
            !step.is_finite() || residual.size().scaled(NOISE_BITS) < (offset * noise).size();
        Step {
            correction: (!is_noise).then_some(step),
            nearest: nearest.map_or(Magnitude::INFINITE, Wide::size),
        }
    }
}

/// A push in a direction of its own for each node, which breaks ties and symmetries.
fn jitter(index: usize, size: Magnitude) -> Wide {
    Wide::new(
        Complex64::from_polar(size.fraction(), index as f64 + 0.5),
        size.top(),
    )
}

/// New places for the nodes that are not yet good enough to leave alone.
fn improve(nodes: &[Node], terms: &[Term]) -> Vec<(usize, [Dyadic; 2])> {
    let degree = nodes.len();
    let clashing = (0..degree).filter(|&index| terms[index].nearest.is_zero());
    let apart = |index: usize| {
        let node = &nodes[index];
        let finest = node
            .re
            .exponent()
            .min(node.im.exponent())
            .min(node.rounded.size().top().max(-1 << 40) - MACHINE_BITS);
        let size = Magnitude::power_of_two(finest);
        (
            index,
            node.moved(jitter(index, size), size.scaled(PLACEMENT_BITS - 24)),
        )
    };
    let separated: Vec<_> = clashing.map(apart).collect();
    if !separated.is_empty() {
        return separated;
    }
    let unsettled: Vec<usize> = (0..degree)
        .filter(|&index| !terms[index].is_settled(degree, 2))
        .collect();
    let mut iteration = Iteration {
        nodes,
        terms,
        offsets: vec![Wide::default(); degree],
        nearest: vec![Magnitude::ZERO; degree],
    };
    let mut moving = unsettled.clone();
    for _ in 0..MAX_SWEEPS {
        moving = iteration.sweep(&moving);
    }
    let place = |index: usize| {
        let offset = iteration.offsets[index];
        let push = if offset.size().is_zero() {
            terms[index].nearest.scaled(-PLACEMENT_BITS)
        } else {
            offset.size().scaled(-NOISE_BITS)
        };
        (
            index,
            nodes[index].moved(offset + jitter(index, push), iteration.nearest[index]),
        )
    };
    unsettled.into_iter().map(place).collect()
}

/// The root is `node - weight / (1 + s)`, where `s` sums the other terms at the root.
fn disc(nodes: &[Node], terms: &[Term], index: usize) -> Disc {
    checkpoint();
    let (node, term) = (&nodes[index], &terms[index]);
    let others = (0..nodes.len()).filter(|&other| other != index);
    let pull = others.fold(Magnitude::ZERO, |sum, other| {
        sum + terms[other].reach().over(node.minus(&nodes[other]).size())
    });
    let error = (term.reach() * pull).scaled(1) + term.weight_error;
    let unit = error.top() - 2;
    let [right, up] = term.weight.parts();
    let (re, im) = (
        (&node.re - right).floor_at(unit),
        (&node.im - up).floor_at(unit),
    );
    Disc::new(re, im, error.scaled(1), term.nearest)
}

/// All roots, in no order. The polynomial is squarefree, and zero is no root.
pub fn isolate_complex(polynomial: &Arc<RealPolynomial>) -> Vec<Locator> {
    let degree = polynomial.degree();
    let leading = Wide::from_parts(&polynomial.coefficient(degree), &Dyadic::ZERO);
    let starts = aberth::approximate(polynomial);
    let start = |index: usize| {
        let unit = starts[index].size().top().max(-1 << 40) - MACHINE_BITS;
        Node::new(
            polynomial,
            starts[index].parts().map(|part| part.floor_at(unit)),
            0,
        )
    };
    let mut nodes = map_for_degree(degree, degree, start);
    let terms = loop {
        let terms = map_for_degree(degree, degree, |index| Term::new(&nodes, index, leading));
        let settled = terms
            .iter()
            .filter(|term| term.is_settled(degree, 0))
            .count();
        progress("isolating complex roots", settled, Some(degree));
        if settled == degree {
            break terms;
        }
        let places = improve(&nodes, &terms);
        let renew = |place: usize| {
            Node::new(
                polynomial,
                places[place].1.clone(),
                nodes[places[place].0].cancellation,
            )
        };
        let renewed = map_for_degree(degree, places.len(), renew);
        places
            .iter()
            .zip(renewed)
            .for_each(|(place, node)| nodes[place.0] = node);
    };
    let mut roots = Vec::with_capacity(degree);
    for disc in map_for_degree(degree, degree, |index| disc(&nodes, &terms, index)) {
        match disc.im().sign() {
            Sign::Negative => {}
            Sign::Zero => roots.push(disc.locator(polynomial.clone())),
            Sign::Positive => {
                let upper = disc.locator(polynomial.clone());
                roots.extend([upper.map(|ball| ball.conjugate()), upper]);
            }
        }
    }
    roots
}
