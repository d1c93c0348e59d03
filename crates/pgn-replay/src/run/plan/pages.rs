//! Keeps a run within the number of games that a page takes.

use super::Plan;
use crate::error::{Error, Result, with_commas};
use crate::options::Command;
use crate::report::Counts;
use crate::write::page::MAX_GAMES;

impl Plan {
    /// Refuses a run that writes a page, once it has these counts.
    ///
    /// The rejected games that `annotate` copies are counted apart, because `--limit` does not
    /// count them, and `--limit 2000` must always fit.
    pub fn check_page_size(&self, counts: &Counts) -> Result<()> {
        if !self.is_for_page {
            return Ok(());
        }
        let refuse = |kind: &str, advice: String| {
            let most = with_commas(MAX_GAMES);
            let message = format!("a page takes up to {most} {kind}, and there are more; {advice}");
            Err(Error::option("limit", message))
        };
        if counts.rows > MAX_GAMES {
            return refuse("games", format!("choose fewer with a filter, or --limit {MAX_GAMES}"));
        }
        if self.options.command == Command::Annotate && counts.rejected > MAX_GAMES {
            return refuse("rejected games", "`extract` leaves those out".into());
        }
        Ok(())
    }

    /// Whether the games must be counted before the main pass. An engine would otherwise work for
    /// hours on a page that is then refused. If the engine's values choose the games, their number
    /// can't be known beforehand.
    pub fn must_count_for_page(&self) -> bool {
        self.is_for_page
            && !self.is_counted
            && self.options.engine.is_some()
            && !self.query.chooses_by_engine
            && self.options.shard_of_several().is_none()
    }
}
