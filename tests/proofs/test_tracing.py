"""The solver's proof stream touches nothing of the caller's. `.ci/installed` runs this on the oldest PySAT too."""

import pytest
from support import not_on_windows, pigeonhole, run_python

# Without the implied row these take conflicts. The free `spare` lets one pigeon stay out.
CROWDED = pigeonhole(7).replace(">= 1", "+1 spare >= 1", 1) + "".join(
    f"+1 x{7 * i + 1} +1 ~spare >= 0 ;\n" for i in (1, 2)
)
WAYS_OUT = {
    "a solution": (CROWDED, "m.solve(**proving)"),
    "a refutation": (pigeonhole(6), "m.solve(**proving)"),
    "a limit": (pigeonhole(14), "m.solve(0.5, **proving)"),
    "an error": (CROWDED, "m.solve(on_solution=lambda _: 1 / 0, **proving)"),
    "Ctrl-C": (
        pigeonhole(14),
        "subprocess.Popen(['sh', '-c', f'sleep 1; kill -INT {os.getpid()}']); m.solve(**proving)",
    ),
}


@not_on_windows(reason="reaches the C library through the process's own symbols")
@pytest.mark.parametrize("way", WAYS_OUT)
def test_no_byte_reaches_a_file_that_is_opened_later(tmp_path, way):
    text, call = WAYS_OUT[way]
    (tmp_path / "problem.opb").write_text(text)
    program = f"""
        import contextlib, ctypes, gc, os, subprocess, pbenc
        m, proving = pbenc.read("problem.opb"), dict(proof="answer.pbp", implied_row=False)
        with contextlib.suppress(ZeroDivisionError, KeyboardInterrupt):
            {call}
        gc.collect()
        later = [os.open(f"later{{number}}", os.O_RDWR | os.O_CREAT) for number in range(12)]
        ctypes.CDLL(None).fflush(None)
    """
    run_python(program, cwd=tmp_path)
    assert [path.read_bytes() for path in tmp_path.glob("later*")] == [b""] * 12


@not_on_windows(reason="reaches the C library through the process's own symbols")
def test_the_callers_streams_are_not_flushed(tmp_path):
    (tmp_path / "problem.opb").write_text(pigeonhole(6))
    program = """
        import ctypes, os, pbenc
        libc = ctypes.CDLL(None)
        libc.fopen.restype = ctypes.c_void_p
        libc.fputs(b"mine", ctypes.c_void_p(libc.fopen(b"log", b"w")))
        print(pbenc.read("problem.opb").solve(proof="answer.pbp", implied_row=False).status, os.path.getsize("log"))
    """
    assert run_python(program, cwd=tmp_path) == "UNSATISFIABLE 0\n" and (tmp_path / "log").read_text() == "mine"
