//! Jupyter's messages: their frames, headers and signatures.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use hmac_sha256::HMAC;
use serde_json::{Value as Json, json};

use super::zmtp::{Frames, Peer};

pub const PROTOCOL_VERSION: &str = "5.3";

type Digest = [u8; 32];

const DELIMITER: &[u8] = b"<IDS|MSG>";

/// A message whose signature is right.
pub struct Request {
    peer: Peer,
    /// The frames before the delimiter, which a reply repeats.
    route: Frames,
    header: Json,
    pub content: Json,
}

impl Request {
    pub fn kind(&self) -> &str {
        self.header["msg_type"].as_str().unwrap_or_default()
    }
}

/// Signs and sends, for every thread of the kernel.
pub struct Messenger {
    key: Vec<u8>,
    session: String,
    sent: AtomicU64,
    /// The signatures accepted so far, so that a recorded request cannot be played again.
    seen: Mutex<HashSet<Digest>>,
    subscribers: Mutex<Vec<Peer>>,
}

impl Messenger {
    pub fn new(key: &str) -> Self {
        let session = format!("{:x}-{:x}", std::process::id(), since_1970().as_nanos());
        Self {
            key: key.into(),
            session,
            sent: AtomicU64::new(0),
            seen: Mutex::default(),
            subscribers: Mutex::default(),
        }
    }

    fn code(&self, parts: &[Vec<u8>]) -> HMAC {
        let mut code = HMAC::new(&self.key);
        parts.iter().for_each(|part| code.update(part));
        code
    }

    /// Empty if the key is, which is how a connection file turns signing off.
    fn signature(&self, parts: &[Vec<u8>]) -> Vec<u8> {
        let digest = (!self.key.is_empty()).then(|| self.code(parts).finalize());
        digest
            .iter()
            .flatten()
            .flat_map(|byte| format!("{byte:02x}").into_bytes())
            .collect()
    }

    fn is_authentic(&self, signature: &[u8], parts: &[Vec<u8>]) -> bool {
        let is_new = |digest| {
            self.seen
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(digest)
        };
        self.key.is_empty()
            || digest(signature)
                .is_some_and(|digest| self.code(parts).finalize_verify(&digest) && is_new(digest))
    }

    /// `None` for a message that is malformed, wrongly signed or repeated.
    pub fn open(&self, peer: &Peer, mut frames: Frames) -> Option<Request> {
        let body = frames.split_off(frames.iter().position(|frame| frame == DELIMITER)?);
        let parts = body
            .get(2..6)
            .filter(|parts| self.is_authentic(&body[1], parts))?;
        let (header, content) = (
            serde_json::from_slice(&parts[0]).ok()?,
            serde_json::from_slice(&parts[3]).ok()?,
        );
        Some(Request {
            peer: peer.clone(),
            route: frames,
            header,
            content,
        })
    }

    fn frames(&self, route: Frames, kind: &str, parent: &Request, content: &Json) -> Frames {
        let header = json!({
            "msg_id": format!("{}-{}", self.session, self.sent.fetch_add(1, Relaxed)),
            "session": self.session,
            "username": "elim",
            "date": timestamp(since_1970()),
            "msg_type": kind,
            "version": PROTOCOL_VERSION,
        });
        let parts = [&header, &parent.header, &json!({}), content]
            .map(|part| part.to_string().into_bytes());
        route
            .into_iter()
            .chain([DELIMITER.into(), self.signature(&parts)])
            .chain(parts)
            .collect()
    }

    pub fn reply(&self, request: &Request, content: &Json) {
        let kind = request.kind().replace("_request", "_reply");
        request
            .peer
            .send(&self.frames(request.route.clone(), &kind, request, content));
    }

    pub fn publish(&self, parent: &Request, kind: &str, content: &Json) {
        let frames = self.frames(vec![kind.into()], kind, parent, content);
        self.subscribers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .retain(|peer| peer.send(&frames));
    }

    /// Every subscriber gets every topic, since ZeroMQ filters at the receiving end too.
    pub fn subscribe(&self, peer: &Peer) {
        let mut subscribers = self
            .subscribers
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if !subscribers.iter().any(|known| known.is(peer)) {
            subscribers.push(peer.clone());
        }
    }

    /// Answers a request between the `busy` and `idle` that front ends wait for.
    pub fn handle(&self, request: &Request, answer: impl FnOnce() -> Option<Json>) {
        self.publish(request, "status", &json!({"execution_state": "busy"}));
        if let Some(content) = answer() {
            self.reply(request, &content);
        }
        self.publish(request, "status", &json!({"execution_state": "idle"}));
    }
}

fn digest(hexadecimal: &[u8]) -> Option<Digest> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let byte = |pair: &[u8]| Some((digit(&pair[0])? << 4) | digit(pair.get(1)?)?);
    hexadecimal
        .chunks(2)
        .map(byte)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

fn since_1970() -> std::time::Duration {
    SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default()
}

/// ISO 8601, in UTC.
fn timestamp(time: std::time::Duration) -> String {
    let (mut day, second) = (time.as_secs() / 86_400, time.as_secs() % 86_400);
    let (mut year, mut month) = (1970_u64, 1);
    loop {
        let is_leap =
            year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if day < length {
            break;
        }
        (day, year, month) = (day - length, year + month / 12, month % 12 + 1);
    }
    let clock = format!(
        "{:02}:{:02}:{:02}.{:06}",
        second / 3600,
        second / 60 % 60,
        second % 60,
        time.subsec_micros()
    );
    format!("{year}-{month:02}-{:02}T{clock}Z", day + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signature_is_accepted_once_and_only_whole() {
        // Test case 2 of RFC 4231.
        let (messenger, parts) = (
            Messenger::new("Jefe"),
            [b"what do ya want ".to_vec(), b"for nothing?".to_vec()],
        );
        let signature = b"5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843";
        assert!(
            !messenger.is_authentic(b"", &parts)
                && !messenger.is_authentic(&signature[..63], &parts)
        );
        assert!(!messenger.is_authentic(signature, &parts[..1]));
        assert!(messenger.is_authentic(signature, &parts));
        assert!(!messenger.is_authentic(signature, &parts));
    }

    #[test]
    fn dates_count_leap_days() {
        assert_eq!(
            timestamp(std::time::Duration::from_micros(1_709_251_199_000_001)),
            "2024-02-29T23:59:59.000001Z"
        );
    }
}
