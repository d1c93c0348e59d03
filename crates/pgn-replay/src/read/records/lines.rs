//! The format that has the moves of one game on each line, and no tags.

use std::sync::Arc;

use super::syntax::{Parse, RawRecord, RecordParser, Scan, Syntax, line_breaks_len};
use crate::read::input::InputFormat;
use crate::read::text::{line_end, skip_space};

pub struct Lines;

impl Syntax for Lines {
    fn format(&self) -> InputFormat {
        InputFormat::Lines
    }

    fn scan(&mut self, text: &[u8], is_last: bool) -> Scan {
        let end = line_end(text, 0);
        match line_breaks_len(text) {
            0 if end == text.len() && !is_last => Scan::Unfinished,
            0 if skip_space(&text[..end], 0) == end => Scan::Gap(end),
            0 => Scan::Record(RawRecord { range: 0..end, ..RawRecord::default() }),
            breaks => Scan::Gap(breaks),
        }
    }

    fn next_record(&mut self, text: &[u8], from: usize, _: bool) -> Option<usize> {
        Some(line_end(text, from)).filter(|&end| end < text.len())
    }

    fn parser(&self) -> Arc<dyn RecordParser> {
        Arc::new(Self)
    }
}

impl RecordParser for Lines {
    fn start(&self) -> Parse<'_> {
        Box::new(|line, games| {
            games.add_line(line.all);
            Ok(())
        })
    }
}
