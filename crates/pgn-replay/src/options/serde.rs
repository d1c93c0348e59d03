//! Serialises [`Options`] as a map from names to values, such as
//! `{"min_elo": 2000, "speed": ["blitz"]}`, and reads such a map back.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use super::{Arity, Command, OptionInfo, Options, Value};

impl Serialize for Options {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = BTreeMap::from([("command", Json::from(self.command.to_text()))]);
        if self.keep_rejects {
            map.insert("keep_rejects", true.into());
        }
        for (info, texts) in self.given() {
            let value = match info.arity {
                Arity::Switch => true.into(),
                Arity::One => texts.concat().into(),
                Arity::Many => texts.into(),
            };
            map.insert(info.name(), value);
        }
        map.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Options {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut options = Self::default();
        for (name, value) in BTreeMap::<String, Json>::deserialize(deserializer)? {
            set(&mut options, &name, value).map_err(D::Error::custom)?;
        }
        Ok(options)
    }
}

fn set(options: &mut Options, name: &str, value: Json) -> Result<(), Box<dyn std::error::Error>> {
    match (&*name.replace('-', "_"), value) {
        ("command", value) => options.command = Command::parse(&String::deserialize(value)?)?,
        ("keep_rejects", value) => options.keep_rejects = bool::deserialize(value)?,
        // Null leaves the default in place, but the name must still be that of an option.
        (_, Json::Null) => _ = OptionInfo::named(name)?,
        (_, Json::String(text)) => options.set(name, text)?,
        // Only options that are floats accept one. The month 2025.10, for example, would otherwise
        // be read as 2025.1.
        (_, Json::Number(number)) if number.is_f64() && !OptionInfo::named(name)?.is_float => {
            return Err(format!("{name} can't be a number with a point; write it as text").into());
        }
        (_, Json::Number(number)) => options.set(name, number.to_string())?,
        (_, Json::Bool(is_on)) if OptionInfo::named(name)?.is_switch() => {
            options.set(name, is_on.to_string())?
        }
        (_, Json::Array(items)) if OptionInfo::named(name)?.is_list() => {
            items.into_iter().try_for_each(|item| set(options, name, item))?
        }
        (_, value) => return Err(format!("{name} can't be {value}").into()),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn options_are_read_back_as_they_were_written() {
        let written = json!({
            "command": "games", "keep_rejects": true, "columns": ["a,b", "c"], "with_eval": true, "min_elo": "2000",
            "speed": ["blitz", "rapid"], "result": ["1/2-1/2"], "since": "2024-06", "tag": ["Event!~a=b"], "plies": "3..",
            "reaches": ["k7/8/8/8/8/8/8/K7 b"], "split": "a=0.25,b=0.75", "sample": "0.1", "piece_letters": "KDTLS",
            "engine_option": ["Hash=8"], "en_passant": "always", "unique_memory": "1024", "cache": "a b.db",
        });
        let options: Options = serde_json::from_value(written.clone()).unwrap();
        assert_eq!(
            (options.command, options.min_elo, &options.plies),
            (Command::Games, Some(2000), &Some(3..=u32::MAX))
        );
        assert_eq!(serde_json::to_value(&options).unwrap(), written);
    }

    #[test]
    fn numbers_need_no_quotes_and_mistakes_are_refused() {
        let read = serde_json::from_value::<Options>;
        assert_eq!(read(json!({"min-elo": 2000, "max_elo": null})).unwrap().min_elo, Some(2000));
        assert_eq!(read(json!({"sample": 0.5, "since": 2025})).unwrap().sample, Some(0.5));
        for wrong in [
            json!({"min_elos": 1}),
            json!({"min_elo": [1, 2]}),
            json!({"player": true}),
            json!({"limit": -1}),
            json!({"since": 2025.10}),
        ] {
            assert!(read(wrong.clone()).is_err(), "{wrong}");
        }
    }
}
