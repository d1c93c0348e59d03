//! Hands memory to NumPy as an array, without copying it.

use pyo3::{
    prelude::*,
    types::{PyDict, PyTuple},
};

use super::form::Form;

/// `numpy.asarray` reads its array interface, and keeps it alive as the array's base. That needs none of
/// NumPy's C API, so the module builds and loads without NumPy.
#[pyclass(frozen)]
pub struct Array {
    /// Owns the cells. Only NumPy reads and writes them, through `address`.
    _cells: Box<dyn Send + Sync>,
    address: usize,
    dtype: &'static str,
    shape: Vec<usize>,
}

impl Array {
    pub fn new<F: Form>(mut cells: Vec<F::Unpacked>) -> Self {
        cells.shrink_to_fit();
        let (address, shape) =
            (cells.as_mut_ptr().expose_provenance(), [&[cells.len()], F::SHAPE].concat());
        Self { _cells: Box::new(cells), address, dtype: F::DTYPE, shape }
    }
}

#[pymethods]
impl Array {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (byte_order, is_read_only) =
            (if cfg!(target_endian = "big") { '>' } else { '<' }, false);
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("shape", PyTuple::new(py, &self.shape)?)?;
        interface.set_item("typestr", format!("{byte_order}{}", self.dtype))?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}
