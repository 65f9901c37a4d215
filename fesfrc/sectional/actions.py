"""What the design codes share: the axial action, the moment, and which bars they cover."""

import math

from fesfrc.errors import InputError
from fesfrc.sectional.inputs import Inputs


def require_steel_bars(s: Inputs) -> None:
    if s.A_frp or s.has("E_frp"):
        raise InputError("has no rule for FRP bars")


def axial_tension(s: Inputs) -> float:
    """The axial force with prestress, tension positive, from N and P or else from sigma_cp. N."""
    if s.P:
        s.notes.append("the prestress counts as an axial force; its moment does not count")
    if not (s.N or s.P):
        return s.sigma_cp and -s.sigma_cp * s.Ac
    tension = s.N - s.P
    if s.has("sigma_cp", "Ac") and not math.isclose(-tension / s.Ac, s.sigma_cp, rel_tol=0.01):
        s.notes.append(f"sigma_cp = {-tension / s.Ac:.3g} follows from N and P")
    return tension


def axial_compression(s: Inputs) -> float:
    """The same action as a stress on the gross section, compression positive. MPa."""
    if s.has("sigma_cp") and not (s.has("Ac") and (s.N or s.P)):
        return s.sigma_cp
    tension = axial_tension(s)
    return tension and -tension / s.Ac


def moment_arm(s: Inputs) -> float:
    """M/V at the section d from the load, unless `m` is given. mm."""
    return s.d / s.m if s.has("m") else max(s.a - s.d, 0.0)
