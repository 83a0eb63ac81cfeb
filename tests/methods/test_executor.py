"""The same figures in this process, on local cores and on a Dask cluster on loopback."""

import json
import os
import pickle
import signal
import socket
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from itertools import count, cycle, islice, takewhile

import pytest

import gridrel
from gridrel.methods import executor
from gridrel.methods.cutsets.full import plays
from gridrel.methods.cutsets.full.study import FullStudy
from gridrel.methods.executor import Executor
from gridrel.model import progress
from gridrel.results.settings import StudySettings
from gridrel.studies.analysis import result_of
from tests.conftest import sampled
from tests.twins.naive_restoration import random_rated_network
from tests.twins.random_schemes import random_scheme

YEARS = 130_000


def simulated(**where):
    return gridrel.simulate(gridrel.example("open-loop"), YEARS, seed=3, limits={"saidi_h": 2}, **where).to_dict()


@pytest.fixture(scope="module")
def expected():
    return simulated()


def local_cluster(workers):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as started:
        yield started


def test_local_workers_change_no_digit(expected):
    assert simulated(workers=3) == expected


def test_answers_keep_their_order_and_jobs_are_taken_only_a_few_ahead():
    jobs = iter(range(-1, -(10**9), -1))
    with Executor(workers=2).map(abs, jobs) as answers:
        assert [next(answers) for _ in range(20)] == list(range(1, 21))
    assert next(jobs) > -40


def test_the_function_is_sent_only_until_every_worker_has_it(monkeypatch):
    sent, submit = [], ProcessPoolExecutor.submit

    def noting(pool, work, version, function, job):
        sent.append(function)
        return submit(pool, work, version, function, job)

    monkeypatch.setattr(ProcessPoolExecutor, "submit", noting)
    with Executor(workers=2).map(abs, takewhile(lambda _: sent.count(None) < 20, count(0, -1))) as answers:
        found = list(islice(answers, 100_000))
    assert (found, sent[-20:]) == (list(range(len(sent))), [None] * 20)


def test_a_worker_process_that_ends_is_reported():
    with pytest.raises(gridrel.InputError, match="ended before"), Executor(workers=2).map(os._exit, [1]) as answers:
        next(answers)


def test_a_provider_that_no_other_process_can_read():
    class Local:
        def cumulative_hazard(self, age_yr):
            return 0.01 * age_yr**2

    network = gridrel.example("bridge").with_changes("T", model=Local(), repair_time_h=5)
    with pytest.raises(gridrel.InputError, match="top level of a module"):
        gridrel.forecast(network, 3, workers=2)


@pytest.mark.parametrize(
    "command",
    [
        "analyze networks/city-rp.xml",
        "analyze networks/hospital.xml",
        "analyze networks/rated-feeders.xml",
        "compare networks/substation-single-bus.xml networks/substation-ring-bus.xml",
        "forecast networks/cable-life.xml --years 3",
        "simulate networks/open-loop.xml --precision 0.7%",
    ],
)
def test_commands_on_a_cluster(cli, cluster, command):
    alone = cli(f"{command} --format json")
    assert json.loads(alone.out)["gridrel"] == gridrel.__version__
    assert cli(f"{command} --format json --scheduler {cluster.scheduler_address}")[:2] == alone[:2]


def test_a_worker_of_another_version_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(executor, "__version__", "0.0.0")
    with pytest.raises(gridrel.InputError, match=r"install 0\.0\.0 on every worker"):
        simulated(scheduler=cluster.scheduler_address)


def test_ending_a_dask_worker_mid_run_changes_no_figure(cluster, expected, monkeypatch):
    victims = [cluster.workers[0].pid]

    def end_a_worker(task, amount):
        if victims:
            os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

    monkeypatch.setattr(progress.Task, "advance", end_a_worker)
    assert simulated(scheduler=cluster.scheduler_address) == expected
    assert not victims


def test_a_cluster_without_workers(monkeypatch):
    monkeypatch.setattr(executor, "WITHOUT_WORKERS_S", 0.1)
    with local_cluster(0) as empty, pytest.raises(gridrel.InputError, match="has had no worker"):
        simulated(scheduler=empty.scheduler_address)


def test_an_unreachable_scheduler(cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executor, "CONNECT_S", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
    status, out, err = cli(f"simulate networks/open-loop.xml --years 10 --scheduler {address}")
    assert (status, out) == (2, "")
    assert err.startswith(f"scheduler '{address}': it cannot be reached; check that")


def test_an_address_that_is_none(cli):
    pytest.importorskip("distributed")
    status, _, err = cli("simulate networks/open-loop.xml --years 10 --scheduler tpc://")
    assert (status, err) == (2, "scheduler 'tpc://': that is no address; write it as tcp://HOST:8786\n")


def test_without_dask(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = cli("simulate networks/open-loop.xml --years 10 --scheduler unused")
    assert status == 2
    assert "pip install '.[cluster]'" in err


class WithOwnCaches:
    """An executor whose three workers take turns, each with a copy of the function, as processes have."""

    @contextmanager
    def rounds(self, function):
        workers, self.answers = cycle([pickle.loads(pickle.dumps(function)) for _ in range(3)]), 0

        def run(jobs):
            for job in jobs:
                self.answers += len(answers := next(workers)(pickle.loads(pickle.dumps(job))))
                yield pickle.loads(pickle.dumps(answers))

        yield run


@pytest.mark.parametrize("in_two_passes", [False, True])
@pytest.mark.parametrize("make", [random_scheme, random_rated_network])
@pytest.mark.parametrize("seed", range(sampled(20)))
def test_plays_made_ahead_change_neither_a_digit_nor_the_count_of_work(seed, make, in_two_passes, monkeypatch):
    network = make(seed)
    settings, workers = StudySettings(in_two_passes=in_two_passes), WithOwnCaches()
    monkeypatch.setattr(plays, "_PLANS_A_JOB", 2)
    alone, shared = FullStudy(network, settings), FullStudy(network, settings, workers)
    assert result_of(shared).to_dict() == result_of(alone).to_dict()
    assert shared.plays == alone.plays
    assert workers.answers >= sum(not event.outage.needs_running for event in shared.events)


def test_analysis_on_local_workers(cli):
    command = "analyze networks/rated-feeders.xml --format json"
    assert cli(f"{command} --workers 2") == cli(command)
    basic = cli(f"{command} --rule basic --workers 2")
    assert basic.out == cli(f"{command} --rule basic").out
    assert "this ran in one process" in basic.err
    assert cli(f"{command} --rule basic --workers 0").status == 2
