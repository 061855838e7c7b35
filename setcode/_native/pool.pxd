# For other bindings that take a StrandFormat.
cdef extern from "pool/strand.h" nogil:
    ctypedef struct sc_strand_format:
        size_t length, header_bases, trusted_offsets, segment_count
        unsigned block_bits, address_bits, check_bits


cdef class StrandFormat:
    cdef sc_strand_format format
    cdef readonly size_t length, check_bits, row_words, record_size
