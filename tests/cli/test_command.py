"""The `pbenc` command, run as a user runs it."""

import bz2
import ctypes
import gzip
import lzma
import os
import random
import re
import signal
import subprocess
import sys

import pytest
from interrupting import APART, press_ctrl_c
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from support import (
    COMMAND,
    hard_instance,
    knapsack,
    need_tool,
    not_on_windows,
    opb_text,
    pigeonhole,
    projected_models,
    run_pbenc,
)

import pbenc

SMALL = "max: 3 x1 +4 x2 +5 x3 -2 ~x4;\n2 x1 +3 x2 +4 x3 +1 x4 <= 7;\n"  # best: 8, by x1, x3 and x4
NAMED = "3 tea +2 milk +2 sugar = 5;\nmilk >= 1;\n"
SOFT = "soft: 9;\n[2] x1 x2 >= 1;\n[3] ~x1 >= 1;\n[4] x2 +x3 = 2;\nx1 +x3 <= 1;\n"  # best: 2


def long_job(rows):
    groups, weighted = knapsack(random.Random(1), 15, 10, rows, 1000, 1)
    return opb_text(groups + weighted)


def test_encode_writes_the_same_everywhere(file_with, tmp_path):
    path, out = file_with(SMALL), tmp_path / "out.cnf"
    run = run_pbenc("encode", path)
    assert run.returncode == run_pbenc("encode", path, "-o", out).returncode == 0
    assert run.stdout == out.read_text() == run_pbenc("encode", "-", stdin=SMALL).stdout
    cnf = CNF(from_string=run.stdout)
    assert run.stdout.startswith(f"p cnf {cnf.nv} {len(cnf.clauses)}\n")
    note, summary = run.stderr.splitlines()
    assert "objective is left out" in note and f"{len(cnf.clauses)} clauses" in summary


@pytest.mark.parametrize(
    "text, bound, models", [(SMALL, 8, {(1, -2, 3, 4)}), (SMALL, 9, set()), (SOFT, 2, {(-1, 2, 3)})]
)
def test_objective_bound(file_with, text, bound, models):
    cnf = CNF(from_string=run_pbenc("encode", file_with(text), "--objective-bound", bound).stdout)
    assert projected_models(cnf.clauses, range(1, 5 if text is SMALL else 4)) == models


