# What other kernels may use of the routes across areas. typings/ mirrors this file for mypy.
cimport cython
from libcpp.vector cimport vector

from pathproof.engine.kernels.common cimport Doubles, Flags, Ints
from pathproof.engine.kernels.spf.routed_tree cimport RoutedTree


cdef class DomainTree(RoutedTree):
    # simulation/domain.py says what these hold.
    cdef Ints node_of, first_vertex, first_step, step_tail, step_head, step_arc, first_step_in, step_in
    cdef Ints borders, port_of, own_vertex, core_vertex, first_prefix, prefix, area_of, tunnel_ends
    cdef Ints zone, zone_of_link
    cdef Ints first_summary, summary_border, summary_vertex, summary_rule
    cdef Ints first_component, first_attachment, attachment_vertex, attachment_step
    cdef Doubles step_metric, default_metric, summary_metric, attachment_metric
    cdef Flags passes, is_core, is_transit, is_lan, is_border, has_core_address
    cdef int vertex_count, port_count
    cdef bint is_ospf, is_standard, default_needs_core, attached_needs_area

    cdef vector[double] label  # by vertex: the best key in its region; and then the key that its router uses
    cdef vector[int] via  # the step that gave a label
    cdef vector[unsigned char] is_unsettled, is_support, is_traced
    cdef vector[unsigned char] status  # by border
    cdef vector[double] own_key, tunnel_metric
    # Of a search forwards from one vertex.
    cdef vector[double] reach
    cdef vector[int] came_by, reached
    cdef vector[int] hops, walk  # stacks: of the arcs to next hops, and of the arcs that led here
    cdef bint has_loop, had_loop  # in the last repair; and ever, for this target
    cdef vector[unsigned char] is_stirred  # by zone: whether it must be flooded
    cdef vector[double] shift  # by zone: how far its offers moved
    # For each failure so far, where its part of the trails starts, and the support before it.
    cdef vector[int] frames, label_trail
    cdef vector[double] old_label, label_before

    @cython.final
    cdef int start(self, int target) except -1 nogil
    cdef int fail(self, int element) except -1 nogil
    cdef void restore(self, int element, int start) noexcept nogil
    @cython.final
    cdef int push_hops(self, int node) except -1 nogil
    @cython.final
    cdef int _repair(self, int element, int start) except -1 nogil
    @cython.final
    cdef int _fill_again(self, int element) except -1 nogil
    @cython.final
    cdef bint _are_borders_as_before(self) noexcept nogil
    @cython.final
    cdef int _forward_again(self) except -1 nogil
    @cython.final
    cdef int _announce(self, int vertex, double key) except -1 nogil
    @cython.final
    cdef int _flood_zones(self) except -1 nogil
    @cython.final
    cdef int _step_on(self, int vertex) noexcept nogil
    @cython.final
    cdef int _keep_label(self, int entry, double old) except -1 nogil
    @cython.final
    cdef void _flag_support(self, bint flag) noexcept nogil
    @cython.final
    cdef int _support(self, int place) except -1 nogil
    @cython.final
    cdef int _support_arc(self, int arc) except -1 nogil
    @cython.final
    cdef bint _is_up(self, int step) noexcept nogil
    @cython.final
    cdef double _key_by(self, int step) noexcept nogil
    @cython.final
    cdef double _kept_key(self, int step) noexcept nogil
    @cython.final
    cdef int _lower(self, int vertex, double key, int step) except -1 nogil
    @cython.final
    cdef int _flood(self) except -1 nogil
    @cython.final
    cdef int _scan(self, int start) except -1 nogil
    @cython.final
    cdef int _support_scanned(self, int vertex) except -1 nogil
    @cython.final
    cdef int _fill_tables(self) except -1 nogil
    @cython.final
    cdef int _find_status(self, int border) except -1 nogil
    @cython.final
    cdef int _has_interface(self, int vertex) except -1 nogil
    @cython.final
    cdef int _has_neighbour(self, int vertex) except -1 nogil
    @cython.final
    cdef int _reaches_another_area(self, int core) except -1 nogil
    @cython.final
    cdef double _summary_metric(self, int summary) noexcept nogil
    @cython.final
    cdef int _nearest_attachment(self, int component) noexcept nogil
    @cython.final
    cdef int _support_summary(self, int summary, double chosen) except -1 nogil
    @cython.final
    cdef int _offer_to(self, int vertex, double key, int bit, int kind) except -1 nogil
    @cython.final
    cdef double _metric_of(self, double key) noexcept nogil
    @cython.final
    cdef int _announce_own(self, int border, double key) except -1 nogil
    @cython.final
    cdef int _announce_loopback(self) except -1 nogil
    @cython.final
    cdef int _announce_summaries(self, int place) except -1 nogil
    @cython.final
    cdef int _support_announcements(self, int place) except -1 nogil
    @cython.final
    cdef double _core_key(self, int border) noexcept nogil
    @cython.final
    cdef double _shortcut(self, int vertex, double key) noexcept nogil
    @cython.final
    cdef double _with_shortcuts(self, int border) noexcept nogil
    @cython.final
    cdef int _announce_into_others(self, bint is_transit) except -1 nogil
    @cython.final
    cdef int _choose(self, int border) except -1 nogil
    @cython.final
    cdef bint _may_read(self, int vertex) noexcept nogil
    @cython.final
    cdef int _support_steps(self, int vertex) except -1 nogil
    @cython.final
    cdef int _support_key(self, int vertex) except -1 nogil
    @cython.final
    cdef int _forward_all(self) except -1 nogil
    @cython.final
    cdef int _forward(self, int node, bint supports_loops) except -1 nogil
    @cython.final
    cdef int _support_walk(self) except -1 nogil
    @cython.final
    cdef double _table_metric(self, int node) noexcept nogil
