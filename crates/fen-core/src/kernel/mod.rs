//! The low-level operations on the placement text, each in a portable and a vector (SIMD) version.
//!
//! A [`Kernel`] splits a placement into segments and rewrites one segment at a time. It also makes
//! a [`Finder`], which searches the segments for piece letters, and an [`Editor`], which keeps the
//! text at hand from one move to the next. The rest of the crate is generic over these three
//! traits. The public [`CodePath`] records which kernel a position uses, and [`with_kernel`] runs a
//! block of code with that kernel.

pub(crate) mod portable;
core::cfg_select! {
    all(
        any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")),
        target_endian = "little"
    ) => {
        mod vector;
        use vector::Vector;
    }
    _ => {
        mod no_vector;
        use no_vector::Vector;
    }
}

use core::fmt;

use crate::{
    Color, FenError, Role, Square,
    placement::Placement,
    segment::{EMPTY, Segment},
};

/// One implementation of the operations that read and rewrite the placement text.
pub(crate) trait Kernel: Copy {
    type Editor: Editor;

    /// Splits the placement field at the start of `fen` into segments, and returns the field's
    /// length.
    fn split(self, fen: &[u8], into: &mut Placement) -> Result<usize, FenError>;

    /// Puts `letter` on `file` in one segment. These are steps 4 to 8 of the paper: expand the
    /// segment, replace a character, and contract it again. `old` and `new` are the rank's
    /// occupancy bits before and after the change.
    fn replace(self, text: Segment, file: u8, letter: u8, old: usize, new: usize) -> Segment;

    /// The same as [`Kernel::replace`], but it empties the square.
    #[inline(always)]
    fn remove(self, text: Segment, file: u8, old: usize, new: usize) -> Segment {
        self.replace(text, file, EMPTY, old, new)
    }

    /// Prepares to search the text for letters.
    fn finder(self, placement: &Placement) -> impl Finder;

    /// Prepares to play one move after another on `placement`.
    fn editor(self, placement: &Placement) -> Self::Editor;
}

/// Searches and rewrites one placement, move after move. The vector kernel's editor keeps a copy of
/// the text in registers, so it must be reloaded if anything else changes the placement.
pub(crate) trait Editor {
    fn reload(&mut self, placement: &Placement);

    /// The same as [`Kernel::finder`].
    fn finder(&self, placement: &Placement) -> impl Finder;

    /// The same as [`Placement::lift`] on `from`, and then [`Placement::put`] on `to`.
    fn move_piece(&mut self, placement: &mut Placement, letter: u8, from: Square, to: Square);
}

/// Searches the text to answer questions such as "where are the white knights?". The answers are
/// bitboards, and are never stored in a position.
pub(crate) trait Finder {
    /// The squares on which either letter stands.
    fn either(&self, one: u8, other: u8) -> u64;

    #[inline(always)]
    fn find(&self, letter: u8) -> u64 {
        self.either(letter, letter)
    }

    /// For each square, the position of its letter in [`Role::LETTERS`] counted from 1, or 0 if the
    /// square is empty.
    fn board(&self) -> [u8; 64];

    /// One side's bishops, rooks and queens.
    #[inline(always)]
    fn sliders(&self, color: Color) -> u64 {
        self.either(Role::Bishop.letter(color), Role::Rook.letter(color))
            | self.find(Role::Queen.letter(color))
    }
}

/// Chooses between the portable and the vector (SIMD) implementation. The default is the fastest
/// one that the CPU supports.
///
/// ```
/// assert_eq!(fen_core::CodePath::PORTABLE.to_string(), "portable");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodePath(pub(crate) Choice);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Choice {
    Portable,
    Vector(Vector),
}

impl CodePath {
    /// Safe code that follows the paper character by character, on any CPU.
    pub const PORTABLE: Self = Self(Choice::Portable);
}

impl Default for CodePath {
    #[inline]
    fn default() -> Self {
        Self(Vector::detect().map_or(Choice::Portable, Choice::Vector))
    }
}

impl fmt::Display for CodePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            Choice::Portable => "portable",
            Choice::Vector(vector) => vector.name(),
        })
    }
}

