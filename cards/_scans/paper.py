"""Straightening a picture of a page, evening out its light and scaling it to a known size."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]

TEXT = 20  # pixels in a capital's height, once the page is scaled
INK = 70  # of 255: anything fainter is paper, or print showing through it
_LONGEST_SIDE = 4200


def level_ink(grey: Pixels) -> Pixels:
    """How dark each pixel is, once the page is straight. It may still be on its side."""
    ink = _ink(grey)
    straighten = _straightening(ink)
    marks = cv2.findNonZero((ink[::8, ::8] > INK).astype(np.uint8))
    if marks is None:
        return ink
    scale = TEXT / _text_height(ink)
    inked = cv2.perspectiveTransform(8.0 * marks.reshape(-1, 1, 2), straighten).reshape(-1, 2)
    corner, size = inked.min(axis=0) - 3 * TEXT, np.ptp(inked, axis=0) + 6 * TEXT
    scale = min(scale, _LONGEST_SIDE / size.max())
    frame = np.array([[scale, 0, -scale * corner[0]], [0, scale, -scale * corner[1]], [0, 0, 1]])
    width, height = (int(side * scale) for side in size)
    return cv2.warpPerspective(ink, frame @ straighten, (width, height), flags=cv2.INTER_CUBIC)


def block(width: float, height: float) -> Pixels:
    # An even side would shift whatever is opened or closed with it.
    return np.ones((int(height) | 1, int(width) | 1), np.uint8)


def _ink(grey: Pixels) -> Pixels:
    """Compare each pixel with the paper near it, to take out shadow, tint and highlighter."""
    grey = cv2.GaussianBlur(_without_dark_fills(grey), (0, 0), 0.8)
    paper = cv2.blur(cv2.morphologyEx(grey, cv2.MORPH_CLOSE, block(25, 25)), (5, 5))
    ink = 255 - cv2.divide(grey, paper, scale=255).astype(np.float32)
    grain = float(np.median(ink[::4, ::4]))
    marks = ink[ink > grain + 30]
    darkest = max(float(np.percentile(marks, 90)), grain + 60) if marks.size else grain + 255
    return np.clip((ink - grain) * 255 / (darkest - grain), 0, 255).astype(np.uint8)


def _without_dark_fills(grey: Pixels) -> Pixels:
    """Turn a band of light print on a dark fill into dark print in a ruled box."""
    small = cv2.blur(grey, (4, 4))[::4, ::4]
    paper = cv2.dilate(small, block(61, 61))
    dark = cv2.morphologyEx((small < 0.65 * paper).astype(np.uint8), cv2.MORPH_OPEN, block(3, 3))
    grey = grey.copy()
    for outline in cv2.findContours(dark, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        hull = cv2.convexHull(outline)
        thin, long = sorted(cv2.minAreaRect(hull)[1])
        if long < 100 or not 6 < thin < 50:
            continue
        band = cv2.fillConvexPoly(np.zeros_like(grey), hull * 4, 1) > 0
        inside = grey[cv2.erode(band.astype(np.uint8), block(9, 9)) > 0]
        darkest, fill, most, lightest = np.percentile(inside, (1, 50, 70, 99))
        # Bold print has no even fill, and black print on grey has nothing lighter.
        if lightest - fill > max(40, 3 * (most - fill), 2 * (fill - darkest)):
            white = paper[band[::4, ::4]].max()
            grey[band] = np.clip(white + fill - grey[band], 0, white)
            cv2.polylines(grey, [hull * 4], True, float(fill), 5)
    return grey


def _text_height(ink: Pixels) -> float:
    """The height of the print, in pixels.

    It is measured on each letter's shorter side, which is close to its height whichever way up the
    page is, and even where letters touch.
    """
    _, _, stats, _ = cv2.connectedComponentsWithStats((ink > 1.5 * INK).astype(np.uint8))
    shorter, longer = np.sort(stats[1:, 2:4], axis=1).T
    letters = (shorter >= 6) & (shorter < 90) & (longer < 12 * shorter)
    if letters.sum() < 20:
        return TEXT
    return float(np.median(np.where(longer < 1.6 * shorter, longer, shorter)[letters]))


def _straightening(ink: Pixels) -> Pixels:
    """The homography that makes the rules level and plumb, undoing skew and a camera's slant."""
    found = cv2.createLineSegmentDetector().detect(cv2.pyrDown(ink))[0]
    centre, unit = np.array(ink.shape[::-1]) / 2, max(ink.shape) / 2
    ends = (
        (2 * found.reshape(-1, 2, 2) - centre) / unit if found is not None else np.zeros((0, 2, 2))
    )
    steps = (ends[:, 1] - ends[:, 0]) @ np.array([1, 1j])
    long = abs(steps) > 0.03
    if long.sum() < 4:
        return np.eye(3)
    # Four times the angle is the same for a level rule and a plumb one.
    angle = np.angle((abs(steps) * np.exp(4j * np.angle(steps)))[long].sum()) / 4
    cos, sin = np.cos(angle), np.sin(angle)
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    ends = ends[long] @ turn[:2, :2].T
    (a, b), (c, d) = _fan(ends), _fan(ends[:, :, ::-1])
    slant = np.array([[1, c, 0], [a, 1, 0], [-b, -d, 1]])
    to_units = np.array([[1, 0, -centre[0]], [0, 1, -centre[1]], [0, 0, unit]]) / unit
    return np.asarray(np.linalg.inv(slant @ to_units) @ turn @ to_units)


def _fan(ends: Pixels) -> tuple[float, float]:
    """Fit the ruled lines that run across the page.

    In a photograph they converge on one point, so each has the slope a + b * intercept.
    """
    run, rise = (ends[:, 1] - ends[:, 0]).T
    across = abs(rise) < 0.3 * abs(run)
    if across.sum() < 4:
        return 0, 0
    slope = rise[across] / run[across]
    terms = np.stack([np.ones_like(slope), ends[across, 0, 1] - slope * ends[across, 0, 0]], axis=1)
    fit = np.zeros(2)
    for _ in range(20):  # least absolute error, so that a signature or the desk's edge cannot pull
        weights = abs(run[across]) / np.maximum(abs(slope - terms @ fit), 0.002)
        weighted = terms.T * weights / weights.sum()
        fit = np.linalg.solve(weighted @ terms + np.diag([0, 1e-4]), weighted @ slope)
    return float(fit[0]), float(np.clip(fit[1], -0.3, 0.3))
