"""The errors that pbenc raises. A value of the wrong type raises the built-in `TypeError` instead."""


class Error(Exception):
    """The base of every error of this library."""


class InvalidConstraintError(Error, ValueError):
    """An argument has the right type and a value that cannot be used."""


class VariableClashError(Error):
    """A caller's literal is a variable that the encoder has already issued as an auxiliary."""


class EncodingTooLargeError(Error):
    """An encoding would pass a limit: on clauses, on variable ids, or on the size of its integers."""


class ParseError(Error):
    """A file cannot be read. `line` and `column` count from 1, and are 0 where the cause has no place."""

    def __init__(self, file: str, line: int, column: int, cause: str) -> None:
        super().__init__(file, line, column, cause)
        self.file, self.line, self.column, self.cause = file, line, column, cause

    def __str__(self) -> str:
        place = "".join(f":{number}" for number in (self.line, self.column) if number)
        return f"{self.file}{place}: {self.cause}"
