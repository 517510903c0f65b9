"""What the readers of text into rows share: their place in it, and errors that name that place."""

from libc.stdint cimport int32_t

from ..integer cimport Integer, integer
from ..rows cimport Rows

from pbenc.errors import ParseError
from pbenc.limits import whole_number

ctypedef const unsigned char* Text

cdef enum:
    MAX_FAST_DIGITS = 18

cdef dict SENSES = {"min": 1, "minimize": 1, "minimise": 1, "max": -1, "maximize": -1, "maximise": -1}


cdef inline bint is_digit(unsigned char c) noexcept:
    return c"0" <= c <= c"9"


cdef inline bint is_sign(Text at) noexcept:
    """The comparators U+2260, U+2264 and U+2265."""
    return at[0] == 0xE2 and at[1] == 0x89 and (at[2] == 0xA0 or at[2] == 0xA4 or at[2] == 0xA5)


cdef inline Text skip_blanks(Text at) noexcept:
    while at[0] == c" " or at[0] == c"\t":
        at += 1
    return at


cdef inline Text skip_digits(Text at) noexcept:
    while is_digit(at[0]):
        at += 1
    return at


# How the file writes its terms, which is the evidence on what a hyphen means.
cdef struct Style:
    bint has_spaced_term  # "2 a", or "a +b"
    bint has_glued_term  # "2a", "a>=1", or "a-2 b"
    bint has_glued_plus  # "a+b"
    bint has_bare_term  # no coefficient


cdef class Reader:
    cdef readonly Rows rows
    cdef readonly Rows objective  # one row: the written objective, or the costs of the soft rows
    cdef readonly list derived  # the rows that define the variables that the reader made itself
    cdef readonly Style style
    cdef readonly object first_hyphen  # the line and column of the first that touches a name on both sides
    cdef readonly bint hyphens_join  # in OPB and LP, such a hyphen is part of the name
    cdef bytes text
    cdef str file
    cdef Text at, end, line_start
    cdef int32_t line
    cdef Integer one

    def __cinit__(self, bytes text not None, str file, *args, **options):
        self.text, self.file, self.line, self.one = text, file, 1, integer(1)
        self.at = self.line_start = <Text><char*>text  # bytes end in a NUL, which stops every look-ahead
        self.end = self.at + len(text)
        self.rows, self.objective, self.derived = Rows(), Rows(), []

    cdef tuple place(self):
        return self.line, len(self.line_start[:self.at - self.line_start].decode("utf-8", "replace")) + 1

    cdef int fail(self, str cause) except -1:
        raise ParseError(self.file, *self.place(), cause)

    cdef int expected(self, str what) except -1:
        if self.at == self.end:
            while self.at > <Text><char*>self.text and (self.at - 1)[0] <= c" ":
                self.at -= 1
                self.line -= self.at[0] == c"\n"
            self.line_start = self.at
            while self.line_start > <Text><char*>self.text and (self.line_start - 1)[0] != c"\n":
                self.line_start -= 1
            self.fail(f"the file ends where {what} should follow; it may have been cut short")
        found = self.at[:min(self.end - self.at, 20)].decode("utf-8", "ignore").split(maxsplit=1)
        return self.fail(f"expected {what}, found {found[0] if found else chr(self.at[0])!r}")

    cdef object whole_up_to(self, Text end):
        """The number from here to there, however it is spelled."""
        try:
            return whole_number(self.at[:end - self.at].decode())
        except ValueError as error:
            cause = str(error)
        self.fail(cause)

    cdef inline void note_style_after_number(self) noexcept:
        self.style.has_spaced_term |= self.at[0] <= c" "
        self.style.has_glued_term |= self.at[0] > c" "

    cdef void note_style_after_name(self) noexcept:
        cdef Text after = skip_blanks(self.at)
        if after == self.at:
            self.style.has_glued_plus |= after[0] == c"+"
            self.style.has_glued_term |= c"<" <= after[0] <= c">" or after[0] == c"!" or is_sign(after)
        else:
            self.style.has_spaced_term |= after[0] == c"+" or after[0] == c"-"

    cdef inline void skip_line(self) noexcept:
        while self.at < self.end and self.at[0] != c"\n":
            self.at += 1

    cdef inline void step(self) noexcept:
        self.at += 1
        if (self.at - 1)[0] == c"\n":
            self.line += 1
            self.line_start = self.at
