//! Programs that serve on a port of their own, and just enough HTTP to talk to them.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::support::Folder;

/// A child that ends with its owner.
pub(super) struct Process(Child);

impl Process {
    /// Starts a program, and gives the first line of its output that holds `sign`.
    pub(super) fn start(command: &mut Command, sign: &str) -> (Self, String) {
        let spawned = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut process = Self(spawned.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")));
        let mut lines = BufReader::new(process.0.stdout.take().unwrap()).lines().map_while(Result::ok);
        let line = lines.find(|line| line.contains(sign)).unwrap_or_else(|| panic!("{command:?} has ended"));
        std::thread::spawn(move || lines.count());
        (process, line)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// The status and the body of the answer. `head` is the request's first line and its headers.
pub(super) fn exchange(port: u16, head: &str, body: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    stream.write_all(format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).unwrap();
    let mut reader = BufReader::new(stream);
    let head: Vec<String> = (&mut reader).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let length = head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok());
    let mut body = String::new();
    reader.take(length.unwrap()).read_to_string(&mut body).unwrap();
    (head[0].split(' ').nth(1).unwrap().parse().unwrap(), body)
}

/// Tries until it works. The limit only keeps a failing test from hanging.
#[track_caller]
pub(super) fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> T {
    let start = Instant::now();
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(why) => assert!(start.elapsed() < Duration::from_secs(90), "{why}"),
        }
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// A running `scpp gui`.
pub(super) struct Gui {
    _process: Process,
    pub(super) url: String,
    pub(super) port: u16,
    pub(super) query: String,
}

impl Gui {
    pub(super) fn start(folder: &Folder, arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_scpp"));
        let (_process, url) = Process::start(command.arg("gui").args(arguments).current_dir(folder.path("")), "http");
        let (port, query) = url.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.split_once("/?")).unwrap();
        Self { _process, port: port.parse().unwrap(), query: query.into(), url }
    }

    pub(super) fn send(&self, command: &str, mut details: Value) -> Value {
        details["command"] = command.into();
        details["revision"] = details["revision"].as_u64().unwrap_or(0).into();
        let head = format!("POST /command?{} HTTP/1.1\r\nHost: 127.0.0.1:{}", self.query, self.port);
        serde_json::from_str(&exchange(self.port, &head, &details.to_string()).1).unwrap()
    }

    pub(super) fn set(&self, path: &[&str], value: Value) {
        let answer = self.send("edit", json!({ "edits": [{ "set": { "path": path, "value": value } }] }));
        assert_eq!(answer["error"], Value::Null);
    }

    /// The session, once it is as wanted.
    #[track_caller]
    pub(super) fn until(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        eventually(|| {
            let session = self.send("look", json!({}))["session"].take();
            if is_wanted(&session) { Ok(session) } else { Err(format!("{:.3000}", session.to_string())) }
        })
    }

    /// The results, once no job runs.
    #[track_caller]
    pub(super) fn results(&self) -> Value {
        self.until(|session| session["progress"].is_null())["news"].take()
    }
}
