//! The solution over one step of an integrator.

use crate::numerics::interval::Interval;

/// At the share `s` of the way, it is the chord plus `s (1 - s)` times a polynomial in `s`.
#[derive(Clone)]
pub struct Segment {
    pub span: [f64; 2],
    /// The states at the ends, and then the coefficients of that polynomial, one after another.
    pub parts: Vec<f64>,
    pub size: usize,
}

impl Segment {
    fn share(&self, time: f64) -> f64 {
        (time - self.span[0]) / (self.span[1] - self.span[0])
    }

    fn coefficients(&self, index: usize) -> impl DoubleEndedIterator<Item = &f64> {
        self.parts[index..].iter().step_by(self.size).skip(2)
    }

    pub fn at(&self, time: f64) -> Vec<f64> {
        let (share, end) = (self.share(time), &self.parts[self.size..2 * self.size]);
        let value = |(index, start): (usize, &f64)| {
            start
                + share
                    * (end[index] - start
                        + (1.0 - share)
                            * self
                                .coefficients(index)
                                .rfold(0.0, |rest, own| own + share * rest))
        };
        if time == self.span[1] {
            end.to_vec()
        } else {
            self.parts[..self.size]
                .iter()
                .enumerate()
                .map(value)
                .collect()
        }
    }

    /// What it does between two times: it leaves their chord by an eighth of its second derivative at most.
    pub fn bounds(&self, span: [f64; 2]) -> Vec<Interval> {
        let ([a, b], square) = (
            span.map(|time| self.at(time)),
            (self.share(span[1]) - self.share(span[0])).powi(2),
        );
        let range = |index: usize| {
            let bulge = square / 4.0
                * self
                    .coefficients(index)
                    .zip(1..)
                    .map(|(own, weight)| own.abs() * f64::from(weight))
                    .sum::<f64>();
            Interval::between(
                a[index].min(b[index]) - bulge,
                a[index].max(b[index]) + bulge,
            )
        };
        (0..self.size).map(range).collect()
    }
}
