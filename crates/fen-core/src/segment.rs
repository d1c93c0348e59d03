//! The text of one rank, and where its letters and digits lie.

/// The text between two slashes, padded with zeros. It is never longer than eight bytes.
pub(crate) type Segment = [u8; 8];

/// An empty square in an expanded segment, as in the paper.
pub(crate) const EMPTY: u8 = b'1';

/// In [`Layouts`], no byte at all. A byte shuffle gives zero for it.
pub(crate) const NOWHERE: u8 = 0x80;

/// The shape of a segment depends only on which of its squares are occupied, so each table here
/// is indexed by those eight bits. A spare row lets the vector path load 16 bytes from the last.
pub(crate) struct Layouts {
    /// For each file, where its letter is in the text.
    pub offset_of_file: [[u8; 8]; 257],
    /// For each byte of the text, the file of its letter.
    pub file_of_offset: [[u8; 8]; 257],
    /// The text with zeros for its letters.
    pub digits: [[u8; 8]; 257],
}

pub(crate) static LAYOUTS: Layouts = {
    let mut layouts = Layouts {
        offset_of_file: [[NOWHERE; 8]; 257],
        file_of_offset: [[NOWHERE; 8]; 257],
        digits: [[0; 8]; 257],
    };
    let mut occupied = 0;
    while occupied < 256 {
        let digits = &mut layouts.digits[occupied];
        let mut len = 0;
        let mut file = 0;
        while file < 8 {
            if occupied >> file & 1 == 1 {
                layouts.offset_of_file[occupied][file] = len as u8;
                layouts.file_of_offset[occupied][len] = file as u8;
                len += 1;
            } else if len > 0 && digits[len - 1] != 0 {
                digits[len - 1] += 1;
            } else {
                digits[len] = b'1';
                len += 1;
            }
            file += 1;
        }
        occupied += 1;
    }
    layouts
};
