//! A column of lists that all have the same length.

use std::sync::Arc;

use arrow_array::{ArrayRef, ArrowPrimitiveType, FixedSizeListArray, PrimitiveArray};
use arrow_buffer::NullBufferBuilder;
use arrow_schema::Field;

/// Unlike a `FixedSizeListBuilder`, it takes a whole list at once.
pub struct FixedLists<T: ArrowPrimitiveType, const N: usize> {
    lists: Vec<[T::Native; N]>,
    nulls: NullBufferBuilder,
}

impl<T: ArrowPrimitiveType, const N: usize> Default for FixedLists<T, N> {
    fn default() -> Self {
        Self { lists: Vec::new(), nulls: NullBufferBuilder::new(0) }
    }
}

impl<T: ArrowPrimitiveType, const N: usize> FixedLists<T, N> {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.lists[..])
    }

    #[inline(always)]
    pub fn push(&mut self, list: Option<[T::Native; N]>) {
        self.nulls.append(list.is_some());
        self.lists.push(list.unwrap_or([T::Native::default(); N]));
    }

    pub fn finish(&mut self) -> ArrayRef {
        let items = std::mem::take(&mut self.lists).into_flattened();
        let items = Arc::new(PrimitiveArray::<T>::new(items.into(), None));
        let field = Arc::new(Field::new_list_field(T::DATA_TYPE, true));
        Arc::new(FixedSizeListArray::new(field, N as i32, items, self.nulls.finish()))
    }
}
