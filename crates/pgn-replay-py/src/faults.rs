//! Faults as a table.

use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, RecordBatch, StringArray};
use pgn_replay::internal::Fault;

/// In a share of a file, `knows_places` is false: lines and games are not counted from the start.
pub fn table(faults: &[Fault], knows_places: bool) -> RecordBatch {
    let texts = |text: &dyn Fn(&Fault) -> Option<String>| {
        Arc::new(faults.iter().map(text).collect::<StringArray>()) as ArrayRef
    };
    let places = |place: &dyn Fn(&Fault) -> Option<u64>| {
        let known = faults
            .iter()
            .map(|fault| place(fault).filter(|_| knows_places).map(|place| place as i64));
        Arc::new(known.collect::<Int64Array>()) as ArrayRef
    };
    let columns = [
        ("file", texts(&|fault| Some(fault.file.to_string()))),
        ("line", places(&|fault| fault.line)),
        ("game", places(&|fault| fault.game)),
        ("kind", texts(&|fault| Some(fault.kind.to_string()))),
        ("message", texts(&|fault| Some(fault.message.clone()))),
        ("pgn", texts(&|fault| fault.text.clone())),
    ];
    RecordBatch::try_from_iter_with_nullable(columns.map(|(name, array)| (name, array, true)))
        .expect("each column has a cell for each fault")
}
