//! Formulas in infix text, by precedence climbing.

pub mod tokens;

use crate::algebra::arith::Comparison;
use crate::control::Result;
use crate::formats::model::{MAX_DEPTH, Math, Operator, Tree};
use tokens::{Token, Tokens};

/// Words that may follow a number in Antimony without being its unit.
const NOT_UNITS: [&str; 5] = ["in", "is", "after", "has", "end"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// A sign binds tighter than `^`, which groups to the left.
    SbmlLevel1,
    /// A number may carry a unit, and MathML's constants have their names.
    Antimony,
    /// It has `if(condition, yes, no)`, and calls without arguments are names.
    BioNetGen,
    /// Names and numbers alone, as in systems of polynomials and in units.
    Plain,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Disjunction,
    Conjunction,
    Relation,
    Sum,
    Product,
    Power,
    Operand,
}

/// A text that is one whole formula.
pub fn parse(text: &str, line: usize, dialect: Dialect) -> Result<Math> {
    let text = text.replace('\n', " ");
    let mut tokens = Tokens::new(&text, line)?;
    let math = read(&mut tokens, dialect)?;
    match tokens.peek() {
        Token::End => Ok(math),
        _ => Err(tokens.expected("an operator")),
    }
}

/// The longest formula that starts here.
pub fn read(tokens: &mut Tokens, dialect: Dialect) -> Result<Math> {
    let line = tokens.line();
    let mut parser = Parser { tokens, dialect };
    Ok(parser.formula(Level::Disjunction, 0)?.at(line))
}

/// The next term of a sum, with its sign. A long sum can so be read without a tree for all of it.
pub fn read_term(tokens: &mut Tokens, dialect: Dialect) -> Result<Tree> {
    Parser { tokens, dialect }.formula(Level::Product, 0)
}

/// The level of a binary operator, and the least level inside its right operand.
fn binding(mark: &str, dialect: Dialect) -> Option<(Level, Level)> {
    Some(match mark {
        "||" | "&&" if dialect == Dialect::Antimony => (Level::Conjunction, Level::Relation),
        "||" => (Level::Disjunction, Level::Conjunction),
        "&&" => (Level::Conjunction, Level::Relation),
        "==" | "!=" | "~=" | "<" | "<=" | ">" | ">=" => (Level::Relation, Level::Sum),
        "+" | "-" => (Level::Sum, Level::Product),
        "*" | "/" | "%" => (Level::Product, Level::Power),
        "^" | "**" if dialect == Dialect::SbmlLevel1 => (Level::Power, Level::Operand),
        "^" | "**" => (Level::Power, Level::Power),
        _ => return None,
    })
}

fn combine(mark: &str, left: Tree, right: Tree) -> Tree {
    let operator = match mark {
        "+" => return left + right,
        "-" => return left - right,
        "*" => return left * right,
        "/" => return left / right,
        "%" => return Tree::Call("rem".to_owned(), vec![left, right]),
        "||" => Operator::Or,
        "&&" => Operator::And,
        "==" => Operator::Compare(Comparison::Equal),
        "!=" | "~=" => Operator::Compare(Comparison::NotEqual),
        "<" => Operator::Compare(Comparison::Less),
        "<=" => Operator::Compare(Comparison::LessOrEqual),
        ">" => Operator::Compare(Comparison::Greater),
        ">=" => Operator::Compare(Comparison::GreaterOrEqual),
        _ => Operator::Power,
    };
    operator.of([left, right])
}

struct Parser<'a, 'text> {
    tokens: &'a mut Tokens<'text>,
    dialect: Dialect,
}

