//! Checks that the options make sense, each on its own and in combination.

use encoding_rs::Encoding;

use super::{Command, Options, Strip, Value, Variant};
use crate::error::{Error, Result, flag};

const MAX_THREADS: usize = 1024;

fn refuse_if(is_wrong: bool, option: &str, message: &str) -> Result<()> {
    if is_wrong { Err(Error::option(option, message)) } else { Ok(()) }
}

impl Options {
    pub(crate) fn check(&self) -> Result<()> {
        self.check_which_are_given()?;
        self.check_ranges()?;
        self.check_shard()?;
        self.check_engine()
    }

    /// Refuses options that the command does not accept, that lack an option which they require, or
    /// that exclude each other.
    fn check_which_are_given(&self) -> Result<()> {
        let given: Vec<_> = self.given().map(|(info, _)| info).collect();
        for info in &given {
            let message = format!("it is not an option of `{}`", self.command.to_text());
            refuse_if(!info.applies_to(self.command), info.name(), &message)?;
            let required = info.requires_one_of;
            if !required.is_empty() && given.iter().all(|other| !required.contains(&other.name())) {
                let flags: Vec<_> = required.iter().map(|name| flag(name)).collect();
                return Err(Error::option(info.name(), format!("it needs {}", flags.join(" or "))));
            }
        }
        let is_wrong = self.variations && self.strip.contains(&Strip::Variations);
        refuse_if(is_wrong, "variations", "--strip leaves no side line to work on")?;
        let remembers = self.drops_repeats()
            || self.dedupe
            || self.book.is_some()
            || self.command == Command::Book;
        let message = "it needs --unique or --unique-by, or else --dedupe or --book";
        refuse_if(self.unique_memory.is_some() && !remembers, "unique_memory", message)?;
        let has_both = self.unique && !self.unique_by.is_empty();
        refuse_if(has_both, "unique", "it is --unique-by epd, so give only one of them")
    }

