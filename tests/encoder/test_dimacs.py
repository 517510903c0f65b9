"""The sink that writes DIMACS from a second thread."""

import threading

import pbenc
from pbenc.encoder import dimacs, files, tuning


def test_a_discard_during_the_move_to_disk_leaves_no_open_file(monkeypatch, tmp_path):
    """Ctrl-C may come then, and the open file would end in a warning that it was never written."""

    def slow_scratch_file(destination):
        is_moving.set()
        is_discarded.wait(60)
        opened.append(files.scratch_file(destination))
        return opened[-1]

    class Announcing(dimacs.DimacsSink):
        def discard(self):
            super().discard()
            is_discarded.set()

    is_moving, is_discarded, opened = threading.Event(), threading.Event(), []
    monkeypatch.setattr(dimacs, "scratch_file", slow_scratch_file)
    monkeypatch.setattr(tuning, "SPOOLED_BYTES", 0)
    sink = dimacs.BackgroundSink(Announcing(tmp_path / "out.cnf"))
    for _ in range(2):
        sink.deliver(pbenc.encode([1, 2], None, ">=", 1), 2)
    assert is_moving.wait(60)
    sink.discard()
    assert [file.closed for file in opened] == [True] and not list(tmp_path.iterdir())
