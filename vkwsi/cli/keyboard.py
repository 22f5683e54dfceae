"""Single keys from the terminal, without waiting for them."""

import contextlib
import sys
from collections.abc import Callable, Iterator

ReadKeys = Callable[[], str]

if sys.platform == "win32":
    import ctypes
    import msvcrt

    _STD_INPUT_HANDLE, _INPUT_RECORD_BYTES = -10, 20
    _PREFIXES = "\0\xe0"

    def has_keyboard() -> bool:
        """NUL passes for a terminal here. And Wine 8 reads no key until the first peek."""
        kernel32 = ctypes.WinDLL("kernel32")
        kernel32.GetStdHandle.restype = ctypes.c_void_p
        stdin = ctypes.c_void_p(kernel32.GetStdHandle(_STD_INPUT_HANDLE))
        record, count = ctypes.create_string_buffer(_INPUT_RECORD_BYTES), ctypes.c_ulong()
        return bool(kernel32.PeekConsoleInputW(stdin, record, 1, ctypes.byref(count)))

    @contextlib.contextmanager
    def keyboard() -> Iterator[ReadKeys]:
        def read() -> str:
            keys = ""
            while msvcrt.kbhit():
                key = msvcrt.getch().decode("latin-1")
                if key not in _PREFIXES:
                    keys += key
                elif msvcrt.kbhit():  # Else it was a letter with a prefix's code.
                    msvcrt.getch()  # An arrow's second half looks like a letter.
            return keys

        yield read if has_keyboard() else lambda: ""

else:
    import os
    import re
    import select
    import termios

    # Arrows and function keys end in letters.
    _ESCAPE_SEQUENCE = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|O.)")
    _LOCAL_MODES, _CONTROL_CHARACTERS = 3, 6

    def has_keyboard() -> bool:
        """A job in the background would be stopped for touching the terminal."""
        try:
            return os.tcgetpgrp(0) == os.getpgrp()
        except OSError:
            return False

    @contextlib.contextmanager
    def keyboard() -> Iterator[ReadKeys]:
        if not has_keyboard():
            yield lambda: ""
            return
        saved, changed = termios.tcgetattr(0), termios.tcgetattr(0)
        changed[_LOCAL_MODES] &= ~(termios.ICANON | termios.ECHO)
        changed[_CONTROL_CHARACTERS][termios.VMIN] = 1
        changed[_CONTROL_CHARACTERS][termios.VTIME] = 0
        try:
            termios.tcsetattr(0, termios.TCSANOW, changed)
            yield _read
        finally:
            with contextlib.suppress(termios.error):  # The terminal may be gone.
                termios.tcsetattr(0, termios.TCSAFLUSH, saved)

    def _read() -> str:
        with contextlib.suppress(OSError):
            if select.select([0], [], [], 0)[0]:
                return _ESCAPE_SEQUENCE.sub("", os.read(0, 1024).decode("latin-1"))
        return ""
