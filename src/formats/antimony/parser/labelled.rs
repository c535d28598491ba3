//! The statements that can have a label: reactions, events, submodels and assignments.

use super::Parser;
use crate::control::Result;
use crate::formats::antimony::statement::{Assignment, Fact};
use crate::formats::infix::tokens::Token;
use crate::formats::model::{Conversion, Event, Factor, Participant, Tree};

const ARROWS: [&str; 4] = ["->", "=>", "<->", "<=>"];

impl Parser<'_> {
    /// A statement that may start with `label:` or `label in compartment:`.
    pub(super) fn labelled(&mut self) -> Result<()> {
        let is_labelled =
            self.tokens.has(1, ":") || self.tokens.has(1, "in") && self.tokens.has(3, ":");
        let label = if is_labelled {
            let label = self.tokens.name()?;
            self.placement(&label)?;
            self.tokens.advance();
            self.tokens.skip_line_ends();
            label
        } else {
            self.anonymous()
        };
        let is_interaction = ["|", "o", "("].iter().any(|head| self.tokens.has(2, head));
        if self.tokens.eat("at") {
            self.event(&label)?;
        } else if self.holds(&ARROWS) {
            self.reaction(&label)?;
        } else if *self.tokens.peek() == Token::Number(0.into()) && self.tokens.has(1, "=") {
            self.tokens.advance();
            self.tokens.advance();
            let formula = self.formula()?;
            self.say(&label, Fact::Set(Assignment::Algebraic, Some(formula)));
        } else if self.tokens.has(1, "-") && is_interaction {
            // An interaction only documents what a rate law already says.
            self.skip_statement();
        } else if (0..2).any(|d| self.tokens.has(d, "-") && self.tokens.has(d + 1, "-")) {
            return Err(self.tokens.error("elim does not read DNA strands"));
        } else if !self.holds(&["=", ":="])
            && self.holds(&["<", "<=", ">", ">=", "==", "maximize", "minimize"])
        {
            self.constraint();
        } else if self.tokens.has(1, "(") {
            self.submodel(&label)?;
        } else {
            self.about_a_name()?;
        }
        Ok(())
    }

    /// A name or a number.
    fn factor(&mut self) -> Result<Tree> {
        let Token::Number(value) = self.tokens.peek().clone() else {
            return self.tokens.name().map(Tree::Name);
        };
        self.tokens.advance();
        Ok(value.into())
    }

    /// What follows `at`.
    fn event(&mut self, label: &str) -> Result<()> {
        let mut event = Event {
            trigger: Some(self.formula()?.at(self.line)),
            ..Event::named(String::new())
        };
        if self.tokens.eat("after") {
            event.delay = event.trigger.replace(self.formula()?.at(self.line));
        }
        while self.tokens.eat(",") {
            self.tokens.skip_line_ends();
            let option = self.tokens.name()?.to_lowercase();
            self.tokens.expect("=")?;
            let value = self.formula()?;
            let flag = match &option[..] {
                "priority" => {
                    event.priority = Some(value.at(self.line));
                    continue;
                }
                "t0" => &mut event.starts_true,
                "persistent" => &mut event.is_persistent,
                "fromtrigger" => &mut event.uses_trigger_values,
                _ => {
                    return Err(self.tokens.error(
                        "the options of an event are priority, t0, persistent and fromTrigger",
                    ));
                }
            };
            *flag = !value
                .as_number()
                .ok_or_else(|| self.tokens.error("expected true or false"))?
                .is_zero();
        }
        self.tokens.expect(":")?;
        while !self.ends(0)
            || *self.tokens.peek() == Token::LineEnd
                && self.tokens.has(2, "=")
                && event.assignments.is_empty()
        {
            self.tokens.skip_line_ends();
            let name = self.variable()?;
            self.tokens.expect("=")?;
            event
                .assignments
                .push((name, self.formula()?.at(self.line)));
            if !self.tokens.eat(",") && !self.tokens.eat(":") {
                break;
            }
            self.tokens.skip_line_ends();
        }
        self.say(label, Fact::Event(Box::new(event)));
        Ok(())
    }

    fn about_a_name(&mut self) -> Result<()> {
        let name = self.variable()?;
        let before = self.tokens.eat("*").then(|| self.factor()).transpose()?;
        if self.tokens.eat("is") {
            let other = self.variable()?;
            let factor = Factor(before).and(&Factor(
                self.tokens.eat("/").then(|| self.factor()).transpose()?,
            ));
            match name.strip_suffix(".conversionFactor") {
                Some(owner) => {
                    self.say(
                        owner,
                        Fact::Set(Assignment::ConversionFactor, Some(Tree::Name(other))),
                    );
                }
                None => self.say(&name, Fact::Same(other, factor)),
            }
            return Ok(());
        }
        if !["=", ":=", "'", "in", "has"]
            .iter()
            .any(|s| self.tokens.has(0, s))
        {
            return Err(self
                .tokens
                .expected(&format!("`=`, `:=` or a reaction after `{name}`")));
        }
        self.properties(&name)
    }

    fn side(&mut self) -> Result<Vec<Participant>> {
        let mut side = Vec::new();
        let is_over =
            |parser: &Self| parser.ends(0) || ARROWS.iter().any(|a| parser.tokens.has(0, a));
        while !is_over(self) {
            if !side.is_empty() && !self.tokens.eat("+") {
                return Err(self.tokens.expected("`+`, an arrow or `;`"));
            }
            let stated = match (self.tokens.peek(), self.tokens.ahead(1)) {
                (Token::Number(count), _) => Some(Tree::from(count.clone())),
                (Token::Name(name), Token::Name(_) | Token::Mark("$")) => Some(Tree::name(name)),
                _ => None,
            };
            if stated.is_some() {
                self.tokens.advance();
                self.tokens.eat("*");
            }
            if stated == Some(0.into()) && is_over(self) {
                break;
            }
            let species = self.variable()?;
            self.say(&species, Fact::Species);
            side.push(Participant {
                species,
                coefficient: stated.unwrap_or(1.into()),
            });
        }
        Ok(side)
    }

    fn reaction(&mut self, label: &str) -> Result<()> {
        let reactants = self.side()?;
        self.tokens.advance();
        let products = self.side()?;
        self.say(
            label,
            Fact::Reaction {
                reactants,
                products,
            },
        );
        if self.tokens.eat(";") && !self.ends(0) && !self.tokens.has(0, "in") {
            let rate = self.formula()?;
            self.say(label, Fact::Set(Assignment::Value, Some(rate)));
        }
        self.placement(label)
    }

    fn submodel(&mut self, label: &str) -> Result<()> {
        let name = self.tokens.name()?;
        let index = self
            .library
            .modules
            .iter()
            .rposition(|module| module.name == name);
        let missing = || {
            self.tokens
                .error(format!("no model `{name}` is defined before this line"))
        };
        let index = index.ok_or_else(missing)?;
        let place = self.module().statements.len();
        self.say(label, Fact::Submodel(index, Conversion::default()));
        let mut ports = self.library.modules[index].interface.clone().into_iter();
        self.tokens.expect("(")?;
        while !self.tokens.eat(")") {
            let excess = || self.tokens.error(format!("`{name}` takes fewer arguments"));
            let port = format!("{label}.{}", ports.next().ok_or_else(excess)?);
            match self.formula()? {
                Tree::Name(outer) => self.say(&port, Fact::Same(outer, Factor::default())),
                value => self.say(&port, Fact::Set(Assignment::Value, Some(value))),
            }
            self.tokens.eat(",");
        }
        let mut conversion = Conversion::default();
        while self.tokens.eat(",") {
            let factor = match &self.tokens.name()?.to_lowercase()[..] {
                "timeconv" => &mut conversion.time,
                "extentconv" => &mut conversion.extent,
                _ => return Err(self.tokens.error("expected `timeconv` or `extentconv`")),
            };
            self.tokens.expect("=")?;
            *factor = Factor(Some(self.factor()?));
        }
        self.module().statements[place].fact = Fact::Submodel(index, conversion);
        self.placement(label)
    }
}
