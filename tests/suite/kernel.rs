//! The Jupyter kernel, through a small client on loopback. `tests/jupyter/` has the checks that use Jupyter's own.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command};
use std::time::Duration;

use serde_json::{Value as Json, json};

use crate::support::{PROGRAM, elim};

const KEY: &str = "secret";
const PORTS: [&str; 5] = [
    "shell_port",
    "control_port",
    "iopub_port",
    "stdin_port",
    "hb_port",
];

struct Socket(TcpStream);

impl Socket {
    fn connect(port: u16) -> Self {
        let attempt = |_| {
            TcpStream::connect(("127.0.0.1", port))
                .inspect_err(|_| std::thread::sleep(Duration::from_millis(50)))
                .ok()
        };
        let mut stream = (0..1200)
            .find_map(attempt)
            .expect("the kernel does not listen");
        stream
            .set_read_timeout(Some(Duration::from_secs(60)))
            .unwrap();
        stream
            .write_all(&[&b"\xff\0\0\0\0\0\0\0\0\x7f\x03\0NULL"[..], &[0; 48]].concat())
            .unwrap();
        stream.read_exact(&mut [0; 64]).unwrap();
        let mut socket = Self(stream);
        assert!(socket.frames()[0].starts_with(b"\x05READY"));
        socket
    }

    fn send_frames(&mut self, frames: &[Vec<u8>]) {
        for (position, frame) in frames.iter().enumerate() {
            let flags = 2 | u8::from(position + 1 < frames.len());
            self.0
                .write_all(&[&[flags][..], &(frame.len() as u64).to_be_bytes(), frame].concat())
                .unwrap();
        }
    }

    fn frames(&mut self) -> Vec<Vec<u8>> {
        let (mut frames, mut flags) = (Vec::new(), [1]);
        while flags[0] & 1 == 1 {
            let mut length = [0; 8];
            self.0.read_exact(&mut flags).unwrap();
            self.0
                .read_exact(&mut length[if flags[0] & 2 == 0 { 7 } else { 0 }..])
                .unwrap();
            frames.push(vec![0; u64::from_be_bytes(length) as usize]);
            self.0.read_exact(frames.last_mut().unwrap()).unwrap();
        }
        frames
    }

    fn send(&mut self, key: &str, kind: &str, content: Json) {
        let header =
            json!({"msg_id": format!("{:?}", std::time::Instant::now()), "msg_type": kind});
        let parts =
            [header, json!({}), json!({}), content].map(|part| part.to_string().into_bytes());
        self.send_frames(&[&[b"<IDS|MSG>".to_vec(), signature(key, &parts)][..], &parts].concat());
    }

    /// The content of the next message of this kind.
    fn receive(&mut self, kind: &str) -> Json {
        loop {
            let frames = self.frames();
            let (signed, parts) = frames.split_at(frames.len() - 4);
            assert_eq!(signed.last().unwrap(), &signature(KEY, parts));
            if serde_json::from_slice::<Json>(&parts[0]).unwrap()["msg_type"] == kind {
                return serde_json::from_slice(&parts[3]).unwrap();
            }
        }
    }

    fn ask(&mut self, kind: &str, content: Json) -> Json {
        self.send(KEY, &format!("{kind}_request"), content);
        self.receive(&format!("{kind}_reply"))
    }
}

fn signature(key: &str, parts: &[Vec<u8>]) -> Vec<u8> {
    hmac_sha256::HMAC::mac(parts.concat(), key)
        .iter()
        .flat_map(|byte| format!("{byte:02x}").into_bytes())
        .collect()
}

