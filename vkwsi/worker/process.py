"""What the operating system must know about a process that is expected to crash."""

import contextlib
import ctypes
import os
import signal
import sys
from collections.abc import Callable
from typing import NoReturn

# ctypes words the common exceptions itself, and gives the code of the others as `winerror`.
_EXCEPTION_CODES = {
    "access violation": 0xC0000005,
    "breakpoint": 0x80000003,
    "misalignment": 0x80000002,
    "integer divide by zero": 0xC0000094,
    "privileged instruction": 0xC0000096,
    "stack overflow": 0xC00000FD,
}
_UNHANDLED_EXCEPTION = 0xC0000144

if sys.platform == "win32":
    import msvcrt

    _SEM_FAILCRITICALERRORS, _SEM_NOGPFAULTERRORBOX, _SEM_NOOPENFILEERRORBOX = 0x1, 0x2, 0x8000
    _OUT_TO_STDERR = 1
    _CURRENT_PROCESS = ctypes.c_void_p(-1)
    _EXCEPTION_EXECUTE_HANDLER = 1
    _kernel32 = ctypes.WinDLL("kernel32")
    _end_quietly = ctypes.WINFUNCTYPE(ctypes.c_long, ctypes.c_void_p)(
        lambda _exception: _EXCEPTION_EXECUTE_HANDLER
    )

    def detach_from_user() -> None:
        """A dialog would wait for a click, so that a crash would pass for a hang."""
        _kernel32.SetErrorMode(
            _SEM_FAILCRITICALERRORS | _SEM_NOGPFAULTERRORBOX | _SEM_NOOPENFILEERRORBOX
        )
        signal.signal(signal.SIGBREAK, signal.SIG_IGN)  # Ctrl-Break is for the command.
        # Wine 8 starts its debugger whatever the error mode.
        if hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"):
            _kernel32.SetUnhandledExceptionFilter(_end_quietly)
        _c_library()._set_error_mode(_OUT_TO_STDERR)  # For a driver's failed assert.
        # In the binary mode that Python sets, the assert's text would come as UTF-16.
        msvcrt.setmode(2, os.O_TEXT)

    def _die(code: int) -> NoReturn:
        # Unlike exit, this runs no DLL's clean-up, as a crash wouldn't.
        _kernel32.TerminateProcess(_CURRENT_PROCESS, ctypes.c_uint(code))
        os._exit(1)

    def pipe_descriptor(inherited: int) -> int:
        return msvcrt.open_osfhandle(inherited, os.O_WRONLY | os.O_BINARY)

    def _c_library() -> ctypes.CDLL:
        return ctypes.CDLL("ucrtbase")

else:
    import resource

    _PR_SET_PDEATHSIG = 1

    def detach_from_user() -> None:
        # Dumping a driver's core can take so long that a crash would pass for a hang.
        resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))
        if sys.platform == "linux":
            # Works even where a library's constructor hangs while Python holds its lock.
            _c_library().prctl(_PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)

    def _die(code: int) -> NoReturn:
        os.abort()

    def pipe_descriptor(inherited: int) -> int:
        return inherited

    def _c_library() -> ctypes.CDLL:
        return ctypes.CDLL(None)


def stdio_flusher() -> Callable[[], object]:
    """A function that sends on what native code has printed, which C buffers in a pipe."""
    flush = _c_library().fflush
    return lambda: flush(None)


def crash_with(exception: OSError) -> NoReturn:
    """Die as an application would, of a native exception that ctypes caught on Windows."""
    named = (code for words, code in _EXCEPTION_CODES.items() if words in str(exception))
    code = getattr(exception, "winerror", None) or next(named, _UNHANDLED_EXCEPTION)
    with contextlib.suppress(OSError):
        os.write(2, f"{exception}\n".encode())
    _die(code & 0xFFFFFFFF)
