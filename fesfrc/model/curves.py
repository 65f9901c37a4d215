"""The uniaxial curves of completed materials, shared by the solver and the sectional analysis."""

import math
from itertools import pairwise
from typing import NamedTuple

from fesfrc.model import recipe
from fesfrc.model.base import Pair, filled
from fesfrc.model.laws import Bond, Tension
from fesfrc.model.materials import BarMaterial, Concrete, Elastic, Frp, Steel, Strand
from fesfrc.model.parts import Bar

# Rounds off the infinite slope with which the hardening curve would start.
HARDENING_ROUNDING = 0.05
MAX_DAMAGE = 0.99

# Corners as (w/wu, stress/ft). The bilinear one is Petersson's (1981).
_SHAPES: dict[str, list[Pair]] = {"linear": [], "bilinear": [(2 / 9, 1 / 3)]}
_HORDIJK_WIDTHS = (0.025, 0.055, 0.09, 0.135, 0.19, 0.27, 0.4, 0.65)
_CURVE_PIECES = 24


class BarCurve(NamedTuple):
    """Stress against strain under rising load, from (0, 0). The last stress holds beyond."""

    strains: list[float]
    stresses: list[float]
    yield_strain: float = math.inf
    rupture_strain: float = math.inf

    @property
    def modulus(self) -> float:
        return self.stresses[1] / self.strains[1]

    def stress_at(self, strain: float) -> float:
        points = list(zip(self.strains, self.stresses, strict=True))
        return math.copysign(interpolate(points, abs(strain)), strain)


def area_under(points: list[Pair]) -> float:
    return sum((x1 - x0) * (y0 + y1) / 2 for (x0, y0), (x1, y1) in pairwise(points))


def interpolate(points: list[Pair], x: float) -> float:
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            share = (x - x0) / (x1 - x0)
            return (1 - share) * y0 + share * y1
    return points[-1][1]


def _hordijk(share: float) -> float:
    """stress/ft at w/wu (Cornelissen, Hordijk and Reinhardt 1986)."""
    return (1 + (3 * share) ** 3) * math.exp(-6.93 * share) - 28 * share * math.exp(-6.93)


def softening_points(tension: Tension, ft: float) -> list[Pair]:
    """(width in mm, stress in MPa) of any tension law; a shape is scaled to the area Gf."""
    if tension.points is not None:
        return list(tension.points)
    if tension.xi is not None:
        corners = list(zip(tension.xi, filled(tension.alpha), strict=True))
    elif tension.law == "hordijk":
        corners = [(share, _hordijk(share)) for share in _HORDIJK_WIDTHS]
    else:
        corners = _SHAPES[tension.law]
    shape = [(0.0, 1.0), *corners, (1.0, 0.0)]
    last_width = filled(tension.Gf) / (ft * area_under(shape))
    return [(share * last_width, level * ft) for share, level in shape]


def _matrix_points(fc: float, ft: float) -> list[Pair]:
    return softening_points(Tension(Gf=recipe.fracture_energy(fc)), ft)


def fibre_law(fc: float, ft: float, fR1: float, fR3: float) -> list[Pair]:
    """The law of a prism with these strengths: its fibres take over as the matrix gives way."""
    matrix, fibres = _matrix_points(fc, ft), recipe.fibre_stresses(ft, fR1, fR3)
    fibres.insert(0, (0.0, fibres[0][1]))
    widths = sorted({width for width, _ in matrix + fibres})
    shares = [interpolate(matrix, width) / ft for width in widths]
    pairs = zip(widths, shares, strict=True)
    return [(w, share * ft + (1 - share) * interpolate(fibres, w)) for w, share in pairs]


def tension_points(concrete: Concrete) -> list[Pair]:
    """The law in the member. The orientation factor scales what it has over plain concrete."""
    points = softening_points(filled(concrete.tension), filled(concrete.ft))
    if (factor := filled(concrete.orientation_factor)) == 1:
        return points
    matrix = _matrix_points(concrete.fc, points[0][1])
    stresses = {width: interpolate(points, width) for width, _ in sorted(points + matrix)}
    return [(w, s + (factor - 1) * max(s - interpolate(matrix, w), 0)) for w, s in stresses.items()]


def has_fibres(concrete: Concrete) -> bool:
    """By its description, or by a tension law that still carries stress at 0.5 mm."""
    if concrete.fibres or concrete.fR1 or concrete.fR3:
        return True
    points = softening_points(filled(concrete.tension), filled(concrete.ft))
    return interpolate(points, 0.5) > 0.05 * points[0][1]


def steepest_softening(points: list[Pair]) -> float:
    """The largest loss of stress per width, MPa/mm."""
    return max(0.0, *((s0 - s1) / (w1 - w0) for (w0, s0), (w1, s1) in pairwise(points)))


def hardening_share(progress: float) -> float:
    """Share of the way from first yield to fc, at a share of the plastic strain at the peak."""
    rounding = HARDENING_ROUNDING
    rise = math.sqrt(progress * (2 - progress) + rounding**2) - rounding
    return rise / (math.sqrt(1 + rounding**2) - rounding)


