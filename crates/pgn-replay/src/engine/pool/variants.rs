//! The variants that an engine plays, as its option `UCI_Variant` lists them.

use fen_core::variant::Variant;

use super::option::Declared;

pub const OPTION: &str = "UCI_Variant";

/// As Fairy-Stockfish and python-chess name it. Standard chess needs no name: every engine starts with it.
pub fn uci_name(variant: Variant) -> Option<String> {
    match variant {
        Variant::Standard => None,
        Variant::ThreeCheck => Some("3check".into()),
        _ => Some(variant.to_string().to_lowercase().replace(' ', "")),
    }
}

pub struct Variants {
    /// Each with the value that chooses it, in the engine's own spelling.
    values: Vec<(Variant, String)>,
}

impl Variants {
    pub fn listed_in(option: Option<&Declared>) -> Self {
        let value_of = |variant| match uci_name(variant) {
            Some(name) => option?.choice(&name),
            None => option?.choice("chess").or(option?.default_choice()),
        };
        let values =
            Variant::ALL.iter().filter_map(|&variant| Some((variant, value_of(variant)?.into())));
        Self { values: values.collect() }
    }

    pub fn has(&self, variant: Variant) -> bool {
        variant == Variant::Standard || self.value_of(variant).is_some()
    }

    pub fn value_of(&self, variant: Variant) -> Option<&str> {
        self.values.iter().find(|(listed, _)| *listed == variant).map(|(_, value)| &**value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(declaration: &str) -> Vec<Option<String>> {
        let option = Declared::parse(&declaration.split(' ').collect::<Vec<_>>());
        let variants = Variants::listed_in(Some(&option));
        let asked =
            [Variant::Standard, Variant::ThreeCheck, Variant::KingOfTheHill, Variant::Antichess];
        asked.map(|variant| variants.value_of(variant).map(str::to_owned)).into()
    }

    #[test]
    fn only_a_variant_that_is_listed_by_its_name_has_a_value() {
        assert_eq!(
            values(
                "UCI_Variant type combo default normal var normal var 3check var KingOfTheHill var giveaway"
            ),
            [Some("normal"), Some("3check"), Some("KingOfTheHill"), None]
                .map(|value| value.map(str::to_owned))
        );
        assert_eq!(values("UCI_Variant type string default chess"), [None, None, None, None]);
    }
}
