# What other kernels may use of the tree. typings/ mirrors this file for mypy.
cimport cython
from libcpp.vector cimport vector

from pathproof.engine.kernels.common cimport Doubles, Flags, Heap, Ints


cdef class RoutedTree:
    # Arcs are in the order of their tails. `arc_in` lists them by their heads.
    cdef Ints first_out, tail, head, link, first_in, arc_in, link_source, link_target
    cdef Doubles metric, length
    cdef Flags carries_transit
    cdef Doubles lag  # settles a node after those that it reaches at no cost
    cdef double radius  # a node with a greater metric counts as having no route
    cdef Ints first_member, member
    cdef int node_count, target

    cdef vector[int] down  # by place: how many failed elements hold it
    cdef vector[double] distance, longest
    cdef vector[int] parent  # the first arc of the node's route
    cdef vector[unsigned char] is_open
    cdef Heap heap
    # What each repair replaced, so that it can be undone.
    cdef vector[int] trail, old_parent
    cdef vector[double] old_distance, old_longest
    # A failure off a node's route can change it only at the places that `support` has from `first_support` on.
    cdef vector[int] support
    cdef int first_support
    cdef bint may_mend  # whether a further failure can give a route to a node that has none

    cdef int fail(self, int element) except -1 nogil
    cdef void restore(self, int element, int start) noexcept nogil
    @cython.final
    cdef void _count_down(self, int element, int change) noexcept nogil
    @cython.final
    cdef bint _offer(self, int node, int arc, int head) noexcept nogil
    @cython.final
    cdef bint _may_lead_on(self, int node) noexcept nogil
    @cython.final
    cdef int _spread(self) except -1 nogil
    @cython.final
    cdef int _clear_node(self, int node) except -1 nogil
    @cython.final
    cdef int _clear_behind(self, int start) except -1 nogil
    @cython.final
    cdef int first_hit(self, int place) noexcept nogil
    @cython.final
    cdef int _rejoin(self, int node) except -1 nogil
    @cython.final
    cdef bint _fail_alike(self, Ints first_failed, Ints failed, int pair) noexcept nogil
