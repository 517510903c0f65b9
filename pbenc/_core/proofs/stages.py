"""A normalised row as the prover gets it: its parts as they were written, and its weights after each step."""

from typing import NamedTuple


class Source(NamedTuple):
    """The numbers in the proof of a row's two directions; 0 for one that it lacks."""

    at_least: int
    at_most: int


class Input(NamedTuple):
    """A literal that stands for some of a part's value."""

    part: int  # its `begin`
    lit: int
    weight: int


class Case(NamedTuple):
    """A term, which means "this literal and not that one". With neither, it means "none of the others"."""

    lit: int
    unless: int


class Part(NamedTuple):
    """Its terms are the entries of a table from `begin` on."""

    begin: int
    is_chain: bool
    terms: list[Case]
    settled: list[int]  # the literals that the formula has for them
    shift: int  # what was taken off each weight of an exactly-one group

    def weights_in(self, table: list[int]) -> list[int]:
        return table[self.begin : self.begin + len(self.terms)]


class Stage(NamedTuple):
    weights: list[int]
    bound: int
    divisor: int
    is_saturated: bool
    conditions: list[Input]


class NormalisedRow(NamedTuple):
    parts: list[Part]
    stages: list[Stage]
    inputs: list[Input]  # of its encoding
