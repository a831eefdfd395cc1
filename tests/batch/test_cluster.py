"""A real Dask scheduler and worker processes on loopback, none of which has a stored feed."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import planner
from tests.batch.test_parts import AT, POINTS, QUESTIONS, assert_as_without, parts_in, stop_after
from tests.notation import timetable

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
MANY_PARTS = {"at": AT, "window": "20m"}

# Loaded into each worker. It writes down what the worker does, and plays the faults of a test.
SPY = """
import os, signal, weakref
from planner.batch.parts import writer as making
from planner.store import portable as packing

def log(line):
    with open(os.environ["SPY_LOG"], "a") as file:
        print(line, file=file)

def spied_read(path, read_feed=packing.feed_from_bytes):
    feed = read_feed(path)
    log("feed")
    weakref.finalize(feed, log, "freed")
    return feed

def spied_part(maker, origins, part=making.PartMaker.part, begun=[]):
    number = origins.start // maker.job.part_size
    begun.append(number)
    log(f"part {number}")
    if str(len(begun)) == os.environ.get("SPY_DIES_AT"):
        os.kill(os.getpid(), signal.SIGKILL)
    return part(maker, origins)

def dask_setup(worker):
    packing.feed_from_bytes, making.PartMaker.part = spied_read, spied_part
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, {}
        file = folder / "scheduler.json"
        self._start("scheduler", "dask_scheduler", ["--port", "0", "--scheduler-file", file])
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)

    def _start(self, name, program, arguments, **variables):
        home = self.folder / name
        home.mkdir()
        variables |= {"PLANNER_HOME": home / "store", "TMPDIR": home, "SPY_LOG": home / "log"}
        variables |= {"PYTHONPATH": Path(planner.__file__).parents[1]}
        with (home / "output").open("w") as output:
            self.processes[name] = subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments],
                env=os.environ | variables,
                cwd=home,
                stdout=output,
                stderr=output,
            )

    def start_worker(self, name, **variables):
        (spy := self.folder / f"spy_{name}.py").write_text(SPY)
        arguments = [self.address, "--name", name, "--no-nanny", "--nthreads", "1"]
        self._start(name, "dask_worker", [*arguments, "--preload", spy], **variables)

    def address_of(self, name):
        names = self.client.run(lambda dask_worker: dask_worker.name)
        return next(address for address in names if names[address] == name)

    def log(self, name):
        file = self.folder / name / "log"
        return file.read_text().splitlines() if file.exists() else []

    def parts_begun(self, *names):
        lines = [line for name in names for line in self.log(name)]
        return sorted(int(line.split()[1]) for line in lines if line.startswith("part"))

    def wait_until_freed(self, name):
        wait_until(lambda: self.log(name).count("freed") == self.log(name).count("feed"))

    def forget_logs(self, *names):
        """Once the tasks of earlier runs, which may still write to them, are over."""
        count_tasks = lambda dask_worker: len(dask_worker.state.tasks)  # noqa: E731
        wait_until(lambda: not any(self.client.run(count_tasks).values()))
        for name in names:
            self.wait_until_freed(name)
            (self.folder / name / "log").unlink(missing_ok=True)

    def close(self):
        self.client.close()
        for process in self.processes.values():
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def standing_cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        cluster.start_worker("one")
        cluster.start_worker("two")
        cluster.client.wait_for_workers(2, timeout=120)
        yield cluster
    finally:
        cluster.close()


@pytest.fixture
def cluster(standing_cluster):
    """Two workers, which no test may end."""
    standing_cluster.forget_logs("one", "two")
    return standing_cluster


@pytest.fixture
def bare(tmp_path):
    """A scheduler of the test's own, with no worker."""
    cluster = Cluster(tmp_path)
    yield cluster
    cluster.close()


@pytest.fixture
def demo():
    return planner.load("demo")


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_result_and_its_warnings_equal_the_local_ones(cluster, demo, question):
    assert_as_without(question, demo, scheduler=cluster.client)
    assert cluster.client.status == "running"
    for name in ("one", "two"):
        assert cluster.log(name).count("feed") == 1 + (question == "scenario")
        assert not (cluster.folder / name / "store").exists()


