"""Solvers that are other programs: real ones, and stand-ins that crash, lie or never end."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time

import pytest
from interrupting import APART, press_ctrl_c
from support import COMMAND, check_optimum, need_tool, on_windows, read, reads_proc, run_pbenc

import pbenc

PROBLEM = "min: 2 x1 +3 x2 +x3; x1 +x2 >= 1; x2 +x3 >= 1; -1 x1 -1 x2 -1 x3 >= -2; x1 +x3 >= 1;"


def program(code):
    return [sys.executable, "-I", "-S", "-c", f"import os, sys, time\n{code}"]


@pytest.fixture(autouse=True)
def no_file_is_left(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary files").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr("tempfile.tempdir", None)
    yield
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    "command", [["cadical", "-q"], ["cadical", "{}", "--strict"], ["cryptominisat5", "--threads", "2"]]
)
@pytest.mark.slow
def test_real_solvers(command):
    need_tool(command[0])
    for seed in range(6):
        check_optimum(seed, solver=command)
    assert sorted(read("x1 +x2 = 1;").solutions(solver=command)) == [[0, 1], [1, 0]]
    m = read(PROBLEM)
    x1, x2, x3 = m.variables.values()
    assert m.solve(solver=command, assumptions=[x2]).objective == 4
    assert len(m.solve(solver=command, assumptions=[~x1, ~x3]).core) == 2


def test_the_command_takes_one_and_runs_no_shell(file_with, tmp_path):
    need_tool("cadical")
    path = file_with(PROBLEM)
    run = run_pbenc("solve", path, "--solver-command", "cadical -q", "--seed", 3)
    assert (run.returncode, run.stdout.splitlines()[-3:]) == (30, ["o 3", "s OPTIMUM FOUND", "v x1 -x2 x3"])
    run = run_pbenc("solve", path, "--solver-command", "cadical -q {} ; touch made", cwd=tmp_path)
    assert run.returncode == 1 and "gave no answer" in run.stderr and not (tmp_path / "made").exists()
    assert "no program that can be found" in run_pbenc("solve", path, "--solver-command", "no-such-solver").stderr


@pytest.mark.parametrize("quote", ["'", '"', pytest.param("", marks=on_windows(reason="POSIX needs quotes here"))])
def test_backslashes_in_the_command_stay_as_they_are(file_with, quote):
    solver = file_with("import sys; print(sys.argv[1].replace(chr(92), '/'))", "solver.py")
    command = rf'"{sys.executable}" "{solver}" {quote}-x=C:\a#\b{quote}'
    assert "after printing '-x=C:/a#/b'" in run_pbenc("solve", file_with(PROBLEM), "--solver-command", command).stderr


@on_windows(reason="only on Windows has a program an ending")
def test_the_ending_of_a_program_may_be_left_out(file_with, monkeypatch):
    batch = file_with("@echo s UNSATISFIABLE\r\n", "my solver.bat")
    monkeypatch.setenv("PATH", f"{batch.parent};{os.environ['PATH']}")
    python = [sys.executable.removesuffix(".exe"), *program("print('s UNSATISFIABLE')")[1:]]
    for command in (["my solver"], [batch.with_suffix("")], python):
        assert read(PROBLEM).solve(solver=command).status == "UNSATISFIABLE"


@pytest.mark.parametrize(
    "code, error",
    [
        ("pass", "gave no answer: it exited with code 0"),
        ("sys.exit(20)", "gave no answer"),
        ("print('out of memory'); sys.exit(1)", "code 1 after printing 'out of memory'"),
        ("print('s UNSATISFIABLE', flush=True); os.abort()", "gave no answer"),
        ("print('s UNSATISFIABLE'); sys.exit(10)", "said UNSATISFIABLE, and exited with code 10"),
        ("print('s SATISFIABLE'); print('s UNSATISFIABLE')", "gave no answer"),
        ("print('UNSAT')", "gave no answer"),
        ("print('s UNKNOWN')", "said UNKNOWN"),
        ("print('s SATISFIABLE')", "does not hold a model"),
        ("print('s SATISFIABLE'); print('v 1 banana 0')", "expected a DIMACS literal"),
        ("print('s SATISFIABLE'); print('v -1 -2 -3 0')", "does not satisfy"),
        ("print('s SATISFIABLE'); print('v 1 2 -3 0')", "does not satisfy"),  # right at first, but not under a bound
    ],
)
def test_a_crash_or_garbage_is_an_error(code, error):
    with pytest.raises(pbenc.Error, match=error):
        read(PROBLEM).solve(solver=program(code))


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as file:
            return file.read().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("it did not happen")


@reads_proc
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_its_whole_group_is_ended(file_with, tmp_path, stop):
    log = tmp_path / "pids"
    code = (
        f"import signal; signal.signal(15, signal.SIG_IGN); os.fork(); print(os.getpid(), file=open({str(log)!r}, 'a'))"
    )
    words = subprocess.list2cmdline(program(f"{code}; time.sleep(600)"))
    command = [*COMMAND, "solve", file_with(PROBLEM), "--solver-command", words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        wait_until(lambda: log.exists() and len(log.read_text().split()) == 2)
        process.send_signal(getattr(signal, stop))
        assert process.communicate()[0] == ("" if stop == "SIGKILL" else "s UNKNOWN\n")
    wait_until(lambda: not any(map(is_running, log.read_text().split())) and not os.listdir(os.environ["TMPDIR"]))


KILL = pytest.param(subprocess.Popen.kill, marks=pytest.mark.skipif(sys.platform == "darwin", reason="it has no hook"))


@pytest.mark.parametrize("stop", [press_ctrl_c, KILL])
def test_what_it_has_started_is_ended_too(file_with, tmp_path, stop):
    """A connection closes when the process that holds it ends, on any system."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(120)
        worker = program(f"import socket; held = socket.create_connection({server.getsockname()}); time.sleep(600)")
        solver = program(f"import subprocess; subprocess.run({worker!r})")
        caller = f"import pbenc, sys; pbenc.read(sys.argv[1]).solve(solver={solver!r})"
        command = [sys.executable, "-c", caller, file_with(PROBLEM)]
        environment = {**os.environ, "TMPDIR": str(tmp_path)} if stop is not press_ctrl_c else None  # none cleans up
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment, **APART) as process:
            connection, _ = server.accept()
            stop(process)
    with connection, contextlib.suppress(ConnectionResetError):
        connection.settimeout(120)
        assert connection.recv(1) == b""


def test_the_time_limit_ends_it():
    assert read(PROBLEM).solve(0.5, solver=program("time.sleep(600)")).status == "UNKNOWN"
