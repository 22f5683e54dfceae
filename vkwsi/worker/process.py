"""What the operating system must know about a process that is expected to crash."""

import ctypes
import sys
from collections.abc import Callable

if sys.platform == "win32":
    import msvcrt
    import os

    _NO_ERROR_DIALOGS = 0x8003

    def detach_from_user() -> None:
        ctypes.WinDLL("kernel32").SetErrorMode(_NO_ERROR_DIALOGS)

    def pipe_descriptor(inherited: int) -> int:
        return msvcrt.open_osfhandle(inherited, os.O_WRONLY | os.O_BINARY)

    def _c_library() -> ctypes.CDLL:
        return ctypes.CDLL("ucrtbase")

else:
    import resource
    import signal

    _PR_SET_PDEATHSIG = 1

    def detach_from_user() -> None:
        # Dumping a driver's core can take so long that a crash would pass for a hang.
        resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))
        if sys.platform == "linux":
            # Works even where a library's constructor hangs while Python holds its lock.
            _c_library().prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)

    def pipe_descriptor(inherited: int) -> int:
        return inherited

    def _c_library() -> ctypes.CDLL:
        return ctypes.CDLL(None)


def stdio_flusher() -> Callable[[], object]:
    """A function that sends on what native code has printed, which C buffers in a pipe."""
    flush = _c_library().fflush
    return lambda: flush(None)
