//! What the tests on random games share.

pub fn chess960_start(rng: &mut fastrand::Rng) -> String {
    let mut rank = *b"rnbqkbnr";
    loop {
        rng.shuffle(&mut rank);
        let text = String::from_utf8(rank.to_vec()).unwrap();
        let (first, last) = (|c| text.find(c).unwrap(), |c| text.rfind(c).unwrap());
        if (first('b') + last('b')) % 2 == 1 && (first('r')..last('r')).contains(&first('k')) {
            return format!(
                "{text}/pppppppp/8/8/8/8/PPPPPPPP/{} w KQkq - 0 1",
                text.to_uppercase()
            );
        }
    }
}
