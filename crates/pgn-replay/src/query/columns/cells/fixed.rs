//! Collects a column whose cells all have the same size: numbers, or arrays of numbers.

use std::sync::Arc;

use arrow_array::{ArrayRef, ArrowPrimitiveType, BooleanArray, FixedSizeListArray, PrimitiveArray};
use arrow_buffer::{ArrowNativeType, BooleanBuffer, NullBuffer};
use arrow_schema::Field;

/// A batch seldom has more than `USUAL_ROWS` rows, or more than `USUAL_BYTES` in one column. The
/// smaller of the two is reserved up front, which saves copying as the column grows.
const USUAL_ROWS: usize = 1 << 14;
const USUAL_BYTES: usize = 5 << 18;

/// Arrow's builders set a validity bit for each cell. This builder stores a `bool` instead, which
/// is quicker to write, and packs them into bits at the end.
pub struct Fixed<T> {
    values: Vec<T>,
    is_present: Vec<bool>,
    /// The placeholder that is stored for an absent cell.
    blank: T,
}

impl<T: Copy> Fixed<T> {
    pub fn new(blank: T) -> Self {
        Self { values: Vec::new(), is_present: Vec::new(), blank }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Option<T>) {
        self.is_present.push(cell.is_some());
        self.values.push(cell.unwrap_or(self.blank));
    }

    /// Appends `count` cells, by calling `cell` with each index from 0.
    #[inline(always)]
    pub fn extend(&mut self, count: usize, mut cell: impl FnMut(usize) -> Option<T>) {
        let start = self.is_present.len();
        if start == 0 {
            self.values.reserve(USUAL_ROWS.min(USUAL_BYTES / size_of::<T>()));
        }
        self.is_present.resize(start + count, false);
        let blank = self.blank;
        self.values.extend(self.is_present[start..].iter_mut().enumerate().map(
            #[inline(always)]
            |(index, is_present)| {
                let cell = cell(index);
                *is_present = cell.is_some();
                cell.unwrap_or(blank)
            },
        ));
    }

    fn take(&mut self) -> (Vec<T>, Option<NullBuffer>) {
        let is_present = std::mem::take(&mut self.is_present);
        let nulls = Some(NullBuffer::new(bits(&is_present))).filter(|nulls| nulls.null_count() > 0);
        // A caller may keep the batch, so a buffer that is mostly empty is shrunk. One that is at
        // least half full keeps its size, so that the allocator can reuse its memory for the next
        // batch without page faults.
        if self.values.len() < self.values.capacity() / 2 {
            self.values.shrink_to_fit();
        }
        (std::mem::take(&mut self.values), nulls)
    }

    pub fn finish<A: ArrowPrimitiveType<Native = T>>(&mut self) -> ArrayRef
    where
        T: ArrowNativeType,
    {
        let (values, nulls) = self.take();
        Arc::new(PrimitiveArray::<A>::new(values.into(), nulls))
    }
}

impl Fixed<bool> {
    pub fn finish_booleans(&mut self) -> ArrayRef {
        let (values, nulls) = self.take();
        Arc::new(BooleanArray::new(bits(&values), nulls))
    }
}

impl<T: ArrowNativeType, const N: usize> Fixed<[T; N]> {
    pub fn finish_lists<A: ArrowPrimitiveType<Native = T>>(&mut self) -> ArrayRef {
        let (lists, nulls) = self.take();
        let items = Arc::new(PrimitiveArray::<A>::new(lists.into_flattened().into(), None));
        let field = Arc::new(Field::new_list_field(A::DATA_TYPE, true));
        Arc::new(FixedSizeListArray::new(field, N as i32, items, nulls))
    }
}

/// Packs booleans into bits. It does what `BooleanBuffer::collect_bool` does, but eight at a time.
fn bits(booleans: &[bool]) -> BooleanBuffer {
    // The multiplication gathers the lowest bit of every byte into the top byte.
    let byte = |eight: [bool; 8]| {
        (u64::from_le_bytes(eight.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    let (eights, rest) = booleans.as_chunks();
    let last = std::array::from_fn(|at| rest.get(at) == Some(&true));
    let bytes: Vec<_> = eights.iter().copied().chain([last]).map(byte).collect();
    BooleanBuffer::new(bytes.into(), 0, booleans.len())
}
