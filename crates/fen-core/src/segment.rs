//! Segments, each the FEN text of one rank, and tables of where their letters and digits are.

/// The text between two slashes, padded with zeros. It is never longer than eight bytes.
pub(crate) type Segment = [u8; 8];

/// The character for an empty square in an expanded segment, which has one byte for each square.
/// The paper uses the same character.
pub(crate) const EMPTY: u8 = b'1';

/// Marks an entry of [`Layouts`] that has no letter to point to. A byte shuffle gives zero for this
/// index.
pub(crate) const NOWHERE: u8 = 0x80;

/// Tables that describe the layout of a segment: where its letters are, and what its digits are.
///
/// The layout depends only on which of the rank's squares are occupied, so each table is indexed by
/// those eight bits. The vector kernel loads 16 bytes at a time, so each table ends with a spare
/// row that keeps the load of row 255 in bounds.
pub(crate) struct Layouts {
    /// For each file, the offset in the text of the piece that stands on it.
    pub offset_of_file: [[u8; 8]; 257],
    /// For each byte of the text that is a letter, the file on which that piece stands.
    pub file_of_offset: [[u8; 8]; 257],
    /// The segment's text with its digits in place, and a zero byte in place of each letter.
    pub digits: [[u8; 8]; 257],
    /// The offset of the segment's last byte, which is 0 for `8` and 5 for `1b3RN1`.
    pub last_offset: [u8; 256],
}

pub(crate) static LAYOUTS: Layouts = {
    let mut layouts = Layouts {
        offset_of_file: [[NOWHERE; 8]; 257],
        file_of_offset: [[NOWHERE; 8]; 257],
        digits: [[0; 8]; 257],
        last_offset: [0; 256],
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
        layouts.last_offset[occupied] = len as u8 - 1;
        occupied += 1;
    }
    layouts
};
