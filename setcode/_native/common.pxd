# What every binding shares. A binding calls start() once, at import.
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int16_t, int64_t, uint8_t, uint32_t, uint64_t


cdef extern from "runtime.h" nogil:
    ctypedef enum sc_status:
        SC_OK
        SC_FAILED
        SC_NO_MEMORY
        SC_INTERRUPTED
    void sc_set_stop_hook(int (*hook)() except -1)
    bint sc_should_stop()
    void *sc_alloc(size_t, size_t)
    void *sc_prefer_huge_pages(void *, size_t)


cdef inline int poll() except -1 with gil:
    # The exception stays set while the kernel unwinds; check() then lets it out.
    PyErr_CheckSignals()
    from setcode._parallel import checkpoint
    checkpoint()
    return 0


cdef inline int start() except -1:
    cnp.import_array()
    sc_set_stop_hook(poll)
    return 0


cdef inline int check(sc_status status) except -1:
    """Raise if the kernel was stopped or ran out of memory; else, whether it found an answer."""
    if status == SC_INTERRUPTED:
        return -1
    if status == SC_NO_MEMORY:
        raise MemoryError("out of memory in a setcode kernel")
    return status == SC_OK


cdef inline cnp.ndarray empty(cnp.npy_intp size, int kind):
    """`np.empty`, at a fraction of its cost for a short array."""
    cdef cnp.ndarray array = cnp.PyArray_EMPTY(1, &size, kind, 0)
    sc_prefer_huge_pages(cnp.PyArray_DATA(array), size * cnp.PyArray_ITEMSIZE(array))
    return array


cdef inline void *data(cnp.ndarray array, int kind, Py_ssize_t size, bint write) except? NULL:
    """The array's memory, once it is known to hold `size` contiguous items of this type."""
    if array is None or not cnp.PyArray_EquivTypenums(cnp.PyArray_TYPE(array), kind):
        raise TypeError("array of the wrong type")
    if not (cnp.PyArray_ISCARRAY(array) if write else cnp.PyArray_ISCARRAY_RO(array)):
        raise ValueError("array must be contiguous and aligned, and writable if it is an output")
    if size < 0 or cnp.PyArray_SIZE(array) < size:
        raise ValueError("array is too short")
    return cnp.PyArray_DATA(array)


cdef inline uint8_t *u8(cnp.ndarray array, Py_ssize_t size, bint write) except? NULL:
    return <uint8_t *>data(array, cnp.NPY_UINT8, size, write)


cdef inline int16_t *i16(cnp.ndarray array, Py_ssize_t size, bint write) except? NULL:
    return <int16_t *>data(array, cnp.NPY_INT16, size, write)


cdef inline uint32_t *u32(cnp.ndarray array, Py_ssize_t size, bint write) except? NULL:
    return <uint32_t *>data(array, cnp.NPY_UINT32, size, write)


cdef inline int64_t *i64(cnp.ndarray array, Py_ssize_t size, bint write) except? NULL:
    return <int64_t *>data(array, cnp.NPY_INT64, size, write)


cdef inline uint64_t *u64(cnp.ndarray array, Py_ssize_t size, bint write) except? NULL:
    return <uint64_t *>data(array, cnp.NPY_UINT64, size, write)


cdef inline uint8_t *flags(cnp.ndarray array, Py_ssize_t size, bint write) except? NULL:
    return <uint8_t *>data(array, cnp.NPY_BOOL, size, write)
