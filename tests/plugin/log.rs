//! The log of the test on this thread.
//!
//! A process has one subscriber, and tests run side by side, so each thread keeps its own lines.
//! What Bevy's task pools log is not seen.

use std::{cell::RefCell, io, sync::Once};

use bevy::log::tracing_subscriber;

thread_local!(static LOG: RefCell<Vec<u8>> = RefCell::default());

struct ThreadLog;

impl io::Write for ThreadLog {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.with_borrow_mut(|log| log.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Starts an empty log for this thread.
pub fn capture() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| tracing_subscriber::fmt().with_writer(|| ThreadLog).init());
    LOG.take();
}

/// How often the log has this text.
pub fn mentions(text: &str) -> usize {
    LOG.with_borrow(|log| String::from_utf8_lossy(log).matches(text).count())
}
