"""Defines the prisms of EN 14651, UNI 11039 and ASTM C1609, and what each reads off a curve.

A curve is a flexural stress in MPa against the rising reading of the standard's gauge, in mm.
"""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from fesfrc.arrays import Floats, Series
from fesfrc.errors import InputError
from fesfrc.model import plausibility
from fesfrc.studies.calibration.prism import Prism

STANDARD_OPENINGS = (0.5, 1.5, 2.5, 3.5)  # of EN 14651
_SLENDERNESS = plausibility.Range("", (2.4, 4.2), (1.5, 20))  # span over height
_DEEPEST_NOTCH = 0.75  # of the height


def stresses_at(curve: Series, readings: Floats | tuple[float, ...]) -> Floats:
    """Interpolate the curve, with NaN beyond the end of the test."""
    reached = np.asarray(readings) <= 1.01 * curve[0][-1]
    return np.where(reached, np.interp(readings, *curve), np.nan)


def _part(curve: Series, start: float, end: float) -> tuple[Floats, Floats]:
    readings, stresses = np.asarray(curve[0]), np.asarray(curve[1])
    inside, ends = (readings > start) & (readings < end), stresses_at(curve, (start, end))
    return np.r_[start, readings[inside], end], np.r_[ends[0], stresses[inside], ends[1]]


def _largest(curve: Series, end: float) -> float:
    return float(np.nanmax(_part(curve, 0, end)[1]))


@dataclass(frozen=True)
class Standard(ABC):
    """A standard is a method of test, with the prism that it is carried out on."""

    prism: Prism
    key: ClassVar[str]
    title: ClassVar[str]
    gauge: ClassVar[str]
    argument: ClassVar[str]  # that gives its residual strengths to `calibrate`
    first_name: ClassVar[str]  # of its strength at the first crack
    residual_names: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def ranges(self) -> list[tuple[float, float]]:
        """List the readings over which each residual strength is a mean. Most are single ones."""

    @abstractmethod
    def first_crack(self, curve: Series) -> float:
        """Return the strength at the first crack."""

    @property
    def end(self) -> float:
        return self.ranges[-1][1]

    @property
    def widest_crack(self) -> float:
        """Estimate the largest width that the test reaches, in mm."""
        return self.end / self.prism.lever(self.gauge)

    def residuals(self, curve: Series) -> Floats:
        def mean(start: float, end: float) -> float:
            readings, stresses = _part(curve, start, end)
            if start == end:
                return float(stresses[0])
            return float(np.diff(readings) @ (stresses[1:] + stresses[:-1])) / (2 * (end - start))

        return np.array([mean(*each) for each in self.ranges])

    def values(self, curve: Series) -> dict[str, float]:
        """Return all that the standard reports, by name."""
        residuals = zip(self.residual_names, self.residuals(curve).tolist(), strict=True)
        return self.with_derived({self.first_name: self.first_crack(curve), **dict(residuals)})

    def with_derived(self, values: dict[str, float]) -> dict[str, float]:
        return values

    def resized(self, sizes: dict[str, float | None], notes: list[str]) -> Self:
        """Take those of the span, height, width and notch that are given."""
        given: Any = {name: float(size) for name, size in sizes.items() if size is not None}
        prism = self.prism._replace(**given)
        for name in ("span", "height", "width"):
            notes += plausibility.check_range(name, getattr(prism, name), plausibility.LENGTH)
        if not (prism.notch == 0 or 0.5 <= prism.notch <= _DEEPEST_NOTCH * prism.height):
            raise InputError(
                f"notch: {prism.notch:g} does not suit a height of {prism.height:g}; give its "
                f"depth in mm, from 0.5 to {_DEEPEST_NOTCH * prism.height:g}, or 0 for none"
            )
        ratio = prism.span / prism.height
        shape = f"span: {prism.span:g} is {ratio:.2g} times the height of {prism.height:g}"
        least, most = _SLENDERNESS.possible
        if not least <= ratio <= most:
            raise InputError(f"{shape}; give both in mm, with a ratio from {least} to {most}")
        if not _SLENDERNESS.usual[0] <= ratio <= _SLENDERNESS.usual[1]:
            notes.append(f"{shape}, which is unusual; are both those of the test?")
        return replace(self, prism=prism)

    @property
    def has_own_prism(self) -> bool:
        """Tell whether it is the standard's, but for the 2% by which a cast prism may differ."""
        own, prism = STANDARDS[self.key].prism, self.prism
        sizes = [(each.span, each.height, each.ligament) for each in (prism, own)]
        return bool(np.allclose(sizes[0], sizes[1], rtol=0.02))


