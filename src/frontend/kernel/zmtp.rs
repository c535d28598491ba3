//! As much of ZeroMQ's wire protocol as a kernel needs: ZMTP 3.0 (RFC 23) over TCP, without security.
//!
//! A kernel only listens, and answers a request on the connection that it came by. So its ROUTER
//! and REP sockets need no routing table, and its PUB socket is a list of connections.

use std::io::{self, BufReader, BufWriter, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, TrySendError, sync_channel};
use std::thread;
use std::time::Duration;

pub type Frames = Vec<Vec<u8>>;

const MORE: u8 = 1;
const LONG: u8 = 2;
const COMMAND: u8 = 4;

/// A message is buffered before its signature can be checked, so its size is limited.
const MAX_MESSAGE_BYTES: u64 = 256 << 20;
const MAX_FRAMES: usize = 1024;

/// Messages that wait for a slow reader. Beyond this they are dropped, as ZeroMQ's are.
const QUEUE_LENGTH: usize = 100_000;

const HANDSHAKE_TIME: Duration = Duration::from_secs(30);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
pub enum Role {
    Router,
    Publisher,
    Replier,
}

/// The sending end of one connection.
#[derive(Clone)]
pub struct Peer(Arc<SyncSender<Vec<u8>>>);

impl Peer {
    /// False once the connection has closed.
    pub fn send(&self, frames: &[Vec<u8>]) -> bool {
        let mut bytes = Vec::new();
        for (position, frame) in frames.iter().enumerate() {
            encode(
                if position + 1 < frames.len() { MORE } else { 0 },
                frame,
                &mut bytes,
            );
        }
        !matches!(self.0.try_send(bytes), Err(TrySendError::Disconnected(_)))
    }

    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

fn encode(flags: u8, body: &[u8], bytes: &mut Vec<u8>) {
    match u8::try_from(body.len()) {
        Ok(length) => bytes.extend([flags, length]),
        Err(_) => bytes.extend(
            [flags | LONG]
                .into_iter()
                .chain((body.len() as u64).to_be_bytes()),
        ),
    }
    bytes.extend(body);
}

/// Accepts connections from now on, and gives each message to `receive`.
pub fn serve(
    listener: TcpListener,
    role: Role,
    receive: impl Fn(&Peer, Frames) + Send + Sync + 'static,
) -> io::Result<()> {
    let receive = Arc::new(receive);
    let accept = move || {
        for stream in listener.incoming() {
            let Ok(stream) = stream else {
                thread::sleep(ACCEPT_PAUSE);
                continue;
            };
            let receive = receive.clone();
            // A connection that fails, or that speaks something else, is closed; the others go on.
            let _ = thread::Builder::new().spawn(move || {
                let _ = converse(&stream, role, &*receive);
                stream.shutdown(Shutdown::Both)
            });
        }
    };
    thread::Builder::new().spawn(accept).map(drop)
}

fn converse(stream: &TcpStream, role: Role, receive: &dyn Fn(&Peer, Frames)) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(HANDSHAKE_TIME))?;
    let mut reader = BufReader::new(stream);
    greet(stream, &mut reader, role)?;
    stream.set_read_timeout(None)?;
    let (queue, queued) = sync_channel::<Vec<u8>>(QUEUE_LENGTH);
    let mut writer = BufWriter::new(stream.try_clone()?);
    thread::Builder::new().spawn(move || {
        queued
            .iter()
            .try_for_each(|bytes| writer.write_all(&bytes).and_then(|()| writer.flush()))
    })?;
    let peer = Peer(Arc::new(queue));
    loop {
        receive(&peer, read_message(&mut reader)?);
    }
}

fn greet(mut stream: &TcpStream, reader: &mut impl Read, role: Role) -> io::Result<()> {
    let mut greeting = [0; 64];
    (greeting[0], greeting[9], greeting[10]) = (0xff, 0x7f, 3);
    greeting[12..16].copy_from_slice(b"NULL");
    stream.write_all(&greeting)?;
    let mut theirs = [0; 64];
    reader.read_exact(&mut theirs)?;
    if theirs[0] != 0xff
        || theirs[9] & 1 == 0
        || theirs[10] < 3
        || theirs[12..32] != greeting[12..32]
    {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let name: &[u8] = match role {
        Role::Router => b"ROUTER",
        Role::Publisher => b"PUB",
        Role::Replier => b"REP",
    };
    let mut ready = Vec::new();
    encode(
        COMMAND,
        &[
            b"\x05READY\x0bSocket-Type",
            &(name.len() as u32).to_be_bytes()[..],
            name,
        ]
        .concat(),
        &mut ready,
    );
    stream.write_all(&ready)
}

/// The next message. Commands, such as the peer's READY, say nothing that a kernel needs.
fn read_message(reader: &mut impl Read) -> io::Result<Frames> {
    let (mut frames, mut allowance) = (Vec::new(), MAX_MESSAGE_BYTES);
    loop {
        let (mut flags, mut length) = ([0], [0; 8]);
        reader.read_exact(&mut flags)?;
        reader.read_exact(&mut length[if flags[0] & LONG == 0 { 7 } else { 0 }..])?;
        let length = u64::from_be_bytes(length);
        if length > allowance || frames.len() >= MAX_FRAMES {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut body = Vec::new();
        if reader.take(length).read_to_end(&mut body)? as u64 != length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if flags[0] & COMMAND == 0 {
            allowance -= length;
            frames.push(body);
            if flags[0] & MORE == 0 {
                return Ok(frames);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_frames_read_back_past_a_command() {
        let mut bytes = Vec::new();
        encode(COMMAND, b"\x05READY", &mut bytes);
        encode(MORE, &[], &mut bytes);
        encode(0, &[7; 300], &mut bytes);
        assert_eq!(
            read_message(&mut &bytes[..]).unwrap(),
            [vec![], vec![7; 300]]
        );
        assert!(read_message(&mut &bytes[..100]).is_err());
    }

    #[test]
    fn a_length_beyond_the_limit_is_refused_unread() {
        let header = [LONG, 0x7f, 0, 0, 0, 0, 0, 0, 0];
        assert_eq!(
            read_message(&mut &header[..]).unwrap_err().kind(),
            io::ErrorKind::InvalidData
        );
    }
}