def crushing_damage(past_peak: float, peak_plastic: float, energy_strain: float) -> float:
    """Damage at a plastic strain `past_peak`; `energy_strain` is Gf_c/(band width * fc).

    The ultimate strain is that of Edalat-Behbahani, Barros and Ventura-Gouveia (2015).
    """
    ultimate = 3.1 * energy_strain - 11 / 48 * peak_plastic
    # A band too wide for Gf_c would snap back by itself.
    softening_range = max(ultimate - peak_plastic, 4 * peak_plastic)
    return min(1 - math.exp(-3 * past_peak / softening_range), MAX_DAMAGE)


def compression_stress(concrete: Concrete, strain: float, band: float) -> float:
    """Uniaxial stress of the plastic-damage law under rising strain, both positive."""
    law, modulus, fc = filled(concrete.compression), filled(concrete.E), concrete.fc
    if law.law == "elastic" or modulus * strain <= filled(law.alpha0) * fc:
        return modulus * strain
    alpha0, peak_strain = filled(law.alpha0), filled(law.peak_strain)
    peak_plastic = peak_strain - fc / modulus
    if strain >= peak_strain:
        energy_strain = filled(law.Gf) / (band * fc)
        return fc * (1 - crushing_damage(strain - peak_strain, peak_plastic, energy_strain))
    low, high = 0.0, 1.0
    for _ in range(40):
        progress = (low + high) / 2
        stress = fc * (alpha0 + (1 - alpha0) * hardening_share(progress))
        if stress / modulus + progress * peak_plastic < strain:
            low = progress
        else:
            high = progress
    return stress


def _curve(points: list[Pair], *limits: float) -> BarCurve:
    rising = [points[0], *(after for before, after in pairwise(points) if after[0] > before[0])]
    return BarCurve([x for x, _ in rising], [y for _, y in rising], *limits)


def _steel_curve(steel: Steel) -> BarCurve:
    if steel.points is not None:
        at_yield, (e_h, s_h), (e_u, s_u) = steel.points
    else:
        at_yield = e_h, s_h = filled(steel.fy) / filled(steel.E), filled(steel.fy)
        e_u, s_u = filled(steel.ultimate_strain), filled(steel.fu)
    pieces = 1 if steel.exponent == 1 else _CURVE_PIECES
    hardening = [
        (e_u - (e_u - e_h) * left, s_u + (s_h - s_u) * left**steel.exponent)
        for left in (1 - piece / pieces for piece in range(1, pieces + 1))
    ]
    return _curve([(0, 0), at_yield, (e_h, s_h), *hardening], at_yield[0], e_u)


def _strand_curve(strand: Strand) -> BarCurve:
    """Ramberg-Osgood: strain = s/E + 0.001 (s/fy)^n, with n such that it ends at fu."""
    fy, modulus = filled(strand.fy), strand.E
    last_plastic = strand.ultimate_strain - strand.fu / modulus
    exponent = math.log(last_plastic / 0.001) / math.log(strand.fu / fy)
    linear_limit = fy * 1e-3 ** (1 / exponent)
    points = [(0.0, 0.0), (linear_limit / modulus, linear_limit)]
    for piece in range(1, _CURVE_PIECES + 1):
        stress = linear_limit + (strand.fu - linear_limit) * piece / _CURVE_PIECES
        points.append((stress / modulus + 0.001 * (stress / fy) ** exponent, stress))
    return _curve(points, fy / modulus + 0.001, strand.ultimate_strain)


def linear_curve(modulus: float) -> BarCurve:
    out_of_reach = 1e6
    return BarCurve([0, out_of_reach], [0, modulus * out_of_reach])


def bar_curve(material: BarMaterial) -> BarCurve:
    match material:
        case Steel():
            return _steel_curve(material)
        case Strand():
            return _strand_curve(material)
        case Frp():
            return linear_curve(material.E)._replace(rupture_strain=material.fu / material.E)
        case Elastic():
            return linear_curve(material.E)


def initial_strain(bar: Bar, material: BarMaterial) -> float:
    """The strain that the bar has while the concrete around it has none."""
    if not bar.prestress:
        return -material.thermal_expansion * (bar.temperature_change or 0)
    curve = bar_curve(material)
    by_stress = list(zip(curve.stresses, curve.strains, strict=True))
    return math.copysign(interpolate(by_stress, abs(bar.prestress)), bar.prestress)


def bond_curve(bond: Bond, fc: float, diameter: float) -> BarCurve:
    """Bond stress (MPa) against slip (mm); Eligehausen's and Giuriani's as in Minelli (2005)."""
    if bond.law == "points":
        return _curve(list(filled(bond.points)))
    if bond.law == "plateau":
        return _curve([(0, 0), (0.01, filled(bond.stress))])
    if bond.law == "giuriani":
        first_slip = 3 * diameter / 5000
        return _curve([(0, 0), (first_slip, 3), (11 * first_slip, 6)])
    slips = [0.6 * (piece / 10) ** 2.5 for piece in range(11)]
    rising = [(slip, 2 * math.sqrt(fc) * (slip / 0.6) ** 0.4) for slip in slips]
    return _curve([*rising, (10, 0.3 * math.sqrt(fc))])
