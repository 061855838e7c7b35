# A million new strings spend most of their time in page faults: Python takes memory for them a
# megabyte at a time, in small pages. Asked for several such arenas at once, the system lays them
# side by side, and can back them with huge pages. They still come from Python's own allocator,
# and go back to it. Only the order of the requests changes.

cdef extern from "Python.h" nogil:
    """
    #ifdef Py_GIL_DISABLED
    #define USES_ARENAS 0
    #else
    #define USES_ARENAS 1
    #endif
    """
    bint USES_ARENAS
    ctypedef struct PyObjectArenaAllocator:
        void *ctx
        void *(*alloc)(void *, size_t) noexcept nogil
        void (*free)(void *, void *, size_t) noexcept nogil
    void PyObject_GetArenaAllocator(PyObjectArenaAllocator *)
    void PyObject_SetArenaAllocator(PyObjectArenaAllocator *)
    unsigned long PyThread_get_thread_ident()

cdef extern from "runtime.h" nogil:
    void sc_advise_huge_pages(void *, size_t)

cdef enum:
    MOST_ARENAS = 32

cdef struct ArenaStock:
    void *arenas[MOST_ARENAS]
    size_t count, size
    size_t taken  # so far; the stock grows with that, so a loop that keeps nothing asks for none
    size_t bytes_to_come

# Guarded by the GIL. Another interpreter's thread is not the borrower, and passes through.
cdef PyObjectArenaAllocator python_arenas
cdef ArenaStock *lent_stock
cdef unsigned long borrower


cdef void *take_arena(void *context, size_t size) noexcept nogil:
    cdef ArenaStock *stock = lent_stock
    cdef void *arena
    if borrower != PyThread_get_thread_ident() or (stock.count and stock.size != size):
        return python_arenas.alloc(context, size)
    if not stock.count:
        stock.size = size
        while stock.count < min(stock.taken, stock.bytes_to_come // size, <size_t>MOST_ARENAS):
            arena = python_arenas.alloc(context, size)
            if arena == NULL:
                break
            sc_advise_huge_pages(arena, size)
            stock.arenas[stock.count] = arena
            stock.count += 1
    stock.taken += 1
    if not stock.count:
        return python_arenas.alloc(context, size)
    stock.count -= 1
    return stock.arenas[stock.count]


cdef inline void lend_arenas(ArenaStock *stock) noexcept:
    """Until `stop_lending`, which must come before any Python code can run."""
    global lent_stock, borrower
    cdef PyObjectArenaAllocator hooked
    if USES_ARENAS:
        PyObject_GetArenaAllocator(&python_arenas)
        lent_stock, borrower, hooked = stock, PyThread_get_thread_ident(), python_arenas
        hooked.alloc = take_arena
        PyObject_SetArenaAllocator(&hooked)


cdef inline void stop_lending() noexcept:
    if USES_ARENAS:
        PyObject_SetArenaAllocator(&python_arenas)


cdef void return_arenas(ArenaStock *stock) noexcept:
    while stock.count:
        stock.count -= 1
        python_arenas.free(python_arenas.ctx, stock.arenas[stock.count], stock.size)
