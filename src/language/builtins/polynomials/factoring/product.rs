//! The value that `factor` and `ifactor` return: it prints as a product, and is its expanded form to all else.

use crate::algebra::factor::Factor;
use crate::language::{Object, Value};
use crate::symbolic::expression::{Expression, Style};

pub struct Product {
    expanded: Expression,
    constant: Expression,
    above: Vec<Factor<Expression>>,
    below: Vec<Factor<Expression>>,
}

/// How text or LaTeX writes the parts of a product.
struct Notation {
    scalar: fn(&Expression, Style) -> String,
    brackets: fn(&str) -> String,
    power: fn(&str, u32) -> String,
    times: &'static str,
    /// The same between integers.
    dot: &'static str,
    /// Given the denominator both bare and as one factor.
    quotient: fn(&str, &str, &str) -> String,
}

const TEXT: Notation = Notation {
    scalar: Expression::text,
    brackets: |inner| format!("({inner})"),
    power: |base, exponent| format!("{base}^{exponent}"),
    times: "*",
    dot: "*",
    quotient: |above, _, below| format!("{above}/{below}"),
};

const LATEX: Notation = Notation {
    scalar: Expression::latex,
    brackets: |inner| format!("\\left({inner}\\right)"),
    power: |base, exponent| format!("{{{base}}}^{{{exponent}}}"),
    times: "\\,",
    dot: " \\cdot ",
    quotient: |above, below, _| format!("\\frac{{{above}}}{{{below}}}"),
};

fn once(base: Expression) -> Factor<Expression> {
    Factor {
        base,
        multiplicity: 1,
    }
}

impl Product {
    /// A plain scalar if there is nothing to show.
    pub fn value(
        expanded: Expression,
        mut constant: Expression,
        mut above: Vec<Factor<Expression>>,
        mut below: Vec<Factor<Expression>>,
    ) -> Value {
        for factor in above
            .iter_mut()
            .chain(&mut below)
            .filter(|factor| factor.base.is_negative_looking())
        {
            factor.base = -&factor.base;
            if factor.multiplicity % 2 == 1 {
                constant = -constant;
            }
        }
        let is_plain = match &above[..] {
            [only] => only.multiplicity == 1 && constant.is_one(),
            factors => factors.is_empty(),
        };
        if is_plain && below.is_empty() {
            expanded.into()
        } else {
            Value::object(Self {
                expanded,
                constant,
                above,
                below,
            })
        }
    }

    fn written(&self, notation: &Notation, style: Style) -> String {
        let is_negative = self.constant.is_negative_looking();
        let magnitude = if is_negative {
            -&self.constant
        } else {
            self.constant.clone()
        };
        let factor = |Factor { base, multiplicity }: &Factor<Expression>| {
            let text = (notation.scalar)(base, style);
            let is_bare = base.as_symbol().is_some()
                || base.as_integer().is_some()
                || *multiplicity == 1 && !base.is_sum();
            let base = if is_bare {
                text
            } else {
                (notation.brackets)(&text)
            };
            if *multiplicity == 1 {
                base
            } else {
                (notation.power)(&base, *multiplicity)
            }
        };
        let side = |number: Expression, factors: &[Factor<Expression>]| -> Vec<String> {
            let number = Some(once(number)).filter(|number| !number.base.is_one());
            number.iter().chain(factors).map(factor).collect()
        };
        let (above, below) = (
            side(magnitude.numerator(), &self.above),
            side(magnitude.denominator(), &self.below),
        );
        let times = if self.expanded.is_constant() {
            notation.dot
        } else {
            notation.times
        };
        let top = if above.is_empty() {
            "1".into()
        } else {
            above.join(times)
        };
        let bottom = below.join(times);
        let divisor = magnitude.denominator();
        let is_one_factor =
            below.len() == 1 && (divisor.as_integer().is_some() || divisor.as_atom().is_some());
        let body = match below.is_empty() {
            true => top,
            false if is_one_factor => (notation.quotient)(&top, &bottom, &bottom),
            false => (notation.quotient)(&top, &bottom, &(notation.brackets)(&bottom)),
        };
        if is_negative {
            format!("-{body}")
        } else {
            body
        }
    }

    /// Each base with its exponent.
    fn powers(&self) -> impl Iterator<Item = (&Factor<Expression>, i64)> {
        let above = self
            .above
            .iter()
            .map(|factor| (factor, i64::from(factor.multiplicity)));
        above.chain(
            self.below
                .iter()
                .map(|factor| (factor, -i64::from(factor.multiplicity))),
        )
    }
}

impl Object for Product {
    fn kind(&self) -> &'static str {
        "product"
    }

    fn source(&self) -> String {
        self.written(&TEXT, Style { digits: None })
    }

    fn latex(&self) -> String {
        self.written(&LATEX, Style::default())
    }

    fn equals(&self, other: &Value) -> bool {
        other
            .to_expression()
            .is_some_and(|other| other.equals(&self.expanded))
    }

    fn to_expression(&self) -> Option<Expression> {
        Some(self.expanded.clone())
    }

    /// The factors of a product, and of a lone power its base and exponent.
    fn operands(&self) -> Option<Vec<Value>> {
        if let ([(factor, exponent)], true) = (
            &self.powers().collect::<Vec<_>>()[..],
            self.constant.is_one(),
        ) {
            return Some(vec![factor.base.clone().into(), (*exponent).into()]);
        }
        let power = |(factor, exponent): (&Factor<Expression>, i64)| {
            let (above, below) = if exponent > 0 {
                (vec![factor.clone()], vec![])
            } else {
                (vec![], vec![factor.clone()])
            };
            Self::value(factor.base.pow(exponent), Expression::one(), above, below)
        };
        let constant = Some(&self.constant).filter(|constant| !constant.is_one());
        Some(
            constant
                .cloned()
                .map(Value::from)
                .into_iter()
                .chain(self.powers().map(power))
                .collect(),
        )
    }
}
