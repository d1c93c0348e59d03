//! Turns the fields of [`Options`] into clap flags, and the parsed flags back into `Options`.

use clap::builder::{OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, ValueHint};

use crate::error::Result;
use crate::options::{Arity, OptionInfo, Options, Scope};

pub fn for_command(command: Scope) -> impl Iterator<Item = Arg> {
    Options::declared()
        .filter(move |info| info.scope.includes(command))
        .map(move |info| flag(info, command))
}

/// Builds the options from the flags that were given to `command`.
pub fn read(command: Scope, matches: &ArgMatches) -> Result<Options> {
    let mut options = Options::default();
    for info in Options::declared().filter(|info| info.scope.includes(command)) {
        for value in matches.get_raw(info.name()).into_iter().flatten() {
            options.set(info.name(), value)?;
        }
    }
    Ok(options)
}

fn flag(info: &'static OptionInfo, command: Scope) -> Arg {
    let flag = Arg::new(info.name())
        .long(info.name().replace('_', "-"))
        .short(info.short)
        .help(info.help.trim().trim_end_matches('.'))
        .help_heading(info.heading)
        .hide_short_help(!info.common_in.includes(command))
        .hide(info.is_hidden);
    match info.arity {
        Arity::Switch => flag.action(ArgAction::SetTrue),
        Arity::One => with_value(flag, info).default_values(info.texts(&Options::default())),
        Arity::Many => with_value(flag, info).action(ArgAction::Append),
    }
}

fn with_value(mut flag: Arg, info: &'static OptionInfo) -> Arg {
    flag = flag.value_name(info.value_name).value_delimiter(info.splits_at_commas.then_some(','));
    flag = flag.allow_hyphen_values(info.allows_leading_dash);
    if let Some(value) = info.bare_flag_value {
        flag = flag.num_args(0..=1).require_equals(true).default_missing_value(value);
    }
    if let Some("PATH" | "FILE") = info.value_name {
        flag = flag.value_hint(ValueHint::AnyPath);
    }
    if info.choices.is_empty() {
        // The value is parsed here as well as in `read`, so that clap reports a bad one in its
        // usual style.
        let try_value = |value: std::ffi::OsString| info.set(&mut Options::default(), &value);
        return flag.value_parser(OsStringValueParser::new().try_map(try_value));
    }
    let choices = info.choices.iter().map(|choice| {
        let help = Some(choice.help).filter(|help| !help.is_empty());
        PossibleValue::new(choice.name).aliases(choice.aliases).help(help)
    });
    flag.value_parser(PossibleValuesParser::new(choices)).ignore_case(true)
}
