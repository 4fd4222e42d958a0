"""Runs against the installed wheel: `python -m unittest discover python/tests`."""
import ctypes
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import unsmear
from unsmear._library import Format, library

LENGTH = 15


def shot():
    """Random discs, and the same smeared along the rows."""
    random = np.random.default_rng(1)
    y, x = np.mgrid[:240, :340]
    scene = np.full(x.shape, 128.0)
    for radius in np.geomspace(60, 2, 900):
        scene[np.hypot(x - random.uniform(0, 340), y - random.uniform(0, 240)) < radius] = random.uniform(20, 235)
    smeared = np.mean([np.roll(scene, step, 1) for step in range(-7, 8)], 0) + random.normal(0, 1, x.shape)
    return np.uint8(smeared[:, 10:-10].round()), scene[:, 10:-10]


FRAME, TRUTH = shot()


def gain(picture):
    return 10 * np.log10(np.mean((FRAME - TRUTH) ** 2) / np.mean((picture - TRUTH) ** 2))


def fast(shape=FRAME.shape, dtype=FRAME.dtype, **options):
    return unsmear.Plan(shape, dtype, **{"length": LENGTH, "angle": 0, "quality": "fast", **options})


class Restoring(unittest.TestCase):
    def test_the_blur_is_found_and_the_input_is_left_alone(self):
        frame = FRAME.copy()
        result = unsmear.restore(frame)
        self.assertEqual((result.verdict, result.blur["kind"]), ("restored", "line"))
        self.assertAlmostEqual(result.blur["length"], LENGTH, delta=0.5)
        self.assertGreater(gain(result.picture), 6)
        np.testing.assert_array_equal(frame, FRAME)

    def test_in_place_into_a_view_and_from_one_give_the_same(self):
        plan, frame, wide = fast(), FRAME.copy(), np.zeros((240, 640), np.uint8)
        expected = plan.restore(FRAME).picture
        self.assertGreater(gain(expected), 4)
        self.assertIs(plan.restore(frame, out=frame).picture, frame)
        plan.restore(np.asfortranarray(FRAME), out=wide[:, ::2])
        np.testing.assert_array_equal(frame, expected)
        np.testing.assert_array_equal(wide[:, ::2], expected)
        self.assertFalse(wide[:, 1::2].any())

    def test_every_kind_of_sample(self):
        for frame, white in (np.uint16(FRAME) * 16, 4080), (np.float32(FRAME / 255), 1):
            result = fast(dtype=frame.dtype, white_level=white).restore(frame)
            self.assertGreater(gain(result.picture * (255 / white)), 4)

    def test_a_frame_may_bring_its_own_blur(self):
        plan = fast(length=np.float32(40), noise=1)
        told = plan.restore(FRAME, length=LENGTH, angle=0)
        self.assertGreater(gain(told.picture), 4)
        np.testing.assert_array_equal(plan.restore(FRAME, blur=told.blur).picture, told.picture)
        self.assertEqual([each.blur["length"] for each in plan.tries(FRAME)], [40])

    def test_threads_may_share_a_plan(self):
        plan = fast()
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(lambda length: plan.restore(FRAME, length=length, angle=0), [9, 15] * 20))
        self.assertEqual([each.blur["length"] for each in results], [9, 15] * 20)
        np.testing.assert_array_equal(results[1].picture, results[-1].picture)


class Refusing(unittest.TestCase):
    def test_wrong_input_is_an_exception(self):
        closed, locked = fast(), FRAME.copy()
        closed.close()
        locked.flags.writeable = False
        for code, words, call in [
            ("mismatch", "the plan is for", lambda: fast().restore(FRAME.T)),
            ("mismatch", "float32", lambda: fast().restore(np.float32(FRAME))),
            ("mismatch", "NoneType", lambda: fast().restore(None)),
            ("invalid-argument", "read-only", lambda: fast().restore(FRAME, locked)),
            ("invalid-argument", "closed", lambda: closed.restore(FRAME)),
            ("invalid-argument", "float64", lambda: unsmear.restore(TRUTH)),
            ("invalid-argument", "byte order", lambda: fast(dtype=np.dtype("uint16").newbyteorder())),
            ("invalid-argument", "shape", lambda: fast((4, 2**32 + 5))),
            ("invalid-argument", "rgb or bgr", lambda: fast((8, 8, 3), layout="bayer")),
            ("invalid-argument", "quality", lambda: fast(quality="quick")),
            ("invalid-argument", "length", lambda: fast().restore(FRAME, length=float("nan"), angle=0)),
            ("too-large", "too large", lambda: fast((2**30, 2**30))),
        ]:
            with self.subTest(words), self.assertRaisesRegex(unsmear.UnsmearError, words) as caught:
                call()
            self.assertEqual(caught.exception.code, code)

    def test_the_c_functions_refuse_what_python_never_passes(self):
        plan, start, size = ctypes.c_uint64(), FRAME.ctypes.data, FRAME.nbytes
        for format_, options, words in [
            (None, None, b"null"),
            (Format(320, 240, 0, 0, 319), None, b"stride"),
            (Format(320, 240, 0, 0, -320), None, b"stride"),
            (Format(320, 240, 6, 0, 0), None, b"unknown"),
            (Format(320, 240, 0, 0, 0), b'{"lenght": 3}', b"lenght"),
            (Format(320, 240, 0, 0, 0), b'{"length": ', b"options"),
            (Format(320, 240, 0, 0, 0), b'{"length": 9, /* px */ "angel": 3,}', b"angel"),
        ]:
            self.assertEqual(library.unsmear_plan_open(format_, options, plan), 1)
            self.assertIn(words, library.unsmear_error())
        self.assertEqual(library.unsmear_plan_open(Format(320, 240, 0, 0, 0), None, None), 1)
        self.assertEqual(library.unsmear_plan_open(Format(320, 240, 0, 0, 0), None, plan), 0)
        self.assertEqual(library.unsmear_plan_restore(plan, None, size, start, size, None), 1)
        self.assertEqual(library.unsmear_plan_restore(plan, start, size, start, size - 1, None), 2)
        self.assertEqual(library.unsmear_plan_restore_blur(plan, start, size, start, size, None, None), 1)
        self.assertEqual([library.unsmear_plan_close(plan) for _ in range(2)], [0, 1])
