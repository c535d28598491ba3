//! Antimony's text, into modules of statements.

mod labelled;

use std::path::{Path, PathBuf};

use super::statement::{Assignment, Fact, Library, Module, Statement};
use crate::control::Result;
use crate::formats::infix::tokens::{Token, Tokens};
use crate::formats::infix::{self, Dialect};
use crate::formats::model::{Definition, Tree};
use crate::formats::text::{at_line, in_file, read_import};

/// Fields, as in `A.sboTerm = 247`, that describe or draw an element.
const DESCRIPTIVE_FIELDS: &str = "sboTerm mean stdev standardDeviation coefficientOfVariation \
    kurtosis median mode sampleSize skewness standardError variance confidenceInterval \
    credibleInterval interquartileRange range distribution externalParameter layout autolayout \
    position pos size width height color fillcolor linecolor linewidth font fontsize fontcolor \
    fontstyle fontweight shape reactionArrow";

pub fn parse(text: &str, path: &Path) -> Result<Library> {
    let mut library = Library::default();
    parse_into(&mut library, text, path, &mut Vec::new())?;
    Ok(library)
}

fn parse_into(
    library: &mut Library,
    text: &str,
    path: &Path,
    seen: &mut Vec<PathBuf>,
) -> Result<()> {
    if text.trim_start().starts_with('<') {
        return Err(at_line(
            1,
            "only Antimony files can be imported, and this is XML",
        ));
    }
    seen.extend(path.canonicalize());
    let mut parser = Parser {
        tokens: Tokens::new(text, 1)?,
        library,
        open: None,
        line: 1,
    };
    loop {
        while parser.tokens.eat(";") || *parser.tokens.peek() == Token::LineEnd {
            parser.tokens.skip_line_ends();
        }
        parser.line = parser.tokens.line();
        match (parser.tokens.peek(), parser.tokens.ahead(1).clone()) {
            (Token::End, _) => break,
            (_, Token::Text(file)) if parser.tokens.has(0, "import") => {
                let file = path.with_file_name("").join(file);
                if !file.canonicalize().is_ok_and(|file| seen.contains(&file)) {
                    read_import(&file)
                        .and_then(|text| {
                            parse_into(parser.library, &text, &file, seen)
                                .map_err(|error| in_file(&file, error))
                        })
                        .map_err(|error| at_line(parser.line, error))?;
                }
                parser.skip_statement();
            }
            _ => parser.statement()?,
        }
    }
    match parser.open {
        Some((module, line)) => Err(at_line(
            line,
            format!(
                "the model `{}` has no `end`; the file may be truncated",
                module.name
            ),
        )),
        None => Ok(()),
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    library: &'a mut Library,
    /// The module being read, and its first line.
    open: Option<(Module, usize)>,
    /// Where the present statement starts.
    line: usize,
}

impl Parser<'_> {
    fn module(&mut self) -> &mut Module {
        let open = self.open.as_mut().map(|(module, _)| module);
        open.unwrap_or(&mut self.library.loose)
    }

    fn say(&mut self, subject: &str, fact: Fact) {
        let (subject, line) = (subject.to_owned(), self.line);
        self.module().statements.push(Statement {
            subject,
            fact,
            line,
        });
    }

    fn anonymous(&mut self) -> String {
        let count = self.module().statements.len();
        format!("line {} ({count})", self.line)
    }

    fn ends(&self, distance: usize) -> bool {
        let token = self.tokens.ahead(distance);
        matches!(token, Token::LineEnd | Token::End | Token::Mark(";"))
            || self.tokens.has(distance, "end")
    }

    /// Whether the rest of the statement holds one of these marks or words.
    fn holds(&self, spellings: &[&str]) -> bool {
        (0..)
            .take_while(|&distance| !self.ends(distance))
            .any(|distance| spellings.iter().any(|s| self.tokens.has(distance, s)))
    }

    /// A comma or a colon carries a statement over to the next line.
    fn skip_statement(&mut self) {
        while !self.ends(0) {
            if self.tokens.eat(",") || self.tokens.eat(":") {
                self.tokens.skip_line_ends();
            } else {
                self.tokens.advance();
            }
        }
    }

    fn leave_out(&mut self, note: &str) {
        if !self.library.notes.iter().any(|known| known == note) {
            self.library.notes.push(note.to_owned());
        }
        self.skip_statement();
    }

    fn formula(&mut self) -> Result<Tree> {
        Ok(infix::read(&mut self.tokens, Dialect::Antimony)?.formula)
    }

    fn statement(&mut self) -> Result<()> {
        let word = match self.tokens.peek() {
            Token::Name(word) => word.clone(),
            _ => String::new(),
        };
        let names_follow = matches!(
            self.tokens.ahead(1),
            Token::Name(_) | Token::Mark("$" | "*")
        );
        let has_text =
            (1..=2).any(|d| !self.ends(d - 1) && matches!(self.tokens.ahead(d), Token::Text(_)));
        let is_descriptive = word.split_once('.').is_some_and(|(owner, fields)| {
            let mut known = DESCRIPTIVE_FIELDS.split_whitespace();
            let drawn = matches!(
                owner,
                "layout" | "model" | "species" | "reaction" | "compartment"
            );
            (drawn && fields != "conversionFactor")
                || self.holds(&["{"])
                || (!self.is_submodel(owner)
                    && known.any(|field| fields.rsplit('.').next() == Some(field)))
        });
        match word.as_str() {
            _ if has_text || is_descriptive => self.skip_statement(),
            "model" | "module" if names_follow => return self.open_module(),
            "end" => return self.close_module(),
            "function" if names_follow => return self.function(),
            "unit" if names_follow => self.skip_statement(),
            "constraint" | "maximize" | "minimize" => self.constraint(),
            "delete" if names_follow => {
                self.tokens.advance();
                for name in self.names()? {
                    self.say(&name, Fact::Deleted);
                }
            }
            _ if names_follow && declared_by(&word).is_some() => self.declaration()?,
            _ => self.labelled()?,
        }
        match self.ends(0) {
            true => Ok(()),
            false => Err(self.tokens.expected("`;` or the end of the line")),
        }
    }

    fn is_submodel(&mut self, name: &str) -> bool {
        let mut statements = self.module().statements.iter();
        statements.any(|known| matches!(known.fact, Fact::Submodel(..)) && known.subject == name)
    }

    fn constraint(&mut self) {
        self.leave_out("the model's constraints and objectives are not checked");
    }

    fn names(&mut self) -> Result<Vec<String>> {
        let mut names = vec![self.variable()?];
        while self.tokens.eat(",") {
            self.tokens.skip_line_ends();
            names.push(self.variable()?);
        }
        Ok(names)
    }

    fn signature(&mut self) -> Result<(String, Vec<String>)> {
        let (name, mut parameters) = (self.tokens.name()?, Vec::new());
        if self.tokens.eat("(") && !self.tokens.eat(")") {
            parameters = self.names()?;
            self.tokens.expect(")")?;
        }
        Ok((name, parameters))
    }

    fn open_module(&mut self) -> Result<()> {
        if self.open.is_some() {
            return Err(self.tokens.expected("`end` before the next model"));
        }
        self.tokens.advance();
        if self.tokens.eat("*") {
            self.library.starred = Some(self.library.modules.len());
        }
        self.open = Some((Module::default(), self.line));
        (self.module().name, self.module().interface) = self.signature()?;
        Ok(())
    }

    fn close_module(&mut self) -> Result<()> {
        let open = self.open.take();
        let (module, _) = open.ok_or_else(|| self.tokens.error("this `end` closes no model"))?;
        self.library.modules.push(module);
        self.tokens.expect("end")
    }

    fn function(&mut self) -> Result<()> {
        self.tokens.advance();
        let (name, parameters) = self.signature()?;
        self.tokens.skip_line_ends();
        let body = infix::read(&mut self.tokens, Dialect::Antimony)?;
        self.tokens.eat(";");
        self.tokens.skip_line_ends();
        let definition = Definition { parameters, body };
        self.library.functions.insert(name, definition);
        self.tokens.expect("end")
    }

    /// A name, which `$` makes constant.
    fn variable(&mut self) -> Result<String> {
        let constant = self.tokens.eat("$");
        let name = self.tokens.name()?;
        if constant {
            self.say(&name, Fact::Constant);
        }
        Ok(name)
    }

    fn placement(&mut self, subject: &str) -> Result<()> {
        if self.tokens.eat("in") {
            let compartment = self.variable()?;
            self.say(subject, Fact::Inside(compartment));
        }
        Ok(())
    }

    fn declaration(&mut self) -> Result<()> {
        let mut facts = Vec::new();
        while let Token::Name(word) = self.tokens.peek()
            && let Some(declared) = declared_by(word)
            && matches!(self.tokens.ahead(1), Token::Name(_) | Token::Mark("$"))
        {
            facts.extend(declared);
            self.tokens.advance();
        }
        loop {
            let name = self.variable()?;
            for fact in &facts {
                self.say(&name, fact.clone());
            }
            self.properties(&name)?;
            if !self.tokens.eat(",") {
                return Ok(());
            }
            self.tokens.skip_line_ends();
        }
    }

    /// What may follow a name: its compartment, its unit and a formula.
    fn properties(&mut self, name: &str) -> Result<()> {
        self.placement(name)?;
        if self.tokens.eat("has") {
            self.formula()?;
        }
        let (subject, assignment) = if self.tokens.eat(":=") {
            (name, Assignment::Rule)
        } else if self.tokens.eat("'") {
            if !self.tokens.eat(":=") {
                self.tokens.expect("=")?;
            }
            (name, Assignment::Rate)
        } else if self.tokens.eat("=") {
            let owner = name.strip_suffix(".conversionFactor");
            owner.map_or((name, Assignment::Value), |owner| {
                (owner, Assignment::ConversionFactor)
            })
        } else {
            return Ok(());
        };
        let formula = (!self.ends(0)).then(|| self.formula()).transpose()?;
        self.say(subject, Fact::Set(assignment, formula));
        self.placement(name)
    }
}

/// What a word of a declaration says of the names that follow, if it is such a word.
fn declared_by(word: &str) -> Option<Vec<Fact>> {
    Some(match word {
        "species" => vec![Fact::Species],
        "compartment" => vec![Fact::Compartment],
        "const" | "ext" => vec![Fact::Constant],
        "var" => vec![Fact::Variable],
        "substanceOnly" => vec![Fact::Species, Fact::SubstanceOnly],
        "formula" | "reaction" | "gene" | "operator" => Vec::new(),
        _ => return None,
    })
}
