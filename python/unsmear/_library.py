"""The shared library, with the types of unsmear.h."""
import ctypes
import sys
from ctypes import POINTER, c_char_p, c_double, c_int32, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Optional

_CODES = {1: "invalid-argument", 2: "mismatch", 3: "nothing-found", 4: "too-large", 6: "unsupported"}


class UnsmearError(ValueError):
    """The input cannot be used. `code` names the kind of error, such as "mismatch"."""

    def __init__(self, message: str, code: str = "invalid-argument") -> None:
        super().__init__(message)
        self.code = code


class Format(ctypes.Structure):
    _fields_ = [(name, c_int32) for name in ("width", "height", "layout", "samples", "stride")]


class Outcome(ctypes.Structure):
    _fields_ = [
        ("verdict", c_int32),
        ("ran_out_of_time", c_int32),
        ("confidence", c_double),
        ("length", c_double),
        ("angle", c_double),
    ]


_SUFFIX = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
_FRAMES = [c_uint64, c_void_p, c_size_t, c_void_p, c_size_t]

library = ctypes.CDLL(str(Path(__file__).with_name(f"libunsmear.{_SUFFIX}")))
library.unsmear_plan_open.argtypes = [POINTER(Format), c_char_p, POINTER(c_uint64)]
library.unsmear_plan_close.argtypes = [c_uint64]
library.unsmear_plan_restore.argtypes = [*_FRAMES, POINTER(Outcome)]
library.unsmear_plan_restore_smear.argtypes = [*_FRAMES, c_double, c_double, POINTER(Outcome)]
library.unsmear_plan_restore_blur.argtypes = [*_FRAMES, c_char_p, POINTER(Outcome)]
library.unsmear_error.restype = library.unsmear_details.restype = c_char_p


def check(status: int) -> None:
    """Raises the error that a function of the library returned."""
    if status:
        message: Optional[bytes] = library.unsmear_error()
        raise UnsmearError((message or b"").decode(), _CODES.get(status, "fault"))
