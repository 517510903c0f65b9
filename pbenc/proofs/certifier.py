"""The prover of one problem: it tells the core where each row and group comes from."""

from collections.abc import Callable

from pbenc._core.proofs.prover import ProofWriter
from pbenc._core.proofs.stages import NormalisedRow, Source
from pbenc._core.rows import Rows
from pbenc.presolve.driver import Presolved
from pbenc.problem.problem import Problem
from pbenc.proofs.presolve import Sources, StructureProof
from pbenc.proofs.rows import Normalising

HEADER = "pseudo-Boolean proof version 3.0"
HAS_OBJECTIVE = "% the formula has an objective"  # which decides how a refutation is concluded


class Certifier(ProofWriter):
    """Begins the proof of a problem whose rows are those of its strict OPB file, in that order."""

    def __init__(self, write: Callable[[bytes], object], problem: Problem) -> None:
        self._written: Sources = []
        count = 0
        for op in problem.rows.comparators():
            # The checker reads an equality as two constraints, with `>=` first.
            self._written.append(Source(count + 1 if op != "<=" else 0, count + 1 + (op == "==") if op != ">=" else 0))
            count += 2 if op == "==" else 1
        super().__init__(write, problem.ids, count)
        self._encoded: list[tuple[Rows, Sources]] = []
        self.line(HEADER)
        if problem.objective:
            self.line(HAS_OBJECTIVE)
        self.line(f"f {count};")

    def log_solution(self, values: bytearray, is_bounding: bool) -> None:
        """If it `is_bounding`, the problem's next row is `<=` and says that the objective is better than this."""
        lits = " ".join(self.name(var if values[var] else -var) for var in range(1, len(values)))
        if is_bounding:
            self._written.append(Source(0, self.step(f"soli {lits}")))
        else:
            self.line(f"sol {lits};")

    def follow(self, rows: Rows, presolved: Presolved) -> None:
        """What an earlier round fixed propagates from its implied row."""
        for state in [*presolved.earlier_rounds, presolved]:
            structure, implied = state.structure, state.implied
            self._structure = StructureProof(self, rows, self._written, structure)
            self._encoded = [(structure.rows, self._structure.sources)]
            if implied:
                self._encoded.append((implied.rows, [Source(0, self._structure.implied_row(implied))]))
        groups = presolved.structure.groups
        for index in range(len(groups)):
            self.at_most_one(groups[index].lits)  # as one constraint, which propagates from any of its literals

    def conclude(self, conclusion: str) -> None:
        self.line(ending(conclusion))
        self.flush()

    # The core's `Prover` calls the rest.

    def sources_of(self, rows: Rows) -> Sources:
        return next(sources for each, sources in self._encoded if each is rows)

    def at_most_one(self, lits: list[int]) -> int:
        return self._structure.at_most_one(lits)

    def restate(self, source: Source, row: NormalisedRow) -> Source:
        """The row over the inputs of its encoding, in each direction that has a source."""

        def follow(number: int, sign: int) -> int:
            normalising = Normalising(self, number, row.parts, row.stages[0], sign)
            for stage in row.stages[1:]:
                normalising.advance(stage)
            return normalising.restated(row.inputs)

        at_most = follow(source.at_most, 1)
        return Source(source.at_least and follow(source.at_least, -1), at_most)


def ending(conclusion: str) -> str:
    return f"output NONE;\nconclusion {conclusion};\nend pseudo-Boolean proof;"
