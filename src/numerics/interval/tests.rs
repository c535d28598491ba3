use super::*;
use crate::control::Random;

const BITS: u64 = 200;

fn number(random: &mut Random, decades: f64) -> Extended {
    let size = Extended::exp((2.0 * random.unit() - 1.0) * decades * std::f64::consts::LN_10);
    if random.below(2) == 0 { size } else { -size }
}

fn holds(interval: Interval, ball: &Ball) -> bool {
    let [low, high] = ball.bounds().unwrap();
    interval.low.to_dyadic() <= low && high <= interval.high.to_dyadic()
}

#[test]
fn arithmetic_encloses_across_a_thousand_decades() {
    let mut random = Random::new(1);
    for round in 0..4000 {
        let decades = [1.0, 90.0, 1000.0][round % 3];
        let ends: [Extended; 4] = std::array::from_fn(|_| number(&mut random, decades));
        let [a, b] = [0, 2].map(|i| Interval::point(ends[i]).hull(Interval::point(ends[i + 1])));
        for (x, y) in [(0, 2), (0, 3), (1, 2), (1, 3)] {
            let [x, y] = [x, y].map(|i| ends[i].to_dyadic());
            assert!(holds(a + b, &Ball::exact(&x + &y, BITS)));
            assert!(holds(a * b, &Ball::exact(&x * &y, BITS)), "{a:?} {b:?}");
            let [x, y] = [x, y].map(|end| Ball::exact(end, BITS));
            assert!(b.contains_zero() || holds(a / b, &(&x / &y)));
            assert!(holds(a.pow(3), &x.pow(3)) && holds(a.pow(4), &x.pow(4)));
        }
    }
}

#[test]
fn elementary_functions_enclose_tightly() {
    let mut random = Random::new(2);
    for round in 0..600 {
        let x = number(&mut random, [0.5, 3.0][round % 2]);
        let (point, ball) = (Interval::point(x), Ball::exact(x.to_dyadic(), BITS));
        let far = number(&mut random, 900.0).abs();
        let (growth, decay) = (ball.exp(), (-&ball).exp());
        let moment = (&growth - Ball::ONE) / &ball;
        for (interval, value) in [
            (point.exp(), growth.clone()),
            (point.abs().ln(), ball.abs().ln()),
            (
                Interval::point(far).ln(),
                Ball::exact(far.to_dyadic(), BITS).ln(),
            ),
            (
                Interval::point(far).sqrt(),
                Ball::exact(far.to_dyadic(), BITS).sqrt(),
            ),
            (point.sin(), ball.sin()),
            (point.cos(), ball.cos()),
            (point.atan(), ball.atan()),
            (point.sinh(), (&growth - &decay).scaled(-1)),
            (point.cosh(), (&growth + &decay).scaled(-1)),
            (point.exponential_moment(1), (&growth - &moment) / &ball),
        ] {
            assert!(holds(interval, &value), "{x:?}: {interval:?}");
            assert!((interval.width() / interval.magnitude()).to_f64() < 1e-8);
        }
    }
}

#[test]
fn a_sine_reaches_its_peaks_and_a_pole_is_undefined() {
    assert_eq!(Interval::between(1.0, 2.0).sin().high, Extended::ONE);
    assert_eq!(Interval::between(3.0, 4.0).cos().low, -Extended::ONE);
    assert!(Interval::between(1.0, 2.0).tan().is_undefined());
    assert!((Interval::ZERO * (Interval::ONE / Interval::between(-1.0, 1.0))).is_undefined());
}
