"""Blurs the crack strain, to tell how strong it is at any place and which way it runs."""

import cmath

import numpy as np
from scipy.ndimage import gaussian_filter

from fesfrc.arrays import Floats
from fesfrc.results.strains import principal

_BLUR = 0.75  # the standard deviation of the blur, as a share of the resolution
_PIXELS = 2.5  # to one resolution
_MARGIN = 4  # pixels
_OWN_DIRECTION = 0.6  # the weight of the points' cracks, where a sharp ridge has about 1


def stretch_along(tensor: Floats, twice_angle: Floats) -> Floats:
    xx, yy, xy = np.moveaxis(tensor, -1, 0)
    return (xx + yy) / 2 + (xx - yy) / 2 * np.cos(twice_angle) + xy * np.sin(twice_angle)


class Raster:
    """Places are complex numbers here, x + iy."""

    def __init__(self, places: Floats, areas: Floats, resolution: float) -> None:
        self.pixel, self.areas = resolution / _PIXELS, areas
        self.origin = places.min(axis=0) - _MARGIN * self.pixel
        cells, within = np.divmod((places - self.origin) / self.pixel, 1)
        self.shape = tuple(cells.max(axis=0).astype(int) + _MARGIN + 2)
        corners = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])
        self._pixels = (cells.astype(int)[:, None] + corners) @ [self.shape[1], 1]
        self._shares = np.where(corners, within[:, None], 1 - within[:, None]).prod(axis=2)
        self._covered = self._blurred(np.ones(len(places))) + 1e-9 * self.pixel**2

    def _blurred(self, values: Floats) -> Floats:
        weights = self._shares * (values * self.areas)[:, None]
        sums = np.bincount(self._pixels.ravel(), weights.ravel(), self.shape[0] * self.shape[1])
        return gaussian_filter(sums.reshape(self.shape), _BLUR * _PIXELS, mode="constant")

    def mean(self, values: Floats) -> Floats:
        """Return a picture of the local mean, which goes on a little beyond the specimen."""
        return self._blurred(values) / self._covered

    def at_samples(self, picture: Floats) -> Floats:
        return (picture.ravel()[self._pixels] * self._shares).sum(axis=1)


class Ridges:
    def __init__(self, raster: Raster, tensors: Floats) -> None:
        tensor = np.stack([raster.mean(part) for part in tensors.T], axis=-1)
        strength, _, normal = principal(tensor)
        strength = np.maximum(strength, 0)
        (xx, xy), (_, yy) = (np.gradient(slope) for slope in np.gradient(strength))
        along, across, ridge = principal(np.stack([xx, yy, xy], axis=-1) * (_BLUR * _PIXELS) ** 2)
        # A crack does not stretch along itself. A row of short ones by a bar is a ridge that does.
        fits = np.clip(1 - 2 * stretch_along(tensor, 2 * ridge) / (strength + 1e-300), 0, 1)
        sharpness = np.maximum(np.minimum(along, 0) - across, 0)
        # Directions have no sense, so they are added at twice their angle.
        doubled = 1.5 * fits * sharpness * np.exp(2j * ridge)
        doubled -= _OWN_DIRECTION * strength * np.exp(2j * normal)
        self.at_samples = raster.at_samples(strength)
        self._strength, self._doubled = strength.tolist(), doubled.tolist()
        self._origin, self._pixel = complex(*raster.origin), raster.pixel

    def _read(self, picture: list, place: complex) -> complex:
        at = (place - self._origin) / self._pixel
        (column, right), (row, up) = divmod(at.real, 1), divmod(at.imag, 1)
        if not (0 <= column < len(picture) - 1 and 0 <= row < len(picture[0]) - 1):
            return 0.0
        first, second, row = picture[int(column)], picture[int(column) + 1], int(row)
        low, high = (first[n] + right * (second[n] - first[n]) for n in (row, row + 1))
        return low + up * (high - low)

    def strength(self, place: complex) -> float:
        return self._read(self._strength, place).real

    def direction(self, place: complex, heading: complex = 1j) -> complex:
        """Return the direction of the crest, in the sense that is nearer to `heading`."""
        along = cmath.rect(1, cmath.phase(self._read(self._doubled, place)) / 2)
        return along if (along / heading).real >= 0 else -along

    def to_crest(self, place: complex, heading: complex) -> float:
        """Return how far to the left the strain is highest, as far as can be told from here."""
        offset = _BLUR * _PIXELS * self._pixel
        aside = offset * 1j * heading
        right, here, left = (self.strength(place + side * aside) for side in (-1, 0, 1))
        return offset * (left - right) / 2 / max(2 * here - left - right, 0.5 * here, 1e-300)
