"""Makes the points that crush in a row along the stress share one crushing energy.

A band width gives each element the whole energy, which is right if one element crushes alone. In
a zone of constant moment or along a strut many do so at once. Each then softens by the shortening
of them all, so the zone takes the same energy however many elements it has.
"""

import math

from fesfrc.arrays import Floats, Integers, Records
from fesfrc.compiled import loop
from fesfrc.constitutive.mohr import major_direction, read

# The others' part cannot be added at once, so a point catches up while its own grows by this share.
_HORIZON = 0.2


@loop
def share_crushing(
    points: Records,
    places: Floats,
    areas: Floats,
    elements: Integers,
    first_point: Integers,
    peak_plastic: Floats,
    lengths: Floats,
    crushing: Integers,
) -> None:
    """Set the `zone_rate` of the points that crush. The arrays before hold all points."""
    for index in crushing:
        point = points[index]
        cos2, sin2 = major_direction(read(point.effective))
        cos = math.sqrt(max(0.5 + 0.5 * cos2, 0.0))
        sin = math.copysign(math.sqrt(max(0.5 - 0.5 * cos2, 0.0)), sin2)
        element, shortening = elements[index], 0.0
        rows = math.sqrt(first_point[element + 1] - first_point[element])
        width = rows * areas[index] / point.crush_band  # of the strip that the point stands for
        for other in crushing:
            x, y = places[other, 0] - places[index, 0], places[other, 1] - places[index, 1]
            beside = 1.0 - abs(x * cos + y * sin) / width
            if beside > 0.0 and elements[other] != element:
                nearness = max(1.0 - abs(y * cos - x * sin) / lengths[index], 0.0)
                past_peak = points[other].hardening - peak_plastic[other]
                shortening += beside * nearness * past_peak * areas[other] / width
        own = point.hardening - peak_plastic[index]
        # What cracks have weakened slides along them, and that is no zone of crushing.
        sound = (1.0 - point.weakening) ** 2
        due = sound * shortening / point.crush_band
        rate = ((1.0 + _HORIZON) * due - point.zone_crushing) / (_HORIZON * own)
        point.zone_rate = max(min(rate, sound * (lengths[index] / point.crush_band - 1.0)), 0.0)
