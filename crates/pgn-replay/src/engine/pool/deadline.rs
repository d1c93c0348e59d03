//! Decides how long to wait for an engine. Each `info` line extends the deadline, but only until
//! the end of a grace period.

use std::time::{Duration, Instant};

/// The length of the grace period, in timeouts. For this long, an engine may keep sending `info`
/// lines that show no progress, or ignore `stop`.
const GRACE_TIMEOUTS: u32 = 10;

pub struct Deadline {
    /// The deadline, or `None` if the search's limit puts no bound on its time.
    at: Option<Instant>,
    end_of_grace: Instant,
    timeout: Duration,
}

impl Deadline {
    pub fn new(wait: Option<Duration>, timeout: Duration) -> Self {
        let now = Instant::now();
        let at = wait.and_then(|wait| now.checked_add(wait));
        Self { at, end_of_grace: now + GRACE_TIMEOUTS * timeout, timeout }
    }

    /// Postpones the deadline to one timeout from now, but not past the end of the grace period.
    pub fn extend(&mut self) {
        let extended = self.end_of_grace.min(Instant::now() + self.timeout);
        self.at = self.at.map(|at| at.max(extended));
    }

    /// Starts the grace period again.
    pub fn renew_grace(&mut self) {
        self.end_of_grace = Instant::now() + GRACE_TIMEOUTS * self.timeout;
    }

    /// The moment that is `wait` from now, or the deadline if that comes first.
    pub fn within(&self, wait: Duration) -> Instant {
        let end = Instant::now() + wait;
        self.at.map_or(end, |at| at.min(end))
    }
}
