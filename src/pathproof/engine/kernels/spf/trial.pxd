# What the search may use of a trial. typings/ mirrors this file for mypy.
cimport cython
from libcpp.vector cimport vector

from pathproof.engine.kernels.common cimport Doubles, DoublesOut, Flags, Ints
from pathproof.engine.kernels.spf.flows cimport Flows


cdef class Trial(Flows):
    cdef Ints first_row, first_failed, failed
    cdef int loaded_blocks
    cdef Ints first_arc, arc_of_knob
    cdef Doubles today
    cdef DoublesOut new_metric  # the array that `metric` shows
    cdef double step  # what a metric of 1 is in the graph's unit
    cdef Doubles inverse_capacity, length
    cdef Flags is_costed_out
    cdef double longest_route
    cdef Ints pairs_at  # by row: where its target's nodes start in `first_pair`
    cdef Ints first_pair
    cdef Doubles limit, weight

    cdef vector[int] setting
    cdef int change_count
    cdef vector[double] load  # by block and arc
    cdef vector[double] longest  # by row and node; -1 where an end is down
    cdef vector[unsigned char] flaws, flaws_today
    cdef vector[int] break_count  # by pair
    cdef vector[int] row_faults
    cdef int breaks, misroutes
    cdef vector[Py_ssize_t] judged_trail
    cdef vector[double] old_longest
    cdef vector[unsigned char] old_flaws
    cdef long long work

    @cython.final
    cdef int _start_block(self, int block) except -1 nogil
    @cython.final
    cdef void _fail_block(self, int block, int change) noexcept nogil
    @cython.final
    cdef double _flow(self, int arc) noexcept nogil
    @cython.final
    cdef int _sum_loads(self) except -1 nogil
    @cython.final
    cdef double _value(self) noexcept nogil
    @cython.final
    cdef int _violations(self) noexcept nogil
    @cython.final
    cdef void _note_setting(self, int knob, int value) noexcept nogil
    @cython.final
    cdef double _metric_at(self, int arc, int value) noexcept nogil
    @cython.final
    cdef int _normal(self, int knob, int value) noexcept nogil
    @cython.final
    cdef int _turn(self, int knob, int value) except -1 nogil
    @cython.final
    cdef int _reroute_block(self, int block, int arc, bint has_risen) except -1 nogil
    @cython.final
    cdef int _judge(self) except -1 nogil
    @cython.final
    cdef int _await_judgement(self, int node) except -1 nogil
    @cython.final
    cdef void _record(self, int row, int node, double longest, int flaws) noexcept nogil
    @cython.final
    cdef void _commit(self) noexcept nogil
    @cython.final
    cdef void _take_back(self) noexcept nogil
