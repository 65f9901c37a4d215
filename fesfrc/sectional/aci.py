"""Applies ACI 318-19 to steel bars and ACI 440.1R-15 to FRP bars. Units are N, mm and MPa."""

from math import cbrt, sqrt

from fesfrc.errors import InputError
from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.features import AXIAL, FRP, LIGHTWEIGHT, STIRRUPS
from fesfrc.sectional.relations import cracked_depth_share
from fesfrc.sectional.symbols import SectionalBeam


@shear_model(STIRRUPS, *AXIAL, LIGHTWEIGHT, refuses=(FRP,), verified=False, design=True)
def aci318_19(s: SectionalBeam) -> Parts:
    """Follow ACI 318-19, Table 22.5.5.1 and 22.5.8.5.3, with the larger of rows (a) and (b)."""
    if s.P:
        s.warnings.append("it takes prestress as an axial load, unlike aci318_19_prestressed")
    stirrups = s.Asw_s and s.Asw_s / s.bw * min(s.fyw, 420.0)
    if stirrups and s.fyw > 420:
        s.notes.append("the stirrups count with 420 MPa, the code's limit")
    enough = stirrups >= max(0.062 * sqrt(s.fc), 0.35)
    root = (0.75 if s.lightweight else 1.0) * (sqrt(s.fc) if enough else min(sqrt(s.fc), 8.3))
    size = 1.0 if enough else min(1.0, sqrt(2 / (1 + 0.004 * s.d)))
    factor = max(0.66 * size * cbrt(s.rho), 0.17 if enough else 0.0)
    axial = min(s.sigma_cp / 6, 0.05 * s.fc)
    concrete = min(max(factor * root + axial, 0.0), 0.42 * root)
    area = s.phi_V * s.bw * s.d
    crushing = (concrete + 0.66 * sqrt(s.fc)) * area
    s.keep(lambda_s=size, theta=45.0, V_max=crushing)
    return Parts(concrete * area, 0.0, stirrups * area, crushing)


@shear_model(FRP, needs=(FRP,), verified=False, design=True)
def aci440_15(s: SectionalBeam) -> Parts:
    """Follow ACI 440.1R-15, without stirrups. The FRP is `A_frp`, or else all of `rho` or `As`."""
    modulus = s.E_frp
    if s.get("As_steel", 0):
        raise InputError("has no rule for steel bars beside FRP")
    depth = s.d_frp if s.has("d_frp") else s.d
    ratio = s.A_frp / (s.bw * depth) if s.A_frp else s.rho
    k = cracked_depth_share(ratio * modulus / (4700 * sqrt(s.fc)))
    s.keep(k=k)
    return Parts(s.phi_V * 0.4 * sqrt(s.fc) * s.bw * k * depth)
