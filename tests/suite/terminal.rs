//! The prompt, driven through a pseudo-terminal as a person would drive it.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::PROGRAM;

const PATIENCE: Duration = Duration::from_secs(60);

/// The line editor turns bracketed paste on whenever it starts to read a line.
const READY: &str = "\x1b[?2004h";
const UP: &str = "\x1b[A";

struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: Vec<u8>,
}

impl Terminal {
    fn open(folder: &Path, color: &str) -> Self {
        let pty = openpty(
            &Winsize {
                ws_row: 24,
                ws_col: 60,
                ws_xpixel: 0,
                ws_ypixel: 0,
            },
            None,
        )
        .unwrap();
        // Unlike the originals, these copies are closed in the programs that other tests start.
        let (keyboard, side) = (File::from(pty.master.try_clone().unwrap()), || {
            pty.slave.try_clone().unwrap()
        });
        let mut command = Command::new(PROGRAM);
        command
            .args(["--color", color])
            .current_dir(folder)
            .env("TERM", "xterm")
            .env("ELIM_HISTORY", folder.join("history"));
        let child = command
            .stdin(side())
            .stdout(side())
            .stderr(side())
            .spawn()
            .unwrap();
        let ((sender, screen), mut reader) = (channel(), keyboard.try_clone().unwrap());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        let mut terminal = Self {
            child,
            keyboard,
            screen,
            unread: Vec::new(),
        };
        terminal.expect(READY);
        terminal
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for `text`, and gives what came before it.
    fn expect(&mut self, text: &str) -> String {
        loop {
            if let Some(start) = self
                .unread
                .windows(text.len())
                .position(|window| window == text.as_bytes())
            {
                let before = String::from_utf8_lossy(&self.unread[..start]).replace('\r', "");
                self.unread.drain(..start + text.len());
                return before;
            }
            match self.screen.recv_timeout(PATIENCE) {
                Ok(bytes) => self.unread.extend(bytes),
                Err(_) => panic!(
                    "waited for {text:?} and saw {:?}",
                    String::from_utf8_lossy(&self.unread)
                ),
            }
        }
    }

    /// Presses keys and Enter, and gives what is printed before the next prompt.
    fn enter(&mut self, keys: &str) -> String {
        self.press(keys).press("\r").expect("\x1b[?2004l");
        self.expect(READY).trim().into()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn plain() -> (tempfile::TempDir, Terminal) {
    let folder = tempfile::tempdir().unwrap();
    let terminal = Terminal::open(folder.path(), "never");
    (folder, terminal)
}

#[test]
fn tab_completes_functions_variables_fields_species_and_paths() {
    let (folder, mut terminal) = plain();
    std::fs::write(folder.path().join("settings.cas"), "7;").unwrap();
    terminal.enter("answers := [record(stability = 4)]: N := network Ozone -> 0 end:");
    assert_eq!(terminal.enter("whatt\t(1)"), "\"number\"");
    assert_eq!(terminal.enter("answ\t[1].st\t"), "4");
    assert_eq!(terminal.enter("Oz\t"), "Ozone");
    assert_eq!(terminal.enter("read \"sett\t\""), "7");
}

#[test]
fn an_open_block_takes_more_lines_which_can_be_edited() {
    let (_folder, mut terminal) = plain();
    terminal.enter("f := proc(n)\r  n + 1\rend:");
    assert_eq!(terminal.enter("f(1)"), "2");
    assert_eq!(
        terminal.enter(&format!("[1,\r2]{UP}\x01\x1b[C9")),
        "[91, 2]"
    );
    assert!(terminal.enter("[1,\r\r").contains("never closed"));
}

#[test]
fn ctrl_c_drops_a_line_or_stops_the_work_and_keeps_the_variables() {
    let (_folder, mut terminal) = plain();
    terminal.enter("kept := 42:");
    terminal.press("kept := 0\x03").expect(READY);
    terminal.press("do od\r").expect(" s  working");
    // The terminal is not the child's controlling one, so the signal that the key would make is sent by hand.
    kill(Pid::from_raw(terminal.child.id() as i32), Signal::SIGINT).unwrap();
    assert!(terminal.expect(READY).contains("interrupted"));
    assert_eq!(terminal.enter("kept"), "42");
}

#[test]
fn history_outlives_the_session_and_can_be_searched() {
    let (folder, mut terminal) = plain();
    terminal.enter("6*7");
    terminal.enter("[1,\r2]");
    terminal.press("\x04");
    assert!(terminal.child.wait().unwrap().success());
    let mut terminal = Terminal::open(folder.path(), "never");
    assert_eq!(terminal.enter(UP), "[1, 2]");
    assert_eq!(terminal.enter("\x126*"), "42");
}

#[test]
fn a_maple_session_can_be_pasted_at_once_or_line_by_line() {
    let (_folder, mut terminal) = plain();
    let session = "> p := x^2:\n> q := p + 1;\n                 2\n           q := x  + 1\n> subs(x = 3,\n> \");";
    assert_eq!(
        terminal.enter(&format!("\x1b[200~{session}\x1b[201~")),
        "q := x^2 + 1\n10"
    );
    terminal.enter("> q := x^3;");
    assert_eq!(terminal.enter("           q := x"), "");
    assert_eq!(terminal.enter("> q;"), "x^3");
}

#[test]
fn typing_shows_colours_partners_and_signatures() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), "always");
    terminal.press("not zip(").expect("zip(f, first, second)");
    terminal
        .press(")")
        .expect("\x1b[35mnot\x1b[0m \x1b[34mzip\x1b[0m\x1b[1;4m(\x1b[0m\x1b[1;4m)");
}

#[test]
fn results_fit_the_screen() {
    let (_folder, mut terminal) = plain();
    let wrapped = terminal.enter("(x + y)^12");
    assert!(
        wrapped.lines().count() > 1 && wrapped.lines().all(|line| line.len() <= 60),
        "{wrapped}"
    );
    assert!(
        terminal
            .enter("(x + y + z)^30")
            .contains("496 terms in all")
    );
    assert_eq!(
        terminal.enter("matrix([[1, x^2], [-10, 0]])"),
        "[   1  x^2 ]\n[ -10    0 ]"
    );
}
