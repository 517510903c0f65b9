"""Opens files of any supported format, as one problem."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from pbenc.encoder.arguments import File
from pbenc.encoder.files import paths_of
from pbenc.errors import InvalidConstraintError, ParseError
from pbenc.formats.joining import join
from pbenc.formats.linear_program import LinearProgram
from pbenc.formats.source import Source, load
from pbenc.formats.table import FLATZINC, format_of, read_flatzinc
from pbenc.problem.problem import Problem

if TYPE_CHECKING:
    from pbenc.flatzinc.reader import FlatZinc
    from pbenc.formats.programs import Programs
    from pbenc.model.lowering import Lowered
    from pbenc.model.model import Model


class Instance(NamedTuple):
    problem: Problem
    flatzinc: FlatZinc | None = None
    lowered: Lowered | None = None
    programs: Programs | None = None


def load_all(files: Sequence[File]) -> list[Source]:
    if sum(file == "-" for file in files) > 1:
        raise InvalidConstraintError("only one of the files can be standard input")
    return list(map(load, files))


def parse(sources: Sequence[Source], pinned: bool = False) -> Problem | Programs | FlatZinc:
    kinds = list(map(format_of, sources))
    if kinds == [FLATZINC]:
        return read_flatzinc(sources[0], pinned)
    if FLATZINC in kinds:
        raise ParseError(sources[kinds.index(FLATZINC)].name, 0, 0, "a FlatZinc file cannot be joined with others")
    parts = []
    for kind, source in zip(kinds, sources, strict=True):  # a comprehension would shift the place of a warning
        parts.append(kind.read(source))
    problem = join([part for part in parts if isinstance(part, Problem)])
    if not (programs := [part for part in parts if isinstance(part, LinearProgram)]):
        return problem
    from pbenc.formats.programs import Programs

    return Programs(problem, programs)


def instance_of(parsed: Problem | Programs | FlatZinc, **options: bool) -> Instance:
    """The options are those of `Lowered`."""
    if isinstance(parsed, Problem):
        return Instance(parsed)
    from pbenc.formats.programs import Programs

    lowered = parsed.lower(**options)
    if isinstance(parsed, Programs):
        return Instance(lowered.problem, None, lowered, parsed)
    return Instance(lowered.problem, parsed, lowered)


def instance_for_all(parsed: Problem | Programs | FlatZinc) -> Instance:
    """For each solution, or with an objective each better one."""
    from pbenc.formats.programs import Programs

    if isinstance(parsed, Programs) and not parsed.has_objective:
        lowered = parsed.lower_all()
        return Instance(lowered.problem, None, lowered, parsed)
    return instance_of(parsed, may_cap=True)


def read(file: File, *more: File, scale: bool = False) -> Model:
    """Read files as one model, in which a name means the same variable throughout.

    Args:
        file, more: Paths or open files, compressed or not. They may be OPB, WBO, DIMACS CNF, WCNF, KNF, CNF+, LP and
            MPS files, or one FlatZinc file.
        scale: If true, results give an objective with decimals multiplied to be whole, and not in the file's units.

    Returns:
        The `Model`, which takes further constraints. The files' variables are in its `variables`.

    Raises:
        ParseError: A file cannot be read. The error has its name, the line and the cause.
        OSError: A file cannot be opened.

    >>> import io
    >>> m = pbenc.read(io.StringIO("min: 2 a +3 b; a + b >= 1;"))
    >>> m.solve()[m.variables]
    {'a': True, 'b': False}
    """
    model = _model_of(parse(load_all([file, *more]), pinned=True), scale)
    model._sources = paths_of([file, *more])
    return model


def _model_of(parsed: Problem | Programs | FlatZinc, scale: bool) -> Model:
    from pbenc.formats.programs import Programs
    from pbenc.model.model import model_of, model_of_problem

    if isinstance(parsed, Problem):
        model = model_of_problem(parsed)
    else:
        parsed.check_bounds()
        if not isinstance(parsed, Programs):
            return model_of(parsed.store, parsed.named())
        model = parsed.model
    if (goal := model._store.objective) and not scale:
        model._store.objective = goal._replace(divisor=goal.scale)
    return model
