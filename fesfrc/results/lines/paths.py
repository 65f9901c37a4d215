"""Polylines whose vertices are complex numbers, x + iy, so that turning one is a product."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from fesfrc.arrays import Floats

Path = NDArray[np.complex128]


def as_xy(places: Path) -> Floats:
    return np.column_stack([places.real, places.imag])


def as_complex(places: Floats) -> Path:
    return places[..., 0] + 1j * places[..., 1].astype(float)


def distances_along(path: Path) -> Floats:
    return np.r_[0, np.cumsum(np.abs(np.diff(path)))]


def tangents(path: Path) -> Path:
    slopes = np.gradient(path)
    return slopes / np.abs(slopes)


def resampled(path: Path, step: float) -> Path:
    """With at least three vertices, evenly spaced at about this step."""
    along = distances_along(path)
    count = max(round(along[-1] / step), 2) + 1
    return np.interp(np.linspace(0, along[-1], count), along, path)


def smoothed(path: Path) -> Path:
    """Its ends stay where they are."""
    pad = min(len(path) - 1, 6)
    padded = np.pad(path, pad, mode="reflect", reflect_type="odd")
    return gaussian_filter1d(padded, 1.2)[pad:-pad]
