"""An equation reads this beam. Each symbol is given, derived, estimated or missing."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any, Generic, TypeVar

from fesfrc.errors import InputError
from fesfrc.model.curves.polyline import Polyline
from fesfrc.model.fibre_classes import CHARACTERISTIC_SHARE
from fesfrc.model.recipe import mean_tensile_strength, rough_residual_strengths
from fesfrc.sectional.cross_section import JudgedBeam

Value = TypeVar("Value")

SYMBOLS: dict[str, str] = {}  # the meaning of each, which its declaration below enters
RESIDUALS = ("fR1", "fR2", "fR3", "fR4")
_BOND = {"hooked": 1.0, "crimped": 0.9, "straight": 0.5}


class MissingInput(InputError):
    def __init__(self, name: str) -> None:
        super().__init__(f"needs {name} ({SYMBOLS.get(name, name)})")


class Symbol(Generic[Value]):
    """A symbol has its given value, or else follows by its rule when it is first read."""

    def __init__(self, meaning: str, rule: Callable[["SectionalBeam"], Value] | None = None):
        self.meaning, self.rule = meaning, rule

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        SYMBOLS[name] = self.meaning

    def __get__(self, beam: "SectionalBeam", owner: type) -> Value:
        if self.rule is None or beam.has(self.name):
            value = beam.given(self.name)
        else:
            value = self.rule(beam)
        vars(beam)[self.name] = value
        return value


Number = Symbol[float]


def _usually(value: Value, meaning: str) -> Symbol[Value]:
    return Symbol(meaning, lambda s: value)


def _factor(for_design: float, meaning: str = "partial factor") -> Number:
    return Number(meaning, lambda s: for_design if s.design else 1.0)


def _residual_strength(index: int) -> Number:
    name = RESIDUALS[index]

    def estimate(s: "SectionalBeam") -> float:
        if s.has("fR1", "fR3"):
            on_line = max(s.fR1 + index / 2 * (s.fR3 - s.fR1), 0.0)
            return s.estimate(name, on_line, "on the line of fR1 and fR3")
        if not any(map(s.has, ("Vf", "F", "F0"))):
            raise MissingInput(name)
        mean = rough_residual_strengths(s.F0)[index]
        origin = "from the fibre dosage (Moraes-Neto 2013)"
        if s.design:
            origin = f"characteristic, 0.7 of the mean {origin}"
        return s.estimate(name, CHARACTERISTIC_SHARE * mean if s.design else mean, origin)

    return Number(f"residual flexural strength {name} of EN 14651", estimate)


def fibre_factor(s: "SectionalBeam", bond: Mapping[str, float] = _BOND) -> float:
    """Sum bond Vf lf/df over all fibre types (Narayanan and Kareem-Palanjian 1984)."""
    if s.has("F0"):
        return bond[s.shape] * s.F0
    return sum(bond[each.shape] * each.Vf * each.lf / each.df for each in s.fibre_types())


def _fibre_index(s: "SectionalBeam") -> float:
    return s.F / _BOND[s.shape] if s.has("F") else fibre_factor(s, dict.fromkeys(_BOND, 1.0))


def _gross_area(s: "SectionalBeam") -> float:
    if not s.has("bf", "hf"):
        return s.estimate("Ac", float(s.bw * s.height()), "as bw h")
    overhangs = max(s.flanges, 1) * (s.bf - s.bw) * s.hf
    return s.estimate("Ac", float(s.bw * s.height() + overhangs), "as bw h and the flanges")


def _prestress(s: "SectionalBeam") -> float:
    """A compressive sigma_cp that no force explains counts as prestress."""
    return s.sigma_cp * s.Ac if s.get("sigma_cp", 0) > 0 and not s.get("N", 0) else 0.0


def _axial_force(s: "SectionalBeam") -> float:
    return -s.sigma_cp * s.Ac if s.get("sigma_cp", 0) and not s.P else 0.0


def _splitting_strength(s: "SectionalBeam") -> float:
    """The cube strength is taken as fc/0.83."""
    strength = s.fc / 0.83 / (20 - math.sqrt(s.F)) + 0.7 + math.sqrt(s.F)
    return s.estimate("fsp", strength, "from fc and F (Narayanan and Darwish 1987)")


def _has_minimum_stirrups(s: "SectionalBeam") -> bool:
    """The rule is that of CSA A23.3-04."""
    return bool(s.Asw_s) and s.Asw_s * s.fyw >= 0.06 * math.sqrt(s.fc) * s.bw


class SectionalBeam:
    """An equation reads its symbols from this beam, and leaves on it what it has to say.

    Units are N, mm, MPa and degrees. To change a symbol, make a new beam.
    """

    bw = Number("web width")
    h = Number("overall depth")
    d = Number("effective depth")
    a = Number("shear span")
    z = Number("lever arm", lambda s: 0.9 * s.d)
    Ac = Number("gross area of the section", _gross_area)
    bf = Number("flange width")
    hf = Number("flange thickness")
    flanges = _usually(0.0, "number of flanges, 1 for T and 2 for I")
    m = Number("V d/M at the section")
    av = Number("clear distance of the load from the support")

    As = Number("area of the tension bars", lambda s: s.given("rho") * s.bw * s.d)
    rho = Number("As/(bw d), as a fraction", lambda s: s.given("As") / (s.bw * s.d))
    fy = Number("yield strength of the bars")
    Es = Number("modulus of the bars", lambda s: s.estimate("Es", 200_000.0, "as for steel"))
    EA = Number("axial stiffness of the tension chord", lambda s: s.Es * s.As)
    db = Number("bar diameter")
    n_bars = Number("number of bars in the layer")
    As2 = _usually(0.0, "area of the compression steel")
    d2 = _usually(0.0, "depth of the compression steel")
    As_steel = Number("area of the steel beside FRP, where As counts both")
    ds = Number("depth of the steel beside FRP", lambda s: s.d)
    A_frp = _usually(0.0, "area of the FRP bars")
    d_frp = Number("depth of the FRP bars")
    E_frp = Number("modulus of the FRP bars")
    f_frp_u = Number("strength of the FRP bars")
    f_frp = Number("stress of the FRP bars at failure")
    Asw_s = _usually(0.0, "stirrup area per length")
    fyw = Number("yield strength of the stirrups")
    alpha = _usually(90.0, "angle of the stirrups")
    minimum_stirrups = Symbol[bool](
        "whether there are at least the minimum stirrups", _has_minimum_stirrups
    )

    P = Number("prestressing force", _prestress)
    N = Number("axial force without prestress, tension positive", _axial_force)
    sigma_cp = Number(
        "mean axial stress, compression positive",
        lambda s: (s.P - s.N) / s.Ac if s.P or s.N else 0.0,
    )
    Vp = _usually(0.0, "shear that sloping tendons carry")
    alpha_l = _usually(1.0, "share of P that has come in at the section")
    de = _usually(0.0, "offset of the beam axis from mid-depth")
    zc = Number("distance of the axial force from the compression resultant")

    fc = Number("cylinder strength")
    fct = Number("axial tensile strength")
    fctk = Number(
        "characteristic tensile strength",
        lambda s: s.estimate("fctk", 0.7 * mean_tensile_strength(s.fc), "as 0.7 fctm"),
    )
    fsp = Number("splitting strength", _splitting_strength)
    ff = Number("modulus of rupture")
    dg = Number("maximum aggregate size")
    lightweight = _usually(False, "whether the concrete is lightweight")
    mortar = _usually(False, "whether the matrix is a mortar")

    fR1, fR2, fR3, fR4 = map(_residual_strength, range(4))
    prism = _usually("en14651", 'the test behind fR2 and fR4: "en14651", "astm" or "uni"')
    feq = Number("equivalent flexural strength of UNI 11039")
    feq3 = Number("RILEM's equivalent flexural strength f_eq,3")
    fFtu = Number("ultimate residual tensile strength")
    sigma_tu = Number("equivalent residual tensile stress")
    tension_law = Symbol[Polyline]("direct-tension law as (width, stress) points")
    Vf = Number("fibre volume, as a fraction")
    lf = Number("fibre length")
    df = Number("fibre diameter")
    shape = Symbol[str](
        'fibre shape: "hooked", "crimped" or "straight"',
        lambda s: s.estimate("shape", "hooked", "the most common"),
    )
    blend = Symbol[Collection[Mapping[str, Any]]](
        "further fibre types, each a table of Vf, lf, df, shape and sigma_fu", lambda s: ()
    )
    sigma_fu = Number("fibre tensile strength")
    f_fy = Number("fibre yield strength")
    l_straight = Number("fibre length without the hooks")
    F = Number("fibre factor", fibre_factor)
    F0 = Number("Vf lf/df", _fibre_index)

    gamma_c, gamma_s, gamma_F = _factor(1.5), _factor(1.15), _factor(1.5)
    gamma_V, gamma_SF = _factor(1.4), _factor(1.5)
    kappa_O = _factor(0.5, "orientation factor of Annex L")
    phi_V = _factor(0.75, "strength reduction factor of ACI for shear")
    phi_c = _factor(0.65, "resistance factor of CSA for concrete")
    phi_s = _factor(0.85, "resistance factor of CSA for steel")

    cot_theta = Number("cotangent of the strut angle")
    cot_max = Number("cotangent of the flattest strut")
    k_tc = _usually(1.0, "factor of Eurocode 2 (2023) on fc for long-term loads")
    kappa_G = Number("size factor of Annex L")
    sz = Number("spacing of crack-control bar layers")
    cap_rho = _usually(True, "whether rho is capped at 2%")
    eps_s = Number("strain of the bars")
    tau = _usually(4.15, "fibre bond stress")
    kb = Number("fibre bond factor")
    fc_bond = Number("strength that sets the fibre bond")
    wall_band = _usually(2.0, "width of the wall zone, in fibre lengths")
    phi = _usually(45.0, "crack angle from the vertical")
    chi = Number("Minelli's crack factor")
    tooth_ratio = Number("crack spacing over tooth length")
    form = _usually("metric", 'ACI equation: "metric" or "converted"')
    printed_psi = _usually(False, "whether to use Cohen and Potapenko's size factor as printed")
    concrete_term = Symbol[str]("id of the plain-concrete model to add the fibre term to")

    def __init__(
        self,
        given: Mapping[str, Any],
        design: bool = False,
        estimates: Mapping[str, str] | None = None,
        member: JudgedBeam | None = None,
        unplaced: Collection[str] = (),
    ) -> None:
        """`estimates` has a note for each given value that is itself an estimate.

        `member` is the beam model that the symbols describe. It lacks the `unplaced` ones.
        """
        self._given, self._estimates = given, estimates or {}
        self.design, self.member, self.unplaced = design, member, unplaced
        # What is given and needs no note is read as a plain attribute, which is much faster.
        vars(self).update({name: given[name] for name in given.keys() - self._estimates.keys()})
        self._unread = vars(self).copy()
        self._start_evaluation()

    def _start_evaluation(self) -> None:
        self.values: dict[str, float] = {}
        self.profiles: dict[str, list[float]] | None = None
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.also_counted: set[object] = set()  # features beyond those that the model declares

    def fresh(self) -> "SectionalBeam":
        """Return the same beam, without what an equation has left on this one."""
        other = object.__new__(SectionalBeam)
        vars(other).update(self._unread, _unread=self._unread)
        other._start_evaluation()
        return other

    def with_given(self, **symbols: Any) -> "SectionalBeam":
        """Return the same beam with other values, which are no estimates."""
        estimates = {name: note for name, note in self._estimates.items() if name not in symbols}
        given = {**self._given, **symbols}
        return SectionalBeam(given, self.design, estimates, self.member, self.unplaced)

    def has(self, name: str, other: str = "") -> bool:
        """Tell whether one symbol, or both of two, are given."""
        return name in self._given and (not other or other in self._given)

    def is_estimated(self, name: str) -> bool:
        return name in self._estimates

    def given(self, name: str) -> Any:
        if name not in self._given:
            raise MissingInput(name)
        if name in self._estimates:
            self.notes.append(self._estimates[name])
        return self._given[name]

    def get(self, name: str, default: Any) -> Any:
        """Return the given value, or a default that is part of the equation and so no estimate."""
        return self.given(name) if name in self._given else default

    def estimate(self, name: str, value: Value, origin: str) -> Value:
        """Return the given value, or else this one with a note."""
        if name in self._given:
            return self.given(name)
        self.notes.append(estimate_note(name, value, origin))
        return value

    def height(self) -> float:
        """Return h, or an estimate of it where an equation depends on it only slightly."""
        return self.h if self.has("h") else self.estimate("h", self.d / 0.9, "as d/0.9")

    def tensile_strength(self, mean: float, origin: str) -> float:
        """Return fct, or an equation's own estimate of its mean, which design cannot use."""
        if self.design:
            characteristic = CHARACTERISTIC_SHARE * mean_tensile_strength(self.fc)
            if self.has("fctk") and not self.has("fct"):
                return self.fctk
            return self.estimate("fct", characteristic, "characteristic, 0.7 fctm")
        return self.estimate("fct", mean, origin)

    def fibre_types(self) -> list["SectionalBeam"]:
        if not self.Vf:
            return []
        others = [SectionalBeam(each) for each in self.blend]
        for other in others:
            other.notes = self.notes
        return [self, *others]

    def keep(self, **values: float) -> None:
        self.values |= values

    def expect(
        self, name: str, value: float, low: float = -math.inf, high: float = math.inf
    ) -> None:
        """Warn outside the range that the authors give."""
        if not 0.998 * low <= value <= 1.002 * high:
            side, limit = (
                ("below", f"from {low:g}") if value < low else ("above", f"up to {high:g}")
            )
            shown = float(f"{value:.3g}")  # which then prints as 1020, and not as 1.02e+03
            self.warnings.append(f"{name} = {shown:g} is {side} the model's range, {limit}")


def estimate_note(name: str, value: object, origin: str) -> str:
    shown = f"{value:.4g}" if isinstance(value, float) else value
    return f"{name} = {shown} is estimated: {origin}"
