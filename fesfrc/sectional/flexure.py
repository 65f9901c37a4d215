"""Flexural capacity by stress blocks, and Imam's design for shear and moment together.

Units are N, mm and MPa.
"""

from dataclasses import dataclass
from math import sqrt

from fesfrc.files.display.view import View, Viewable
from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.fibre_factor import imam_stress
from fesfrc.sectional.inputs import Inputs
from fesfrc.sectional.relations import bisect

_STEEL_DENSITY = 7850  # kg/m3


@shear_model(verified=True, fibres=True, design=True, is_sum=False)
def mc2010_flexure(s: Inputs) -> Parts:
    """The shear at which a rectangle fails in bending, by the blocks of fib Model Code 2010."""
    s.expect("fc", s.fc, high=90)
    excess = max(0.0, s.fc - 50)
    depth_share, strength = 0.8 - excess / 400, (1 - excess / 200) * s.fc / s.gamma_c
    crushing = 0.0035 if s.fc <= 50 else (2.6 + 35 * ((90 - min(s.fc, 90)) / 100) ** 4) / 1000
    residual = (s.fFtu if s.has("fFtu") else s.fR3 / 3) / s.gamma_F

    def forces(axis: float) -> tuple[float, float]:
        stress = min(
            max(s.Es * crushing * (s.d - axis) / axis, -s.fy / s.gamma_s), s.fy / s.gamma_s
        )
        return s.As * stress, residual * s.bw * (s.h - axis)

    axis = bisect(lambda x: strength * s.bw * depth_share * x - sum(forces(x)), 1e-9 * s.h, s.h)
    bars, fibres = forces(axis)
    of_bars = bars * (s.d - depth_share * axis / 2)
    of_fibres = fibres * (s.h + axis - depth_share * axis) / 2
    s.keep(x=axis, M=of_bars + of_fibres)
    return Parts(of_bars / s.a, of_fibres / s.a)


@dataclass(frozen=True, repr=False)
class Valley(Viewable):
    """Imam et al. (1997), with steel and FRP bars after Soltanzadeh et al. (2016).

    The paper scales the FRP area by its modulus throughout; equilibrium needs the true area.
    """

    bw: float
    d_eq: float
    rho_eq: float
    tension: float  # the bars' force over bw d_eq
    fc: float
    dg: float
    a: float
    F: float

    def block_depth(self, F: float) -> float:
        return (self.tension + 2.32 * F) / (0.85 * self.fc + 3.08 * F)

    def flexural_moment(self, F: float) -> float:
        G = self.block_depth(F)
        per_area = 0.5 * self.tension * (2 - G) + 0.83 * F * (0.75 - G) * (2.15 + G)
        return self.bw * self.d_eq**2 * per_area

    def shear(self, slenderness: float, F: float) -> float:
        span = slenderness * self.d_eq
        return imam_stress(self.fc, self.rho_eq, F, self.d_eq, span, self.dg) * self.bw * self.d_eq

    def ratio(self, slenderness: float, F: float) -> float:
        """M_u/M_fl at this a/d and fibre factor; shear governs below 1."""
        return self.shear(slenderness, F) * slenderness * self.d_eq / self.flexural_moment(F)

    @property
    def lowest(self) -> float:
        """The a/d at the bottom of the valley."""
        return 11.12 * (self.rho_eq * (1 + 4 * self.F)) ** 0.2 * self.fc**-0.176

    @property
    def rims(self) -> tuple[float, float] | None:
        """The a/d between which shear governs, if it does anywhere."""
        if self.ratio(self.lowest, self.F) >= 1:
            return None
        left, right = (
            bisect(lambda slenderness: self.ratio(slenderness, self.F) - 1, self.lowest, end, 30)
            for end in (0.1, 50)
        )
        return left, right

    @property
    def optimum(self) -> float | None:
        """The least fibre factor at which flexure governs this shear span, if any up to 3 does."""
        slenderness = self.a / self.d_eq
        if self.ratio(slenderness, 0.0) >= 1:
            return 0.0
        if self.ratio(slenderness, 3.0) < 1:
            return None
        return bisect(lambda F: self.ratio(slenderness, F) - 1, 0.0, 3.0, 30)

    def _view(self) -> View:
        own, rims, optimum = self.a / self.d_eq, self.rims, self.optimum
        facts = [
            ("This beam", f"a/d = {own:.2f}, with the fibre factor F = {self.F:.2f}"),
            ("Failure moment", f"{min(self.ratio(own, self.F), 1):.2f} of the flexural capacity"),
            ("Lowest point", f"a/d = {self.lowest:.2f}"),
            ("Shear governs", f"from a/d = {rims[0]:.2f} to {rims[1]:.2f}" if rims else "nowhere"),
            (
                "Flexure governs",
                "at no F up to 3" if optimum is None else f"from F = {optimum:.2f}",
            ),
        ]
        return View("Imam's valley of shear failures", facts)


def _frp_stress(s: Inputs, steel_force: float) -> float:
    if s.has("f_frp"):
        return s.f_frp
    block = 0.85 - 0.05 * max(0.0, s.fc - 30) / 7
    steel, at_crushing = steel_force / s.A_frp, 0.0035 * s.E_frp
    concrete = 0.85 * block * s.fc * s.bw * s.d_frp / s.A_frp
    mean = (steel + at_crushing) / 2
    return min(s.f_frp_u, sqrt(mean**2 + (concrete - steel) * at_crushing) - mean)


def valley(s: Inputs) -> Valley:
    if not s.A_frp:
        return Valley(s.bw, s.d, s.rho, s.rho * s.fy, s.fc, s.dg, s.a, s.F)
    steel, frp = s.get("As_steel", s.As), s.A_frp * s.E_frp / s.Es
    depth = (steel * s.ds + frp * s.d_frp) / (steel + frp)
    rho = (steel / s.ds + frp / s.d_frp) / s.bw
    steel_force = steel and steel * s.fy
    stress = _frp_stress(s, steel_force)
    s.keep(f_frp=stress)
    tension = (steel_force + s.A_frp * stress) / (s.bw * depth)
    return Valley(s.bw, depth, rho, tension, s.fc, s.dg, s.a, s.F)


@shear_model(verified=True, fibres=True)
def imam_shear_moment(s: Inputs) -> Parts:
    """The lesser of Imam's shear and flexural capacities, with his valley and the best dosage."""
    found = valley(s)
    slenderness, moment = s.a / found.d_eq, found.flexural_moment(s.F)
    plain, shear = found.shear(slenderness, 0.0), found.shear(slenderness, s.F)
    s.expect("G", found.block_depth(s.F), high=0.75)
    s.keep(d_eq=found.d_eq, rho_eq=found.rho_eq, M_fl=moment, M_u=shear * s.a)
    s.keep(ratio=shear * s.a / moment, ad_c=found.lowest)
    if rims := found.rims:
        s.keep(ad_left=rims[0], ad_right=rims[1])
    if (optimum := found.optimum) is not None:
        s.keep(F_opt=optimum)
        if s.get("Vf", 0) and s.F:
            s.keep(dosage_opt_kg_m3=optimum / s.F * s.Vf * _STEEL_DENSITY)
    return Parts(plain, shear - plain, limit=moment / s.a)
