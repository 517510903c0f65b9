"""The command line."""

import argparse
import functools
import math
import os
import re

from pbenc import __version__
from pbenc.encoder.encodings import KERNELS
from pbenc.formats.table import FORMATS
from pbenc.limits import MAX_CLAUSES, whole_number
from pbenc.problem.outputs import OUTPUTS


def build_parser() -> argparse.ArgumentParser:
    # With a width given, argparse does not load shutil and three compression libraries to ask for it.
    layout = functools.partial(argparse.HelpFormatter, width=80)
    about = "Encode pseudo-Boolean problems as CNF, and solve them."
    parser = argparse.ArgumentParser(prog="pbenc", description=about, formatter_class=layout)
    parser.add_argument("--version", action="version", version=f"pbenc {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    kinds = ", ".join(each.name for each in FORMATS)
    files = f"{kinds}; several are one problem, any may be compressed, and - is standard input"

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            description=summary[0].upper() + summary[1:] + ".",
            allow_abbrev=False,
            formatter_class=layout,
        )

    encode = command("encode", "write the problem as DIMACS or OPB")
    encode.add_argument("files", metavar="FILE", nargs="+", help=files)
    encode.add_argument("-o", "--output", metavar="OUT", default="-", help="where to write (default: standard output)")
    encode.add_argument("--to", choices=OUTPUTS, help="all but cnf keep the objective (default: by the name of OUT)")
    encode.add_argument("--objective-bound", metavar="K", type=_decimal, help="require an objective of K or better")
    encode.add_argument("--parsimonious", action="store_true", help="give the CNF one model for each solution")
    encode.add_argument("--show", action="store_true", help="list the problem's own variables for a model counter")
    encode.add_argument("--proof", metavar="PBP", help="write a proof for VeriPB that derives each clause")
    _add_encoding_options(encode)

    solve = command("solve", "find a solution, or the best one")
    solve.add_argument("files", metavar="FILE", nargs="+", help=files)
    solvers = solve.add_mutually_exclusive_group()
    solvers.add_argument("--solver", metavar="NAME", help="one of PySAT's solvers (default: pbenc chooses)")
    outside = "an outside program, which gets a DIMACS file in place of {}, or else last"
    solvers.add_argument("--solver-command", metavar="COMMAND", type=_words, help=outside)
    solve.add_argument("--seed", metavar="N", type=_integer, default=0, help="another number gives another search")
    solve.add_argument("--time-limit", metavar="S", type=_seconds, help="seconds in all, reading and encoding included")
    solve.add_argument("--proof", metavar="PBP", help="write a proof of the answer for VeriPB")
    _add_encoding_options(solve)
    standard = solve.add_argument_group("FlatZinc's standard flags, for every format")
    standard.add_argument("-a", dest="all", action="store_true", help="print all solutions, or each better one")
    standard.add_argument("-n", dest="limit", metavar="N", type=_count, help="as -a, and stop after N solutions")
    standard.add_argument("-s", dest="statistics", action="store_true", help="print statistics")
    standard.add_argument("-t", dest="milliseconds", metavar="MS", type=_count, help="the time limit in ms; 0 for none")
    standard.add_argument("-f", dest="free", action="store_true", help="ignore search annotations (always so)")
    standard.add_argument("-i", dest="intermediate", action="store_true", help="print each better solution")
    standard.add_argument("-r", dest="seed", metavar="N", type=_integer, default=0, help="as --seed")
    standard.add_argument("-p", dest="workers", metavar="N", type=_count, help="race so many processes (default: 1)")
    standard.add_argument("-v", dest="verbose", action="store_true", help="report progress on standard error")

    decode = command("decode", "check an outside solver's model, and print it with the file's names")
    decode.add_argument("files", metavar="FILE", nargs="+", help="the files that were encoded")
    decode.add_argument("answer", metavar="SOLVER_OUTPUT", help="what the solver printed; - is standard input")
    decode.add_argument("--cnf", metavar="CNF", help="take the numbering from this CNF's own comments")
    decode.add_argument("--drat", metavar="DRAT", help="the solver's refutation, as text or binary, for --proof")
    decode.add_argument("--proof", metavar="PBP", help="the proof from `pbenc encode`, which that completes")

    compare = command("compare", "show the size and time of every encoding on the problem")
    compare.add_argument("files", metavar="FILE", nargs="+", help=files)
    compare.add_argument("--solve", metavar="SECONDS", type=_seconds, help="time each line of the race instead")
    _add_encoding_options(compare, choose=False)

    minizinc = command("minizinc", "register pbenc as a solver with MiniZinc")
    minizinc.add_argument("--folder", help="where to write pbenc.msc (default: MiniZinc's folder for the user)")
    return parser


def _add_encoding_options(parser: argparse.ArgumentParser, choose: bool = True) -> None:
    if choose:
        names = f"one of {', '.join(KERNELS)} (default: auto)"
        parser.add_argument("--encoding", metavar="NAME", choices=list(KERNELS), default="auto", help=names)
    parser.add_argument(
        "--max-clauses", metavar="N", type=_count, default=MAX_CLAUSES, help=f"for one row (default: {MAX_CLAUSES})"
    )
    parser.add_argument(
        "--no-find-groups",
        dest="find_groups",
        action="store_false",
        help="use only the groups that are written as rows, and substitute nothing",
    )
    parser.add_argument(
        "--no-implied-row", dest="implied_row", action="store_false", help="do not use the linear relaxation"
    )


def _integer(text: str) -> int:
    try:
        return whole_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _decimal(text: str) -> str:
    """Only the file says how many decimal places it may have."""
    if not re.fullmatch(r"[-+]?\d{0,100}\.\d{1,100}", text):
        _integer(text)
    return text


def _count(text: str) -> int:
    if (number := _integer(text)) < 0:
        raise argparse.ArgumentTypeError(f"{text} is negative")
    return number


def _words(text: str) -> list[str]:
    import shlex

    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if os.name == "nt":
        words.escape = ""  # a backslash separates folders
    try:
        return list(words)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error).lower()) from None


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds")
    return seconds
