"""The core's feed, with the words for a row that an encoding refuses."""

from pbenc._core import engine
from pbenc._core.cnf import OverBudget, TooWide
from pbenc._core.engine import Policy
from pbenc._core.rows import Rows
from pbenc.encoder.clauses import Clauses
from pbenc.encoder.encodings import AUTO, KERNELS, PARSIMONIOUS
from pbenc.encoder.sinks import Sink

SIZE_REFUSALS = (OverBudget, TooWide)
SUGGESTION_CLAUSES = 10**6  # tried for each encoding that a refusal might suggest, so that it is quick


class Feed(engine.Feed):
    __slots__ = ()
    clauses: Clauses
    sink: Sink

    def explain(self, refusal: Exception, rows: Rows, index: int, policy: Policy) -> str:
        """Why the encoding refused the row, and which one takes it."""
        kernel, max_clauses = policy.kernel, policy.max_clauses
        if isinstance(refusal, TooWide):
            cause = f"{kernel.name} works in 64 bits, and the weights of this constraint add up to more than 2^62"
        else:
            cause = f"{kernel.name} cannot encode this constraint within max_clauses={max_clauses:,}"
        # Only the adder, whose size is linear, is worth a long trial.
        for name in dict.fromkeys(["ggpw", "gbm", "adder", *KERNELS]):
            if KERNELS[name] not in (kernel, AUTO) and (name in PARSIMONIOUS or not self.parsimonious):
                try:
                    limit = max_clauses if name == "adder" else min(max_clauses, SUGGESTION_CLAUSES)
                    clauses = self.engine.measure(rows, index, Policy(KERNELS[name], limit))
                except SIZE_REFUSALS:
                    continue
                return f"{cause}; '{name}' fits, with {clauses:,} clauses, or use 'auto'"
        return f"{cause}; no other encoding fits, so raise max_clauses or use 'auto', which may pass it"
