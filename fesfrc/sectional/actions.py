"""The design codes share these rules for the axial action and the moment."""

from fesfrc.sectional.symbols import SectionalBeam


def axial_tension(s: SectionalBeam) -> float:
    """Return the axial force with the prestress, tension positive. N."""
    if s.P:
        s.notes.append("the prestress counts as an axial force; its moment does not count")
    return s.N - s.P


def external_tension(s: SectionalBeam) -> float:
    """Return the same force, without the prestress that the bars of a beam model carry. N."""
    return s.N if s.member and "P" not in s.unplaced else axial_tension(s)


def moment_arm(s: SectionalBeam) -> float:
    """Return M/V at the section d from the load, unless `m` is given. mm."""
    return s.d / s.m if s.has("m") else max(s.a - s.d, 0.0)
