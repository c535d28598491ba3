//! Printing: values, formatted text and LaTeX.

use crate::algebra::arith::real::Decimal;
use crate::algebra::arith::{Integer, Rational};
use crate::control::Error;
use crate::language::evaluation::limits;
use crate::language::{Argument, Builtin, Call, Outcome, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        signature: "print(values...)",
        help: "Shows the values, as a statement that ends in `;` would.",
        examples: &[("for i to 2 do print(i, x^i) od:", "1, x\n2, x^2")],
        run: print,
    },
    Builtin {
        signature: "lprint(values...)",
        help: "Shows the values whole, exactly and on one line, in a form that reads back.",
        examples: &[("lprint((x + 1)^2, [\"a\"])", "x^2 + 2*x + 1, [\"a\"]")],
        run: lprint,
    },
    Builtin {
        signature: "printf(format: string, values...)",
        help: "Writes the format with the values put in. `%a` is any value, `%s` a string, `%d` an integer, and `%f`, `%e` and `%g` real numbers. A width, a precision and the flags `-`, `+` and `0` work as in C.",
        examples: &[(
            "printf(\"%a is about %.3f\\n\", 2/3, 2/3)",
            "2/3 is about 0.667",
        )],
        run: printf,
    },
    Builtin {
        signature: "sprintf(format: string, values...)",
        help: "The string that `printf` would write.",
        examples: &[("sprintf(\"run%03d.svg\", 7)", "\"run007.svg\"")],
        run: |call| Ok(formatted(call)?.into()),
    },
    Builtin {
        signature: "latex(values..., output = string|text)",
        help: "Writes any value as LaTeX, for math mode. With `output = string` it returns the text.",
        examples: &[("latex(alpha^2/(k1 + 1))", "\\frac{\\alpha^{2}}{k_{1} + 1}")],
        run: latex,
    },
];

/// What C prints when no precision is given.
const DEFAULT_PRECISION: u32 = 6;

/// Digits computed beyond those shown for an irrational number, so that rounding twice does no harm.
const GUARD_DIGITS: u32 = 20;

fn all(call: &Call) -> Value {
    Value::sequence(
        call.arguments()
            .iter()
            .map(|argument| argument.value.clone()),
    )
}

fn write(call: &Call, text: &str) -> Outcome<Value> {
    call.interpreter().console().write(text);
    Ok(Value::null())
}

fn print(call: &Call) -> Outcome<Value> {
    if call.arguments().is_empty() {
        return write(call, "\n");
    }
    call.interpreter()
        .console()
        .show(None, &all(call), call.digits());
    Ok(Value::null())
}

fn lprint(call: &Call) -> Outcome<Value> {
    write(
        call,
        &(if call.arguments().is_empty() {
            String::new()
        } else {
            all(call).source()
        } + "\n"),
    )
}

fn printf(call: &Call) -> Outcome<Value> {
    write(call, &formatted(call)?)
}

fn latex(call: &Call) -> Outcome<Value> {
    let text = all(call).latex_to(call.digits());
    if call.choice("output") == Some("string") {
        Ok(text.into())
    } else {
        write(call, &(text + "\n"))
    }
}

fn formatted(call: &Call) -> Outcome<String> {
    let (mut rest, mut values, mut text) = (
        call[0].string()?,
        call.arguments()[1..].iter(),
        String::new(),
    );
    while let Some((before, after)) = rest.split_once('%') {
        text += before;
        let (directive, remaining) = Directive::parse(after).ok_or_else(|| {
            call[0].fault("the format has a `%` that is not one of %a %s %d %f %e %g %%")
        })?;
        text += &match directive.letter {
            '%' => "%".into(),
            _ => directive.render(
                values
                    .next()
                    .ok_or_else(|| call[0].fault("the format needs more values"))?,
                call.digits(),
            )?,
        };
        rest = remaining;
    }
    match values.next() {
        Some(extra) => Err(extra.fault("the format has no place for this value")),
        None => Ok(text + rest),
    }
}

struct Directive<'a> {
    flags: &'a str,
    width: u32,
    precision: Option<u32>,
    letter: char,
}

