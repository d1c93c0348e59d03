//! Finds out which variants an engine plays, from the choices of its option `UCI_Variant`.

use fen_core::variant::Variant;

use super::option::Declared;

pub const OPTION: &str = "UCI_Variant";

/// The variant's name as Fairy-Stockfish and python-chess spell it. Standard chess needs no name,
/// because every engine starts with it.
pub fn uci_name(variant: Variant) -> Option<String> {
    match variant {
        Variant::Standard => None,
        Variant::ThreeCheck => Some("3check".into()),
        _ => Some(variant.to_string().to_lowercase().replace(' ', "")),
    }
}

/// The value of `option` that chooses a variant, in the engine's own spelling.
pub fn value_of(variant: Variant, option: Option<&Declared>) -> Option<String> {
    option?.choice(&uci_name(variant)?).map(str::to_owned)
}

pub fn listed_in(option: Option<&Declared>) -> Vec<Variant> {
    let is_played =
        |&variant: &Variant| variant == Variant::Standard || value_of(variant, option).is_some();
    Variant::ALL.iter().copied().filter(is_played).collect()
}

pub fn not_listed(variant: Variant) -> String {
    format!("it does not list {variant} under {OPTION}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn declared(text: &str) -> Declared {
        Declared::parse(&text.split(' ').collect::<Vec<_>>())
    }

    /// The names are also part of the cache's keys, so they must not change.
    #[test]
    fn the_names_are_shakmatys() {
        let mut expected = shakmaty::variant::Variant::ALL.map(|variant| variant.uci());
        let names = Variant::ALL.iter().map(|&variant| uci_name(variant).unwrap_or("chess".into()));
        let mut names: Vec<_> = names.collect();
        expected.sort_unstable();
        names.sort_unstable();
        assert_eq!(names, expected);
    }

    #[test]
    fn only_a_variant_that_is_listed_by_its_name_is_played() {
        let option = declared(
            "UCI_Variant type combo default normal var 3check var KingOfTheHill var giveaway",
        );
        assert_eq!(
            listed_in(Some(&option)),
            [Variant::Standard, Variant::KingOfTheHill, Variant::ThreeCheck]
        );
        assert_eq!(value_of(Variant::KingOfTheHill, Some(&option)).unwrap(), "KingOfTheHill");
        let option = declared("UCI_Variant type string default atomic");
        assert_eq!(listed_in(Some(&option)), [Variant::Standard]);
    }
}
