"""The other tools that `bench command TOOL peers` times. Each restores every picture of a folder, told the smear.

usage: peers.py opencv|scikit-image INPUT OUTPUT LENGTH ANGLE
"""
import os
import sys
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Callable

import numpy as np

NOISE_TO_SIGNAL = 0.01
STEPS = 30


def streak(length: float, angle: float) -> np.ndarray:
    """The smear's kernel: many points along it, each shared among its four nearest pixels."""
    reach = int(length / 2) + 2
    times = np.linspace(-length / 2, length / 2, 50 * reach)
    pixels = np.arange(-reach, reach + 1)[:, None]
    across = np.maximum(1 - abs(pixels - times * np.cos(np.radians(angle))), 0)
    down = np.maximum(1 - abs(pixels + times * np.sin(np.radians(angle))), 0)
    return np.float32(down @ across.T / len(times))


def prepared_wiener(shape: tuple[int, ...], kernel: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """One filter for all frames of a shape."""
    import cv2

    canvas = np.zeros(shape)
    canvas[:len(kernel), :len(kernel)] = kernel
    gain = np.fft.fft2(np.roll(canvas, (-(len(kernel) // 2),) * 2, (0, 1)))
    inverse = cv2.dft(np.float32(np.fft.ifft2(gain.conj() / (abs(gain) ** 2 + NOISE_TO_SIGNAL)).real / gain.size))

    def restored(frame: np.ndarray) -> np.ndarray:
        product = cv2.mulSpectrums(cv2.dft(frame.astype(np.float32)), inverse, 0)
        return cv2.add(cv2.idft(product, flags=cv2.DFT_REAL_OUTPUT), 0, dtype=cv2.CV_8U)

    return restored


def wiener(files: list[Path], output: Path, kernel: np.ndarray) -> None:
    """A frame on each core."""
    import cv2

    cv2.setNumThreads(1)
    restored = prepared_wiener(cv2.imread(str(files[0]), 0).shape, kernel)

    def one(file: Path) -> None:
        cv2.imwrite(str(output / file.name), restored(cv2.imread(str(file), 0)))

    ThreadPool(os.cpu_count()).map(one, files, chunksize=1)


def richardson_lucy(files: list[Path], output: Path, kernel: np.ndarray) -> None:
    from skimage import io, restoration, util

    for file in files:
        restored = restoration.richardson_lucy(util.img_as_float(io.imread(file)) + 1e-5, kernel, STEPS)
        io.imsave(output / file.name, util.img_as_ubyte(restored.clip(0, 1)), check_contrast=False)


if __name__ == "__main__":
    tool, source, target, length, angle = sys.argv[1:]
    os.mkdir(target)
    restore = {"opencv": wiener, "scikit-image": richardson_lucy}[tool]
    restore(sorted(Path(source).iterdir()), Path(target), streak(float(length), float(angle)))