impl<'a> Directive<'a> {
    /// Reads what follows a `%`, and gives the rest too.
    fn parse(text: &'a str) -> Option<(Self, &'a str)> {
        let end = text.find(|character: char| !"+-.0123456789".contains(character))?;
        let letter = text[end..]
            .chars()
            .next()
            .filter(|letter| "asdfeg%".contains(*letter))?;
        let sizes = text[..end].trim_start_matches(['+', '-', '0']);
        let size = |digits: &str| {
            if digits.is_empty() {
                Some(0)
            } else {
                digits
                    .parse()
                    .ok()
                    .filter(|size| *size <= limits::MAX_DIGITS)
            }
        };
        let (width, precision) = match sizes.split_once('.') {
            Some((width, precision)) => (size(width)?, Some(size(precision)?)),
            None => (size(sizes)?, None),
        };
        Some((
            Self {
                flags: &text[..end - sizes.len()],
                width,
                precision,
                letter,
            },
            &text[end + 1..],
        ))
    }

    fn render(&self, argument: &Argument, digits: u32) -> Outcome<String> {
        let mut text = match (self.letter, &argument.value) {
            ('s', Value::String(text)) => text.to_string(),
            ('s' | 'a', value) => value.text(digits),
            ('d', _) => argument.integer()?.to_string(),
            _ => self.real(argument)?,
        };
        let is_number = !matches!(self.letter, 's' | 'a');
        if is_number && self.flags.contains('+') && !text.starts_with('-') {
            text.insert(0, '+');
        }
        let missing = (self.width as usize).saturating_sub(text.chars().count());
        if self.flags.contains('-') {
            text += &" ".repeat(missing);
        } else if is_number && self.flags.contains('0') {
            text.insert_str(
                usize::from(text.starts_with(['+', '-'])),
                &"0".repeat(missing),
            );
        } else {
            text.insert_str(0, &" ".repeat(missing));
        }
        Ok(text)
    }

    fn real(&self, argument: &Argument) -> Outcome<String> {
        let precision = self.precision.unwrap_or(DEFAULT_PRECISION);
        let value = approximation(argument, precision)?;
        let significant = if self.letter == 'g' {
            precision.max(1)
        } else {
            precision + 1
        };
        let decimal = Decimal::from_rational(&value, significant);
        let exponent = if value.is_zero() {
            0
        } else {
            decimal.exponent + i64::from(significant) - 1
        };
        let mantissa = || {
            fixed(
                &(decimal.to_rational() * Rational::from(10).pow(-exponent)),
                significant - 1,
            )
        };
        let trimmed = |text: String| {
            if text.contains('.') {
                text.trim_end_matches('0').trim_end_matches('.').to_string()
            } else {
                text
            }
        };
        Ok(match self.letter {
            'f' => fixed(&value, precision),
            'e' => format!("{}e{exponent:+03}", mantissa()),
            _ if (-4..i64::from(significant)).contains(&exponent) => trimmed(fixed(
                &decimal.to_rational(),
                (i64::from(significant) - 1 - exponent) as u32,
            )),
            _ => format!("{}e{exponent:+03}", trimmed(mantissa())),
        })
    }
}

/// A rational that agrees with a real number well past `places` decimal places and as many digits.
fn approximation(argument: &Argument, places: u32) -> Outcome<Rational> {
    let number = argument.expression()?;
    if let Some(exact) = number.as_rational() {
        return Ok(exact.clone());
    }
    if number.as_infinity().is_some() || !matches!(number.sign(), Ok(Some(_))) {
        return Err(argument.expected("a real number"));
    }
    let size = u32::try_from(argument.blame(number.real_decimal(1))?.exponent.max(0))
        .ok()
        .filter(|size| *size <= limits::MAX_DIGITS);
    let size = argument
        .blame(size.ok_or_else(|| Error::too_large("the number is too large to write out")))?;
    Ok(argument
        .blame(number.real_decimal(size + places + GUARD_DIGITS))?
        .to_rational())
}

fn fixed(value: &Rational, places: u32) -> String {
    let scaled = (value.abs() * Rational::from(Integer::from(10).pow(places.into())))
        .round()
        .to_string();
    let mut digits = "0".repeat((places as usize + 1).saturating_sub(scaled.len())) + &scaled;
    if places > 0 {
        digits.insert(digits.len() - places as usize, '.');
    }
    if value.is_negative() {
        format!("-{digits}")
    } else {
        digits
    }
}