def test_each_worker_gets_the_feed_once_and_frees_it(cluster, demo):
    def transfers():
        return cluster.client.run(lambda dask_worker: len(dask_worker.transfer_incoming_log))

    before = sum(transfers().values())
    frame = demo.travel_times(**MANY_PARTS, scheduler=cluster.address)
    assert cluster.parts_begun("one", "two") == list(range(frame["from_id"].nunique()))
    assert sum(transfers().values()) - before == 1  # One has it from the client, and passes it on.
    for name in ("one", "two"):
        cluster.wait_until_freed(name)
        assert cluster.parts_begun(name) and cluster.log(name).count("feed") == 1
    assert not any(cluster.client.has_what().values())


def test_a_feed_that_is_stored_nowhere(cluster):
    line = timetable("1/t1 | A 08:05 | B 08:15")
    frame = line.travel_times(["A"], ["B"], AT, scheduler=cluster.client)
    assert frame["travel_time"].tolist() == [900]


@pytest.mark.parametrize("command", ["matrix", "access", "compare"])
def test_the_commands_write_the_same_file(cluster, run, tmp_path, command):
    POINTS.to_csv(points := tmp_path / "points.csv", index=False)
    question = [command, "--date", "2026-03-04", "--destinations", points]
    question += ["--after-date", "2026-03-08"] * (command == "compare")
    here, there = tmp_path / "here.csv", tmp_path / "there.csv"
    assert run(*question, "-o", there, "--scheduler", cluster.address) == run(*question, "-o", here)
    assert there.read_bytes() == here.read_bytes() and cluster.parts_begun("one", "two")
    assert not list(tmp_path.glob("*.unfinished"))


def test_a_stopped_command_resumes_without_redoing_parts(cluster, run, demo, tmp_path, monkeypatch):
    file, left = tmp_path / "m.parquet", tmp_path / "m.parquet.unfinished"
    command = ["matrix", "--date", "2026-03-04", "--window", "20m"]
    command += ["--scheduler", cluster.address, "--output", file]
    with monkeypatch.context() as patch:
        press = stop_after(7)
        patch.setattr("rich.progress.Progress.update", lambda *_, **__: press())
        status, _, error = run(*command)
    kept = {int(part.name.split("-")[1]) for part in parts_in(left)}
    assert status != 0 and "same command resumes" in error
    assert len(kept) == 7 and not file.exists()

    cluster.forget_logs("one", "two")
    assert run(*command)[0] == 0
    frame = pd.read_parquet(file)
    assert frame.equals(demo.travel_times(**MANY_PARTS)) and not left.exists()
    assert cluster.parts_begun("one", "two") == sorted({*range(frame["from_id"].nunique())} - kept)


def test_a_worker_killed_midway(cluster, demo):
    cluster.start_worker("doomed", SPY_DIES_AT="2")
    cluster.client.wait_for_workers(3, timeout=120)
    frame = demo.travel_times(**MANY_PARTS, scheduler=cluster.address)
    assert cluster.processes["doomed"].wait(120) < 0
    assert frame.equals(demo.travel_times(**MANY_PARTS))
    assert set(cluster.parts_begun("doomed")) & set(cluster.parts_begun("one", "two"))
    assert [cluster.log(name).count("feed") for name in ("one", "two", "doomed")] == [1, 1, 1]


def test_a_late_worker_takes_over_from_the_only_one(bare, demo, monkeypatch):
    """Each joins only when the run has said that it has no worker."""
    joining = [("late", {}), ("doomed", {"SPY_DIES_AT": "5"})]

    def on_notice(notices, kind, text):
        assert f"dask worker {bare.address}" in text
        doomed = bare.processes.get("doomed")
        if joining and (doomed is None or doomed.poll() is not None):
            name, variables = joining.pop()
            bare.start_worker(name, **variables)

    monkeypatch.setattr("planner.batch.cluster.worker_pool.SECONDS_BEFORE_NOTICE", 0)
    monkeypatch.setattr("planner.notices.Notices.add", on_notice)
    frame = demo.travel_times(**MANY_PARTS, scheduler=bare.address)
    assert frame.equals(demo.travel_times(**MANY_PARTS))
    assert [bare.log(name).count("feed") for name in ("doomed", "late")] == [1, 1]


