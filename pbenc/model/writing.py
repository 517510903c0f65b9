"""The methods of `Model` that give its clauses or its rows to someone else."""

from __future__ import annotations

import os
import warnings
from typing import overload

from pbenc.encoder.arguments import File, SinkLike
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.files import check_is_no_input, paths_of
from pbenc.encoder.formula_sinks import PysatFormulaSink
from pbenc.encoder.sinks import Sink
from pbenc.encoder.targets import open_sink
from pbenc.errors import InvalidConstraintError
from pbenc.model.additions import size_of
from pbenc.model.lowering import Lowered
from pbenc.model.numbering import SinkHistory
from pbenc.model.objective import Objectives, with_objective
from pbenc.problem.opb import write_opb
from pbenc.problem.outputs import DIMACS_NAMES, NOT_DIMACS, ONLY_READ, file_comments, output_named
from pbenc.problem.problem import Objective, Problem
from pbenc.problem.translate import checked_options, write_problem
from pbenc.problem.wcnf import WcnfSink


class Writing(Objectives):
    _sinks: SinkHistory
    _sources: list[str]  # the files that it was read from, which no output may replace

    @overload
    def encode(
        self,
        sink: None = None,
        *,
        encoding: str = ...,
        find_groups: bool = ...,
        implied_row: bool = ...,
        parsimonious: bool = ...,
        proof: str | os.PathLike[str] | None = ...,
    ) -> Clauses: ...

    @overload
    def encode(
        self,
        sink: SinkLike,
        *,
        encoding: str = ...,
        find_groups: bool = ...,
        implied_row: bool = ...,
        parsimonious: bool = ...,
        proof: str | os.PathLike[str] | None = ...,
    ) -> None: ...

    def encode(
        self,
        sink: SinkLike | None = None,
        *,
        encoding: str = "auto",
        find_groups: bool = True,
        implied_row: bool = True,
        parsimonious: bool = False,
        proof: str | os.PathLike[str] | None = None,
    ) -> Clauses | None:
        """Encode the constraints as CNF. The Boolean variables are numbered from 1, and `x.lit` gives the number.

        Args:
            sink: A PySAT solver, `CNF` or `WCNF`, a list, anything with `add_clause`, a path or an open file. A `WCNF`,
                or a path that ends in `.wcnf`, also gets the objective, as soft clauses.
            encoding: "auto", or a name in `pbenc.ENCODINGS`.
            find_groups: Whether presolve looks for fixed and equivalent literals, at-most-one groups and chains.
            implied_row: Whether to use the linear relaxation: it adds a surrogate constraint.
            parsimonious: If true, each solution extends to exactly one model, so that models can be counted.
            proof: A path for a proof that derives each clause from the file of that name with `.opb` added.

        Returns:
            The clauses if there is no sink, and otherwise None.

        Raises:
            EncodingTooLargeError: The encoding that was asked for cannot take some constraint.
            InvalidConstraintError: The sink or the proof is a file that the model was read from.
            VariableClashError: The model has changed since an earlier call gave this sink ids that it now needs.

        >>> m = pbenc.Model()
        >>> m.add(m.bool_var() + m.bool_var() <= 1)
        >>> m.encode().tolist()
        [[-1, -2]]
        """
        options = checked_options(encoding, find_groups, implied_row, parsimonious)
        self._check_is_no_source(sink)
        is_file = isinstance(sink, str | os.PathLike) or hasattr(sink, "write")
        has_proof = proof is not None  # which is about the rows as `write` gives them
        problem = self._problem(is_file or has_proof, keep_all=parsimonious, parsimonious=parsimonious or has_proof)
        comments = file_comments(problem, parsimonious or has_proof) if is_file else []
        if output_named(sink, NOT_DIMACS):
            warnings.warn(f"{sink} gets DIMACS, whatever its name; write() gives the rows as OPB", stacklevel=2)
        if isinstance(sink, str | os.PathLike) and output_named(sink) == "wcnf":
            target: Sink = WcnfSink(sink, problem, comments)
        else:
            target = open_sink(sink, comments)
        store = self._store
        state = size_of(store), store.pin_count, self._goals, has_proof, parsimonious if target.tells_top else options
        self._sinks.check(sink, target, problem, state)
        booleans, variables = problem.dimacs_id(store.pin_count), problem.dimacs_id(problem.variables)
        start = max(variables, target.top())
        if proof is None:
            clauses = write_problem(problem, target, options)
        else:
            from pbenc.model.proofs import write_with_proof

            clauses = write_with_proof(problem, target, options, proof, [*self._sources, *paths_of([sink])])
        if not is_file and sink is not None and (variables > booleans or problem.dimacs_id(clauses.nv) > start):
            self._sinks.record(sink, (booleans if variables > booleans else start) + 1, state)
        if isinstance(target, PysatFormulaSink) and target.takes_soft_clauses:
            target.add_soft_units(problem.soft_clauses())
        if isinstance(target, WcnfSink) or (isinstance(target, PysatFormulaSink) and target.takes_soft_clauses):
            self._warn_if_ranked()
        return clauses if sink is None else None

    def write(self, file: File) -> None:
        """Write the rows and the objective, before any encoding, as OPB in the competition's strict form.

        Args:
            file: A path or an open file. A path that ends in `.wbo` gets the objective as soft rows, and one that ends
                in `.cnf`, `.dimacs` or `.wcnf` gets what `encode` gives it.

        Raises:
            InvalidConstraintError: The path names a format that pbenc only reads, such as `.lp`, or it is a file
                that the model was read from.
            OSError: The file cannot be written. One that was there before is then unchanged.

        >>> import sys
        >>> m = pbenc.Model()
        >>> m.add(m.bool_var() + m.bool_var() >= 1)
        >>> m.write(sys.stdout)
        * #variable= 2 #constraint= 1 * #equal= 0 intsize= 2
        +1 x1 +1 x2 >= 1 ;
        """
        if not isinstance(file, str | os.PathLike) and not hasattr(file, "write"):
            raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
        self._check_is_no_source(file)
        if suffix := output_named(file, ONLY_READ):
            raise InvalidConstraintError(f"pbenc does not write .{suffix} files; choose .opb, .wbo, .cnf or .wcnf")
        if (output := output_named(file, DIMACS_NAMES)) is None:
            problem = self._problem(named=True, keep_all=False, parsimonious=True)
            write_opb(problem, file, as_wbo=output_named(file) == "wbo")
            self._warn_if_ranked()
            return
        if self._goals and output != "wcnf":
            warnings.warn("the objective is left out of a CNF; a name in .wcnf or .opb keeps it", stacklevel=2)
        self.encode(file)

    def _check_is_no_source(self, output: object) -> None:
        if isinstance(output, str | os.PathLike):
            check_is_no_input(output, self._sources)

    def _problem(self, named: bool, keep_all: bool, parsimonious: bool) -> Problem:
        """With one objective, whose best solutions are those of the model."""
        goals = self._goals
        shown = [ref for goal in goals[1:] for ref in goal.refs]
        store = with_objective(self._store, goals[0] if goals else None)
        lowered = Lowered(store, shown, named, keep_all=keep_all or len(goals) > 1, parsimonious=parsimonious)
        problem = lowered.problem
        for goal in goals[1:]:
            assert problem.objective
            problem.objective = problem.objective.then(Objective(*lowered.sum_of(goal.refs, goal.weights), goal.sense))
        if self._soft:
            problem.charge_offset()
        return problem

    def _warn_if_ranked(self) -> None:
        if self._later:
            warnings.warn("the objectives are written as one weighted sum, with the same best solutions", stacklevel=3)
