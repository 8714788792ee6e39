"""What a process may use of the machine."""

import os

import pytest

from domsolve.runtime import limits

MB = 1 << 20
VERSION_2 = {
    "proc/self/cgroup": "0::/slurm/job/step\n",
    "sys/fs/cgroup/slurm/job/cpu.max": "250000 100000",
    "sys/fs/cgroup/slurm/job/memory.max": 100 * MB + (1 << 40),
    "sys/fs/cgroup/slurm/job/memory.current": 30 * MB + (1 << 40),
    "sys/fs/cgroup/slurm/job/memory.stat": f"anon 1\ninactive_file {10 * MB}\n",
    "sys/fs/cgroup/slurm/job/step/cpu.max": "max 100000",
    "sys/fs/cgroup/slurm/job/step/memory.max": "max",
}
VERSION_1 = {
    "proc/self/cgroup": "5:memory:/job/step\n3:cpu,cpuacct:/job/step\n1:name=systemd:/\n",
    "sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us": 300000,
    "sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us": 100000,
    "sys/fs/cgroup/cpu,cpuacct/job/step/cpu.cfs_quota_us": -1,
    "sys/fs/cgroup/cpu,cpuacct/job/step/cpu.cfs_period_us": 100000,
    "sys/fs/cgroup/memory/job/memory.limit_in_bytes": 80 * MB + (1 << 40),
    "sys/fs/cgroup/memory/job/memory.usage_in_bytes": 1 << 40,
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_the_limits_of_the_groups_around_a_process_hold(tmp_path, monkeypatch, files):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    monkeypatch.setattr(limits, "ROOT", tmp_path)
    for cached in ("_cpu_quota", "_memory_caps"):
        monkeypatch.setattr(limits, cached, getattr(limits, cached).__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    assert (limits.cores(), limits.free_memory()) == (3, 80 * MB)