    fn check_ranges(&self) -> Result<()> {
        let is_wrong = self.threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads));
        refuse_if(is_wrong, "threads", &format!("at least 1, and at most {MAX_THREADS}"))?;
        let is_wrong = self.sample.is_some_and(|probability| !(0.0..=1.0).contains(&probability));
        refuse_if(is_wrong, "sample", "expected a number from 0 to 1")?;
        refuse_if(self.per_game == Some(0), "per_game", "at least 1")?;
        refuse_if(self.keep == Some(0), "keep", "at least 1")?;
        refuse_if(self.min_games == Some(0), "min_games", "at least 1")?;
        let is_wrong = self.default_variant == Some(Variant::All);
        refuse_if(is_wrong, "default_variant", "expected one variant, such as atomic")?;
        let is_wrong = self.plies.as_ref().is_some_and(|plies| plies.is_empty());
        refuse_if(is_wrong, "plies", "the first ply is after the last")?;
        let is_wrong = self.min_elo.zip(self.max_elo).is_some_and(|(min, max)| min > max);
        refuse_if(is_wrong, "min_elo", "it is above --max-elo")?;
        let is_wrong =
            self.since.zip(self.until).is_some_and(|(since, until)| since.first > until.last);
        refuse_if(is_wrong, "since", "it is after --until")
    }

    fn check_shard(&self) -> Result<()> {
        for (name, is_given, advice) in [
            ("unique", self.unique, "drop the repeats from their joined output"),
            ("unique_by", !self.unique_by.is_empty(), "drop the repeats from their joined output"),
            ("dedupe", self.dedupe, "first write the games that stay, with `extract --dedupe`"),
            ("min_games", self.min_games.is_some(), "add up the counts of their tables"),
            ("limit", self.limit.is_some(), "use --sample, or stop reading the output"),
        ] {
            let message = format!("it needs state that the runs of --shard can't share; {advice}");
            refuse_if(is_given && self.shard.is_some(), name, &message)?;
        }
        Ok(())
    }

    fn check_engine(&self) -> Result<()> {
        let is_wrong = self.engine.is_some() && !cfg!(feature = "engine");
        refuse_if(is_wrong, "engine", "this build lacks the feature `engine`")?;
        refuse_if(self.nodes == Some(0), "nodes", "at least 1")?;
        refuse_if(self.depth == Some(0), "depth", "at least 1")?;
        refuse_if(self.movetime == Some(0), "movetime", "at least 1")?;
        refuse_if(self.multipv == Some(0), "multipv", "at least 1")?;
        let is_wrong = self.multipv.is_some() && self.sets_multipv_option();
        refuse_if(is_wrong, "multipv", "it sets MultiPV, so leave that out of --engine-option")?;
        refuse_if(self.engine_timeout == Some(0), "engine_timeout", "at least 1")?;
        for (name, value) in &self.engine_option {
            // A line break would start a UCI command of its own.
            let has_control = [name, value].iter().any(|text| text.contains(char::is_control));
            let message = "expected NAME=VALUE, with no control characters";
            refuse_if(has_control, "engine_option", message)?;
            let message = "UCI_Chess960 is set for each position, as its game needs";
            refuse_if(name.eq_ignore_ascii_case("UCI_Chess960"), "engine_option", message)?;
            let is_wrong =
                name.eq_ignore_ascii_case("UCI_Variant") && self.named_variants().next().is_some();
            let message = "with --variant, UCI_Variant is set for each position, as its game needs";
            refuse_if(is_wrong, "engine_option", message)?;
        }
        Ok(())
    }

    /// The encoding that [`Self::encoding`] names.
    pub(crate) fn text_encoding(&self) -> Result<Option<&'static Encoding>> {
        let Some(given) = &self.encoding else { return Ok(None) };
        // Accept Python's names too, such as `latin-1`, `utf_8` and `utf-8-sig`. They differ from
        // the web's labels only in their separators and that suffix.
        let label = given.to_ascii_lowercase();
        let spellings =
            [label.replace('_', "-").replace("-sig", ""), label.replace(['-', '_'], ""), label];
        let found =
            spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        let expected = "expected a label such as utf-8, windows-1251, latin2 or shift_jis";
        found.map(Some).ok_or_else(|| {
            Error::option("encoding", format!("invalid value '{given}': {expected}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Command;

    /// The name of the option that the check refuses, if any.
    fn refused(command: Command, given: &[(&str, &str)]) -> Option<String> {
        let mut options = Options { command, ..Options::default() };
        given.iter().for_each(|(name, value)| options.set(name, value).unwrap());
        options.check().err().map(|error| match error {
            Error::InvalidOption { option, .. } => option,
            other => panic!("{other}"),
        })
    }

    #[test]
    #[cfg(feature = "engine")]
    fn a_wrong_option_is_named() {
        for given in [
            &[("threads", "0")][..],
            &[("sample", "NaN")],
            &[("plies", "5..4")],
            &[("min_elo", "2001"), ("max_elo", "2000")],
            &[("since", "2025"), ("until", "2024-12")],
            &[("nodes", "5")],
            &[("depth", "0"), ("engine", "sf")],
            &[("engine_option", "Hash=1\nquit"), ("engine", "sf")],
            &[("engine_option", " uci_chess960 =true"), ("engine", "sf")],
            &[("engine_option", "UCI_Variant=horde"), ("engine", "sf"), ("variant", "all")],
            &[("judge", "true")],
            &[("unique", "true"), ("shard", "0/2")],
            &[("unique_by", "san"), ("shard", "0/2")],
            &[("limit", "9"), ("shard", "0/1")],
        ] {
            assert_eq!(refused(Command::Plies, given).as_deref(), Some(given[0].0));
        }
        assert_eq!(refused(Command::Games, &[("start", "true")]).as_deref(), Some("start"));
        assert_eq!(
            refused(
                Command::Annotate,
                &[("judge", "true"), ("since", "2024-12"), ("until", "2024")]
            ),
            None
        );
    }
}
