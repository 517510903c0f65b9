"""Job objects, which on Windows end a process together with all that it has started, even if their owner is killed."""

import contextlib
import ctypes
import functools
import time
from collections.abc import Iterator
from ctypes import c_int64, c_size_t, c_uint32, c_void_p
from typing import Any

# From the Windows SDK's winnt.h.
_ACCOUNTING_INFORMATION = 1
_EXTENDED_LIMIT_INFORMATION = 9
_KILL_ON_JOB_CLOSE = 0x2000
_ASSIGN_PROCESS = 1
_CURRENT_PROCESS = c_void_p(-1)

_PATIENCE_SECONDS = 5  # for the processes to let go of their files; one that hangs in a driver must not hang the caller


class _Limits(ctypes.Structure):
    _fields_ = (
        ("times", c_int64 * 2),
        ("flags", c_uint32),
        ("working_set", c_size_t * 2),
        ("processes", c_uint32),
        ("affinity", c_size_t),
        ("classes", c_uint32 * 2),
        ("io", c_int64 * 6),
        ("memory", c_size_t * 4),
    )


class _Accounts(ctypes.Structure):
    _fields_ = (("times", c_int64 * 4), ("totals", c_uint32 * 2), ("active", c_uint32), ("terminated", c_uint32))


@functools.cache
def _kernel() -> Any:
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)  # type: ignore[attr-defined]
    kernel.CreateJobObjectW.restype = kernel.OpenJobObjectW.restype = c_void_p
    return kernel


def _checked(result: int | None) -> int:
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())  # type: ignore[attr-defined]
    return result


@contextlib.contextmanager
def job_object(name: str) -> Iterator[None]:
    """The processes that join it do not outlive the block."""
    kernel, limits = _kernel(), _Limits(flags=_KILL_ON_JOB_CLOSE)
    job = c_void_p(_checked(kernel.CreateJobObjectW(None, name)))
    try:
        setting = _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        _checked(kernel.SetInformationJobObject(job, *setting))
        yield
    finally:
        _end_all(job)
        kernel.CloseHandle(job)


def _end_all(job: c_void_p) -> None:
    _kernel().TerminateJobObject(job, 1)
    accounts, give_up = _Accounts(), time.monotonic() + _PATIENCE_SECONDS
    query = job, _ACCOUNTING_INFORMATION, ctypes.byref(accounts), ctypes.sizeof(accounts), None
    while _kernel().QueryInformationJobObject(*query) and accounts.active and time.monotonic() < give_up:
        time.sleep(0.001)


def join_job_object(name: str) -> bool:
    """Returns False if its owner is gone. A child joins by itself, so that it starts nothing before it is in."""
    kernel = _kernel()
    if not (job := c_void_p(kernel.OpenJobObjectW(_ASSIGN_PROCESS, False, name))):
        return False
    try:
        _checked(kernel.AssignProcessToJobObject(job, _CURRENT_PROCESS))
    finally:
        kernel.CloseHandle(job)  # or this handle would keep the job alive
    return True
