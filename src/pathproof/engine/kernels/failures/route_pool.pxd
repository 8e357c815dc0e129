# The pairs and their known routes, for the kernel that spreads weight over them. typings/ mirrors this file.
cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class RoutePool:
    cdef readonly double settled  # the weight of the pairs whose routes are all hit
    cdef readonly double claimed  # with those that a failure of an end could still take back
    cdef vector[double] weight
    cdef vector[int] first_route, first_end, ends
    cdef vector[int] first_entry, entries
    cdef vector[double] flow  # by route: the share of its pair's weight that it carries
