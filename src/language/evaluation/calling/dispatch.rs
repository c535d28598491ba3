//! From a call as written to one form of a built-in: options, flags, counts and kinds.

use super::registry::{Form, Function};
use super::signature::{Choice, Parameter, with_article};
use crate::language::evaluation::frame::Frame;
use crate::language::help::suggest;
use crate::language::printing::print::counted;
use crate::language::syntax::Span;
use crate::language::syntax::ast::Node;
use crate::language::{Argument, Call, Fault, Outcome, Value};
use crate::symbolic::expression::Symbol;

/// The arguments of a call, sorted by their part in it.
#[derive(Default)]
pub struct Given {
    pub arguments: Vec<Argument>,
    pub options: Vec<Argument>,
    pub flags: Vec<(&'static str, Span)>,
}

impl Function {
    fn option(&self, name: &str) -> Option<&Choice> {
        self.signatures()
            .flat_map(|signature| &signature.options)
            .find(|option| option.name == name)
    }

    fn flag(&self, name: &str) -> Option<&'static str> {
        self.signatures()
            .flat_map(|signature| &signature.flags)
            .copied()
            .find(|flag| *flag == name)
    }

    fn usage(&self) -> String {
        let forms: Vec<String> = self
            .signatures()
            .map(|signature| format!("`{signature}`"))
            .collect();
        format!("use {}; see `?{}`", forms.join(" or "), self.name())
    }
}

impl Given {
    /// Takes a value, which is an option or a flag if it looks like one, as when a procedure passes one on.
    fn push(&mut self, function: &Function, argument: Argument) {
        if !self.arguments.is_empty() {
            if let Some(flag) = argument
                .value
                .as_symbol()
                .and_then(|name| function.flag(name.plain()?))
            {
                return self.flags.push((flag, argument.span));
            }
            if let Some((name, value)) = argument.value.as_equation()
                && let Some(option) = name
                    .as_symbol()
                    .and_then(|name| function.option(name.plain()?))
            {
                return self.options.push(Argument {
                    parameter: option.name,
                    ..argument.with(value.clone())
                });
            }
        }
        self.arguments.push(argument);
    }
}

impl Frame<'_> {
    pub fn call_builtin(&self, function: &Function, nodes: &[Node], span: Span) -> Outcome<Value> {
        let mut given = Given::default();
        if function.is_special() {
            given.arguments = nodes
                .iter()
                .map(|node| Argument::new(Value::null(), function.name(), node.span))
                .collect();
            return self.run_builtin(function, given, nodes, span);
        }
        for node in nodes {
            self.gather(function, node, &mut given)?;
        }
        self.run_builtin(function, given, &[], span)
    }

    pub fn apply_builtin(
        &self,
        function: &Function,
        values: Vec<Value>,
        span: Span,
    ) -> Outcome<Value> {
        if function.is_special() {
            let fault = Fault::new(format!(
                "{} looks at how its arguments are written, so it cannot be passed on",
                function.name()
            ));
            return Err(fault.with_hint(format!(
                "wrap it in a procedure: `x -> {}(..)`",
                function.name()
            )));
        }
        let mut given = Given::default();
        for value in values {
            given.push(function, Argument::new(value, function.name(), span));
        }
        self.run_builtin(function, given, &[], span)
    }

    /// The names of options and flags, and the words that an option chooses from, are not evaluated.
    fn gather(&self, function: &Function, node: &Node, given: &mut Given) -> Outcome<()> {
        if !given.arguments.is_empty() {
            if let Some(flag) = node.as_name().and_then(|name| function.flag(name.text())) {
                given.flags.push((flag, node.span));
                return Ok(());
            }
            if let Some([name, value]) = node.as_equation()
                && let Some(option) = name.as_name().and_then(|name| function.option(name.text()))
            {
                let word = value.as_name().filter(|word| {
                    option
                        .words()
                        .is_some_and(|words| words.contains(&word.text()))
                });
                let value = word.map_or_else(
                    || self.evaluate(value),
                    |word| Ok(Symbol::new(word.text()).into()),
                )?;
                given.options.push(Argument {
                    parameter: option.name,
                    ..Argument::new(value, function.name(), node.span)
                });
                return Ok(());
            }
        }
        let value = self.evaluate(node)?;
        let written = node.as_name();
        let names_function =
            written.is_some_and(|name| self.interpreter.registry.function(name.text()).is_some());
        for item in value.spread() {
            let argument = Argument::new(item.clone(), function.name(), node.span);
            match value {
                Value::Sequence(_) => given.push(function, argument),
                _ => given.push(
                    function,
                    Argument {
                        written,
                        names_function,
                        ..argument
                    },
                ),
            }
        }
        Ok(())
    }

    fn run_builtin(
        &self,
        function: &Function,
        mut given: Given,
        nodes: &[Node],
        span: Span,
    ) -> Outcome<Value> {
        let (form, parameters) = choose(function, &given)?;
        for (argument, parameter) in given.arguments.iter_mut().zip(parameters) {
            argument.parameter = parameter.name;
            // After `degree := 7`, `map(degree, L)` still means the function.
            let is_callable = matches!(argument.value, Value::Procedure(_));
            if let Some(name) = argument.written.filter(|_| {
                argument.names_function && !is_callable && parameter.kinds == ["procedure"]
            }) {
                argument.value = Symbol::new(name.text()).into();
            }
        }
        check_options(form, &given)?;
        (form.builtin.run)(&Call {
            frame: self,
            given,
            nodes,
            span,
        })
    }
}

