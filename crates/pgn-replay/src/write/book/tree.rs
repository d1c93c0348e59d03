//! Merges games into trees of moves, with one tree for each starting position.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use fen_core::variant::{Move, Position};
use xxhash_rust::xxh3::xxh3_64;

use super::pgn;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::export::Stripped;
use crate::facts::notes::{self, Note};
use crate::facts::{commands, position};
use crate::hashes::PrehashedMap;
use crate::meter::{Meter, table_bytes};
use crate::options::Options;
use crate::write::encoder::SendBatch;
use crate::write::{AnyBatch, AnyEncoder, Game, Summary, SummaryPieces};

/// The index of a [`Branch`]. Branches are numbered in the order in which they first occur.
pub type BranchId = u32;
const NONE: BranchId = BranchId::MAX;

/// A move after one order of moves, or a starting position.
pub struct Branch {
    pub played: Move,
    pub games: u64,
    parent: BranchId,
    /// The branches that follow one move form a linked list.
    first_child: BranchId,
    next_sibling: BranchId,
}

#[derive(Default)]
pub struct MoveTree {
    pub branches: Vec<Branch>,
    pub roots: Vec<(BranchId, Position)>,
    /// The root for each starting position, by a hash of that.
    root_ids: PrehashedMap<u64, BranchId>,
    /// The notes with their branches, in input order.
    pub notes: Vec<(BranchId, Note<'static>)>,
    /// The [`note_key`] of each of `notes`.
    note_keys: PrehashedMap<u64, ()>,
    text_bytes: usize,
}

impl MoveTree {
    pub fn children(&self, parent: BranchId) -> impl Iterator<Item = BranchId> {
        let some = |id| (id != NONE).then_some(id);
        let first = some(self.branches[parent as usize].first_child);
        std::iter::successors(first, move |&id| some(self.branches[id as usize].next_sibling))
    }

    pub fn has_note(&self, branch: BranchId, note: &Note) -> bool {
        self.note_keys.contains_key(&note_key(branch, note))
    }

    fn push(&mut self, played: Move, parent: BranchId, next_sibling: BranchId) -> BranchId {
        self.branches.push(Branch { played, games: 0, parent, first_child: NONE, next_sibling });
        (self.branches.len() - 1) as BranchId
    }

    /// The root for a starting position, which is added if it is new.
    fn root(&mut self, start: &Position) -> BranchId {
        let rules = 2 * start.variant() as u64 + u64::from(start.board().is_chess960());
        let key = position::identity(start) as u64 ^ rules;
        if let Some(&root) = self.root_ids.get(&key) {
            return root;
        }
        let root = self.push(Move::Null, NONE, NONE);
        self.root_ids.insert(key, root);
        self.roots.push((root, *start));
        root
    }

    /// The branch for a move after `parent`, which is added if it is new.
    fn child(&mut self, parent: BranchId, played: Move) -> BranchId {
        let known = self.children(parent).find(|&id| self.branches[id as usize].played == played);
        known.unwrap_or_else(|| {
            let child = self.push(played, parent, self.branches[parent as usize].first_child);
            self.branches[parent as usize].first_child = child;
            child
        })
    }

    fn add_note(&mut self, branch: BranchId, note: Note<'static>) {
        if self.note_keys.insert(note_key(branch, &note), ()).is_none() {
            // The allocator adds about 16 bytes to each block.
            self.text_bytes += note.text().map_or(0, |text| text.len() + 16);
            self.notes.push((branch, note));
        }
    }

    /// Adds a tree of later games.
    fn merge(&mut self, later: Self) {
        let mut roots = later.roots.iter();
        // The branch of this tree for each one of `later`, whose parents come before their
        // children.
        let mut ids = Vec::with_capacity(later.branches.len());
        for Branch { played, games, parent, .. } in later.branches {
            let id = match parent {
                NONE => self.root(&roots.next().expect("every root is listed").1),
                _ => self.child(ids[parent as usize], played),
            };
            self.branches[id as usize].games += games;
            ids.push(id);
        }
        for (branch, note) in later.notes {
            self.add_note(ids[branch as usize], note);
        }
    }

