# What the kernels that extend Flows may use of it. typings/ mirrors this file for mypy.
cimport cython
from libcpp.vector cimport vector

from pathproof.engine.kernels.common cimport Doubles, Flags, Heap, Ints, Matrix


cdef class Flows:
    cdef Ints first_out, tail, head, link, first_in, arc_in, first_of_link, arc_of_link
    cdef Ints first_member, member, targets
    cdef Doubles metric, lag
    cdef Matrix demand
    cdef Flags carries_transit, is_lan, halt
    cdef int node_count, row, target
    cdef int lost  # the number of the arc that stands for having no route
    cdef Py_ssize_t nodes_at, arcs_at

    cdef vector[int] down  # by place: how many failed elements hold it
    cdef vector[double] distance, base
    cdef vector[int] shares  # by arc: how many next hops lie behind it, so 0 if it is not used
    cdef vector[int] all_shares
    cdef vector[double] per_share  # by node; where it has no route, the volume that it loses
    cdef vector[Py_ssize_t] node_trail, arc_trail
    cdef vector[double] old_distance, old_per_share
    cdef vector[int] old_all_shares, old_shares

    # Of one repair: the nodes that may get another volume, other next hops, and another metric.
    cdef vector[int] touched, changed, cut
    cdef vector[unsigned char] is_touched, is_changed, is_open
    cdef Heap heap
    # What repairs added to the loads.
    cdef vector[int] log_arc
    cdef vector[double] log_load

    @cython.final
    cdef int _touch_upstream(self, int node) except -1 nogil
    @cython.final
    cdef void _select(self, int row) noexcept nogil
    @cython.final
    cdef void _count_down(self, int element, int change) noexcept nogil
    @cython.final
    cdef int _repair(self, int row, int element) except -1 nogil
    @cython.final
    cdef int _after_rise(self, int row, int arc) except -1 nogil
    @cython.final
    cdef int _after_fall(self, int row, int arc) except -1 nogil
    @cython.final
    cdef int _offer(self, int arc) except -1 nogil
    @cython.final
    cdef int _cut_behind(self) except -1 nogil
    @cython.final
    cdef int _change_before_lans(self) except -1 nogil
    @cython.final
    cdef int _touch(self, int node) except -1 nogil
    @cython.final
    cdef int _log(self, int arc, double load) except -1 nogil
    @cython.final
    cdef int _change(self, int node) except -1 nogil
    @cython.final
    cdef int _set_shares(self, int arc, int shares) except -1 nogil
    @cython.final
    cdef int _drop(self, int arc) except -1 nogil
    @cython.final
    cdef double _metric_by(self, int arc) noexcept nogil
    @cython.final
    cdef int _reroute(self) except -1 nogil
    @cython.final
    cdef void _end_repair(self) noexcept nogil
    @cython.final
    cdef int _choose_hops(self) except -1 nogil
    @cython.final
    cdef int _find_metrics(self) except -1 nogil
    @cython.final
    cdef int _send(self) except -1 nogil
    @cython.final
    cdef void _undo(self, size_t nodes, size_t arcs) noexcept nogil
    @cython.final
    cdef void _forget(self) noexcept nogil
