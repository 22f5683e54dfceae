"""Does in each worker what the faulty driver, on Wine's Linux side, can't.

BREAK_FUNCTION holds a DLL, one of its functions, and a fault to put there. START_HELPER starts a
child process. HOST_APPLICATION runs `application.py` inside the worker.
"""

import ctypes
import os
import subprocess
import sys
import threading

MACHINE_CODE = {
    "access-violation": bytes.fromhex("31c0 8900"),  # xor eax, eax; mov [rax], eax
    "illegal-instruction": bytes.fromhex("0f0b"),  # ud2
    "endless-loop": bytes.fromhex("ebfe"),  # jmp to itself
}
PAGE_EXECUTE_READWRITE = 0x40


def break_function(library, name, fault):
    address, code = ctypes.cast(ctypes.WinDLL(library)[name], ctypes.c_void_p), MACHINE_CODE[fault]
    old = ctypes.byref(ctypes.c_ulong())
    assert ctypes.windll.kernel32.VirtualProtect(address, len(code), PAGE_EXECUTE_READWRITE, old)
    ctypes.memmove(address, code, len(code))


if "vkwsi.worker" in sys.orig_argv:
    if "BREAK_FUNCTION" in os.environ:
        break_function(*os.environ["BREAK_FUNCTION"].split())
    if "START_HELPER" in os.environ:  # As some drivers and overlays do.
        subprocess.Popen(
            [sys.executable, "-c", "import time; time.sleep(600)", "drivers-helper"],
            stdin=subprocess.DEVNULL,
        )
    if "HOST_APPLICATION" in os.environ:
        from application import run

        threading.Thread(target=run, args=(os.environ["HOST_APPLICATION"],), daemon=True).start()
