"""Whatever goes wrong in the night, last night's report stays whole."""

import contextlib
import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from bimcheck import InputError
from tests.helpers import run
from tests.nightly_helpers import audit, bay, contents, stud, studs

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, signals and /proc")


@pytest.fixture
def last_night(tmp_path):
    """The files of an earlier report, whose input has changed since."""
    audit(studs(tmp_path, stud("E")), out=tmp_path / "out")
    studs(tmp_path, stud("E", 1.1))
    return contents(tmp_path / "out")


# The command, with one step made to stand still once it has said which process it is in.
STALLING = """
import os, struct, sys, time
from pathlib import Path
from bimcheck import cli
from bimcheck.pipeline import jobs
from bimcheck.reading import isolation

def stall(*_):
    Path("pid.tmp").write_text(str(os.getpid()))
    Path("pid.tmp").replace("pid")
    time.sleep(120)

def half_an_answer(*_):
    frame = sys._getframe()
    while "result_queue" not in frame.f_locals:
        frame = frame.f_back
    os.write(frame.f_locals["result_queue"]._writer.fileno(), struct.pack("!i", 1000) + b"half")
    stall()

where = sys.argv.pop(1)
if where == "writing":
    os.fsync = stall
elif where == "reading":
    start = isolation.subprocess.run
    def child(command, **more):
        code = "import os, time; from bimcheck.reading import isolation; "
        code += "isolation.read_here = lambda *_, **__: ("
        code += "open('pid.tmp', 'w').write(str(os.getpid())), os.replace('pid.tmp', 'pid'), "
        return start([*command[:-1], code + "time.sleep(120)); isolation.serve()"], **more)
    isolation.subprocess.run = child
else:
    jobs.assessed = half_an_answer if where == "answering" else stall
cli.main()
"""


def until(condition):
    """Waits for a condition, for a minute at most."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def living(group):
    """The processes in the group that the test made."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, its_group = path.read_text().rpartition(")")[2].split()[:3]
            found += [int(path.parent.name)] * (int(its_group) == group and state != "Z")
    return found


@linux
@pytest.mark.parametrize(
    ("where", "jobs", "whom", "number", "exit_code"),
    [
        ("checking", 2, "worker", "SIGKILL", 2),
        ("answering", 2, "worker", "SIGKILL", 2),
        ("reading", 2, "worker", "SIGKILL", 2),
        ("answering", 2, "group", "SIGINT", 130),
        ("reading", 1, "group", "SIGINT", 130),
        ("writing", 2, "group", "SIGINT", 130),
        ("reading", 2, "command", "SIGTERM", 130),
        ("writing", 1, "command", "SIGTERM", 130),
        ("checking", 2, "command", "SIGKILL", -9),
    ],
)
def test_a_run_that_is_stopped_keeps_the_last_report_and_leaves_no_process(
    tmp_path, last_night, where, jobs, whom, number, exit_code
):
    if where == "reading":
        bay(tmp_path / "bay.ifc")
    options = ["--out", "out", "--no-cache", "--remedies", "none", "--jobs", str(jobs)]
    with subprocess.Popen(
        [sys.executable, "-c", STALLING, where, "check", ".", *options],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job would hand down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        try:
            until(lambda: (tmp_path / "pid").exists() or command.poll() is not None)
            worker = int((tmp_path / "pid").read_text())
            assert worker in living(command.pid)
            target = {"worker": worker, "command": command.pid, "group": -command.pid}[whom]
            os.kill(target, getattr(signal, number))
            _, said = command.communicate(timeout=60)
            until(lambda: not living(command.pid))
        finally:
            if living(command.pid):
                os.killpg(command.pid, signal.SIGKILL)
    assert command.returncode == exit_code and "Traceback" not in said, said
    assert {2: "was killed", 130: "Interrupted", -9: ""}[exit_code] in said
    assert contents(tmp_path / "out") == last_night


@linux
def test_a_full_disk_keeps_the_last_report(tmp_path, last_night):
    import resource

    done = run(
        *("check", ".", "--out", "out", "--cache", ".cache", "--jobs", 2, "--remedies", "none"),
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert done.returncode == 2 and "Make room" in done.stderr and "Traceback" not in done.stderr
    assert contents(tmp_path / "out") == last_night
    assert {path.suffix for path in (tmp_path / ".cache").iterdir()} <= {".entry"}


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_trouble_with_the_last_file_keeps_all_the_old_ones(tmp_path, last_night, monkeypatch, step):
    original, calls = getattr(os, step), []

    def failing(*given):
        calls.append(given)
        if len(calls) == len(last_night):
            raise OSError(errno.ENOSPC, "No space left on device")
        return original(*given)

    monkeypatch.setattr(os, step, failing)
    with pytest.raises(InputError, match="No space left"):
        audit(tmp_path, out=tmp_path / "out")
    assert contents(tmp_path / "out") == last_night


def test_a_night_with_no_readable_file_keeps_the_report(tmp_path, last_night):
    (tmp_path / "job.embed.toml").write_text("[[embedment")
    assert audit(tmp_path, out=tmp_path / "out").exit_code == 2
    assert contents(tmp_path / "out") == last_night


def test_old_part_files_are_swept_up(tmp_path, last_night):
    left = tmp_path / "out" / f".{'a' * 32}.part"
    left.write_text("")
    os.utime(left, (0, 0))
    audit(tmp_path, out=tmp_path / "out")
    assert contents(tmp_path / "out").keys() == last_night.keys()
