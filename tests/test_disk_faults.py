"""Every file that pbenc writes, under the faults of a disk. Afterwards each is whole: as it was, or as it should be."""

import os
import shutil
import signal
import subprocess
import sys

import pytest
from support import not_on_windows, pigeonhole, run_pbenc

import pbenc

pytestmark = not_on_windows(reason="uses fork, limits on a file's size, and permissions")

# By name: a program, and the files that it writes. With a name that is no xN, a proof gets a formula beside it.
PROBLEM = pigeonhole(5).replace("x1 ", "first ")
PROOF = ["out.pbp", "out.pbp.opb"]
JOBS = {
    "encode": ("main(['encode', 'in.opb', '-o', 'out.cnf'])", ["out.cnf"]),
    "encode, compressed": ("main(['encode', 'in.opb', '-o', 'out.cnf.gz'])", ["out.cnf.gz"]),
    "encode to WCNF": ("main(['encode', 'in.opb', '-o', 'out.wcnf'])", ["out.wcnf"]),
    "encode to OPB": ("main(['encode', 'in.opb', '-o', 'out.opb'])", ["out.opb"]),
    "encode --proof": ("main(['encode', 'in.opb', '-o', 'out.cnf', '--proof', 'out.pbp'])", ["out.cnf", *PROOF]),
    "solve --proof": ("main(['solve', 'in.opb', '--no-implied-row', '--proof', 'out.pbp'])", PROOF),
    "minizinc": ("main(['minizinc', '--folder', '.'])", ["pbenc.msc"]),
    "Clauses.write": ("pbenc.encode(range(1, 30), None, '<=', 9).write('out.cnf')", ["out.cnf"]),
    "Encoder": ("enc = pbenc.Encoder('out.cnf'); enc.add(range(1, 30), None, '<=', 9); enc.close()", ["out.cnf"]),
    "Solver.write": ("pbenc.Solver(None, [[1, 2], [-1, 3]]).write('out.opb')", ["out.opb"]),
    "Model.write": ("pbenc.read('in.opb').write('out.opb')", ["out.opb"]),
    "Model.encode": ("pbenc.read('in.opb').encode('out.cnf', proof='out.pbp')", ["out.cnf", *PROOF]),
    "Model.solve": ("pbenc.read('in.opb').solve(implied_row=False, proof='out.pbp')", PROOF),
    "decode --drat": (
        "main(['decode', 'in.opb', 'in.answer', '--drat', 'in.drat', '--proof', 'open.pbp'])",
        ["open.pbp"],
    ),
}
OLD = b"pseudo-Boolean proof version 3.0\n* the formula of a proof\n"  # which any output may replace

# Each trial is a fork, which is far quicker than a new Python. It checks the folder itself.
TRIALS = """
import contextlib, io, itertools, os, pathlib, resource, signal, sys, traceback, pbenc
from pbenc.cli import main

def contents():
    return {{path.name: path.is_file() and path.read_bytes() for path in pathlib.Path().iterdir()}}

def restore():
    for name, data in old.items():
        pathlib.Path(name).write_bytes(data)

def job():
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        {program}

def trial(fault):
    restore()
    if not (child := os.fork()):
        try:
            fault()
            job()
        except (OSError, KeyboardInterrupt):
            pass
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    assert os.waitpid(child, 0)[1] in (0, signal.SIGTERM, signal.SIGHUP)
    assert contents() in (old, new), [name for name, data in contents().items() if data != old.get(name)]
    return contents() == new

old = contents()
job()
new = contents()
assert new != old and new.keys() == old.keys()
"""

FULL = """
sizes = sorted({len(new[name]) for name in new if new[name] != old[name]})
for room in [0, *(size * part // 8 for size in sizes for part in (1, 4, 7)), *(size - 1 for size in sizes)]:
    assert not trial(lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))), room
"""

READ_ONLY = """
def protect(path):
    import ctypes
    os.chmod(path, 0o555)
    if os.geteuid() == 0:  # root gives up its capabilities, in version 3 of that call
        assert not ctypes.CDLL(None).capset((ctypes.c_uint32 * 2)(0x20080522), bytes(24))

for path in ['in.opb', '.', *{outputs}]:
    assert trial(lambda: protect(path)) == (path == 'in.opb'), path
    os.chmod(path, 0o700)
"""

# The signal comes before and after each call that changes the folder or a file in it.
SIGNALLED = """
CHANGES = 'open write writelines close flush replace unlink mkdir rmdir chmod fsync __exit__'.split()

def is_change(function):
    return function.__name__ in CHANGES and not isinstance(function.__self__, (str, bytes, io.StringIO, io.BytesIO))

def signal_at(moment):
    calls, process = itertools.count(), os.getpid()
    def watch(frame, event, function):
        if event.startswith('c_') and is_change(function) and os.getpid() == process and next(calls) == moment:
            os.write(came, b'!')
            os.kill(process, {number})
    sys.setprofile(watch)

seen, came = os.pipe()
outcomes = []
for moment in itertools.count():
    outcomes.append(trial(lambda: signal_at(moment)))
    os.write(came, b'.')
    if os.read(seen, 9) == b'.':
        break
assert len(outcomes) > 5 and not outcomes[0] and outcomes[-1]
"""


