"""Handles polylines whose vertices are complex numbers, x + iy, so turning one is a product."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from fesfrc.arrays import Floats

Vertices = NDArray[np.complex128]


def as_xy(places: Vertices) -> Floats:
    return np.column_stack([places.real, places.imag])


def as_complex(places: Floats) -> Vertices:
    return places[..., 0] + 1j * places[..., 1].astype(float)


def distances_along(path: Vertices) -> Floats:
    return np.r_[0, np.cumsum(np.abs(np.diff(path)))]


def tangents(path: Vertices) -> Vertices:
    slopes = np.gradient(path)
    return slopes / np.abs(slopes)


def resampled(path: Vertices, step: float) -> Vertices:
    """Return the path with at least three vertices, evenly spaced at about this step."""
    along = distances_along(path)
    count = max(round(along[-1] / step), 2) + 1
    return np.interp(np.linspace(0, along[-1], count), along, path)


def smoothed(path: Vertices) -> Vertices:
    """Its ends stay where they are."""
    pad = min(len(path) - 1, 6)
    padded = np.pad(path, pad, mode="reflect", reflect_type="odd")
    return gaussian_filter1d(padded, 1.2)[pad:-pad]
