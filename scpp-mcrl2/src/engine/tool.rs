//! Runs one tool of the toolset.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// How long to wait between two looks at whether to go on.
const PAUSE: Duration = Duration::from_millis(20);

/// How many of a tool's last lines are kept, and how long each may be.
const KEPT: (usize, usize) = (4, 400);

/// How a run of a tool ended.
pub(super) enum Outcome<Reason> {
    /// By itself, with these last lines of messages.
    Exited(ExitStatus, Vec<String>),
    Stopped(Reason),
}

/// A child that does not outlive its owner.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Both fail only if the child is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Runs a command until it ends or `must_stop` gives a reason. `is_progress` sees each line of its messages, and says
/// whether to forget it.
pub(super) fn run<Reason>(
    command: &mut Command,
    must_stop: impl Fn() -> Option<Reason>,
    is_progress: impl Fn(&str) -> bool,
) -> io::Result<Outcome<Reason>> {
    let mut child = Running(command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?);
    let messages = BufReader::new(child.0.stderr.take().ok_or(io::ErrorKind::BrokenPipe)?);
    let (sender, lines) = mpsc::channel::<String>();
    std::thread::Builder::new().spawn(move || {
        let mut lines = messages.split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).trim_end().chars().take(KEPT.1).collect()))
    })?;
    let mut last = VecDeque::new();
    loop {
        if let Some(reason) = must_stop() {
            return Ok(Outcome::Stopped(reason));
        }
        match lines.recv_timeout(PAUSE) {
            // An indented line repeats the input.
            Ok(line) if line.is_empty() || line.starts_with("  ") || is_progress(&line) => {}
            Ok(line) => {
                last.push_back(line);
                last.drain(..last.len().saturating_sub(KEPT.0));
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => match child.0.try_wait()? {
                Some(status) => return Ok(Outcome::Exited(status, last.into())),
                None => std::thread::sleep(PAUSE / 10),
            },
        }
    }
}
