//! Builds the table of rejected games and other faults.

use std::{io, sync::Arc};

use arrow_array::{ArrayRef, Int64Array, RecordBatch, StringArray};
use pgn_replay::{BatchSender, Encoder, Fault, Game};

/// An encoder that writes nothing, for a run that is wanted only for its faults.
#[derive(Clone)]
pub struct NoRows;

impl Encoder for NoRows {
    type Batch = RecordBatch;

    fn encode(&mut self, _: &Game, _: &mut BatchSender<RecordBatch>) -> io::Result<()> {
        Ok(())
    }

    fn take_batch(&mut self) -> io::Result<Option<RecordBatch>> {
        Ok(None)
    }
}

pub fn table(faults: &[Fault]) -> RecordBatch {
    let texts = |text: &dyn Fn(&Fault) -> Option<String>| {
        Arc::new(faults.iter().map(text).collect::<StringArray>()) as ArrayRef
    };
    let numbers = |number: fn(&Fault) -> Option<u64>| {
        Arc::new(faults.iter().map(|fault| Some(number(fault)? as i64)).collect::<Int64Array>())
            as ArrayRef
    };
    let columns = [
        ("file", texts(&|fault| Some(fault.file.to_string()))),
        ("line", numbers(|fault| fault.line)),
        ("game", numbers(|fault| fault.game)),
        ("kind", texts(&|fault| Some(fault.kind.to_string()))),
        ("message", texts(&|fault| Some(fault.message.clone()))),
        ("pgn", texts(&|fault| fault.text.clone())),
    ];
    RecordBatch::try_from_iter_with_nullable(columns.map(|(name, array)| (name, array, true)))
        .expect("each column has a cell for each fault")
}