    fn bytes(&self) -> usize {
        let lists = size_of_val(&self.branches[..])
            + size_of_val(&self.roots[..])
            + size_of_val(&self.notes[..]);
        lists + table_bytes(&self.root_ids) + table_bytes(&self.note_keys) + self.text_bytes
    }
}

/// A hash that is equal for two notes of a branch if they differ only in their layout.
fn note_key(branch: BranchId, note: &Note) -> u64 {
    let mut words = Buffer::default();
    words.extend(&note.kind().to_le_bytes());
    words.extend(&branch.to_le_bytes());
    note.write_words(&mut words);
    xxh3_64(&words)
}

/// Merges the games of one chunk.
pub struct TreeEncoder {
    tree: MoveTree,
    options: Arc<Options>,
}

impl TreeEncoder {
    pub fn new(options: &Options) -> Self {
        Self { tree: MoveTree::default(), options: Arc::new(options.clone()) }
    }
}

impl AnyEncoder for TreeEncoder {
    fn clone_box(&self) -> Box<dyn AnyEncoder> {
        Box::new(Self { tree: MoveTree::default(), options: self.options.clone() })
    }

    fn encode_any(&mut self, game: &Game, _: SendBatch) -> io::Result<()> {
        let plies = &game.facts.replay.plies;
        // The branch of each ply. A line ends at its first move that is not among the rows.
        let mut ids = vec![None; plies.len()];
        ids[0] = Some(self.tree.root(&plies[0].position));
        // The main line goes first, so that it leads where a side line has been played as often.
        let mut rows = game.rows.to_vec();
        rows.sort_by_key(|&row| plies[row as usize].variation);
        for row in rows {
            let ply = &plies[row as usize];
            if let (Some(parent), Some(played)) = (ids[ply.parent as usize], ply.played) {
                ids[row as usize] = Some(self.tree.child(parent, played.coordinates));
            }
        }
        let stripped = Stripped::new(&self.options.strip);
        for (ply, note) in notes::of(game.facts.game, game.facts.replay) {
            if let Some(branch) = ids[ply as usize]
                && let Some(note) = kept_part(note, stripped)
            {
                self.tree.add_note(branch, note);
            }
        }
        // A game counts once for a move, even if a side line repeats it.
        ids.sort_unstable();
        ids.dedup();
        for id in ids.into_iter().flatten() {
            self.tree.branches[id as usize].games += 1;
        }
        Ok(())
    }

    fn take_any(&mut self) -> io::Result<Option<AnyBatch>> {
        Ok(Some(AnyBatch::of(std::mem::take(&mut self.tree))))
    }

    fn summary(&self) -> Option<Box<dyn Summary>> {
        let min_games = self.options.min_games.unwrap_or(1).into();
        Some(Box::new(TreeSummary {
            tree: MoveTree::default(),
            meter: super::meter(&self.options),
            min_games,
        }))
    }
}

/// What `--strip` leaves of a note, in a form that fits between braces.
fn kept_part(note: Note, stripped: Stripped) -> Option<Note<'static>> {
    let kept = |text: Cow<str>| {
        let has_commands = stripped.commands && commands::find(text.as_bytes()).next().is_some();
        let text = if has_commands {
            commands::prose(&text).collect::<Vec<_>>().join(" ").into()
        } else {
            text
        };
        (!stripped.comments && !text.is_empty())
            .then(|| text.replace('{', "(").replace('}', ")").into())
    };
    match note {
        Note::Nag(nag) => (!stripped.nags).then_some(Note::Nag(nag)),
        Note::Comment(text) => kept(text).map(Note::Comment),
        Note::Intro(text) => kept(text).map(Note::Intro),
    }
}

struct TreeSummary {
    tree: MoveTree,
    meter: Meter,
    min_games: u64,
}

impl Summary for TreeSummary {
    fn add(&mut self, batch: AnyBatch) -> Result<()> {
        let later: MoveTree = batch.into_inner();
        if self.tree.branches.len() + later.branches.len() >= NONE as usize {
            return Err(self.meter.error(self.tree.branches.len()));
        }
        let bytes_before = self.tree.bytes();
        self.tree.merge(later);
        self.meter.require(self.tree.bytes() - bytes_before, self.tree.branches.len())
    }

    fn finish(self: Box<Self>) -> Result<SummaryPieces> {
        Ok(pgn::games(self.tree, self.min_games))
    }
}
