"""Completes the settings of the disturbed stress field model."""

from fesfrc.model import recipe
from fesfrc.model.base import Pair
from fesfrc.model.completed import CompleteDsfm
from fesfrc.model.defaults.filler import Filler
from fesfrc.model.laws import Dsfm
from fesfrc.model.materials import Concrete


def tension_stiffening(fill: Filler[Concrete]) -> bool:
    """It is off unless it is given, but for a disturbed stress field."""
    given = fill.table
    if given.crack_model != "dsfm":
        return given.tension_stiffening
    if "tension_stiffening" not in given.model_fields_set:
        fill.table = given.model_copy(update={"tension_stiffening": None})
    elif not given.tension_stiffening:
        fill.log.notes.append(
            f"{fill.key}.tension_stiffening: it is false, which leaves out a part of the disturbed "
            "stress field model and makes beams much weaker in shear; remove it if not meant"
        )
    return fill.value("tension_stiffening", True, "a part of the disturbed stress field model")


def _crack_spacing(keys: Filler[Dsfm]) -> Pair:
    keys.value("crack_spacing", "auto", "from the bars near each point")
    given = keys.table.crack_spacing
    if isinstance(given, tuple):
        return given
    return given if isinstance(given, float) else 0.0, 0.0


def complete_dsfm(fill: Filler[Concrete], stirrup_diameter: float) -> CompleteDsfm:
    """`stirrup_diameter` is that of a beam's smeared stirrups, or 0."""
    if fill.table.crack_model != "dsfm":
        if fill.table.dsfm is not None:
            fill.log.notes.append(
                f'{fill.key}.dsfm: it is not used, as it needs crack_model = "dsfm"'
            )
        return CompleteDsfm()
    keys = fill.inner("dsfm", fill.table.dsfm or Dsfm())
    slip = keys.value("slip", True, "Vecchio 2000")
    if slip:
        keys.value("lag", "auto", "5, 7.5 or 10 degrees, by the bars near each point")
    elif keys.table.lag is not None:
        fill.log.notes.append(f"{keys.key}.lag: it is not used, as slip is false")
    diameter = recipe.SMEARED_DIAMETER, "a common size of smeared bars"
    if stirrup_diameter:
        diameter = stirrup_diameter, "the mean of the smeared stirrups"
    return CompleteDsfm(
        slip=slip,
        Cs=keys.value("Cs", recipe.SOFTENING_WITH_SLIP if slip else 1.0, "Vecchio 2000"),
        lag=keys.table.lag or 0.0,
        crack_spacing=_crack_spacing(keys),
        width_limit=keys.value("width_limit", recipe.WIDTH_LIMIT, "chosen on beam tests"),
        bar_diameter=keys.value("bar_diameter", *diameter),
        bar_reach=keys.value("bar_reach", recipe.BAR_REACH, "chosen on beam tests"),
    )