/// The form that fits with the most kinds, or else the complaint of the one that came nearest.
fn choose<'f>(function: &'f Function, given: &Given) -> Outcome<(&'f Form, Vec<&'f Parameter>)> {
    let mut best: Option<(_, &Form, Vec<&Parameter>)> = None;
    for form in function.forms() {
        let Some(parameters) = form.signature.assign(given.arguments.len()) else {
            continue;
        };
        let accepted = parameters
            .iter()
            .zip(&given.arguments)
            .take_while(|(parameter, argument)| parameter.accepts(argument))
            .count();
        let typed = parameters[..accepted]
            .iter()
            .filter(|parameter| !parameter.kinds.is_empty())
            .count();
        // A series fits `scalar` too, but a form for its own kind knows more.
        let exact = (parameters.iter().zip(&given.arguments))
            .filter(|(parameter, argument)| {
                matches!(argument.value, Value::Object(_))
                    && parameter.kinds.contains(&argument.value.kind())
            })
            .count();
        let score = (
            accepted,
            foreign_option(form, given).is_none(),
            typed,
            exact,
        );
        if best.as_ref().is_none_or(|best| score > best.0) {
            best = Some((score, form, parameters));
        }
    }
    let Some(((accepted, ..), form, parameters)) = best else {
        return Err(wrong_count(function, given));
    };
    match given.arguments.get(accepted) {
        None => Ok((form, parameters)),
        Some(argument) => {
            let kinds: Vec<String> = parameters[accepted]
                .kinds
                .iter()
                .map(|kind| with_article(kind))
                .collect();
            let argument = Argument {
                parameter: parameters[accepted].name,
                ..argument.clone()
            };
            let fault = argument.expected(&kinds.join(" or "));
            Err(
                if argument.assignment_hint().is_some()
                    && parameters[accepted].kinds.contains(&"name")
                {
                    fault.with_hint(argument.assignment_hint())
                } else {
                    fault.with_hint(function.usage())
                },
            )
        }
    }
}

fn wrong_count(function: &Function, given: &Given) -> Fault {
    let (name, count) = (function.name(), given.arguments.len());
    let most = function
        .signatures()
        .map(|signature| signature.most())
        .max()
        .unwrap_or(0);
    let least = function
        .signatures()
        .map(|signature| signature.least())
        .min()
        .unwrap_or(0);
    let Some(extra) = given.arguments.get(most) else {
        let message = match (count < least, least == most) {
            (true, true) => format!(
                "{name} takes {}, but got {count}",
                counted(least, "argument")
            ),
            (true, false) => format!(
                "{name} takes at least {}, but got {count}",
                counted(least, "argument")
            ),
            _ => format!("{name} has no form with {}", counted(count, "argument")),
        };
        return Fault::new(message).with_hint(function.usage());
    };
    let word = extra
        .value
        .as_equation()
        .map_or(&extra.value, |sides| sides.0)
        .as_symbol()
        .map(Symbol::name);
    let known = function.signatures().flat_map(|signature| {
        signature
            .flags
            .iter()
            .copied()
            .chain(signature.options.iter().map(|option| option.name))
    });
    let hint = word
        .and_then(|word| suggest::near_miss(word, known))
        .unwrap_or_else(|| function.usage());
    let bound = if least == most { "" } else { "at most " };
    Fault::new(format!(
        "{name} takes {bound}{}, but got {count}",
        counted(most, "argument")
    ))
    .at(extra.span)
    .with_hint(hint)
}

/// An option or flag that belongs to another form of the function.
fn foreign_option(form: &Form, given: &Given) -> Option<(&'static str, Span)> {
    let signature = &form.signature;
    let options = given
        .options
        .iter()
        .map(|option| (option.parameter, option.span));
    let mut named = options.chain(given.flags.iter().copied());
    named.find(|(name, _)| {
        !signature.flags.contains(name)
            && !signature.options.iter().any(|option| option.name == *name)
    })
}

fn check_options(form: &Form, given: &Given) -> Outcome<()> {
    if let Some((name, span)) = foreign_option(form, given) {
        return Err(Fault::new(format!("`{name}` does not apply to {}", form.signature)).at(span));
    }
    for (position, option) in given.options.iter().enumerate() {
        if given.options[..position]
            .iter()
            .any(|earlier| earlier.parameter == option.parameter)
        {
            return Err(option.fault(format!("`{}` is given twice", option.parameter)));
        }
        let declared = form
            .signature
            .options
            .iter()
            .find(|declared| declared.name == option.parameter);
        if let Some(words) = declared.and_then(Choice::words)
            && !option.word().is_ok_and(|word| words.contains(&word))
        {
            return Err(option.expected(&words.join(" or ")));
        }
    }
    Ok(())
}
