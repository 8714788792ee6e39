"""Checkpoints, shards and clusters."""

import json
import os
import shutil
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest
from clocks import FakeTime
from commands import command, eventually
from covers import cover_of
from hypothesis import assume, given, reject
from hypothesis import strategies as st
from problems import COVERS, cases

import domsolve as ds
from domsolve.cli.display import record
from domsolve.engine.run import Incumbent, Run, Settings
from domsolve.listing.request import Request
from domsolve.long_runs import shards
from domsolve.long_runs.cluster import ClusterPool
from domsolve.long_runs.job import Job, LongRun
from domsolve.native.local_search.cover_walk import CoverWalk
from domsolve.runtime.clock import Clock

SAMPLES = Path(__file__).parents[1] / "samples"
WIDENED = [*COVERS, "independent-set", "roman", "italian", "tuple", "2-packing", "paired", "power"]


def saved(path):
    return json.loads(path.read_text())["state"] if path.exists() else {"subtrees": []}


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_stopped_count_resumes_exactly(tmp_path, monkeypatch, number):
    monkeypatch.setenv("DOMSOLVE_CHECKPOINT_SECONDS", "0.02")
    words = "count", "queen:14", "--checkpoint", tmp_path / "state", "--workers", 2
    with command(*words) as process:
        eventually(lambda: sum(saved(tmp_path / "state").get("counts", [])))
        process.send_signal(number)
        assert process.stdout.read() == ""
    assert saved(tmp_path / "state")["subtrees"]
    with command(*words) as process:
        assert process.stdout.read() == "4632\n"


def test_a_solve_gets_there_in_many_short_runs(tmp_path):
    graph, runs = ds.load("queen:15"), 1
    while not (
        result := ds.solve(graph, checkpoint=tmp_path / "state", time_limit=0.1, workers=1)
    ).proven:
        runs += 1
    assert (result.value, runs > 1, saved(tmp_path / "state")["subtrees"]) == (9, True, [])


def test_version_1_checkpoints_resume(tmp_path):
    for name in ("solve", "count"):
        shutil.copy(SAMPLES / f"checkpoint-1-{name}.json", tmp_path / name)
        assert saved(tmp_path / name)["subtrees"]
    assert ds.solve(ds.load("queen:15"), checkpoint=tmp_path / "solve").bound == 9
    assert ds.count(ds.load("queen:14"), checkpoint=tmp_path / "count") == 4632


@pytest.mark.parametrize(
    ("spec", "damage", "message"),
    [
        ("queen:14", lambda text: text, "another problem"),
        ("queen:15", lambda text: text[:-20], "damaged"),
        ("queen:15", lambda text: text.replace('"fresh": false', '"fresh": true', 1), "damaged"),
        ("queen:15", lambda text: "", "damaged"),
        ("queen:15", lambda text: text.replace('"version": 1', '"version": 99'), "newer"),
    ],
)
def test_a_bad_checkpoint_is_refused_and_left_alone(tmp_path, spec, damage, message):
    text = damage((SAMPLES / "checkpoint-1-solve.json").read_text())
    (tmp_path / "state").write_text(text)
    with pytest.raises(ds.InputError, match=message):
        ds.solve(ds.load(spec), checkpoint=tmp_path / "state")
    assert (tmp_path / "state").read_text() == text


