//! Chance that depends only on the seed and the game, as `docs/formats.md` defines it.

use std::str::FromStr;

/// In place of a ply, for the draw that puts a game in a split.
const WHOLE_GAME: u64 = u64::MAX;

/// A number from 0 up to 1.
fn draw(seed: u64, game_key: u64, ply: u64) -> f64 {
    let hash =
        xxhash_rust::xxh3::xxh3_64([seed, game_key, ply].map(u64::to_le_bytes).as_flattened());
    (hash >> 11) as f64 / (1_u64 << 53) as f64
}

#[derive(Clone, Copy, Debug)]
pub struct Probability(f64);

impl Probability {
    pub fn keeps(self, seed: u64, game_key: u64, ply: u32) -> bool {
        draw(seed, game_key, ply.into()) < self.0
    }
}

impl FromStr for Probability {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = text.trim().parse().ok().filter(|number| (0.0..=1.0).contains(number));
        number.map(Self).ok_or("expected a number from 0 to 1")
    }
}

/// Names, each with the sum of the shares up to and including its own.
#[derive(Clone, Debug)]
pub struct Splits(Vec<(String, f64)>);

impl Splits {
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    pub fn of(&self, seed: u64, game_key: u64) -> (usize, &str) {
        let drawn = draw(seed, game_key, WHOLE_GAME);
        let index = self.0.iter().position(|(_, end)| drawn < *end).unwrap_or(self.0.len() - 1);
        (index, &self.0[index].0)
    }
}

impl FromStr for Splits {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut splits, mut sum) = (Vec::<(String, f64)>::new(), 0.0);
        for split in text.split(',') {
            let (name, share) =
                split.trim().split_once('=').ok_or("expected shares such as train=0.9,test=0.1")?;
            // The names become folders.
            if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
            {
                return Err("a name may have letters, digits, '_' and '-'".into());
            }
            if splits.iter().any(|(other, _)| other.eq_ignore_ascii_case(name)) {
                return Err(format!("'{name}' is named twice"));
            }
            sum += share.parse::<Probability>()?.0;
            splits.push((name.into(), sum));
        }
        if (sum - 1.0).abs() < 1e-6 {
            Ok(Self(splits))
        } else {
            Err(format!("the shares add up to {sum:.6}, not 1"))
        }
    }
}