def run_trials(folder, job, trials):
    program, outputs = JOBS[job]
    (folder / "in.opb").write_text(PROBLEM)
    for name in outputs:
        (folder / name).write_bytes(OLD)
    if "decode" in job:
        (folder / "in.opb").write_text("+1 x1 +1 x2 >= 2 ;\n+1 ~x1 +1 ~x2 >= 1 ;\n")
        (folder / "in.answer").write_text("s UNSATISFIABLE\n")
        (folder / "in.drat").write_text("0\n")
        run_pbenc("encode", "in.opb", "--proof", "open.pbp", cwd=folder)
    command = [sys.executable, "-c", TRIALS.format(program=program) + trials]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=55)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.slow
def test_a_full_disk(tmp_path, job):
    run_trials(tmp_path, job, FULL)


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.slow
def test_a_file_or_folder_that_is_read_only(tmp_path, job):
    run_trials(tmp_path, job, READ_ONLY.format(outputs=JOBS[job][1]))


@pytest.mark.parametrize("job", [pytest.param(job, marks=[] if job == "Encoder" else pytest.mark.slow) for job in JOBS])
def test_ctrl_c_at_any_moment(tmp_path, job):
    run_trials(tmp_path, job, SIGNALLED.format(number=int(signal.SIGINT)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "job, name", [("encode --proof", "SIGTERM"), ("solve --proof", "SIGHUP"), ("encode", "SIGHUP")]
)
def test_the_command_is_ended_at_any_moment(tmp_path, job, name):
    run_trials(tmp_path, job, SIGNALLED.format(number=f"signal.{name}"))


def test_a_full_disk_for_the_solvers_proof_is_named(tmp_path, file_with):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    (scratch := tmp_path / "scratch").mkdir()
    proof, environment = file_with(OLD, "out.pbp"), os.environ | {"TMPDIR": str(scratch)}
    arguments = "solve", file_with(pigeonhole(10)), "--no-implied-row", "--proof", proof
    run = run_pbenc(*arguments, env=environment, preexec_fn=limit)
    assert (run.returncode, run.stderr) == (1, f"pbenc: error: {scratch}: File too large\n")
    assert proof.read_bytes() == OLD


@pytest.mark.parametrize("alias", [lambda *_: None, os.symlink, os.link], ids=["itself", "a link", "a hard link"])
@pytest.mark.slow
def test_no_output_replaces_an_input(tmp_path, file_with, monkeypatch, alias):
    monkeypatch.chdir(tmp_path)
    source = file_with(PROBLEM, "in.opb")
    alias(source, "other.opb")
    output = "other.opb" if os.path.exists("other.opb") else "in.opb"
    with open("in.opb") as opened:
        models = [pbenc.read("in.opb"), pbenc.read(opened), pbenc.read(source).copy()]
    for m in models:
        for call in (m.write, m.encode, lambda path, m=m: m.solve(proof=path), lambda path, m=m: m.encode(proof=path)):
            with pytest.raises(pbenc.InvalidConstraintError, match="choose another name"):
                call(output)
    for arguments in (["encode", "-o", output], ["encode", "--proof", output], ["solve", "--proof", output]):
        for name in ("in.opb", "-"):
            with open("in.opb") as opened:
                run = subprocess.run(
                    [sys.executable, "-m", "pbenc", *arguments, name], stdin=opened, capture_output=True
                )
            assert run.returncode == 1 and b"choose another name" in run.stderr
    with open(output, "a") as appending:
        assert subprocess.run([sys.executable, "-m", "pbenc", "encode", "in.opb"], stdout=appending).returncode == 1
    assert source.read_text() == PROBLEM


def test_the_formula_of_a_proof_is_not_replaced_by_a_proof_about_it(tmp_path, file_with):
    pbenc.read(file_with(PROBLEM)).solve(proof=tmp_path / "a.pbp")
    shutil.copy(tmp_path / "a.pbp.opb", tmp_path / "before")
    with pytest.raises(pbenc.InvalidConstraintError, match="another file of this job"):
        pbenc.read(tmp_path / "a.pbp.opb").solve(proof=tmp_path / "a.pbp")
    assert (tmp_path / "a.pbp.opb").read_bytes() == (tmp_path / "before").read_bytes()


def test_a_model_can_be_written_once_its_file_is_deleted(file_with):
    model = pbenc.read(path := file_with("x1 +x2 >= 2;"))
    path.unlink()
    model.write(path)
    assert len(list(pbenc.read(path).solutions())) == 1
