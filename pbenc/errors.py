"""The errors that pbenc raises. A value of the wrong type raises the built-in `TypeError` instead."""


class Error(Exception):
    """The base of every error of this library. By itself, it means that a solver failed.

    >>> issubclass(pbenc.ParseError, pbenc.Error)
    True
    """


class InvalidConstraintError(Error, ValueError):
    """An argument has the right type and a value that cannot be used.

    >>> pbenc.encode([1, 0], None, "<=", 1)
    Traceback (most recent call last):
    pbenc.errors.InvalidConstraintError: lits[1] is 0...
    """


class VariableClashError(Error):
    """A literal of yours is a variable that the encoder has already issued as an auxiliary.

    >>> enc = pbenc.Encoder()
    >>> _ = enc.at_most_one(range(1, 10))
    >>> enc.add_clause([10])
    Traceback (most recent call last):
    pbenc.errors.VariableClashError: ...
    """


class EncodingTooLargeError(Error):
    """An encoding would pass a limit: on clauses, on variable ids, or on the size of its integers.

    >>> pbenc.encode(range(1, 50), range(1, 50), "<=", 500, encoding="gswc", max_clauses=9)
    Traceback (most recent call last):
    pbenc.errors.EncodingTooLargeError: gswc cannot encode this constraint within max_clauses=9...
    """


class ParseError(Error):
    """A file cannot be read.

    Attributes:
        file: Its name.
        line, column: The place, counted from 1. Each is 0 where the cause has none.
        cause: What is wrong there.

    >>> str(pbenc.ParseError("plan.opb", 3, 7, "expected a number"))
    'plan.opb:3:7: expected a number'
    """

    def __init__(self, file: str, line: int, column: int, cause: str) -> None:
        super().__init__(file, line, column, cause)
        self.file, self.line, self.column, self.cause = file, line, column, cause

    def __str__(self) -> str:
        place = "".join(f":{number}" for number in (self.line, self.column) if number)
        return f"{self.file}{place}: {self.cause}"
