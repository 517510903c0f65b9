from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

cdef extern from "integer.h" namespace "pbenc" nogil:
    cppclass Integer:
        Integer()
        bint is_small()
        int64_t value()
        bint is_zero()
        bint is_one()
        bint is_negative()
        Integer operator+(const Integer&) except +
        Integer operator-(const Integer&) except +
        Integer operator*(const Integer&) except +
        Integer operator-() except +
        bint operator<(const Integer&)
        bint operator>(const Integer&)
        bint operator<=(const Integer&)
        bint operator==(const Integer&)
        bint operator!=(const Integer&)
        Integer quotient(const Integer&) except +
        Integer remainder(const Integer&) except +
        Integer shifted_right(int64_t) except +
        Integer gcd(Integer) except +
        void binary(vector[char]&) except +
        object to_python()

    Integer integer "pbenc::Integer"(int64_t) except +

    cppclass Term:
        Integer weight
        int32_t lit
        # These share one word, which is 0 in a new term.
        int32_t path  # in a written row: in the tree that presolve chose; see encodings/tree.pxi
        int32_t place  # in a merged sum: where it was first written
        int32_t unless  # in a part with stops: the term means "its literal and not this one"
        int32_t part  # in a record for a proof: the `begin` of its part

    void push_term(vector[Term]&, int32_t, const Integer&) except +
    void sort_by_weight(Term*, Term*)
    void sort_by_variable(Term*, Term*)
    void sort_by_place(Term*, Term*)


cdef extern from "integer.h":
    Integer from_python "pbenc::Integer::from_python"(object) except +


cdef inline int32_t variable(int32_t lit) noexcept nogil:
    return -lit if lit < 0 else lit
