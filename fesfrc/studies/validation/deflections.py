"""Sums up how the deflections at the peak compare with those that a table of tests gives."""

from collections.abc import Iterator

import numpy as np

from fesfrc.files.display.view import counted
from fesfrc.studies.validation.prediction import ANALYSIS, ByModel, Prediction

_FACTOR = 1.5  # within which a deflection counts as near

NOT_COMPARED = "deflection_mm is compared only with the analysis; for that, add --fe (fe=True)."


def _statistics(runs: list[Prediction]) -> str:
    ratios = np.array([each.deflection_ratio for each in runs if each.deflection_ratio])
    if len(ratios) < 2:
        return f"{ratios[0]:.2f} for one beam" if len(ratios) else "unknown"
    near = (np.maximum(ratios, 1 / ratios) <= _FACTOR).sum()
    return (
        f"mean {ratios.mean():.2f}, CoV {ratios.std(ddof=1) / ratios.mean():.1%}, median "
        f"{np.median(ratios):.2f}; {near} of {len(ratios)} beams within a factor of {_FACTOR}"
    )


def about_deflections(groups: dict[str, ByModel], fe: bool) -> Iterator[str]:
    """Give a sentence for each group of beams that has measured deflections."""
    if not fe:
        rows = (each for group in groups.values() for own in group.values() for each in own)
        if any("deflection_mm" in each.specimen.cells for each in rows):
            yield NOT_COMPARED
        return
    for name, group in groups.items():
        runs = [each for each in group[ANALYSIS] if "deflection_mm" in each.specimen.cells]
        if not runs:
            continue
        words = f"Deflection at the peak, test over prediction ({name}): {_statistics(runs)}."
        unknown = sum(each.deflection_ratio is None for each in runs)
        if unknown:
            words += f" The analysis gives none for {counted(unknown, 'beam')}."
        guessed = sum("span_mm" not in each.specimen.cells for each in runs)
        if guessed:
            words += (
                f" It depends on span_mm, which a rule supplied for {counted(guessed, 'beam')}."
            )
        yield words