/// Compiles `$body` once for each kernel and runs the one that `$path` names.
///
/// Functions that the body calls must be `#[inline(always)]`. Only code that is inlined into the
/// body is compiled with the vector instructions enabled.
macro_rules! with_kernel {
    ($path:expr, |$kernel:ident| $body:expr) => {
        match $path.0 {
            $crate::kernel::Choice::Portable => $crate::kernel::portable::Portable.run(
                #[inline(always)]
                |$kernel| $body,
            ),
            $crate::kernel::Choice::Vector(vector) => vector.run(
                #[inline(always)]
                |$kernel| $body,
            ),
        }
    };
}
pub(crate) use with_kernel;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::LAYOUTS;

    #[test]
    #[cfg(target_arch = "aarch64")]
    fn arm_has_the_vector_kernel() {
        assert_ne!(CodePath::default(), CodePath::PORTABLE);
    }

    /// Both kernels give the same results, so no other test would notice if a CPU that can run the
    /// vector kernel were given the slower, portable one.
    #[test]
    #[cfg(target_arch = "x86_64")]
    fn x86_64_uses_the_vector_kernel_if_the_cpu_can_run_it() {
        extern crate std;
        use core::any::{type_name, type_name_of_val};
        use std::{is_x86_feature_detected, string::ToString};

        use crate::{Fen, Options, Position, variant};

        // The standard library detects features with its own code, independently of ours.
        let is_supported = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        let (name, kernel_type) = if is_supported {
            ("AVX2", type_name::<Vector>())
        } else {
            ("portable", type_name::<portable::Portable>())
        };
        assert_eq!(CodePath::default().to_string(), name);

        let mut after_move = Position::default();
        after_move.play_san("e4".parse().unwrap()).unwrap();
        let atomic = variant::Position::start(variant::Variant::Atomic, Options::default());
        for (source, fen) in [
            ("a parsed Fen", Fen::START.parse::<Fen>().unwrap()),
            ("a parsed Position", *Fen::START.parse::<Position>().unwrap().fen()),
            ("the default Position", *Position::default().fen()),
            ("a Position after a move", *after_move.fen()),
            ("a variant's Position", *atomic.board()),
        ] {
            // The methods of `Fen` and `Position` choose their kernel with this same expression.
            let used = with_kernel!(fen.options.path, |kernel| type_name_of_val(&kernel));
            assert_eq!(used, kernel_type, "{source}");
        }
    }

    #[test]
    fn the_kernels_agree_on_every_layout_of_a_segment() {
        for (old, file) in (0..256).flat_map(|old| (0..8).map(move |file| (old, file))) {
            let mut text = LAYOUTS.digits[old];
            for (byte, &file) in text.iter_mut().zip(&LAYOUTS.file_of_offset[old]) {
                *byte |= b"rNbQkBpP".get(usize::from(file)).unwrap_or(&0);
            }
            let [expected, found] = [CodePath::PORTABLE, CodePath::default()].map(|path| {
                with_kernel!(path, |kernel| (
                    kernel.replace(text, file, b'q', old, old | 1 << file),
                    kernel.remove(text, file, old, old & !(1 << file)),
                ))
            });
            assert_eq!(found, expected, "layout {old:08b}, file {file}");
        }
    }

    #[test]
    fn the_editors_agree_move_after_move() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut square = || Square::at(rng.u8(..8), rng.u8(..8));
        let moves: [_; 5000] = core::array::from_fn(|_| (square(), square()));
        let start = crate::Position::default().fen.placement;
        with_kernel!(CodePath::default(), |kernel| {
            let (mut expected, mut found, mut editor) = (start, start, kernel.editor(&start));
            for (&(from, to), &letter) in moves.iter().zip(Role::LETTERS.iter().cycle()) {
                portable::Portable.move_piece(&mut expected, letter, from, to);
                editor.move_piece(&mut found, letter, from, to);
                assert!(found == expected, "{from}{to}");
                assert_eq!(editor.finder(&found).board(), (&expected).board(), "{from}{to}");
            }
        });
    }
}
