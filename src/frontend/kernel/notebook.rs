//! The requests that need the interpreter: running cells, completing and inspecting.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use serde_json::{Value as Json, json};

use super::message::{Messenger, Request};
use crate::control::ErrorKind;
use crate::frontend::assist::{Assistant, enclosing_call, word_at};
use crate::frontend::output::readable_result;
use crate::frontend::{Options, paste, supervise};
use crate::language::builtins::TOPICS;
use crate::language::syntax::{Source, parse};
use crate::language::{Console, Fault, Interpreter, Style, Value, help};
use crate::symbolic::expression::Symbol;

/// The columns of a notebook's output area.
const WIDTH: usize = 100;

/// A browser takes seconds to typeset more, and sets it on one line, so plain text reads better.
const MAX_LATEX_BYTES: usize = 2000;

/// Publishes output as that of the cell that is running.
struct Cells {
    messenger: Arc<Messenger>,
    /// `None` between cells, and for a silent one.
    running: RefCell<Option<Rc<Request>>>,
    count: Cell<u64>,
}

impl Cells {
    fn publish(&self, kind: &str, content: &Json) {
        if let Some(request) = &*self.running.borrow() {
            self.messenger.publish(request, kind, content);
        }
    }
}

impl Console for Cells {
    fn show(&self, target: Option<&str>, value: &Value, digits: u32) {
        let plain = readable_result(
            target,
            value,
            &Style {
                width: WIDTH,
                digits,
                color: false,
            },
        );
        if let Value::Object(object) = value
            && let Some(svg) = object.svg()
        {
            return self.publish(
                "display_data",
                &json!({"data": {"image/svg+xml": svg, "text/plain": plain}, "metadata": {}}),
            );
        }
        let mut data = json!({"text/plain": plain});
        let reads_as_text =
            matches!(value, Value::String(_) | Value::Procedure(_)) || value.is_presented();
        if let Some(latex) = (!reads_as_text)
            .then(|| value.latex_to(digits))
            .filter(|latex| latex.len() <= MAX_LATEX_BYTES)
        {
            let label = |name: &str| {
                if Symbol::needs_quotes(name) {
                    crate::language::printing::latex::typewriter(name)
                } else {
                    Value::from(Symbol::new(name)).latex()
                }
            };
            let assigned = target.map_or_else(String::new, |name| label(name) + " := ");
            data["text/latex"] = format!("$\\displaystyle {assigned}{latex}$").into();
        }
        self.publish(
            "execute_result",
            &json!({"execution_count": self.count.get(), "data": data, "metadata": {}}),
        );
    }

    fn write(&self, text: &str) {
        self.publish("stream", &json!({"name": "stdout", "text": text}));
    }

    fn note(&self, text: &str) {
        self.publish(
            "stream",
            &json!({"name": "stderr", "text": format!("note: {text}\n")}),
        );
    }
}

struct Notebook<'a> {
    interpreter: &'a Interpreter,
    assistant: Assistant<'a>,
    cells: Rc<Cells>,
    options: &'a Options,
    history: Vec<String>,
}

pub fn serve(messenger: &Arc<Messenger>, requests: &Receiver<Request>, options: &Options) {
    let cells = Rc::new(Cells {
        messenger: messenger.clone(),
        running: RefCell::default(),
        count: Cell::new(0),
    });
    let interpreter = Interpreter::new(TOPICS, options.settings(&[]), cells.clone());
    let mut notebook = Notebook {
        interpreter: &interpreter,
        assistant: Assistant::new(&interpreter),
        cells,
        options,
        history: Vec::new(),
    };
    let mut aborted = std::collections::VecDeque::new();
    loop {
        let is_aborted = !aborted.is_empty();
        let Some(request) = aborted
            .pop_front()
            .or_else(|| requests.recv().ok())
            .map(Rc::new)
        else {
            return;
        };
        let content = &request.content;
        match request.kind() {
            "execute_request" if is_aborted => {
                messenger.handle(&request, || Some(json!({"status": "aborted"})))
            }
            "execute_request" => messenger.handle(&request, || {
                let reply = notebook.execute(&request);
                // The cells that wait behind a failed one were written to follow its success.
                if reply["status"] == "error" && content["stop_on_error"] != false {
                    aborted.extend(requests.try_iter());
                }
                Some(reply)
            }),
            "complete_request" => messenger.handle(&request, || Some(notebook.complete(content))),
            "inspect_request" => messenger.handle(&request, || Some(notebook.inspect(content))),
            "is_complete_request" => messenger.handle(&request, || Some(completeness(content))),
            "history_request" => messenger.handle(&request, || Some(notebook.history(content))),
            _ => super::answer_control(messenger, &request),
        }
    }
}

/// The code of a request, and its cursor in bytes. Jupyter counts characters.
fn code_and_cursor(content: &Json) -> (&str, usize) {
    let code = content["code"].as_str().unwrap_or_default();
    let cursor = content["cursor_pos"]
        .as_u64()
        .and_then(|characters| code.char_indices().nth(characters as usize));
    (code, cursor.map_or(code.len(), |found| found.0))
}

