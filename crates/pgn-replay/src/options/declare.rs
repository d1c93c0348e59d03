//! The macro that declares the options, and the metadata that it records for each of them.

use std::ffi::OsStr;
use std::fmt;

use super::field::{Arity, Choice, ParseError};
use super::{Command, Options};
use crate::error::{Error, Result};

/// Generates the struct `Options`, and the table `DECLARED` with an [`OptionInfo`] for each option.
///
/// Options are declared in groups. Each group starts with its heading in `--help` and the commands
/// that accept its options. A field may be followed by `=>` and a chain of calls to the `const`
/// methods of [`OptionInfo`].
macro_rules! declare_options {
    ($($heading:literal, $scope:expr => {$(
        $(#[doc = $help:literal])+
        $visibility:vis $name:ident: $type:ty $(=> $($method:ident($($argument:expr)?)).+)?;
    )+})+) => {
        /// What a run is asked to do. It is plain data, which [`Pipeline::new`](crate::Pipeline::new) checks.
        ///
        /// A field does what the flag of the same name does, and `pgn-replay --help` shows which
        /// commands take it. With serde it is a map of the options that differ from their defaults.
        ///
        /// ```
        /// use pgn_replay::{Options, options::Speed};
        ///
        /// let mut options = Options::default();
        /// options.min_elo = Some(2000);
        /// options.speed = vec![Speed::Rapid];
        /// options.since = Some("2024-06".parse()?);
        /// # Ok::<(), pgn_replay::options::ParseError>(())
        /// ```
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct Options {
            /// What to produce from the games. The command decides which other options may be set.
            pub command: Command,
            /// Give the text of each rejected game in [`Fault::text`](crate::Fault::text).
            pub keep_rejects: bool,
            $($($(#[doc = $help])+ $visibility $name: $type,)+)+
        }

        static DECLARED: &[OptionInfo] = &[$($(
            OptionInfo {
                name: declare::without_raw_prefix(stringify!($name)),
                help: concat!($($help),+),
                heading: $heading,
                scope: $scope,
                arity: <$type as Field>::ARITY,
                choices: <$type as Field>::CHOICES,
                is_float: <$type as Field>::IS_FLOAT,
                value_name: None,
                short: None,
                bare_flag_value: None,
                requires_one_of: &[],
                splits_at_commas: false,
                allows_leading_dash: false,
                common_in: Scope::NONE,
                is_hidden: false,
                changes_output: true,
                set: |options, text| Field::set(&mut options.$name, text),
                texts: |options| Field::texts(&options.$name),
            }$($(.$method($($argument)?))+)?,
        )+)+];
    };
}
pub(super) use declare_options;

/// Strips the `r#` from the name of a field, so that the field `r#where` is the option `where`.
pub const fn without_raw_prefix(field: &str) -> &str {
    if let [b'r', b'#', ..] = field.as_bytes() { field.split_at(2).1 } else { field }
}

/// A set of commands, one bit each.
#[derive(Clone, Copy)]
pub struct Scope(u8);

impl Scope {
    pub const NONE: Self = Self(0);
    pub const PLIES: Self = Self(1);
    pub const GAMES: Self = Self(2);
    pub const ANNOTATE: Self = Self(4);
    pub const CHECK: Self = Self(8);
    pub const APPLY: Self = Self(16);
    pub const EXTRACT: Self = Self(32);
    pub const POSITIONS: Self = Self(64);
    pub const BOOK: Self = Self(128);
    /// The tables whose rows each have a position of their own.
    pub const BOARDS: Self = Self::PLIES.and(Self::POSITIONS);
    pub const TABLES: Self = Self::BOARDS.and(Self::GAMES);
    pub const PGN: Self = Self::ANNOTATE.and(Self::EXTRACT);
    /// The commands whose usual job is to pick some games out of many.
    pub const SELECTING: Self = Self::PLIES.and(Self::GAMES).and(Self::EXTRACT).and(Self::BOOK);
    /// The commands that read games or positions.
    pub const PIPELINE: Self = Self::TABLES.and(Self::PGN).and(Self::CHECK).and(Self::BOOK);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn includes(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl From<Command> for Scope {
    fn from(command: Command) -> Self {
        match command {
            Command::Plies => Self::PLIES,
            Command::Games => Self::GAMES,
            Command::Annotate => Self::ANNOTATE,
            Command::Check => Self::CHECK,
            Command::Extract => Self::EXTRACT,
            Command::Positions => Self::POSITIONS,
            Command::Book => Self::BOOK,
        }
    }
}

/// Describes one option: its name, and how it is given. [`Options::all`] lists them all.
pub struct OptionInfo {
    pub(super) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) heading: &'static str,
    pub(crate) scope: Scope,
    pub(crate) arity: Arity,
    pub(crate) choices: &'static [Choice],
    pub(crate) is_float: bool,
    pub(crate) value_name: Option<&'static str>,
    pub(crate) short: Option<char>,
    pub(crate) bare_flag_value: Option<&'static str>,
    pub(crate) requires_one_of: &'static [&'static str],
    pub(crate) splits_at_commas: bool,
    pub(crate) allows_leading_dash: bool,
    /// The commands whose short help shows the option.
    pub(crate) common_in: Scope,
    pub(crate) is_hidden: bool,
    pub(crate) changes_output: bool,
    pub(super) set: fn(&mut Options, &OsStr) -> Result<(), ParseError>,
    pub(super) texts: fn(&Options) -> Vec<String>,
}

impl OptionInfo {
    /// The name of the option's field in [`Options`], such as `min_elo`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether the option is either on or off, so that its flag takes no value.
    pub fn is_switch(&self) -> bool {
        self.arity == Arity::Switch
    }

    /// Whether the option may be given several times.
    pub fn is_list(&self) -> bool {
        self.arity == Arity::Many
    }

    /// Whether `command` accepts the option.
    pub fn applies_to(&self, command: Command) -> bool {
        self.scope.includes(command.into())
    }

    /// Sets the placeholder that `--help` shows for the option's value.
    pub(super) const fn value(self, name: &'static str) -> Self {
        Self { value_name: Some(name), ..self }
    }

    pub(super) const fn short(self, letter: char) -> Self {
        Self { short: Some(letter), ..self }
    }

    /// `--flag` alone stands for `--flag=value`.
    pub(super) const fn bare_flag_means(self, value: &'static str) -> Self {
        Self { bare_flag_value: Some(value), ..self }
    }

    /// Allows the option only if at least one of `options` is given too.
    pub(super) const fn requires(self, options: &'static [&'static str]) -> Self {
        Self { requires_one_of: options, ..self }
    }

    /// Takes the option away from some of the commands of its group.
    pub(super) const fn not_for(self, commands: Scope) -> Self {
        Self { scope: Scope(self.scope.0 & !commands.0), ..self }
    }

    /// Gives the option to some commands beside those of its group.
    pub(super) const fn also_for(self, commands: Scope) -> Self {
        Self { scope: self.scope.and(commands), ..self }
    }

    /// Allows a value that starts with `-`, which would otherwise be taken for a flag.
    pub(super) const fn leading_dash(self) -> Self {
        Self { allows_leading_dash: true, ..self }
    }

    /// Marks an option that newcomers need, so that the short help, `-h`, shows it too.
    pub(super) const fn common(self) -> Self {
        self.common_in(Scope::PIPELINE.and(Scope::APPLY))
    }

    /// The same as [`Self::common`], but only for some of the option's commands.
    pub(super) const fn common_in(self, commands: Scope) -> Self {
        Self { common_in: commands, ..self }
    }

    pub(super) const fn split_at_commas(self) -> Self {
        Self { splits_at_commas: true, ..self }
    }

    pub(super) const fn hidden(self) -> Self {
        Self { is_hidden: true, ..self }
    }

    /// Marks an option that does not affect the output, so that a resumed run may change it.
    pub(super) const fn same_output(self) -> Self {
        Self { changes_output: false, ..self }
    }

    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        let name = name.replace('-', "_");
        Options::declared().find(|info| info.name == name).ok_or_else(|| {
            let likeness = |info: &Self| strsim::jaro_winkler(info.name, &name);
            let closest = Options::all()
                .filter(|info| likeness(info) > 0.8)
                .max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
            Error::UnknownOption { suggestion: closest.map(|info| info.name.into()), name }
        })
    }

    pub(crate) fn set(&self, options: &mut Options, value: &OsStr) -> Result<(), ParseError> {
        match value.to_str() {
            Some(list) if self.splits_at_commas => {
                let add_to = |options: &mut Options| {
                    list.split(',').try_for_each(|item| (self.set)(options, item.as_ref()))
                };
                // Try the list on spare options first, so that a bad item leaves `options` unchanged.
                add_to(&mut Options::default()).and_then(|()| add_to(options))
            }
            _ => (self.set)(options, value),
        }
    }

    /// The option's value in `options`, as texts that [`Self::set`] can read back.
    pub(crate) fn texts(&self, options: &Options) -> Vec<String> {
        (self.texts)(options)
    }
}

impl fmt::Debug for OptionInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OptionInfo").field("name", &self.name).finish_non_exhaustive()
    }
}