fn connection(ports: [u16; 5]) -> Json {
    let mut fields = json!({"ip": "127.0.0.1", "transport": "tcp", "signature_scheme": "hmac-sha256", "key": KEY});
    PORTS
        .iter()
        .zip(ports)
        .for_each(|(name, port)| fields[name] = port.into());
    fields
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
fn a_kernel_computes_completes_and_stops_for_those_with_the_key() {
    let ports = PORTS
        .map(|_| TcpListener::bind("127.0.0.1:0").unwrap())
        .map(|free| free.local_addr().unwrap().port());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, connection(ports).to_string()).unwrap();
    let mut kernel = Running(
        Command::new(PROGRAM)
            .args(["kernel", "-f"])
            .arg(file.path())
            .spawn()
            .unwrap(),
    );
    let [mut shell, mut control, mut output] =
        [0, 1, 2].map(|channel| Socket::connect(ports[channel]));
    output.send_frames(&[vec![1]]);
    // A subscription is not acknowledged, so ask until something is published.
    output.0.set_nonblocking(true).unwrap();
    while output.0.peek(&mut [0]).is_err() {
        assert_eq!(
            shell.ask("kernel_info", json!({}))["implementation"],
            "elim"
        );
    }
    output.0.set_nonblocking(false).unwrap();

    shell.send("another key", "execute_request", json!({"code": "x := 5"}));
    assert_eq!(
        shell.ask("execute", json!({"code": "θ_total := x^2/2"}))["execution_count"],
        1
    );
    let shown = output.receive("execute_result");
    assert_eq!(shown["data"]["text/plain"], "θ_total := x^2/2");
    assert!(
        shown["data"]["text/latex"]
            .as_str()
            .unwrap()
            .contains("\\frac{x^{2}}{2}")
    );

    let completed = shell.ask("complete", json!({"code": "θ + θ_t", "cursor_pos": 7}));
    assert_eq!(
        (&completed["matches"], &completed["cursor_start"]),
        (&json!(["θ_total"]), &json!(4))
    );
    assert_eq!(
        shell.ask("inspect", json!({"code": "nops([1, ", "cursor_pos": 9}))["found"],
        true
    );
    shell.ask("execute", json!({"code": "plot(x^2, x = 0..1)"}));
    assert!(
        output.receive("display_data")["data"]["image/svg+xml"]
            .as_str()
            .unwrap()
            .contains("<svg")
    );

    shell.send(
        KEY,
        "execute_request",
        json!({"code": "printf(\"started\"); do od", "stop_on_error": false}),
    );
    output.receive("stream");
    control.ask("interrupt", json!({}));
    assert_eq!(shell.receive("execute_reply")["ename"], "Interrupted");
    assert_eq!(
        shell.ask("execute", json!({"code": "assert(2*θ_total = x^2)"}))["status"],
        "ok"
    );
    control.ask("shutdown", json!({"restart": false}));
    assert!(kernel.0.wait().unwrap().success());
}

#[test]
fn a_connection_file_must_say_everything() {
    for field in ["ip", "key", "transport", "signature_scheme"] {
        let (mut fields, file) = (connection([0; 5]), tempfile::NamedTempFile::new().unwrap());
        fields.as_object_mut().unwrap().remove(field);
        std::fs::write(&file, fields.to_string()).unwrap();
        let done = elim(&["kernel", "-f", file.path().to_str().unwrap()]);
        assert!(
            done.status == Some(1) && done.errors.contains(&format!("`{field}`")),
            "{}",
            done.errors
        );
    }
}

#[test]
fn install_writes_a_specification_that_names_this_program() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        elim(&[
            "kernel",
            "install",
            "--prefix",
            folder.path().to_str().unwrap()
        ])
        .status,
        Some(0)
    );
    let text =
        std::fs::read_to_string(folder.path().join("share/jupyter/kernels/elim/kernel.json"))
            .unwrap();
    let program = serde_json::from_str::<Json>(&text).unwrap()["argv"][0]
        .as_str()
        .map(std::fs::canonicalize);
    assert_eq!(
        program.unwrap().unwrap(),
        std::fs::canonicalize(PROGRAM).unwrap()
    );
}