@pytest.mark.parametrize("suffix, module", [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_output_is_compressed_by_its_name(file_with, tmp_path, suffix, module):
    path, out = file_with(SMALL), tmp_path / f"out.wcnf.{suffix}"
    run_pbenc("encode", path, "-o", out)
    assert module.decompress(out.read_bytes()).decode() == run_pbenc("encode", path, "--to", "wcnf").stdout


def test_output_in_zstandard_is_read_back(file_with, tmp_path):
    run_pbenc("encode", path := file_with(SMALL), "-o", out := tmp_path / "out.wcnf.zst")
    assert out.read_bytes().startswith(b"\x28\xb5\x2f\xfd")
    assert pbenc.read(out).solve().objective == pbenc.read(path).solve().objective


def test_other_names_are_listed_in_comments(file_with):
    assert run_pbenc("encode", file_with(NAMED)).stdout.startswith("c var 1 tea\nc var 2 milk\nc var 3 sugar\np cnf ")


@pytest.mark.parametrize("text, best", [(SMALL, 8), (SOFT, 2)])
def test_wcnf_with_rc2(file_with, tmp_path, text, best):
    path, out = file_with(text), tmp_path / "out.wcnf"
    run_pbenc("encode", path, "-o", out)
    assert out.read_text() == run_pbenc("encode", path, "--to", "wcnf").stdout
    offset, sign = re.match(r"c objective = (-?\d+) ([+-]) cost\n", out.read_text()).groups()
    with RC2(WCNF(from_file=str(out))) as maxsat:
        bits = "".join(str(int(lit > 0)) for lit in maxsat.compute())
        assert int(offset) + int(f"{sign}{maxsat.cost}") == best
    assert run_pbenc("decode", path, "-", stdin=f"s OPTIMUM FOUND\nv {bits}\n").stdout.startswith(f"o {best}\n")


@pytest.mark.parametrize(
    "text, decoded",
    [
        (NAMED, "s SATISFIABLE\nv tea milk -sugar\n"),
        ("x7 +x900 = 2;", "s SATISFIABLE\nv x7 x900\n"),
        ("x1 >= 2;", "s UNSATISFIABLE\n"),
        ("* #variable= 0 #constraint= 0", "s SATISFIABLE\nv\n"),
    ],
)
def test_round_trip_through_cadical(file_with, text, decoded):
    need_tool("cadical")
    path = file_with(text)
    cnf = run_pbenc("encode", path).stdout
    answer = subprocess.run(["cadical", "--strict"], input=cnf, capture_output=True, text=True)
    assert answer.returncode in (10, 20)
    assert run_pbenc("decode", path, file_with(answer.stdout, "answer.txt")).stdout == decoded


@pytest.mark.parametrize(
    "answer, message",
    [
        ("s SATISFIABLE\nv 1 -2 3 0\n", "problem.opb:2: the model in <stdin> breaks"),
        ("s SATISFIABLE\n", "does not hold a model"),
        ("v 1 x2 0", "<stdin>:1: expected a DIMACS literal"),
        ("SAT\n1 -1 0", "both true and false"),
        ("c why\ns UNSUPPORTED\n", "<stdin>:2: the solver gave no answer: it said 's UNSUPPORTED'"),
        ("v 1 2 -3 0\ns UNSATISFIABLE\n", "both a model and UNSATISFIABLE"),
        ("v 11\nv 0\n", "both as literals and as a string"),
        ("v 1 01 0\n", "found '01'"),
    ],
)
def test_decode_refuses_a_bad_answer(file_with, answer, message):
    run = run_pbenc("decode", file_with(NAMED), "-", stdin=answer)
    assert (run.returncode, run.stdout) == (1, "") and message in run.stderr


@pytest.mark.parametrize(
    "answer",
    [
        "v 00\nv 01",
        "v 0\nv 0\nv 0\nv 1",
        "o 3\nv 11\nv 11\no 1\ns OPTIMUM FOUND\nv 000\nv 1",
        "v 1 2 3 4 0\nv -1 -2\nv -3 4\nv 0",
    ],
)
def test_decode_joins_the_lines_of_the_last_model(file_with, answer):
    run = run_pbenc("decode", file_with("x1 +x2 +x3 +x4 >= 1;"), "-", stdin=answer)
    assert (run.stdout, run.stderr) == ("s SATISFIABLE\nv -x1 -x2 -x3 x4\n", "")


@not_on_windows(reason="Windows has no such paths")
@pytest.mark.parametrize("path", ["/dev/stdout", "/dev/fd/1", *["/proc/self/fd/1"] * (sys.platform == "linux")])
def test_output_to_a_descriptor_appends(file_with, path):
    log = file_with("earlier\n", "log")
    with log.open("a") as stream:
        subprocess.run([*COMMAND, "encode", file_with("x1 >= 1;"), "-o", path], stdout=stream, stderr=-1, check=True)
    assert log.read_text() == "earlier\np cnf 1 1\n1 0\n"


@pytest.mark.parametrize("weights, warns", [([2**63 - 1] * 2, False), ([2**63], True), ([2**63 - 1] * 2 + [1], True)])
def test_weights_that_maxsat_solvers_cannot_read_give_a_warning(weights, warns):
    text = "min: " + " ".join(f"+{weight} x{var}" for var, weight in enumerate(weights, 1)) + ";"
    run = run_pbenc("encode", "-", "--to", "wcnf", stdin=text)
    assert run.returncode == 0 and ("pbenc: warning: MaxSAT solvers cannot read" in run.stderr) == warns


@pytest.mark.parametrize(
    "name, text, values",
    [
        ("a.cnf", "p cnf 3 3\n-1 0\n2 0\n-3 0\n", "v -1 2 -3 0"),
        ("a.knf", "p knf 2 1\nk 2 -1 2 0\n", "v -1 2 0"),
        ("a.cnf", "p cnf 2000000000 1\n-7 0\n", "v -7 -2000000000 0"),
        ("a.wcnf", "h 2 0\n3 -1 0\n2 1 -2 0\n", "v 01"),
        ("a.opb", "* #variable= 3 #constraint= 1\n+1 x2 >= 1;\n", "v -x1 x2 -x3"),
    ],
)
def test_a_solution_is_printed_as_its_competition_asks(file_with, name, text, values):
    path = file_with(text, name)
    printed = run_pbenc("solve", path).stdout
    assert printed.splitlines()[-1] == values
    assert run_pbenc("decode", path, "-", stdin=printed).stdout.splitlines()[-1] == values


@pytest.mark.parametrize(
    "text, code, ending",
    [
        (SMALL, 30, "o 8\ns OPTIMUM FOUND\nv x1 -x2 x3 x4\n"),
        (SOFT, 30, "o 2\ns OPTIMUM FOUND\nv -x1 x2 x3\n"),
        (NAMED, 10, "s SATISFIABLE\nv tea milk -sugar\n"),
        ("x1 >= 2;", 20, "s UNSATISFIABLE\n"),
    ],
)
def test_solve(text, code, ending):
    run = run_pbenc("solve", "-", stdin=text)
    assert run.returncode == code and run.stdout.endswith(ending)


def test_the_time_limit_covers_reading():
    with subprocess.Popen([*COMMAND, "solve", "-", "--time-limit", "0.2"], stdin=-1, stdout=-1, text=True) as process:
        assert (process.wait(timeout=60), process.stdout.read()) == (0, "s UNKNOWN\n")


def terminate(process):
    os.killpg(process.pid, signal.SIGTERM)


@pytest.mark.parametrize(
    "stop", [press_ctrl_c, pytest.param(terminate, marks=not_on_windows(reason="Windows has no SIGTERM"))]
)
def test_a_signal_gives_the_best_solution(file_with, stop):
    command = [*COMMAND, "solve", file_with(hard_instance(random.Random(1)))]
    with subprocess.Popen(command, stdout=-1, stderr=-1, text=True, **APART) as process:
        output = process.stdout.readline()
        stop(process)
        output += process.stdout.read()
        assert (process.wait(), process.stderr.read()) == (10, "")
    cost = sum(2 ** int(bit) for bit in re.findall(r" s\d_(\d+)", output))
    assert f"o {cost}\ns SATISFIABLE\n" in output


def test_compare(file_with):
    lines = run_pbenc("compare", file_with(long_job(1)), "--max-clauses", 20_000).stdout.splitlines()
    table = {line.split()[0]: line for line in lines[1:]}
    assert list(table) == ["auto", *pbenc.ENCODINGS] and "too large" in table["mdd"]
    header = run_pbenc("encode", file_with(long_job(1)), "--encoding", "ggpw").stdout.split()
    assert table["ggpw"].split()[1:3] == header[2:4] and table["ggpw"].endswith("conflict")


@pytest.mark.parametrize(
    "text, seconds, answer",
    [
        (pigeonhole(3), 60, "UNSATISFIABLE"),
        ("max: 2 x1 +3 x2 +4 x3; x1 +x2 +x3 <= 2;", 60, "OPTIMUM 7"),
        (long_job(1), 0, "UNKNOWN"),
    ],
    ids=["decision", "objective", "out of time"],
)
def test_compare_times_each_line(file_with, text, seconds, answer):
    run = run_pbenc("compare", file_with(text), "--solve", seconds)
    _, *lines = run.stdout.splitlines()
    assert "the quickest is --solver" in run.stderr if seconds else "quickest" not in run.stderr
    assert len(lines) >= 8 and len({line.partition("--solver")[2] for line in lines}) == len(lines)
    assert lines[2].split(" (")[0].endswith(" --encoding ggpw --no-implied-row")
    assert all(re.fullmatch(rf" *{r'[0-9.]+' if seconds else '-'}  {answer} +--solver \w+.*", line) for line in lines)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["encode", "missing.opb"], "missing.opb: No such file"),
        (["solve", "missing.opb"], "missing.opb: No such file"),
        (["encode", "bad.opb", "-o", "old.cnf"], "bad.opb:2:7: expected the bound"),
        (["solve", "bad.opb"], "bad.opb:2:7: expected the bound"),
        (["encode", "good.opb", "-o", "nowhere/out.cnf"], "nowhere/out.cnf: No such file"),
        (["encode", "good.opb", "-o", "."], "Permission denied" if os.name == "nt" else "Is a directory"),
        (["encode", "good.opb", "-o", "good.opb"], "is the input file"),
        (["encode", "good.opb", "-o", "old.cnf", "--objective-bound", "3"], "no objective"),
        (["encode", "good.opb", "-o", "old.cnf", "--encoding", "mdd", "--max-clauses", "9000"], "good.opb:16: mdd"),
        (["solve", "good.opb", "--solver", "nonesuch"], "no solver 'nonesuch'"),
        (["solve", "good.opb", "-p", "999"], "workers must be"),
    ],
)
def test_an_error_is_one_line_and_changes_no_file(file_with, tmp_path, arguments, message):
    files = {"bad.opb": "x1 >= 1;\nx1 >= ;", "good.opb": long_job(1), "old.cnf": "old"}
    for name, text in files.items():
        file_with(text, name)
    run = run_pbenc(*arguments, cwd=tmp_path)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (1, "", 1) and message in run.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


