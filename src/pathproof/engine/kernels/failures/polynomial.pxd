# What other kernels may use of a polynomial's terms. typings/ mirrors this file for mypy.
cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class Terms:
    cdef readonly int degree
    cdef readonly bint is_full
    cdef int most
    cdef vector[int] elements  # `degree` for each term: ascending, and then -1
    cdef vector[double] coefficient
    cdef vector[int] slots  # a hash table of the terms
    cdef vector[int] row  # the elements of the term to add, in any order
    cdef vector[int] key

    cdef int add(self, double coefficient) except -1 nogil
    cdef int _slot_of_key(self) noexcept nogil
    cdef int _grow(self) except -1 nogil