@given(cases([*COVERS, "independent-set"], most=9, plain=True), st.integers(1, 3))
def test_merged_shards_give_the_optimum(case, count):
    assume(case.variant in COVERS or case.problem.radii is None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(CoverWalk, "improve", lambda *_: False)  # the tree must find it
        patch.setattr("domsolve.long_runs.job.SUBTREES_PER_SHARD", 1)
        results = [ds.solve(case.problem, shard=(i + 1, count), workers=1) for i in range(count)]
    merged = shards.merge([("", record(result)) for result in results])
    case.check(ds.Result(**merged))
    for result in results:
        if result.proven:
            case.check(result)


def test_merge_notices_missing_foreign_and_unfinished_shards(cli):
    for name, line in {
        "1": "14 --shard 1/2",
        "2": "14 --shard 2/2",
        "other": "13 --shard 2/2",
        "cut": "14 --shard 2/2 --time-limit 0",
    }.items():
        code, out, _ = cli(f"solve queen:{line} --json")
        assert (code, json.loads(out)["status"]) == (3 * (name == "cut"), "feasible")
        Path(name).write_text(out)
    assert cli("merge 1 2")[1].startswith("value:  8 (proven optimal)")
    assert cli("merge 1 cut")[0] == 3
    for files, message in {
        "1": "missing shard 2 of 2",
        "1 other": "another problem",
        "1 2 2": "twice",
    }.items():
        code, _, error = cli(f"merge {files}")
        assert (code, message in error) == (2, True)


@pytest.mark.parametrize(("flags", "total"), [("", "4860\n"), ("--classes", "638\n")])
def test_merged_counts(cli, flags, total):
    Path("all").write_text(
        "".join(cli(f"count queen:8 {flags} --shard {i}/3 --json")[1] for i in (1, 2, 3))
    )
    assert cli("merge all")[:2] == (0, total)


def test_version_1_shards_merge(cli):
    assert json.loads(cli(f"merge --json {SAMPLES / 'shards-1.jsonl'}")[1])["status"] == "optimal"


def test_a_cluster_stays_exact_when_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:

        def killing(scheduler, call, graph):
            victims = [*client.run(os.getpid).values()][:1]

            def progress(now):
                if now.nodes > 200_000 and victims:
                    os.kill(victims.pop(), signal.SIGKILL)

            answer = call(ds.load(graph), scheduler=scheduler, progress=progress)
            assert not victims
            client.wait_for_workers(2)
            return answer

        assert killing(client, ds.count, "queen:14") == 4632
        result = killing(cluster.scheduler_address, ds.solve, "hexrook:18")
        assert (result.status, result.value) == ("optimal", 9)


def test_workers_of_another_version_and_the_loss_of_the_scheduler_are_reported(monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1"}
    with distributed.LocalCluster(**options, dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        with monkeypatch.context() as patch:
            patch.setattr(ds, "__version__", "0.0.1")
            with pytest.raises(ds.InputError, match=r"a worker has domsolve .* version 0\.0\.1"):
                ds.count(ds.load("queen:8"), scheduler=address)

        def progress(now):
            if cluster.scheduler.tasks:
                cluster.sync(cluster.scheduler.close)

        with pytest.raises(ds.EngineError, match=r"scheduler|cluster") as ended:
            ds.solve(ds.load("queen:22"), scheduler=address, progress=progress)
        assert ended.value.result.status == "feasible"


def test_workers_that_join_later_get_work():
    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "threads_per_worker": 1, "dashboard_address": None}
    cover = cover_of(ds.Problem(ds.load("queen:5")))
    with (
        distributed.LocalCluster(n_workers=1, **options) as cluster,
        cluster.get_client() as client,
    ):
        pool = ClusterPool(client, cover, 3, Settings(), False)
        with pool.at_work():
            first = pool.size
            cluster.scale(3)
            assert eventually(lambda: pool.check() or pool.size >= first + 2)


def test_a_scheduler_without_the_package_is_named():
    def fail(_):
        raise ModuleNotFoundError("domsolve")

    pool = ClusterPool("", cover_of(ds.Problem(ds.load("queen:5"))), 3, Settings(), False)
    pool.client = SimpleNamespace(run_on_scheduler=fail)
    with pytest.raises(ds.InputError, match="the scheduler has another domsolve or none"):
        pool.compare_editions()


def test_a_count_saves_and_resumes_its_search_for_the_optimum(tmp_path, monkeypatch):
    FakeTime(monkeypatch, tick=0.001)
    graph, path, nodes = ds.load("queen:20"), tmp_path / "state", []
    for _ in range(2):
        with pytest.raises(ds.IncompleteError):
            ds.count(graph, checkpoint=path, time_limit=0.2, workers=1)
        eventually(lambda: saved(path).get("nodes", 0) > max(nodes, default=0))
        nodes.append(saved(path)["nodes"])
    assert saved(path)["best"]


def test_cutting_the_tree_looks_at_the_clock(monkeypatch):
    cover, time = cover_of(ds.Problem(ds.load("queen:20"))), FakeTime(monkeypatch, tick=1)
    run = Run(Incumbent(cover), Clock(10))
    with pytest.raises(TimeoutError):
        Job(LongRun(shard=(1, 200)), "", cover, run).optimise()
    assert (time.now <= 12, run.log.shard.complete, run.cost < 20) == (True, False, True)


def count_in_shards(problem, total, optimal=True, classes=False):
    records = []
    for number in range(1, total + 1):
        options = LongRun(shard=(number, total), merged=True)
        request = Request(problem, optimal, classes, Settings(), Clock(), options)
        sizes = request.count(by_size=True)
        found = {"complete": True, "found": sum(sizes), "by_size": sizes, "seconds": 0}
        records.append(("", found | {"shard": request.shard()}))
    return shards.merge(records)["by_size"]


@given(cases(WIDENED, most=7), st.integers(1, 3), st.booleans())
def test_shards_count_and_solve_without_knowing_the_optimum(case, total, optimal):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(CoverWalk, "improve", lambda *_: False)
        patch.setattr(Request, "witness", property(lambda _: pytest.fail("a shard solved it all")))
        patch.setattr("domsolve.listing.search.SHARED_SLICES", 0)
        patch.setattr("domsolve.long_runs.job.SUBTREES_PER_SHARD", 1)
        try:
            sizes = count_in_shards(case.problem, total, optimal)
            results = [ds.solve(case.problem, shard=(i + 1, total)) for i in range(total)]
        except ds.UnsupportedError:
            reject()
    assert sum(sizes) == len(case.optima() if optimal else case.solutions())
    case.check(ds.Result(**shards.merge([("", record(result)) for result in results])))


@pytest.mark.parametrize("flags", ["--variant roman", "--rho 2..", "--connected"])
def test_widened_covers_go_through_checkpoints_shards_and_merge(cli, flags):
    for line in (f"solve queen:5 {flags} --json", f"count queen:5 {flags} --json"):
        whole, parts = cli(line)[1], [cli(f"{line} --shard {i}/2")[1] for i in (1, 2)]
        Path("parts").write_text("".join(parts))
        answers = whole, cli("merge parts --json")[1], cli(f"{line} --checkpoint {line[:5]}")[1]
        assert len({(a.get("value"), a.get("count")) for a in map(json.loads, answers)}) == 1
        assert "another problem" in cli(f"{line[:14]} --checkpoint {line[:5]}")[2]


def test_version_2_shards_merge_to_the_sets_of_the_best_value(cli):
    assert cli(f"merge {SAMPLES / 'shards-2.jsonl'}")[:2] == (0, "4860\n")