fn completeness(content: &Json) -> Json {
    match parse(&paste::as_typed(code_and_cursor(content).0.into())) {
        Ok(_) => json!({"status": "complete"}),
        Err(error) if error.incomplete => json!({"status": "incomplete", "indent": "  "}),
        Err(_) => json!({"status": "invalid"}),
    }
}

fn failure(fault: &Fault) -> Json {
    let name = if fault.error().kind == ErrorKind::Interrupted {
        "Interrupted"
    } else {
        "Error"
    };
    json!({"ename": name, "evalue": fault.error().message, "traceback": fault.render(true).lines().collect::<Vec<_>>()})
}

impl Notebook<'_> {
    fn execute(&mut self, request: &Rc<Request>) -> Json {
        let (code, cells) = (code_and_cursor(&request.content).0, &self.cells);
        let is_silent = request.content["silent"] == true;
        if !is_silent && request.content["store_history"] != false {
            self.history.push(code.into());
            cells.count.set(self.history.len() as u64);
        }
        cells.running.replace((!is_silent).then(|| request.clone()));
        let count = cells.count.get();
        let supervised = supervise(self.options.budget(), || {
            cells.publish(
                "execute_input",
                &json!({"code": code, "execution_count": count}),
            );
            self.interpreter.run(&Source::new(
                format!("In[{count}]"),
                paste::as_typed(code.into()),
            ))
        });
        supervised.notes.iter().for_each(|note| cells.note(note));
        let mut reply = match supervised.result.unwrap_or_else(|error| Err(error.into())) {
            Ok(_) => json!({"status": "ok", "payload": [], "user_expressions": {}}),
            Err(fault) if fault.is_quit() => {
                json!({"status": "ok", "payload": [{"source": "ask_exit", "keepkernel": false}], "user_expressions": {}})
            }
            Err(fault) => {
                let mut reply = failure(&fault);
                cells.publish("error", &reply);
                reply["status"] = "error".into();
                reply
            }
        };
        cells.running.take();
        reply["execution_count"] = count.into();
        reply
    }

    fn complete(&self, content: &Json) -> Json {
        let (code, cursor) = code_and_cursor(content);
        let completions = self.assistant.complete(&code[..cursor]);
        let [start, end] = [completions.start, cursor].map(|offset| code[..offset].chars().count());
        json!({"status": "ok", "matches": completions.candidates, "cursor_start": start, "cursor_end": end, "metadata": {}})
    }

    /// The help for the name under the cursor or, failing that, for the call around it.
    fn inspect(&self, content: &Json) -> Json {
        let (code, cursor) = code_and_cursor(content);
        let mut names = [Some(word_at(code, cursor)), enclosing_call(&code[..cursor])]
            .into_iter()
            .flatten()
            .filter(|name| !name.is_empty());
        let page = supervise(self.options.budget(), || {
            names.find_map(|name| help::answer(self.interpreter, name).ok())
        })
        .result;
        match page {
            Ok(Some(page)) => {
                json!({"status": "ok", "found": true, "data": {"text/plain": page}, "metadata": {}})
            }
            _ => json!({"status": "ok", "found": false, "data": {}, "metadata": {}}),
        }
    }

    /// This session's inputs: a range of them, or the last few that match a pattern.
    fn history(&self, content: &Json) -> Json {
        let number = |field: &str| content[field].as_u64();
        let (start, stop) = (
            number("start").unwrap_or(0),
            number("stop").unwrap_or(u64::MAX),
        );
        let pattern = content["pattern"].as_str().unwrap_or("*");
        let mut found: Vec<(u64, &String)> = (1..)
            .zip(&self.history)
            .filter(|(line, code)| (start..stop).contains(line) && matches_pattern(pattern, code))
            .collect();
        if content["unique"] == true {
            let all = found.clone();
            found.retain(|(line, code)| {
                !all.iter().any(|later| later.0 > *line && later.1 == *code)
            });
        }
        let skipped = found
            .len()
            .saturating_sub(number("n").map_or(usize::MAX, |count| count as usize));
        let entry = |(line, code): &(u64, &String)| {
            if content["output"] == true {
                json!([1, line, [code, null]])
            } else {
                json!([1, line, code])
            }
        };
        json!({"status": "ok", "history": found[skipped..].iter().map(entry).collect::<Vec<_>>()})
    }
}

/// `*` is any text and `?` any character.
fn matches_pattern(pattern: &str, text: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // Entry k: the pattern so far matches the first k characters.
    let mut reached: Vec<bool> = (0..=text.len()).map(|length| length == 0).collect();
    for wanted in pattern.chars() {
        let mut next = vec![wanted == '*' && reached[0]];
        for (position, character) in text.iter().enumerate() {
            next.push(match wanted {
                '*' => next[position] || reached[position + 1],
                _ => reached[position] && (wanted == '?' || wanted == *character),
            });
        }
        reached = next;
    }
    reached[text.len()]
}