def test_an_adaptive_cluster_grows_from_no_worker(demo, tmp_path):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    local |= {"protocol": "tcp://", "processes": False, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=0, **local) as adaptive:
        adaptive.adapt(minimum=0, maximum=2, interval="50ms", wait_count=1000, target_duration="1s")
        frame = demo.travel_times(**MANY_PARTS, scheduler=adaptive)
        assert len(adaptive.workers) == 2
        wait_until(lambda: not adaptive.scheduler.tasks)
    assert frame.equals(demo.travel_times(**MANY_PARTS))


def test_a_part_that_is_lost_too_often_ends_the_run(cluster, run, monkeypatch):
    monkeypatch.setattr("planner.batch.cluster.dispatch.MAX_RETRIES", 0)
    cluster.start_worker("frail", SPY_DIES_AT="1")
    cluster.client.wait_for_workers(3, timeout=120)
    status, _, error = run("matrix", "--window", "20m", "--scheduler", cluster.address)
    assert status == 2 and "--memory-limit" in error


def test_a_job_survives_being_spilled_to_disk(cluster, demo):
    def spill(dask_worker):
        while dask_worker.data.fast:
            dask_worker.data.evict()
        return list(dask_worker.data.slow)

    spilled = []

    def progress(_, done):
        if not spilled and done > 0.5:
            spilled.extend(key for keys in cluster.client.run(spill).values() for key in keys)

    frame = demo.travel_times(**MANY_PARTS, scheduler=cluster.client, progress=progress)
    assert frame.equals(demo.travel_times(**MANY_PARTS))
    assert any(key.startswith("planner-job") for key in spilled)


