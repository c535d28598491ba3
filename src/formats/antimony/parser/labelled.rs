//! The statements that can have a label: reactions, events, submodels and assignments.

use super::Parser;
use crate::control::Result;
use crate::formats::antimony::statement::{Assignment, Fact};
use crate::formats::infix::tokens::Token;
use crate::formats::model::{Participant, Tree};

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
            self.say(&label, Fact::Event);
            self.skip_statement();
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

    fn about_a_name(&mut self) -> Result<()> {
        let name = self.variable()?;
        if self.tokens.eat("is") {
            let other = self.variable()?;
            match name.strip_suffix(".conversionFactor") {
                Some(owner) => {
                    self.say(
                        owner,
                        Fact::Set(Assignment::ConversionFactor, Some(Tree::Name(other))),
                    );
                }
                None => self.say(&name, Fact::Same(other)),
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
        self.say(label, Fact::Submodel(index));
        let mut ports = self.library.modules[index].interface.clone().into_iter();
        self.tokens.expect("(")?;
        while !self.tokens.eat(")") {
            let excess = || self.tokens.error(format!("`{name}` takes fewer arguments"));
            let port = format!("{label}.{}", ports.next().ok_or_else(excess)?);
            match self.formula()? {
                Tree::Name(outer) => self.say(&port, Fact::Same(outer)),
                value => self.say(&port, Fact::Set(Assignment::Value, Some(value))),
            }
            self.tokens.eat(",");
        }
        if self.tokens.has(0, ",") {
            return Err(self
                .tokens
                .error("elim does not read the conversion factors of submodels"));
        }
        self.placement(label)
    }
}