@pytest.mark.parametrize(
    "arguments", [[], ["encode"], ["encode", "a", "--encoding", "x"], ["solve", "a", "--time-limit=-1"]]
)
def test_wrong_usage_exits_2(arguments):
    assert run_pbenc(*arguments).returncode == 2


def test_a_closed_pipe_ends_quietly(file_with):
    with subprocess.Popen([*COMMAND, "encode", file_with(long_job(50))], stdout=-1, stderr=-1) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (141, b"")


@not_on_windows(reason="Windows has no such modes or paths, and links need a privilege")
def test_links_devices_and_permissions_survive(file_with, tmp_path):
    path, target, link = file_with(SMALL), file_with("old", "target.cnf"), tmp_path / "link.cnf"
    link.symlink_to(target)
    target.chmod(0o640)
    run_pbenc("encode", path, "-o", link)
    assert link.is_symlink() and target.stat().st_mode & 0o777 == 0o640
    assert run_pbenc("encode", path, "-o", "/dev/stdout").stdout == target.read_text()


@not_on_windows(reason="needs a pseudo-terminal")
@pytest.mark.parametrize("number, code", [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar_and_a_signal_keeps_the_old_file(file_with, tmp_path, number, code):
    out = file_with("old", "out.cnf")
    command = [*COMMAND, "encode", file_with(long_job(3000)), "--encoding", "mdd", "-o", out]
    screen, terminal = os.openpty()
    with subprocess.Popen(command, stderr=terminal) as process:
        os.close(terminal)
        shown = os.read(screen, 1000)
        process.send_signal(number)
        assert process.wait() == code
    os.close(screen)
    assert b"of 3,015 rows" in shown
    assert out.read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_ctrl_c_keeps_the_old_file(file_with, tmp_path):
    out = file_with("old", "out.cnf")
    command = [*COMMAND, "encode", "-", "--encoding", "mdd", "-o", out]
    with subprocess.Popen(command, stdin=-1, stderr=-1, text=True, **APART) as process:
        with process.stdin:
            process.stdin.write(long_job(3000))  # more than a pipe holds, so the command has started
        press_ctrl_c(process)
        assert (process.wait(), process.stderr.read()) == (130, "pbenc: interrupted\n")
    assert out.read_text() == "old" and os.listdir(tmp_path) == ["out.cnf"]


def test_progress_is_not_shown_to_the_null_device(file_with):
    command = [*COMMAND, "solve", file_with(pigeonhole(30)), "--no-implied-row", "--time-limit", "1.5"]
    run = subprocess.run(command, stdout=-1, stderr=subprocess.DEVNULL)
    assert (run.returncode, run.stdout) == (0, b"s UNKNOWN\n")


def test_output_is_utf_8_with_line_feeds_under_any_code_page(file_with, tmp_path):
    path, out = file_with("thé +日本 >= 2;", "é 日本.opb"), tmp_path / "日本 é.cnf"
    environment = {**os.environ, "PYTHONIOENCODING": "cp437"}
    solved, encoded, _ = (
        subprocess.run([*COMMAND, *words], capture_output=True, env=environment).stdout
        for words in (["solve", path], ["encode", path], ["encode", path, "-o", out])
    )
    assert solved == "s SATISFIABLE\nv thé 日本\n".encode()
    assert encoded == out.read_bytes() and encoded.startswith("c var 1 thé\nc var 2 日本\np cnf 2 2\n".encode())


def test_a_file_that_is_open_elsewhere_is_replaced_or_left_whole(file_with, tmp_path):
    path, out = file_with("x1 >= 1;"), file_with("old", "out.cnf")
    with out.open() as reader:
        run = run_pbenc("encode", path, "-o", out)
        assert reader.read() == "old"
    assert (run.returncode, out.read_text()) == ((1, "old") if os.name == "nt" else (0, "p cnf 1 1\n1 0\n"))
    assert len(os.listdir(tmp_path)) == 2
    if os.name == "nt":
        sharing_violation = ctypes.FormatError(32).rstrip(".")  # Wine words it otherwise than Windows
        assert f"out.cnf: {sharing_violation}" in run.stderr


def test_version_and_help_load_no_heavy_library():
    assert run_pbenc("--version").stdout == f"pbenc {pbenc.__version__}\n"
    run = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert "pbenc" in loaded and loaded.isdisjoint({"pysat", "highspy", "numpy", "matplotlib", "hypothesis"})


@not_on_windows(reason="needs a pseudo-terminal")
def test_a_terminal_gets_one_line_of_progress(file_with):
    screen, terminal = os.openpty()
    command = [*COMMAND, "solve", file_with(hard_instance(random.Random(1)))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process, open(screen, "rb", 0) as shown:
        os.close(terminal)
        text = b""
        while not re.search(rb"\robjective \d+, bound \d+, gap [\d.]+%, [\d.]+ s", text):
            text += shown.read(1000)
        process.terminate()
        assert b"\ns SATISFIABLE\n" in process.communicate()[0] and b"\n" not in text


@pytest.mark.parametrize(
    "name, text, lines",
    [
        ("a.opb", "a + b = 1;", {"v a -b", "v -a b"}),
        ("a.cnf", "p cnf 2 1\n1 2 0\n", {"v 1 2 0", "v 1 -2 0", "v -1 2 0"}),
        ("a.cnf", "p cnf 2 2\nc p show 2 0\n1 2 0\n-1 -2 0\n", {"v 1 -2 0", "v -1 2 0"}),
        ("a.lp", "Min\n 0 x\nSt\n x + y = 4\n x >= 2\n y >= 1\nGeneral\n x y\nEnd\n", {"v x=2 y=2", "v x=3 y=1"}),
    ],
)
def test_all_solutions_of_any_format(file_with, name, text, lines):
    *found, status = run_pbenc("solve", "-a", path := file_with(text, name)).stdout.splitlines()
    assert (sorted(found), status) == (sorted(lines), "s SATISFIABLE")
    assert run_pbenc("solve", "-n", 1, path).stdout.count("v ") == 1


def test_each_better_solution_of_a_wcnf(file_with):
    run = run_pbenc("solve", "-a", file_with("h 1 2 0\n3 -1 0\n2 -2 0\n", "a.wcnf"))
    assert re.fullmatch(r"(o \d\nv [01]{2}\n)*o 2\nv 01\ns OPTIMUM FOUND\n", run.stdout)