class En14651(Standard):
    """It reports the stresses at four mouth openings, and the largest up to 0.05 mm."""

    key, title, gauge, argument = "en14651", "EN 14651", "cmod", "fR"
    first_name, residual_names = "fL", ("fR1", "fR2", "fR3", "fR4")

    @property
    def ranges(self) -> list[tuple[float, float]]:
        return [(opening, opening) for opening in STANDARD_OPENINGS]

    def first_crack(self, curve: Series) -> float:
        return _largest(curve, 0.05)


class Uni11039(Standard):
    """It reports means over two ranges of tip opening past CTOD0 (Minelli 2005, 2.242 to 2.248)."""

    key, title, gauge, argument = "uni11039", "UNI 11039", "ctod", "feq"
    first_name, residual_names = "f1f", ("feq(0-0.6)", "feq(0.6-3)")
    CTOD0 = 0.025  # mm, where no plain reference was tested

    @property
    def ranges(self) -> list[tuple[float, float]]:
        return [(self.CTOD0, self.CTOD0 + 0.6), (self.CTOD0 + 0.6, self.CTOD0 + 3)]

    def first_crack(self, curve: Series) -> float:
        return _largest(curve, self.CTOD0)

    def with_derived(self, values: dict[str, float]) -> dict[str, float]:
        first, early, late = (values[name] for name in (self.first_name, *self.residual_names))
        return values | {"D0": early / first, "D1": late / early if early else np.nan}


class C1609(Standard):
    """It reports the first and the highest peak, and the stresses at L/600 and L/150."""

    key, title, gauge, argument = "c1609", "ASTM C1609", "deflection", "fD"
    first_name, residual_names = "f1", ("f600", "f150")
    LEAST_DROP = 0.03  # after a peak; less could be noise

    @property
    def ranges(self) -> list[tuple[float, float]]:
        return [(self.prism.span / parts, self.prism.span / parts) for parts in (600, 150)]

    def first_crack(self, curve: Series) -> float:
        stresses = _part(curve, 0, min(self.end, curve[0][-1]))[1]
        highest = np.maximum.accumulate(stresses)
        dropped = (stresses < (1 - self.LEAST_DROP) * highest) & (highest > 0.3 * highest[-1])
        return float(highest[dropped.argmax() if dropped.any() else -1])

    def values(self, curve: Series) -> dict[str, float]:
        first, *residuals = super().values(curve).items()
        return dict([first, ("fp", _largest(curve, self.end)), *residuals])


EN_14651 = En14651(Prism(span=500, height=150, width=150, notch=25, loads=1))
STANDARDS: dict[str, Standard] = {
    each.key: each
    for each in (
        EN_14651,
        Uni11039(Prism(span=450, height=150, width=150, notch=45, loads=2)),
        C1609(Prism(span=450, height=150, width=150, notch=0, loads=2)),
    )
}


def standard_named(name: str) -> Standard:
    """Find it by its key or its title, in any letter case."""
    plain = re.sub(r"[\W_]|astm", "", str(name).lower())
    if plain not in STANDARDS:
        raise InputError(f"standard: {name!r} is not known; give {', '.join(STANDARDS)}")
    return STANDARDS[plain]
