"""Cost follows the job, and running into a limit is a clean error. Each case has its own process and memory cap."""

import errno
import os
import random
import textwrap

import pytest
from support import knapsack, opb_text, posix_limits, run_pbenc, run_python

import pbenc

pytestmark = posix_limits
slow = pytest.mark.slow


def limited(name, size):
    import resource

    return lambda: resource.setrlimit(getattr(resource, name), (size, size))


def run_capped(program, megabytes):
    program = "import pbenc, random\nrng = random.Random(1)\n" + textwrap.dedent(program)
    return run_python(program, preexec_fn=limited("RLIMIT_AS", megabytes << 20))


@pytest.mark.parametrize("command", ["encode", "solve"])
def test_a_high_id_allocates_nothing(file_with, command):
    path = file_with("2 x2000000000 +3 x5 +4 x77 +5 x1 = 6;")
    run = run_pbenc(command, path, preexec_fn=limited("RLIMIT_AS", 1 << 30))
    assert " x2000000000\n" in run.stdout if command == "solve" else int(run.stdout.split()[2]) >= 2_000_000_000


@slow
@pytest.mark.parametrize("encoding, weights, bound", [("auto", "None", 500_000), ("mdd", "[2, 3] * 500_000", 5)])
def test_a_row_of_a_million_terms(encoding, weights, bound):
    program = f"print(len(pbenc.encode(range(1, 10**6 + 1), {weights}, '<=', {bound}, encoding='{encoding}')))"
    assert 10**6 < int(run_capped(program, 2000)) < 20 * 10**6


@slow
@pytest.mark.parametrize("encoding", ["mdd", "gswc", "ggt", "rggt", "glpw", "ggpw"])
def test_an_oversized_encoding_is_refused_within_2_gb(encoding):
    program = f"""
        weights = [rng.getrandbits(30) for _ in range(4000)]
        try:
            pbenc.encode(range(1, 4001), weights, "<=", sum(weights) // 2, encoding="{encoding}")
        except pbenc.EncodingTooLargeError as error:
            print(error)
    """
    assert "fits" in run_capped(program, 2000)


@slow
@pytest.mark.parametrize("encoding", ["mdd", "gswc", "ggpw", "adder"])
def test_running_out_of_memory_is_an_error_that_changes_nothing(encoding):
    program = f"""
        enc = pbenc.Encoder(max_clauses=10**12)
        weights = [rng.getrandbits(20) for _ in range(200_000)]
        try:
            enc.add(range(1, 200_001), weights, "<=", sum(weights) // 2, encoding="{encoding}")
        except MemoryError:
            enc.add([1, 2], None, ">=", 1)
            print(enc.clauses.tolist(), enc.top_id)
    """
    assert run_capped(program, 250) == "[[1, 2]] 2\n"


def test_a_signal_reaches_a_long_encoding():
    """Left alone, this row would run into the memory cap. The handler waits until the core is at work."""
    program = """
        import signal
        enc, weights = pbenc.Encoder(max_clauses=10**12), [rng.getrandbits(16) for _ in range(2000)]
        def interrupt(number, frame):
            if len(enc.clauses):
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, interrupt)
        signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
        try:
            enc.add(range(1, 2001), weights, "<=", sum(weights) // 2, encoding="mdd")
        except KeyboardInterrupt:
            print(len(enc.clauses), enc.top_id)
    """
    assert run_capped(program, 2000) == "0 0\n"


def test_a_full_disk_leaves_the_old_file(file_with, tmp_path):
    groups, rows = knapsack(random.Random(1), 15, 10, 20, 1000, 1)
    path, out = file_with(opb_text(groups + rows)), file_with("old", "out.cnf")
    size = len(run_pbenc("encode", path).stdout)
    for room in (size // 2, size - 1):  # while spooling, and while copying beside the target
        run = run_pbenc("encode", path, "-o", out, preexec_fn=limited("RLIMIT_FSIZE", room))
        assert run.returncode == 1 and run.stderr.count("\n") == 1 and "out.cnf: File too large" in run.stderr
        assert out.read_text() == "old" and len(os.listdir(tmp_path)) == 2
    with pytest.raises(OSError) as caught:
        pbenc.encode([1, 2], None, ">=", 1).write("/dev/full")
    assert caught.value.errno == errno.ENOSPC
