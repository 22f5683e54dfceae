"""Starting and ending a worker process. It imports little, so that it can run first."""

import contextlib
import os
import subprocess
import sys

_spare: "list[WorkerProcess]" = []
_REAP_SECONDS = 2


class WorkerProcess:
    """It waits on its stdin for a job, and exits when that pipe closes."""

    def __init__(self, *preload: str) -> None:
        reading, writing = os.pipe()
        try:
            self.popen = _spawn(writing, preload)
        finally:
            os.close(writing)
        self.messages = os.fdopen(reading, "rb", buffering=0)

    def kill(self) -> None:
        """End it, with anything that a driver started."""
        _kill_tree(self.popen)
        with contextlib.suppress(OSError):
            if self.popen.stdin:
                self.popen.stdin.close()
        # One that is stuck in the kernel's GPU driver can't die yet, and mustn't hold us up.
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.popen.wait(_REAP_SECONDS)


def start_early(*preload: str) -> None:
    """Let a worker load while the command does. It makes no Vulkan call until it has a job."""
    with contextlib.suppress(OSError):
        _spare.append(WorkerProcess(*preload))


def take_worker() -> WorkerProcess:
    return _spare.pop() if _spare else WorkerProcess()


def _command(pipe: int, preload: tuple[str, ...]) -> list[str]:
    return [sys.executable, "-P", "-m", "vkwsi.worker", str(pipe), *preload]


if sys.platform == "win32":

    def _spawn(pipe: int, preload: tuple[str, ...]) -> subprocess.Popen[bytes]:
        import msvcrt

        handle = msvcrt.get_osfhandle(pipe)
        os.set_handle_inheritable(handle, True)
        return subprocess.Popen(
            _command(handle, preload),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            bufsize=0,
            startupinfo=subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]}),
            creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,
        )

    def _kill_tree(process: subprocess.Popen[bytes]) -> None:
        process.kill()

else:
    import signal

    def _spawn(pipe: int, preload: tuple[str, ...]) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            _command(pipe, preload),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            bufsize=0,
            pass_fds=[pipe],
            start_new_session=True,  # Ctrl-C is for the command.
        )

    def _kill_tree(process: subprocess.Popen[bytes]) -> None:
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
