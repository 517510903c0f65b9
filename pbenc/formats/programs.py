"""States LP and MPS files in a model, beside the rows of any other files."""

from collections.abc import Sequence

from pbenc._core.model.expressions import weighted_sum
from pbenc.errors import ParseError
from pbenc.formats.joining import check_names, second_objective
from pbenc.formats.linear import LinearProgram
from pbenc.model.model import Model, model_of_problem
from pbenc.problem.problem import Problem


def model_of_programs(base: Problem, programs: Sequence[LinearProgram]) -> Model:
    model, has_objective = model_of_problem(base), base.objective is not None
    for program in programs:
        check_names(program.source, (column.name for column in program.columns), base.aliases)
        known, variables = model.variables, []
        for name, low, high in program.columns:
            try:
                variable = known[name]
            except KeyError:
                variable = model.bool_var(name) if low >= 0 and high <= 1 else model.int_var(low, max(low, high), name)
            if low < variable.low or high > variable.high:
                cause = f"{name} is {low}..{high} here, and {variable.low}..{variable.high} in another file"
                raise ParseError(program.source, 0, 0, cause)
            if (low, high) != (variable.low, variable.high):
                model.add([variable >= low, variable <= high])
            variables.append(variable)
        for columns, weights, least, most in program.rows:
            total = weighted_sum([variables[column] for column in columns], weights)
            if least is not None:
                model.add(total == least if least == most else total >= least)
            if most not in (None, least):
                model.add(total <= most)
        if program.objective:
            if has_objective:
                raise second_objective(program.source)
            (costs, constant, sense), has_objective = program.objective, True
            (model.minimize if sense > 0 else model.maximize)(weighted_sum(variables, costs) + constant)
    return model
