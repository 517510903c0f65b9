"""Presses Ctrl-C on a program, as its terminal or console would."""

import os
import signal
import subprocess
import sys

# Options of Popen that give the program a terminal's group, or a console, of its own.
APART = {"creationflags": subprocess.CREATE_NO_WINDOW} if os.name == "nt" else {"start_new_session": True}

_AT_ITS_CONSOLE = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1])) and kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""


def press_ctrl_c(process):
    if os.name == "nt":
        subprocess.run([sys.executable, "-c", _AT_ITS_CONSOLE, str(process.pid)], check=True)
    else:
        os.killpg(process.pid, signal.SIGINT)
