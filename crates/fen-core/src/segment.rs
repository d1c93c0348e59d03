//! The text of one rank, and where its letters and digits lie.

/// The text between two slashes, padded with zeros. It is never longer than eight bytes.
pub(crate) type Segment = [u8; 8];

/// An empty square in an expanded segment, as in the paper.
pub(crate) const EMPTY: u8 = b'1';

/// In a [`Layout`], no byte at all. A byte shuffle gives zero for it.
pub(crate) const NOWHERE: u8 = 0x80;

/// The shape of a segment, which depends only on which of its squares are occupied.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(crate) struct Layout {
    /// For each file, where its letter is in the text.
    pub offset_of_file: [u8; 8],
    /// For each byte of the text, the file of its letter.
    pub file_of_offset: [u8; 8],
    /// The text with zeros for its letters.
    pub digits: [u8; 8],
    pub len: u8,
}

/// The layout of the segment whose occupied files are the bits of `occupied`.
#[inline]
pub(crate) fn layout(occupied: u8) -> &'static Layout {
    static LAYOUTS: [Layout; 256] = {
        let mut layouts = [Layout::of(0); 256];
        let mut occupied = 0;
        while occupied < 256 {
            layouts[occupied] = Layout::of(occupied as u8);
            occupied += 1;
        }
        layouts
    };
    &LAYOUTS[usize::from(occupied)]
}

impl Layout {
    const fn of(occupied: u8) -> Self {
        let (mut offset_of_file, mut file_of_offset) = ([NOWHERE; 8], [NOWHERE; 8]);
        let (mut digits, mut len, mut file) = ([0; 8], 0, 0);
        while file < 8 {
            if occupied >> file & 1 == 1 {
                offset_of_file[file] = len as u8;
                file_of_offset[len] = file as u8;
                len += 1;
            } else if len > 0 && digits[len - 1] != 0 {
                digits[len - 1] += 1;
            } else {
                digits[len] = b'1';
                len += 1;
            }
            file += 1;
        }
        Self { offset_of_file, file_of_offset, digits, len: len as u8 }
    }
}
