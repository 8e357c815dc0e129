# What other kernels may use of the distances. typings/ mirrors this file for mypy.
cimport cython
from libcpp.vector cimport vector

from pathproof.engine.kernels.common cimport Doubles, Flags, Heap, Ints


@cython.final
cdef class OpenDistances:
    cdef Ints tail, head, element, first_out, arc_out, first_in, arc_in, roots
    cdef Doubles length
    cdef Doubles most  # a node that is further away counts as having no route
    cdef Flags is_cut
    cdef vector[double] distance
    cdef vector[int] parent  # the last arc of the node's route
    cdef vector[int] orphans
    cdef Heap heap
    cdef long long work
    # What each change replaced, so that it can be undone.
    cdef vector[int] trail, old_parent
    cdef vector[double] old_distance

    cdef int build_tree(self) except -1 nogil
    cdef int close(self, int arc) except -1 nogil
    cdef int offer(self, int arc) except -1 nogil
    cdef int settle(self) except -1 nogil
    cdef void keep(self) noexcept nogil
    cdef void undo(self) noexcept nogil
    cdef int _set(self, int node, double distance, int parent) except -1 nogil
