//! The UCI options that an engine declares. Values are checked here, because an engine would
//! silently ignore an invalid one.

pub struct Declared {
    pub name: String,
    kind: UciType,
}

enum UciType {
    Check,
    Spin { min: i64, max: i64 },
    Combo(Vec<String>),
    Button,
    Text { default: String },
}

impl Declared {
    /// Parses a declaration from the words after `option name`, such as
    /// `Skill Level type spin default 20 min 0 max 20`.
    pub fn parse(words: &[&str]) -> Self {
        let at = words.iter().position(|word| *word == "type").unwrap_or(words.len());
        let (name, rest) = words.split_at(at);
        let after = |key| rest.split(move |word| *word == key).skip(1);
        let number = |key| after(key).next()?.first()?.parse().ok();
        let kind = match rest.get(1).copied() {
            Some("check") => UciType::Check,
            Some("spin") => UciType::Spin {
                min: number("min").unwrap_or(i64::MIN),
                max: number("max").unwrap_or(i64::MAX),
            },
            Some("combo") if rest.contains(&"var") => {
                let before_default = |words: &[&str]| {
                    words.split(|word| *word == "default").next().unwrap_or_default().join(" ")
                };
                UciType::Combo(after("var").map(before_default).collect())
            }
            Some("button") => UciType::Button,
            _ => UciType::Text { default: rest.get(3..).unwrap_or_default().join(" ") },
        };
        Self { name: name.join(" "), kind }
    }

    /// Checks `value`, and returns it as the engine spells it. The error describes the values that
    /// the option accepts.
    pub fn check(&self, value: &str) -> Result<String, String> {
        let lowercase = value.to_lowercase();
        match &self.kind {
            UciType::Check if matches!(&*lowercase, "true" | "false") => Ok(lowercase),
            UciType::Check => Err("true or false".into()),
            &UciType::Spin { min, max } => match value.parse::<i64>() {
                Ok(number) if (min..=max).contains(&number) => Ok(number.to_string()),
                _ if (min, max) == (i64::MIN, i64::MAX) => Err("a whole number".into()),
                _ => Err(format!("a whole number from {min} to {max}")),
            },
            UciType::Combo(choices) => (self.choice(&lowercase).map(str::to_owned))
                .ok_or_else(|| format!("one of {}", choices.join(", "))),
            UciType::Button if matches!(&*lowercase, "" | "true") => Ok(value.into()),
            UciType::Button => Err("no value, since it is a button".into()),
            UciType::Text { .. } => Ok(value.into()),
        }
    }

    /// The choice of a combo option that equals `lowercase` when letter case is ignored.
    pub fn choice(&self, lowercase: &str) -> Option<&str> {
        let UciType::Combo(choices) = &self.kind else { return None };
        choices.iter().map(String::as_str).find(|choice| choice.to_lowercase() == lowercase)
    }

    pub fn command(&self, value: &str) -> String {
        match self.kind {
            UciType::Button => format!("setoption name {}", self.name),
            _ => format!("setoption name {} value {value}", self.name),
        }
    }

    /// The option's value, if it could name a file that the engine reads. The value is `given`, or
    /// else the default of a text option. Log files are left out, since the engine writes them.
    pub fn path<'a>(&'a self, given: Option<&'a str>) -> Option<&'a str> {
        let name = self.name.to_lowercase();
        let is_log = name.contains("logfile") || name.split([' ', '_']).any(|word| word == "log");
        match &self.kind {
            _ if is_log => None,
            UciType::Text { default } => Some(given.unwrap_or(default)),
            _ => given,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declare(line: &str) -> Declared {
        Declared::parse(&line.split(' ').collect::<Vec<_>>())
    }

    #[test]
    fn checks_values_against_the_declared_type() {
        let spin = "Selectivity type spin default 2 min 0 max 4";
        let combo = "Style type combo default Normal var Solid var Normal var Very Risky";
        for (line, value, expected) in [
            ("Nullmove type check default true", "FALSE", Some("false")),
            ("Nullmove type check default true", "1", None),
            (spin, "0", Some("0")),
            (spin, "+4", Some("4")),
            (spin, "-1", None),
            (spin, "5", None),
            (combo, "very risky", Some("Very Risky")),
            (combo, "Risky", None),
            ("Style type combo var Solid var Normal default Solid", "normal", Some("Normal")),
            ("Clear Hash type button", "", Some("")),
            ("Clear Hash type button", "false", None),
            ("NalimovPath type string default <empty>", "My Tables", Some("My Tables")),
        ] {
            assert_eq!(declare(line).check(value).ok().as_deref(), expected, "{line}: {value}");
        }
    }

    #[test]
    fn only_a_button_is_set_without_a_value() {
        assert_eq!(declare("Clear Hash type button").command("true"), "setoption name Clear Hash");
        assert_eq!(
            declare("Hash type spin default 1").command("32"),
            "setoption name Hash value 32"
        );
    }

    #[test]
    fn a_path_is_the_given_or_default_text_but_never_a_log() {
        let network = declare("EvalFile type string default big net.nnue");
        assert_eq!(network.path(None), Some("big net.nnue"));
        assert_eq!(network.path(Some("small.nnue")), Some("small.nnue"));
        assert_eq!(declare("Debug Log File type string default").path(Some("uci.txt")), None);
    }
}
