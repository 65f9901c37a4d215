"""Applies the Critical Shear Crack Theory. Units are N, mm and MPa."""

from math import cbrt, sqrt

from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.features import FRP
from fesfrc.sectional.relations import cracked_depth_share
from fesfrc.sectional.symbols import SectionalBeam


@shear_model(refuses=(FRP,), verified=False, design=True)
def csct_2008(s: SectionalBeam) -> Parts:
    """Follow Muttoni and Fernandez Ruiz (2008), with the strain 0.6 d deep, d/2 from the load."""
    if s.design:
        s.warnings.append("its design level is our choice: the mean criterion over gamma_c")
    zone = s.d * cracked_depth_share(s.rho * s.Es / (10_000 * cbrt(s.fc)))
    arm = s.d / s.m if s.has("m") else max(s.a - s.d / 2, 0.0)
    bar_strain_per_shear = arm / (s.As * s.Es * (s.d - zone / 3))
    strain_per_shear = bar_strain_per_shear * max(0.0, (0.6 * s.d - zone) / (s.d - zone))
    uncracked = s.bw * s.d * sqrt(s.fc) / 3 / s.gamma_c
    decay = 120 * strain_per_shear * s.d / (16 + (0.0 if s.fc > 60 else s.dg))
    # The root of V = uncracked/(1 + decay V).
    shear = 2 * uncracked / (1 + sqrt(1 + 4 * decay * uncracked))
    s.keep(c=zone, eps=strain_per_shear * shear)
    return Parts(shear)
