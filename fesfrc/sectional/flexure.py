"""Imam's method designs for shear and moment together. Units are N, mm and MPa."""

from dataclasses import dataclass
from math import sqrt

from fesfrc.files.display.view import View, Viewable
from fesfrc.model.fibre_classes import KG_M3_PER_PCT
from fesfrc.sectional.catalogue import Parts, shear_model
from fesfrc.sectional.features import FIBRES, FLANGES, FRP
from fesfrc.sectional.fibre_factor import imam_stress
from fesfrc.sectional.roots import smooth_root
from fesfrc.sectional.symbols import SectionalBeam


@dataclass(frozen=True, repr=False)
class Valley(Viewable):
    """It follows Imam et al. (1997), with steel and FRP bars after Soltanzadeh et al. (2016).

    The paper scales the FRP area by its modulus throughout; equilibrium needs the true area. It is
    for rectangles, so a flange enters its compression block by our own equilibrium.
    """

    bw: float
    d_eq: float
    rho_eq: float
    tension: float  # the bars' force over bw d_eq
    fc: float
    dg: float
    a: float
    F: float
    overhang: float = 0.0  # the width of a flange beyond the web, over bw
    flange_depth: float = 0.0  # its thickness over d_eq

    def block_depth(self, F: float) -> float:
        pull, of_web = self.tension + 2.32 * F, 0.85 * self.fc + 3.08 * F
        of_flange = 0.85 * self.fc * self.overhang
        return max(pull / (of_web + of_flange), (pull - of_flange * self.flange_depth) / of_web)

    def flexural_moment(self, F: float) -> float:
        G = self.block_depth(F)
        per_area = 0.5 * self.tension * (2 - G) + 0.83 * F * (0.75 - G) * (2.15 + G)
        # The overhangs of a thin flange lie above the middle of the block.
        overhangs = 0.85 * self.fc * self.overhang * self.flange_depth
        per_area += overhangs * max(G - self.flange_depth, 0) / 2
        return self.bw * self.d_eq**2 * per_area

    def shear(self, slenderness: float, F: float) -> float:
        span = slenderness * self.d_eq
        return imam_stress(self.fc, self.rho_eq, F, self.d_eq, span, self.dg) * self.bw * self.d_eq

    def ratio(self, slenderness: float, F: float) -> float:
        """Return M_u/M_fl at this a/d and fibre factor; shear governs below 1."""
        return self.shear(slenderness, F) * slenderness * self.d_eq / self.flexural_moment(F)

    @property
    def lowest(self) -> float:
        """Return the a/d at the bottom of the valley."""
        return 11.12 * (self.rho_eq * (1 + 4 * self.F)) ** 0.2 * self.fc**-0.176

    @property
    def rims(self) -> tuple[float, float] | None:
        """Return the a/d between which shear governs, if it does anywhere."""
        if self.ratio(self.lowest, self.F) >= 1:
            return None
        left, right = (
            smooth_root(lambda slenderness: self.ratio(slenderness, self.F) - 1, self.lowest, end)
            for end in (0.1, 50)
        )
        return left, right

    @property
    def optimum(self) -> float | None:
        """Find the least fibre factor up to 3 at which flexure governs this shear span, if any."""
        slenderness = self.a / self.d_eq
        if self.ratio(slenderness, 0.0) >= 1:
            return 0.0
        if self.ratio(slenderness, 3.0) < 1:
            return None
        return smooth_root(lambda F: self.ratio(slenderness, F) - 1, 0.0, 3.0)

    def _view(self) -> View:
        own, rims, optimum = self.a / self.d_eq, self.rims, self.optimum
        flexural = "at no F up to 3" if optimum is None else f"from F = {optimum:.2f}"
        facts = [
            ("This beam", f"a/d = {own:.2f}, with the fibre factor F = {self.F:.2f}"),
            ("Failure moment", f"{min(self.ratio(own, self.F), 1):.2f} of the flexural capacity"),
            ("Lowest point", f"a/d = {self.lowest:.2f}"),
            ("Shear governs", f"from a/d = {rims[0]:.2f} to {rims[1]:.2f}" if rims else "nowhere"),
            ("Flexure governs", flexural),
        ]
        return View("Imam's valley of shear failures", facts)


def _frp_stress(s: SectionalBeam, steel_force: float) -> float:
    if s.has("f_frp"):
        return s.f_frp
    block = 0.85 - 0.05 * max(0.0, s.fc - 30) / 7
    steel, at_crushing = steel_force / s.A_frp, 0.0035 * s.E_frp

    def at_failure(width: float, others: float) -> float:
        concrete = 0.85 * block * s.fc * width * s.d_frp / s.A_frp
        mean = (others + at_crushing) / 2
        return sqrt(mean**2 + (concrete - others) * at_crushing) - mean

    stress = at_failure(s.get("bf", s.bw), steel)
    if s.has("bf"):  # The block may reach below the flange.
        overhangs = 0.85 * s.fc * (s.bf - s.bw) * s.hf / s.A_frp
        stress = min(stress, at_failure(s.bw, steel - overhangs))
    return min(s.f_frp_u, stress)


def valley(s: SectionalBeam) -> Valley:
    if s.A_frp:
        steel, frp = s.get("As_steel", s.As), s.A_frp * s.E_frp / s.Es
        depth = (steel * s.ds + frp * s.d_frp) / (steel + frp)
        rho = (steel / s.ds + frp / s.d_frp) / s.bw
        steel_force = steel and steel * s.fy
        s.keep(f_frp=_frp_stress(s, steel_force))
        tension = (steel_force + s.A_frp * s.values["f_frp"]) / (s.bw * depth)
    else:
        depth, rho, tension = s.d, s.rho, s.rho * s.fy
    flange = (s.bf / s.bw - 1, s.hf / depth) if s.has("bf") else ()
    return Valley(s.bw, depth, rho, tension, s.fc, s.dg, s.a, s.F, *flange)


@shear_model(FIBRES, FRP, FLANGES, failure="both", verified=True)
def imam_shear_moment(s: SectionalBeam) -> Parts:
    """Take the lesser of Imam's shear and flexural capacities, with his valley and best dosage."""
    found = valley(s)
    slenderness, moment = s.a / found.d_eq, found.flexural_moment(s.F)
    plain, shear = found.shear(slenderness, 0.0), found.shear(slenderness, s.F)
    if found.overhang:
        s.notes.append("the flange counts in bending, and not in shear")
    s.expect("G", found.block_depth(s.F), high=0.75)
    s.keep(d_eq=found.d_eq, rho_eq=found.rho_eq, M_fl=moment, M_u=shear * s.a)
    s.keep(ratio=shear * s.a / moment, ad_c=found.lowest)
    rims, optimum = found.rims, found.optimum
    if rims:
        s.keep(ad_left=rims[0], ad_right=rims[1])
    if optimum is not None:
        s.keep(F_opt=optimum)
        if s.get("Vf", 0) and s.F:
            s.keep(dosage_opt_kg_m3=optimum / s.F * s.Vf * 100 * KG_M3_PER_PCT)
    return Parts(plain, shear - plain, limit=moment / s.a)
