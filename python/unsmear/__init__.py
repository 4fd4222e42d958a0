"""Finds the motion blur in a picture and removes it. Pictures are NumPy arrays of uint8, uint16 or float32."""
import ctypes
import json
import weakref
from dataclasses import dataclass
from typing import Any, Dict, Iterator, List, Literal, Optional, Sequence

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._library import Format, Outcome, UnsmearError, check, library

__all__ = ["Blur", "Layout", "Plan", "Result", "UnsmearError", "restore"]

Blur = Dict[str, Any]
Layout = Literal["grey", "rgb", "bgr", "rgba", "bgra", "bayer"]

# In the order of unsmear.h, each with its number of channels.
_LAYOUTS = {"grey": 1, "rgb": 3, "bgr": 3, "rgba": 4, "bgra": 4, "bayer": 1}
_SAMPLES = [np.dtype(kind) for kind in ("uint8", "uint16", "float32")]
_LONGEST_SIDE = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Result:
    """A restored picture, and what was removed. Unless the verdict is "restored", the picture is as it came."""

    picture: NDArray[Any]
    blur: Blur
    verdict: Literal["restored", "sharp", "unresolved"]
    confidence: float
    guesses: List[Blur]
    noticed: List[str]
    ran_out_of_time: bool


class Plan:
    """Restores frame after frame of one shape and type. Other Python threads run meanwhile.

    Whatever is not stated is found. `length` is in pixels and `angle` in degrees anticlockwise. `white_level` and
    `noise` are in the sensor's levels, and `budget` in seconds. Three channels are RGB unless `layout` says otherwise.
    """

    def __init__(
        self,
        shape: Sequence[int],
        dtype: DTypeLike,
        *,
        layout: Optional[Layout] = None,
        length: Optional[float] = None,
        angle: Optional[float] = None,
        blur: Optional[Blur] = None,
        quality: Literal["fast", "balanced", "best"] = "balanced",
        prior: Literal["learned", "classic"] = "learned",
        subject: Literal["auto", "text", "scene"] = "auto",
        gamma: Literal["auto", "srgb", "none"] = "auto",
        strength: float = 1,
        sequence: bool = False,
        threads: Optional[int] = None,
        white_level: Optional[float] = None,
        noise: Optional[float] = None,
        budget: Optional[float] = None,
    ) -> None:
        self.shape, self.dtype = tuple(shape), np.dtype(dtype)
        options = dict(
            length=length, angle=angle, blur=blur, quality=quality, prior=prior, subject=subject, gamma=gamma,
            strength=strength, sequence=sequence, threads=threads, whiteLevel=white_level, noise=noise, budget=budget,
        )
        stated = _json({name: value for name, value in options.items() if value is not None})
        self._plan = ctypes.c_uint64()
        check(library.unsmear_plan_open(_format(self.shape, self.dtype, layout), stated, self._plan))
        self._closer = weakref.finalize(self, library.unsmear_plan_close, self._plan)

    def __enter__(self) -> "Plan":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the plan's memory."""
        self._closer()

    def restore(
        self,
        frame: NDArray[Any],
        out: Optional[NDArray[Any]] = None,
        *,
        length: Optional[float] = None,
        angle: Optional[float] = None,
        blur: Optional[Blur] = None,
    ) -> Result:
        """Restores a frame into `out`, which may be the frame itself. Contiguous arrays are not copied.

        A `length` with an `angle`, as an encoder reports them, or a `blur` holds for this frame alone.
        """
        if (length is None) != (angle is None) or (length is not None and blur is not None):
            raise UnsmearError("State a frame's blur either as `length` and `angle`, or as `blur`.")
        source = np.ascontiguousarray(self._checked(frame, "frame"))
        if out is not None and not self._checked(out, "out array").flags.writeable:
            raise UnsmearError("The out array is read-only.")
        target = out if out is not None and out.flags.c_contiguous else np.empty(self.shape, self.dtype)
        buffers, outcome = (source.ctypes.data, source.nbytes, target.ctypes.data, target.nbytes), Outcome()
        if length is not None and angle is not None:
            check(library.unsmear_plan_restore_smear(self._plan, *buffers, float(length), float(angle), outcome))
        elif blur is not None:
            check(library.unsmear_plan_restore_blur(self._plan, *buffers, _json(blur), outcome))
        else:
            check(library.unsmear_plan_restore(self._plan, *buffers, outcome))
        if out is not None and out is not target:
            out[...] = target
        found = json.loads(library.unsmear_details())
        return Result(
            target if out is None else out, found["blur"], found["verdict"], outcome.confidence,
            found.get("guesses", []), found["noticed"], bool(outcome.ran_out_of_time),
        )

    def tries(self, frame: NDArray[Any]) -> Iterator[Result]:
        """The result with the likeliest blur, and then with each runner-up. Each is made when it is asked for."""
        first = self.restore(frame)
        yield first
        for guess in first.guesses:
            yield self.restore(frame, blur=guess)

    def _checked(self, array: NDArray[Any], name: str) -> NDArray[Any]:
        if not isinstance(array, np.ndarray) or (array.shape, array.dtype) != (self.shape, self.dtype):
            given = f"{array.shape} of {array.dtype}" if isinstance(array, np.ndarray) else type(array).__name__
            raise UnsmearError(f"The {name} is {given}, but the plan is for {self.shape} of {self.dtype}.", "mismatch")
        return array


def restore(frame: NDArray[Any], **options: Any) -> Result:
    """Restores one picture into a new array. The options are those of `Plan`."""
    frame = np.asarray(frame)
    with Plan(frame.shape, frame.dtype, **options) as plan:
        return plan.restore(frame)


def _format(shape: Sequence[int], dtype: "np.dtype[Any]", layout: Optional[Layout]) -> Format:
    if dtype not in _SAMPLES:
        raise UnsmearError(f"Samples must be uint8, uint16 or float32 in this machine's byte order, not {dtype}.")
    channels = 1 if len(shape) == 2 else shape[2] if len(shape) == 3 else 0
    fitting = [name for name, count in _LAYOUTS.items() if count == channels]
    if not fitting or not all(0 < side <= _LONGEST_SIDE for side in shape):
        raise UnsmearError(f"A frame has rows, columns and perhaps 1, 3 or 4 channels, not the shape {shape}.")
    if layout is not None and layout not in fitting:
        raise UnsmearError(f"The shape {shape} has the layout {' or '.join(fitting)}, not {layout!r}.")
    return Format(shape[1], shape[0], list(_LAYOUTS).index(layout or fitting[0]), _SAMPLES.index(dtype), 0)


def _json(value: object) -> bytes:
    def plain(other: object) -> object:
        if isinstance(other, (np.generic, np.ndarray)):
            return other.tolist()
        raise UnsmearError(f"An option cannot be a {type(other).__name__}.")

    return json.dumps(value, default=plain).encode()
