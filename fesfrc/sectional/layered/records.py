"""Compiled code gets the section in this form. Depths count from the top; tension is positive."""

from typing import NamedTuple

import numpy as np

from fesfrc.arrays import Floats, Records

_REAL = np.float64

SECTION_LAYER = np.dtype(
    [
        ("depth", _REAL),  # mm, of its middle
        ("thickness", _REAL),  # mm
        ("width", _REAL),  # mm
        ("spacing_x", _REAL),  # mm, of vertical cracks
        ("spacing_y", _REAL),  # mm, of horizontal cracks; infinite without stirrups
        ("bond", _REAL),  # mm, the concrete area around the nearest bars over their perimeter
        ("strain_x", _REAL),  # -, longitudinal
        ("shear_stress", _REAL),  # MPa, that the shear flow asks of it
        ("thrust", _REAL),  # MPa, the longitudinal compression that its shear adds
        ("new_thrust", _REAL),  # MPa, the same as the latest sweep found it
        ("last_misfit", _REAL),  # MPa, their difference a sweep before
        ("stiffness", _REAL),  # MPa, the change of longitudinal stress with strain_x
        ("log_opening", _REAL),  # ln of what shear adds to the principal tensile strain
        ("log_squeeze", _REAL),  # ln of what shear adds to the principal shortening
        ("strain_1", _REAL),  # -, principal and tensile; from here on, for the record only
        ("strain_2", _REAL),  # -, principal and compressive
        ("tangent", _REAL),  # -, of the angle between the compression and the beam's axis
        ("crack_width", _REAL),  # mm
        ("clamping", _REAL),  # MPa, compression across the beam
    ]
)

BAR = np.dtype(
    [
        ("depth", _REAL),  # mm
        ("area", _REAL),  # mm2
        ("prestrain", _REAL),  # -
        ("rupture_strain", _REAL),  # -
    ]
)


class SampledCurve(NamedTuple):
    """It is straight between its points, and constant beyond both ends."""

    x: Floats
    y: Floats


class Web(NamedTuple):
    """The layers share these materials."""

    uniaxial: SampledCurve  # MPa against strain: the concrete of `moment_curvature`
    rising: SampledCurve  # the same, but constant where that softens
    bridging: SampledCurve  # MPa against crack width in mm: the tension law
    E: float  # MPa
    root_fc: float  # sqrt(MPa)
    peak_strain: float  # -, the shortening at fc
    roughness: float  # mm, the aggregate size plus 16
    stirrups: SampledCurve  # N/mm against strain: their force per length of beam
    stirrup_strength: float  # N/mm, at yield or else at rupture
    stirrup_rupture: float  # -, the strain
    flattest: float  # -, the tangent of the flattest crack


class LayeredSection(NamedTuple):
    height: float  # mm
    centroid: float  # mm, the depth at which the axial force acts and moments are taken
    layers: Records  # of SECTION_LAYER, from the top; they hold the state too
    bars: Records  # of BAR
    bar_curves: SampledCurve  # MPa against strain, with a row for each bar
    web: Web
