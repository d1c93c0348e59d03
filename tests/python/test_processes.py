"""A stream among threads, signals, pickles and forks."""

import contextlib
import gc
import io
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import pgn_replay
import pyarrow
import pytest
from conftest import SAMPLE


class Endless:
    def read(self, size):
        return SAMPLE.read_bytes()


@pytest.fixture
def ctrl_c_raises():
    # A shell's background job starts with SIGINT ignored, and Python then leaves it so.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


def arrays(stream):
    return stream.numpy(batch_size=100, shuffle=500)


def all_arrays(stream):
    return list(arrays(stream))


def count_rows(stream):
    return sum(len(batch["ply"]) for batch in arrays(stream))


def in_fork(work):
    """What `work` returns in a child of `fork`, or the exception that it raises there."""
    context = multiprocessing.get_context("fork")
    results = context.Queue()

    def report():
        try:
            results.put(work())
        except Exception as error:
            results.put(error)

    child = context.Process(target=report, daemon=True)
    child.start()
    result = results.get(timeout=60)
    child.join()
    return result


@pytest.mark.usefixtures("ctrl_c_raises")
@pytest.mark.parametrize("read", [pyarrow.table, pgn_replay.Stream.to_arrow, all_arrays])
def test_ctrl_c_stops_it_and_other_threads_run_meanwhile(read):
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        with contextlib.suppress(pyarrow.ArrowException):
            read(pgn_replay.plies(Endless(), columns="ply", min_elo=9000))
        time.sleep(5)


@pytest.mark.parametrize("read", [iter, arrays])
def test_dropping_a_stream_stops_its_threads(read):
    def workers():
        names = subprocess.getoutput(f"cat /proc/{os.getpid()}/task/*/comm").split()
        return [name for name in names if name.startswith(("worker-", "reader"))]

    batches = read(pgn_replay.plies(Endless(), columns="ply"))
    assert len(next(batches)["ply"]) and workers()
    del batches
    gc.collect()
    for _ in range(600):
        if not workers():
            return
        time.sleep(0.1)
    pytest.fail(f"still running: {workers()}")


def test_a_pickled_stream_is_the_same_table_and_has_not_been_read():
    stream = pgn_replay.plies([SAMPLE], columns="fen,ply", mirror=True, shard=(1, 2))
    expected = stream.to_arrow()
    copy = pickle.loads(pickle.dumps(stream))
    assert stream.report and copy.report is None
    assert expected.num_rows and copy.to_arrow() == expected
    in_memory = pgn_replay.plies(io.BytesIO(SAMPLE.read_bytes()), columns="ply")
    assert count_rows(pickle.loads(pickle.dumps(in_memory))) == 3082


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_other_processes_read_the_shares(method):
    streams = [pgn_replay.plies(SAMPLE, columns="ply", shard=(index, 2)) for index in range(2)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        counts = pool.map_async(count_rows, streams).get(timeout=60)
    assert all(counts) and sum(counts) == 3082


def test_a_fork_can_read_anew_but_not_go_on_with_its_parents_reading():
    stream = pgn_replay.plies([SAMPLE] * 20, columns="ply")
    for batches in [arrays(stream), iter(stream)]:
        rows = len(next(batches)["ply"])
        assert in_fork(lambda: count_rows(stream)) == 20 * 3082
        error = in_fork(batches.__next__)
        assert isinstance(error, pgn_replay.RunError) and "fork" in str(error)
        assert in_fork(batches.close) is None
        assert rows + sum(len(batch["ply"]) for batch in batches) == 20 * 3082


def test_shares_are_not_read_through_a_position_that_processes_share():
    def count_share(source):
        return count_rows(pgn_replay.plies(source, columns="ply", shard=(0, 2)))

    with open(SAMPLE, "rb") as file:
        assert "give its path" in str(in_fork(lambda: count_share(file)))
        assert "give its path" in str(in_fork(lambda: count_share("-")))
        assert in_fork(lambda: count_share(io.BytesIO(SAMPLE.read_bytes()))) == count_share(file)


def test_numpy_and_pyarrow_are_each_optional():
    def run(missing, code):
        script = f"import sys; sys.modules[{missing!r}] = None; import pgn_replay; {code}"
        return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)

    stream = f"pgn_replay.plies({str(SAMPLE)!r}, columns='board')"
    assert run("pyarrow", f"print(next({stream}.numpy())['board'].shape)").stdout == "(3082, 64)\n"
    assert "pip install numpy" in run("numpy", f"{stream}.numpy()").stderr
