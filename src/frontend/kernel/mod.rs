//! The Jupyter kernel: its sockets, and the requests that are answered while a cell runs.

mod install;
mod message;
mod notebook;
mod zmtp;

use std::net::TcpListener;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::Duration;

use serde_json::{Value as Json, json};

use super::{Options, supervisor};
use crate::formats::text::read_text;
use crate::language::{Fault, Outcome};
pub use install::install;
use message::{Messenger, PROTOCOL_VERSION, Request};
use zmtp::Role;

/// Time for the last reply to leave before the process ends.
const LINGER: Duration = Duration::from_millis(100);

/// The contents of a connection file.
struct Connection<'a> {
    path: &'a Path,
    fields: Json,
}

impl<'a> Connection<'a> {
    fn read(path: &'a Path) -> Outcome<Self> {
        let fields = serde_json::from_str(&read_text(path)?);
        let connection = Self {
            path,
            fields: fields.map_err(|error| {
                Fault::new(format!("{} is no connection file: {error}", path.display()))
            })?,
        };
        for (field, supported) in [("transport", "tcp"), ("signature_scheme", "hmac-sha256")] {
            if connection.text(field)? != supported {
                return Err(
                    connection.fault(&format!("the only {field} that elim has is {supported}"))
                );
            }
        }
        Ok(connection)
    }

    fn fault(&self, cause: &str) -> Fault {
        Fault::new(format!("{}: {cause}", self.path.display()))
    }

    /// Nothing has a default: a missing address or key must not open the kernel to more than was meant.
    fn text(&self, field: &str) -> Outcome<&str> {
        self.fields[field]
            .as_str()
            .ok_or_else(|| self.fault(&format!("`{field}` must be a string")))
    }

    fn bind(&self, field: &str) -> Outcome<TcpListener> {
        let port = self.fields[field]
            .as_u64()
            .and_then(|port| u16::try_from(port).ok())
            .filter(|port| *port > 0);
        let (address, port) = (
            self.text("ip")?,
            port.ok_or_else(|| self.fault(&format!("`{field}` must be a port number")))?,
        );
        TcpListener::bind((address, port))
            .map_err(|error| self.fault(&format!("cannot listen on {address}:{port}: {error}")))
    }
}

pub fn run(connection_file: &Path, options: &Options) -> Outcome<()> {
    let connection = Connection::read(connection_file)?;
    let messenger = Arc::new(Messenger::new(connection.text("key")?));
    let [shell, control, input, output, heartbeat] = [
        "shell_port",
        "control_port",
        "stdin_port",
        "iopub_port",
        "hb_port",
    ]
    .map(|field| connection.bind(field));
    let (shell, control, input, output, heartbeat) =
        (shell?, control?, input?, output?, heartbeat?);
    let (queue, requests) = channel();
    let [for_shell, for_control, for_output] = [(); 3].map(|()| messenger.clone());
    let started = [
        zmtp::serve(output, Role::Publisher, move |peer, _| {
            for_output.subscribe(peer)
        }),
        zmtp::serve(heartbeat, Role::Replier, |peer, frames| {
            peer.send(&frames);
        }),
        zmtp::serve(input, Role::Router, |_, _| {}),
        zmtp::serve(control, Role::Router, move |peer, frames| {
            if let Some(request) = for_control.open(peer, frames) {
                answer_control(&for_control, &request);
            }
        }),
        zmtp::serve(shell, Role::Router, move |peer, frames| {
            if let Some(request) = for_shell.open(peer, frames) {
                let _ = queue.send(request);
            }
        }),
    ];
    started
        .into_iter()
        .collect::<Result<(), _>>()
        .map_err(|error| Fault::new(format!("cannot start the kernel's threads: {error}")))?;
    supervisor::catch_interrupts();
    super::output::hide_progress();
    #[cfg(unix)]
    leave_with_parent();
    notebook::serve(&messenger, &requests, options);
    Ok(())
}

/// The requests that need no interpreter, on whichever channel they come.
fn answer_control(messenger: &Messenger, request: &Request) {
    messenger.handle(request, || match request.kind() {
        "kernel_info_request" => Some(kernel_info()),
        "comm_info_request" => Some(json!({"status": "ok", "comms": {}})),
        "shutdown_request" => {
            Some(json!({"status": "ok", "restart": request.content["restart"] == true}))
        }
        "interrupt_request" => {
            supervisor::interrupt();
            Some(json!({"status": "ok"}))
        }
        _ => None,
    });
    if request.kind() == "shutdown_request" {
        std::thread::sleep(LINGER);
        std::process::exit(0);
    }
}

fn kernel_info() -> Json {
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "status": "ok",
        "protocol_version": PROTOCOL_VERSION,
        "implementation": "elim",
        "implementation_version": version,
        "language_info": {"name": "elim", "version": version, "mimetype": "text/x-elim", "file_extension": ".cas"},
        "banner": format!("elim {version}: ? for help, tutorial() for a tour"),
        "help_links": [],
    })
}

/// Jupyter names itself in `JPY_PARENT_PID`; a kernel that outlived it would hold its ports for good.
#[cfg(unix)]
fn leave_with_parent() {
    use std::os::unix::process::parent_id;
    let parent = parent_id();
    if std::env::var("JPY_PARENT_PID").is_ok_and(|named| named == parent.to_string()) {
        let _ = std::thread::Builder::new().spawn(move || {
            while parent_id() == parent {
                std::thread::sleep(Duration::from_secs(1));
            }
            std::process::exit(1)
        });
    }
}
