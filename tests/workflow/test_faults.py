import os
import shutil
import signal
import subprocess
import time

import pytest

from catastrophes.dag import shards
from runner import TIMES, Workflow, due, study


def test_resuming_after_sigkill_gives_the_same_tables(workflow, tmp_path):
    config = study(K={"from": 100, "to": 200, "points": 12}, trials=1_000_000)
    process = subprocess.Popen(
        workflow.command(config, TIMES), start_new_session=True, stderr=subprocess.DEVNULL
    )
    while len(workflow.shards()) < 4 and process.poll() is None:
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    assert 4 <= len(workflow.shards()) < 12

    workflow.run(config, "--unlock")
    workflow.run(config, TIMES)
    assert len(workflow.simulated) < 12
    unbroken = Workflow(tmp_path / "unbroken")
    unbroken.run(config, TIMES)
    assert workflow.text() == unbroken.text()


def test_a_batch_that_outlives_snakemake_is_not_computed_again(workflow):
    config = study(K={"from": 100, "to": 200, "points": 4}, trials=1_000_000)
    process = subprocess.Popen(workflow.command(config, TIMES), stderr=subprocess.DEVNULL)
    while not workflow.shards() and process.poll() is None:
        time.sleep(0.01)
    process.kill()
    process.wait()
    log, deadline = workflow.folder / "results/logs/simulate/reef-1.log", time.time() + 300
    while not log.exists() and time.time() < deadline:
        time.sleep(0.05)
    assert len(workflow.shards()) == 4

    workflow.run(config, "--unlock")
    assert "simulate" in due(workflow.run(config, TIMES))
    assert not workflow.simulated


def test_bad_shards_are_mended_and_never_averaged(workflow):
    config = study(K=[100, 200, 300, 400])
    workflow.run(config, TIMES)
    good = workflow.text()
    sound, truncated, corrupt, foreign = sorted(workflow.shards())
    truncated.write_bytes(truncated.read_bytes()[:-100])
    data = bytearray(corrupt.read_bytes())
    data[-1000] ^= 1
    corrupt.write_bytes(data)
    shutil.copy(sound, foreign)

    workflow.run(config, TIMES)
    assert workflow.simulated == {truncated, corrupt, foreign}
    assert workflow.text() == good

    before = corrupt.stat()  # as a failing disk would, leave no trace but the damage
    corrupt.write_bytes(data)
    os.utime(corrupt, ns=(before.st_atime_ns, before.st_mtime_ns))
    own = "results/tables/reef/extinction_times.csv"
    printed = workflow.run(config, own, "--force", succeeds=False)
    assert f"{corrupt.name} is damaged" in printed
    assert not (workflow.folder / own).exists()
    workflow.run(config, corrupt.relative_to(workflow.folder), "--force")
    assert workflow.simulated == {corrupt}
    assert shards.read(corrupt)[0]["shard"]["stop"] == 300


def test_a_full_disk_gives_a_clear_error(workflow):
    """On a tiny file system, mounted where only this run sees it."""
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"], check=False).returncode:
        pytest.skip("this system cannot mount a private tmpfs")
    (results := workflow.folder / "results").mkdir()
    mounted = ["sh", "-c", 'mount -t tmpfs -o size=64k none "$0" && exec "$@"', results]
    command = [*private, *mounted, *workflow.command(study(K=100, trials=20_000), TIMES)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode
    assert "No space left on device. Make room" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.deployment
def test_a_home_that_cannot_be_written(workflow, tmp_path):
    (home := tmp_path / "home").touch()  # a file, as permissions would not stop root
    workflow.env = {
        k: v for k, v in workflow.env.items() if not k.startswith(("XDG_", "CATASTROPHES"))
    }
    workflow.env["HOME"] = str(home)
    workflow.run(study(K=[100, 200]), TIMES)
    assert len(workflow.table("extinction_times")) == 2
    assert len(list(workflow.folder.glob(".snakemake/kernels/*.kernel"))) == 1
