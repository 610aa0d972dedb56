//! Ctrl-C and `kill`: work that looks at the flag stops by itself, and removes its files and child processes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::status::Status;

/// How long the work has to notice. What does not look at the flag has nothing to clean up.
const GRACE: Duration = Duration::from_millis(1500);

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub(crate) fn listen() {
    // This fails if the program has a handler already, and then interrupts are its business.
    let _ = ctrlc::set_handler(|| {
        REQUESTED.store(true, Ordering::Relaxed);
        std::thread::sleep(GRACE);
        #[expect(clippy::exit, reason = "the user has asked for it")]
        std::process::exit(Status::Interrupted as i32);
    });
}

pub(crate) fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