def test_no_worker_and_then_no_scheduler(bare, run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("planner.batch.cluster.worker_pool.SECONDS_BEFORE_GIVING_UP", 0)
        status, _, error = run("matrix", "--scheduler", bare.address)
    assert status == 2 and f"has no worker. Start one with `dask worker {bare.address}`" in error

    bare.client.close()
    scheduler = bare.processes["scheduler"]
    monkeypatch.setattr("planner.batch.cluster.connection.CONNECT_SECONDS", 5)
    monkeypatch.setattr("planner.batch.cluster.worker_pool.SECONDS_BEFORE_NOTICE", 0)
    monkeypatch.setattr("planner.notices.Notices.add", lambda *_: scheduler.kill())
    status, _, error = run("matrix", "--date", "2026-03-04", "--scheduler", bare.address)
    assert status == 2 and "no longer answers" in error and "Traceback" not in error


@pytest.fixture
def change(cluster):
    """Runs a line of Python on some workers, and another there when the test ends."""
    undoing = []

    def execute(line, workers):
        cluster.client.run(exec, f"import planner.limits; {line}", {}, workers=workers)

    def change(line, undo, workers=None):
        execute(line, workers)
        undoing.append((undo, workers))

    yield change
    for undo in undoing:
        execute(*undo)


OLD_RELEASE = "planner.__version__ = '0.0.1'", f"planner.__version__ = {planner.__version__!r}"


def test_a_worker_with_another_release_is_left_out(cluster, demo, change):
    change(*OLD_RELEASE, workers=[cluster.address_of("two")])
    with pytest.warns(planner.PlannerWarning, match="has planner 0.0.1, not .* left out. Install"):
        frame = demo.travel_times(at=AT, scheduler=cluster.client)
    assert frame.equals(demo.travel_times(at=AT)) and not cluster.log("two")


@pytest.mark.parametrize("machine", ["worker", "scheduler"])
def test_a_cluster_without_planner_is_refused(cluster, run, machine):
    call = cluster.client.run if machine == "worker" else cluster.client.run_on_scheduler
    hide = "import sys, planner; sys.hidden = planner; sys.modules['planner'] = None"
    call(exec, hide, {})
    try:
        status, _, error = run("matrix", "--scheduler", cluster.address)
    finally:
        call(exec, "import sys; sys.modules['planner'] = sys.hidden", {})
    assert (
        status == 2 and f"The {machine} at" in error and "does not have planner. Install" in error
    )


def test_an_error_on_a_worker_is_raised_as_it_is_here(cluster, demo, change, monkeypatch):
    limit = "planner.limits.WINDOW_CELLS = {}"
    change(limit.format(1), limit.format(planner.limits.WINDOW_CELLS))
    with pytest.raises(planner.QueryError) as there:
        demo.travel_times(**MANY_PARTS, scheduler=cluster.client)
    monkeypatch.setattr("planner.limits.WINDOW_CELLS", 1)
    with pytest.raises(planner.QueryError) as here:
        demo.travel_times(**MANY_PARTS)
    assert str(there.value) == str(here.value)


def test_a_worker_that_stays_paused_loses_its_parts(cluster, demo, monkeypatch):
    def set_status(name, dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = False  # or it would go on by itself
        dask_worker.status = distributed.Status[name]

    monkeypatch.setattr("planner.batch.cluster.worker_pool.SECONDS_PAUSED", 0)
    two = [cluster.address_of("two")]
    try:
        frame = demo.travel_times(
            **MANY_PARTS,
            scheduler=cluster.client,
            progress=lambda *_: cluster.client.run(set_status, "paused", workers=two),
        )
    finally:
        cluster.client.run(set_status, "running", workers=two)
    assert frame.equals(demo.travel_times(**MANY_PARTS))


def test_any_other_failure_names_the_worker(cluster, run, change):
    module = "from planner.analysis import job_serialization as packing; packing.context_for"
    change(f"{module}, packing.kept = None, packing.context_for", f"{module} = packing.kept")
    status, _, error = run("matrix", "--scheduler", cluster.address)
    assert status == 2 and "The worker at tcp://127.0.0.1" in error and "TypeError" in error


def test_a_wrong_scheduler_is_named_and_nothing_is_left(run, demo, tmp_path, monkeypatch):
    monkeypatch.setattr("planner.batch.cluster.connection.CONNECT_SECONDS", 0.2)
    with socket.socket() as closed, socket.create_server(("127.0.0.1", 0)) as silent:
        closed.bind(("127.0.0.1", 0))
        for scheme, port in (("tcp", closed), ("http", closed), ("tcp", silent)):
            address = f"{scheme}://127.0.0.1:{port.getsockname()[1]}"
            status, _, error = run("matrix", "--scheduler", address, "-o", tmp_path / "m.csv")
            assert status == 2 and f'No Dask scheduler answers at "{address}"' in error
    assert not list(tmp_path.glob("m.csv*"))
    for wrong in ("", 8786):
        with pytest.raises(planner.QueryError, match="must be an address"):
            demo.travel_times(at=AT, scheduler=wrong)


def test_without_dask_the_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "planner.batch.cluster.connection", raising=False)
    status, _, error = run("matrix", "--scheduler", "tcp://127.0.0.1:0")
    assert status == 2 and "extra [cluster]" in error


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_loads_and_isochrones_are_those_of_one_machine(cluster, demo):
    loads = {"demand": "demo-demand.csv", "zones": "demo-zones.geojson", "view": "stops"}
    for call, question in ((demo.assign, loads), (demo.isochrones, {"origins": ["A", "B"]})):
        there = call(at=AT, scheduler=cluster.client, **question)
        pd.testing.assert_frame_equal(there, call(at=AT, **question))


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_workers_have_the_roads_and_free_the_feed(cluster, demo):
    options = {"access": "bike", "egress": "car", "drop_off": True, "bike_stress": 2}
    places = ["market", "harbour", "Holiday Park", "12 High Street"]
    local = demo.travel_times(places, places, AT, **options)
    remote = demo.travel_times(places, places, AT, scheduler=cluster.client, **options)
    pd.testing.assert_frame_equal(remote, local)
    assert local["travel_time"].notna().all() and cluster.parts_begun("one", "two")
    for name in ("one", "two"):
        cluster.wait_until_freed(name)
