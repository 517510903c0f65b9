"""A user's program with annotations, for test_public.py."""

import numpy as np

import pbenc
from pbenc.compat import PBEnc


def budget(sink: pbenc.SinkLike, lits: list[int]) -> pbenc.Sum:
    enc = pbenc.Encoder(sink, top_id=max(lits))
    added: pbenc.Added = enc.add_matrix(np.array([[2, 3, 4]]), lits, "<=", 7)
    return enc.sum(lits, [added.clauses] * len(lits))


def fits(load: pbenc.Expression, rush: pbenc.BoolVar) -> pbenc.Condition:
    return (load + 1 <= 8) | (rush & ~(load == 9))


def plan() -> tuple[pbenc.Result, list[int], bool]:
    m = pbenc.Model()
    x: pbenc.ExpressionArray = m.bool_vars(3)
    load: pbenc.IntVar = m.int_var(0, 9)
    rush = m.bool_var("rush")
    m.add([np.array([2, 3, 4]) @ x == load, x[:2].sum() <= 1])
    m.add(fits(load, rush), when=[load >= 1])
    m.add(sum(each for each in (load, 2 * rush)) <= 8)
    m.maximize([3, 4, 5] @ x - m.max(rush, 0))
    clauses: pbenc.Clauses = m.encode()
    result = m.solve(hint={load: 7}, on_solution=lambda found: found[load] > len(clauses))
    return result, result[x].tolist(), result[rush]


def mistakes(m: pbenc.Model, x: pbenc.IntVar) -> None:
    m.add(x + 1)  # type: ignore[arg-type]
    m.solve()[x].upper()  # type: ignore[attr-defined]
    pbenc.encode([1, 2], [0.5, 1.5], "<=", 1)  # type: ignore[list-item]
    PBEnc.atmost([1, 2], bounds=1)  # type: ignore[call-arg]


assumptions: list[int] = budget([], [1, 2, 3]).at_most(0)
result, chosen, is_rushed = plan()
status: pbenc.Status = result.status
print(status, result.objective, chosen, is_rushed)
