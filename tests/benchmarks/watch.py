"""`vkwsi watch-resize` under a storm of resizes, and at rest."""

import json
import os
import statistics
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.benchmarks import Figure
from tests.rig import x11
from tests.rig.commands import VKWSI, Command
from tests.rig.environment import clean_environment
from tests.rig.parts import program
from tests.rig.processes import Process, descendants
from tests.rig.terminal import Terminal
from tests.rig.xclient import DISTINCT_SIZES, XClient, storm_number


def run(quick):
    for manager in (None, "openbox"):
        for platform in ("xlib", "xcb"):
            yield from storm(platform, manager, 2_000 if quick else 100_000)
    yield from idle_foreign_window(5 if quick else 30)
    yield from frame_rate(2 if quick else 10)
    yield from memory(*((500, 5_000) if quick else (5_000, 50_000)))


@contextmanager
def desktop(manager=None):
    with clean_environment() as env, x11.xvfb(wm=manager) as server:
        yield server, env | server.env


class Watching:
    """A watch as a user runs it: with the dashboard, in a terminal. It records its events."""

    def __init__(self, stack, env, *arguments):
        self._path = Path(env["HOME"], "events.jsonl")
        command = [*VKWSI, "watch-resize", "--record", self._path, *arguments]
        self.terminal = stack.enter_context(Terminal(command, env))
        self.terminal.wait_for_text("currentExtent")
        self._file = stack.enter_context(self._path.open("rb"))
        self.start = json.loads(self._file.readline())
        self.processes = [self.terminal.pid, *descendants(self.terminal.pid)]
        self._samples = 0

    def samples_so_far(self):
        self._samples += self._file.read().count(b'"sample"')
        return self._samples

    def finish(self):
        self.terminal.press("q")
        self.terminal.wait_for_exit()
        with self._path.open() as lines:
            return [json.loads(line) for line in lines]


def storm(platform, manager, least_samples):
    where = f"{platform}, {manager or 'no window manager'}"
    with desktop(manager) as (server, env), XClient(server) as client, ExitStack() as stack:
        watching = Watching(stack, env, "--platform", platform)
        origin, window = watching.start["monotonicTime"], watching.start["windowId"]
        enough, began = watching.samples_so_far() + least_samples, time.monotonic()
        while watching.samples_so_far() < enough:
            client.storm(window, 1000)
        ended = time.monotonic()
        *events, summary = watching.finish()
    samples = [e for e in events if e["event"] == "sample" and began <= origin + e["time"]]
    during = sum(origin + sample["time"] <= ended for sample in samples)
    yield Figure(f"{where}: resizes", client.resizes / (ended - began), "/s", at_least=950)
    yield Figure(f"{where}: samples", len(samples), at_least=least_samples * 0.99)
    yield Figure(f"{where}: samples that met a resize", summary["verdicts"].get("resizing", 0))
    yield Figure(f"{where}: false mismatches", summary["mismatches"], at_most=0)
    yield Figure(f"{where}: false findings", len(summary["findings"]), at_most=0)
    yield Figure(f"{where}: sampling rate", during / (ended - began), "/s", at_least=500)
    if manager is None:
        cuts = statistics.quantiles(delays(samples, origin, client.sent_at), n=100)
        yield Figure(f"{where}: resize to sample, median", cuts[49] * 1000, "ms")
        yield Figure(f"{where}: resize to sample, p99", cuts[98] * 1000, "ms", at_most=5)


def delays(samples, origin, sent_at):
    """From asking for each size to the end of the first sample that has it, or a later one.

    That includes the server's own time, so it is an upper bound on the time from its event.
    """
    seen = 0
    for sample in samples:
        number = storm_number(**sample["window"])
        ahead = -1 if number is None else (number - seen) % DISTINCT_SIZES
        if 0 <= ahead < DISTINCT_SIZES // 2:
            yield from (origin + sample["time"] - sent for sent in sent_at[seen : seen + ahead + 1])
            seen += ahead + 1


def idle_foreign_window(seconds):
    with desktop() as (server, env), XClient(server) as client, ExitStack() as stack:
        watching = Watching(stack, env, "--window", client.create_window())
        time.sleep(1)
        share = cpu_share(watching.processes, seconds)
    yield Figure("an idle foreign window: CPU, dashboard included", share * 100, "%", at_most=1)


def frame_rate(seconds):
    """Xvfb has no vertical sync, so vkcube shows what an uncapped application costs."""
    with desktop() as (_, env):
        arguments = [*VKWSI, "watch-resize", "--json", "--present-mode", "immediate"]
        with Command(arguments, env) as watching:
            watching.wait_until(lambda: '"results"' in watching.stdout, "a frame")
            ours = cpu_share([watching.pid, *descendants(watching.pid)], seconds)
            watching.interrupt()
            summary = watching.finish().json_lines[-1]
        with Process([program("vkcube"), "--width", 480, "--height", 360], env) as cube:
            time.sleep(1)
            theirs = cpu_share([cube.pid], seconds)
    frames = sum(summary["presentResults"].values())
    yield Figure("own window: frame rate", frames / summary["seconds"], "/s", at_most=62)
    yield Figure("own window: CPU", ours * 100, "%")
    yield Figure("own window: CPU against vkcube's", ours / theirs, "x", at_most=1)


def memory(few, many):
    with desktop() as (server, env), XClient(server) as client, ExitStack() as stack:
        watching = Watching(stack, env)
        window, resident = watching.start["windowId"], []
        for resizes in (few, many - few):
            client.storm(window, resizes)
            client.resize(window, 480, 360)  # The images count, so they must be of one size.
            watching.terminal.wait_for_text("480x360 FIFO")
            resident.append(sum(map(resident_bytes, watching.processes)))
    yield Figure(f"memory after {few:,} resizes", resident[0] / 2**20, "MiB")
    yield Figure(
        f"memory after {many:,}, against that", resident[1] / resident[0], "x", at_most=1.1
    )


def cpu_share(processes, seconds):
    before, began = sum(map(cpu_seconds, processes)), time.monotonic()
    time.sleep(seconds)
    return (sum(map(cpu_seconds, processes)) - before) / (time.monotonic() - began)


def cpu_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def resident_bytes(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