impl Parser<'_, '_> {
    fn formula(&mut self, least: Level, mut depth: usize) -> Result<Tree> {
        let mut left = self.operand(depth)?;
        // The right side of the last comparison: a < b < c is a < b and b < c.
        let mut compared: Option<Tree> = None;
        while let &Token::Mark(mark) = self.tokens.peek()
            && let Some((level, inner)) = binding(mark, self.dialect)
            && level >= least
        {
            self.tokens.advance();
            self.tokens.skip_line_ends();
            depth += usize::from(!matches!(mark, "+" | "-" | "*" | "/"));
            let right = self.formula(inner, depth + 1)?;
            let next = (level == Level::Relation).then(|| right.clone());
            left = match compared.filter(|_| level == Level::Relation) {
                Some(middle) => Operator::And.of([left, combine(mark, middle, right)]),
                None => combine(mark, left, right),
            };
            compared = next;
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Tree> {
        if depth > MAX_DEPTH {
            return Err(self.tokens.error("the formula is nested too deeply"));
        }
        let token = self.tokens.peek().clone();
        if !matches!(
            token,
            Token::Number(_) | Token::Name(_) | Token::Mark("(" | "+" | "-" | "!")
        ) {
            return Err(self.tokens.expected("a number, a name or `(`"));
        }
        self.tokens.advance();
        let signed = match self.dialect {
            Dialect::SbmlLevel1 => Level::Operand,
            _ => Level::Power,
        };
        match token {
            Token::Number(value) => {
                if self.dialect == Dialect::Antimony
                    && matches!(self.tokens.peek(), Token::Name(word) if !NOT_UNITS.contains(&word.as_str()))
                {
                    self.tokens.advance();
                }
                Ok(value.into())
            }
            Token::Name(name) if self.dialect != Dialect::Plain && self.tokens.eat("(") => {
                self.call(name, depth)
            }
            Token::Name(name) => Ok(self.named(name)),
            Token::Mark("+") => self.formula(signed, depth + 1),
            Token::Mark("-") => Ok(-self.formula(signed, depth + 1)?),
            Token::Mark("!") => Ok(Operator::Not.of([self.formula(signed, depth + 1)?])),
            _ => {
                let inside = self.enclosed(depth)?;
                self.tokens.expect(")")?;
                Ok(inside)
            }
        }
    }

    /// A formula between brackets or commas, where lines may be broken.
    fn enclosed(&mut self, depth: usize) -> Result<Tree> {
        self.tokens.skip_line_ends();
        let formula = self.formula(Level::Disjunction, depth + 1)?;
        let mut breaks = 0;
        while *self.tokens.ahead(breaks) == Token::LineEnd {
            breaks += 1;
        }
        if self.tokens.has(breaks, ")") || self.tokens.has(breaks, ",") {
            self.tokens.skip_line_ends();
        }
        Ok(formula)
    }

    fn named(&self, name: String) -> Tree {
        match (self.dialect, name.as_str()) {
            (Dialect::Antimony, "time") => Operator::Time.of([]),
            (Dialect::Antimony, _) => Tree::constant(&name).unwrap_or(Tree::Name(name)),
            (Dialect::BioNetGen, "_pi") => Operator::Pi.of([]),
            (Dialect::BioNetGen, "_e") => Tree::from(1).through("exp"),
            _ => Tree::Name(name),
        }
    }

    fn call(&mut self, name: String, depth: usize) -> Result<Tree> {
        let mut arguments = Vec::new();
        while !self.tokens.eat(")") {
            if !arguments.is_empty() && !self.tokens.eat(",") {
                return Err(self.tokens.expected("`,` or `)`"));
            }
            arguments.push(self.enclosed(depth)?);
        }
        if self.dialect == Dialect::BioNetGen {
            match (name.as_str(), arguments.len()) {
                ("time", 0) => return Ok(Operator::Time.of([])),
                (_, 0) => return Ok(self.named(name)),
                ("if", 3) => {
                    arguments.swap(0, 1);
                    return Ok(Operator::Piecewise.of(arguments));
                }
                ("sum", _) => return Ok(Operator::Plus.of(arguments)),
                ("avg", count) => return Ok(Operator::Plus.of(arguments) / count as i64),
                _ => {}
            }
        }
        Ok(match Operator::named(&name) {
            Some(operator) => operator.of(arguments),
            None => Tree::Call(name, arguments),
        })
    }
}
