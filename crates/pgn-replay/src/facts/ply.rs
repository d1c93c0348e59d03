//! The values of one ply. The methods here honour `--mirror`, so columns need not handle it.

use fen_core::variant::Played;
use fen_core::{Color, Fen};

use super::accuracy::sign_of;
use super::commands::{Commands, Score};
use super::judgement::{self, Judgement};
use super::material::Material;
use super::{GameFacts, move_time, position};
use crate::replay::Node;

/// One ply of a game.
///
/// If the ply is mirrored, its methods mirror every position and move, and every value that is seen
/// from White's side. The plies that are reached from it, as with [`Self::before`], are mirrored
/// too. Values that are read through `game` are never mirrored.
#[derive(Clone, Copy)]
pub struct PlyFacts<'a> {
    pub game: &'a GameFacts<'a>,
    /// The ply's index, with the bit [`MIRRORED`] set if the ply is mirrored. The two share a field
    /// because a struct of two fields is passed to a getter in registers. With the flag as a third
    /// field, a simple `--where` takes 8% longer.
    place: usize,
}

const MIRRORED: usize = 1 << 31;

impl<'a> PlyFacts<'a> {
    #[inline(always)]
    pub(super) fn new(game: &'a GameFacts<'a>, index: usize) -> Self {
        Self { game, place: index & !MIRRORED }
    }

    #[inline(always)]
    pub(super) fn with_mirror(self, is_mirrored: bool) -> Self {
        Self { place: self.index() | if is_mirrored { MIRRORED } else { 0 }, ..self }
    }

    /// The ply's index in [`Replay::plies`](crate::replay::Replay::plies).
    #[inline(always)]
    pub fn index(self) -> usize {
        self.place & !MIRRORED
    }

    #[inline(always)]
    pub fn is_mirrored(self) -> bool {
        self.place & MIRRORED != 0
    }

    #[inline(always)]
    fn as_played(self) -> &'a Node {
        &self.game.replay.plies[self.index()]
    }

    #[inline(always)]
    pub fn ply(self) -> &'a Node {
        if self.is_mirrored() { mirrored_ply(self.game, self.index()) } else { self.as_played() }
    }

    #[inline]
    pub fn played(self) -> Option<Played> {
        self.ply().played
    }

    /// Another ply of the game, mirrored if this one is.
    #[inline(always)]
    pub fn at(self, index: u32) -> Self {
        Self::new(self.game, index as usize).with_mirror(self.is_mirrored())
    }

    /// The ply that the move was played from, or `None` at the starting position of a game.
    #[inline]
    pub fn before(self) -> Option<Self> {
        (self.index() > 0 || self.game.is_position).then(|| self.at(self.as_played().parent))
    }

    /// The mover's previous move.
    pub fn previous_move(self) -> Option<Self> {
        // The starting position does not count, because a clock there belongs to neither player in
        // particular.
        self.before()?.before().filter(|previous| previous.index() > 0)
    }

    /// The side that made the move in the real game, whether or not the ply is mirrored.
    #[inline]
    pub fn mover(self) -> Option<Color> {
        let turn = self.as_played().position.board().turn();
        if self.index() > 0 {
            return Some(!turn);
        }
        std::hint::cold_path();
        self.game.is_position.then_some(turn)
    }

    #[inline]
    pub fn commands(self) -> Commands {
        let commands = self.game.commands.get(self.index()).copied().unwrap_or_default();
        match self.is_mirrored() {
            true => Commands { eval: commands.eval.map(Score::mirror), ..commands },
            false => commands,
        }
    }

    /// The thinking time in microseconds. A time that a comment states is preferred to one that is
    /// computed from the clocks.
    pub fn move_time(self) -> Option<i64> {
        let from_clocks = || move_time::from_clocks(self.game);
        self.commands()
            .elapsed
            .or_else(|| self.game.move_times.get_or_init(from_clocks)[self.index()])
    }

    /// Applies `mirror` to a value of the real game, if this ply is mirrored.
    pub(super) fn oriented<T>(self, value: T, mirror: impl FnOnce(T) -> T) -> T {
        if self.is_mirrored() { mirror(value) } else { value }
    }

    /// Whether the move was an inaccuracy, a mistake or a blunder. The tablebases decide
    /// if they have both positions. Mirroring does not change the result.
    pub fn judgement(self) -> Option<Judgement> {
        let ply = self.with_mirror(false);
        if let Some([before, after]) = ply.theoretical_results() {
            return (after < before).then_some(Judgement::Blunder);
        }
        let (before, after) = ply.scores()?;
        // The engine's own best move is never a mistake, even if the next search scores it lower.
        if ply.move_rank() == Some(1) {
            return None;
        }
        Judgement::of(ply.mover()?, before, after)
    }

    /// The two scores that judge this move: the one before it and the one after. They are never
    /// mirrored.
    pub fn scores(self) -> Option<(Score, Score)> {
        let ply = self.with_mirror(false);
        let before = ply.before()?;
        let after = if ply.ply().has_mover_lost() {
            Score::Mate(-sign_of(ply.mover()?))
        } else {
            ply.commands().eval?
        };
        Some((before.score_or_start()?, after))
    }

    /// The position's evaluation. The standard starting position has one even if none is given.
    pub(super) fn score_or_start(self) -> Option<Score> {
        let is_start = || {
            let position = self.ply().position.with_style(Default::default(), Default::default());
            position.standard().is_some_and(|standard| standard.to_string() == Fen::START)
        };
        self.commands()
            .eval
            .or_else(|| (self.index() == 0 && is_start()).then_some(judgement::START))
    }

    #[inline]
    pub fn material(self) -> Material {
        let all = self.game.materials.get_or_init(|| Material::by_ply(&self.game.replay.plies));
        self.oriented(all[self.index()], Material::mirror)
    }

    pub fn repetition(self) -> u32 {
        self.game.repetitions.get_or_init(|| position::repetitions(&self.game.replay.plies))
            [self.index()]
    }
}

/// The mirrored copy of a ply. The whole game is mirrored on first use, because the rows of Black's
/// moves also read the positions after White's moves.
#[inline(never)]
fn mirrored_ply<'a>(game: &'a GameFacts, index: usize) -> &'a Node {
    let mirror = |ply: &Node| Node {
        position: ply.position.mirror(),
        played: ply.played.map(Played::mirror),
        ..*ply
    };
    &game.mirrored_plies.get_or_init(|| game.replay.plies.iter().map(mirror).collect())[index]
}
