"""Times a plan beside OpenCV's Wiener filter, both prepared, in one process. It needs the wheel and OpenCV.

usage: plan.py [FRAMES]    FRAMES is the length of the run in which the memory is watched; 100,000 by default.
"""
import sys
import time
from pathlib import Path
from typing import Callable

import cv2
import numpy as np
import unsmear

from peers import prepared_wiener, streak

LENGTH = 50
TIMED = 300


def shot(width: int, height: int, angle: float) -> tuple[np.ndarray, np.ndarray]:
    """Random discs with 0.5% of noise, smeared; and the same sharp."""
    random, scene = np.random.default_rng(1), np.full((height + 80, width + 80), 128, np.uint8)
    for radius in np.geomspace(150, 2, width * height // 150):
        centre = random.integers(scene.shape[::-1]).tolist()
        cv2.circle(scene, centre, int(radius), int(random.integers(20, 236)), -1, cv2.LINE_AA)
    smeared = cv2.filter2D(np.float32(scene), -1, streak(LENGTH, angle))[40:-40, 40:-40]
    return np.uint8((smeared + random.normal(0, 1.3, smeared.shape)).round()), scene[40:-40, 40:-40]


def milliseconds(job: Callable[[int], object]) -> np.ndarray:
    """The median and the 99th percentile, after a few frames to settle."""
    marks = []
    for frame in range(TIMED + 51):
        job(frame)
        marks.append(time.perf_counter())
    return 1000 * np.percentile(np.diff(marks[50:]), [50, 99])


def compare(width: int, height: int, angle: float, threads: int) -> None:
    frame, truth = shot(width, height, angle)
    plan = unsmear.Plan(frame.shape, frame.dtype, length=LENGTH, angle=angle, quality="fast", threads=threads)
    wiener, out = prepared_wiener(frame.shape, streak(LENGTH, angle)), np.empty_like(frame)
    cv2.setNumThreads(threads)
    encoder = milliseconds(lambda i: plan.restore(frame, out, length=LENGTH + 0.7 * np.sin(i), angle=angle))
    ours, peer = milliseconds(lambda _: plan.restore(frame, out)), milliseconds(lambda _: wiener(frame))
    gains = (cv2.PSNR(each, truth) - cv2.PSNR(frame, truth) for each in (out, wiener(frame)))
    cells = (*ours, encoder[0], *peer, peer[0] / ours[0], *gains)
    print(f"| {width}x{height} | {angle}° | {threads} |", " | ".join(f"{each:.1f}" for each in cells), "|", flush=True)


def watch_memory(frames: int) -> None:
    frame, _ = shot(640, 480, 0)
    plan, out = unsmear.Plan(frame.shape, frame.dtype, length=LENGTH, angle=0, quality="fast"), np.empty_like(frame)
    for count in range(1, frames + 1):
        plan.restore(frame, out)
        if count in (frames // 100, frames):
            resident = Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]
            print(f"After {count:,} frames: {int(resident) / 1000:.1f} MB")


if __name__ == "__main__":
    watch_memory(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
    print("| Frame | Angle | Threads | Median | 99% | With an encoder | OpenCV | Its 99% | Times | dB | Its dB |")
    print("|---" * 11 + "|")
    for size in (640, 480), (2048, 1024):
        for degrees in 0, 10:
            for count in 1, 2:
                compare(*size, degrees, count)
