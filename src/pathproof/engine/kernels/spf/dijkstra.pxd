# The steps of a ball, inlined into each kernel that grows one. typings/ mirrors this file for mypy.
cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from pathproof.engine.kernels.common cimport Doubles, Heap, Ints, least, pop, push


@cython.final
cdef class Ball:
    cdef Ints first_arc, head
    cdef Doubles length
    cdef vector[double] distance
    cdef vector[int] next_arc, inside
    cdef Heap heap
    cdef double radius


cdef inline int _queue_arc(Ball ball, int node, int arc) except -1 nogil:
    while arc < ball.first_arc[node + 1] and ball.distance[ball.head[arc]] < INFINITY:
        arc += 1
    if arc < ball.first_arc[node + 1]:
        ball.next_arc[node] = arc
        push(ball.heap, ball.distance[node] + ball.length[arc], node)
    return 0


cdef inline int enter(Ball ball, int node) except -1 nogil:
    """Take in a node at the present radius."""
    ball.distance[node] = ball.radius
    ball.inside.push_back(node)
    return _queue_arc(ball, node, ball.first_arc[node])


cdef inline int restart(Ball ball, int centre) except -1 nogil:
    cdef int node
    for node in ball.inside:
        ball.distance[node] = INFINITY
    ball.inside.clear()
    ball.heap.clear()
    ball.radius = 0
    return enter(ball, centre)


cdef inline int widen(Ball ball, double limit) except -2 nogil:
    """Reach the end of the nearest arc, and return that arc; -1 if there is none within the limit."""
    if ball.heap.empty() or least(ball.heap) > limit:
        ball.radius = INFINITY
        return -1
    ball.radius = least(ball.heap)
    cdef int tail = pop(ball.heap)
    cdef int arc = ball.next_arc[tail]
    _queue_arc(ball, tail, arc + 1)
    return arc


cdef inline double at_least(Ball ball, int node) noexcept nogil:
    """A lower bound on the node's distance."""
    return min(ball.distance[node], ball.radius)
