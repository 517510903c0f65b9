"""DIMACS text from zero-terminated clauses, four digits at a time from tables, with no branch on a literal's size."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from ..integer cimport variable

cdef enum:
    BASE = 10000
    MAX_LITERAL_CHARS = 12


cdef struct Piece:
    char[7] text
    unsigned char length


cdef Piece[BASE] LEADING  # no leading zeros, so nothing for 0
cdef Piece[2 * BASE] TRAILING  # with the separator: first as a whole number, then as the end of a longer one


cdef void fill(Piece* piece, int number, int width, char separator) noexcept:
    cdef int unit = 1000, place = 4
    piece.length = 0
    while unit:
        if number >= unit or place <= width:
            piece.text[piece.length] = c"0" + number // unit % 10
            piece.length += 1
        unit, place = unit // 10, place - 1
    piece.text[piece.length] = separator
    piece.length += separator != 0


cdef void fill_tables() noexcept:
    cdef int number
    for number in range(BASE):
        fill(&LEADING[number], number, 0, 0)
        fill(&TRAILING[number], number, 1, c" " if number else c"\n")
        fill(&TRAILING[BASE + number], number, 4, c" ")


fill_tables()


cdef inline char* put(char* out, const Piece* piece) noexcept nogil:
    cdef char* end = out + piece.length
    memcpy(out, piece, sizeof(Piece))  # what lies beyond its length is overwritten next
    return end


cdef inline char* write_literal(char* out, int32_t lit) noexcept nogil:
    cdef uint32_t var = variable(lit), base = BASE
    cdef uint32_t high = var // base
    # Loading both pieces before any store keeps the loads from waiting for the stores' addresses.
    cdef Piece first = LEADING[high if high < base else high // base]
    cdef Piece last = TRAILING[var - high * base + base * (high != 0)]
    out[0] = c"-"
    out = put(out + (lit < 0), &first)
    if high >= base:
        out = put(out, &TRAILING[base + high % base]) - 1
    return put(out, &last)


cdef bytes dimacs_lines(const int32_t* lits, size_t size, bytes prefix):
    cdef size_t i, lead = len(prefix)
    cdef const char* leader = prefix
    cdef char* text = <char*>malloc(size * (MAX_LITERAL_CHARS + lead) + sizeof(Piece))
    if text == NULL:
        raise MemoryError
    cdef char* out = text
    with nogil:
        for i in range(size):
            if lead and (i == 0 or lits[i - 1] == 0):
                memcpy(out, leader, lead)
                out += lead
            out = write_literal(out, lits[i])
    try:
        return PyBytes_FromStringAndSize(text, out - text)
    finally:
        free(text)
