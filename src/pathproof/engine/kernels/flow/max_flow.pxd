# What other kernels may use of the flow. typings/ mirrors this file for mypy.
cimport cython
from libcpp.vector cimport vector

from pathproof.engine.kernels.common cimport DoublesOut, Flags, Ints


@cython.final
cdef class Flow:
    cdef Ints first_arc, head, twin
    cdef DoublesOut spare
    cdef Flags halt
    cdef vector[int] level  # once the flow is at its maximum, negative beyond the source's side
    cdef vector[int] next_arc, queue, route

    cdef int maximise(self, int node_count, int source, int sink) except -1 nogil
    cdef bint _layer(self, int source, int sink) except -1 nogil
    cdef int _saturate(self, int source, int sink) except -1 nogil
    cdef void _augment(self) noexcept nogil
