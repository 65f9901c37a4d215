"""Measures the deflections and cracks of the default recipe, for docs/validation.md.

In every beam the materials are named `concrete` and `steel`, and the main bars are `bars.0`.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from manual import Page, add_write_option

import fesfrc
from fesfrc.analysis.running import Interrupted
from fesfrc.bundled import bundled_folder
from fesfrc.figures import style
from fesfrc.model.defaults.complete import complete
from fesfrc.model.overrides import parse_override
from fesfrc.results.comparison import computed_curve, reading_at
from fesfrc.results.lines.paths import tangents
from fesfrc.studies.validation.specimens import bundled_table, read_specimens
from fesfrc.studies.workers.batch import worker_count

CURVES = sorted(path.stem for path in bundled_folder("examples").glob("*.csv"))
HONG = ("hong-alii", "hong-amiii")  # the curves that go on past their peak
SHARES = (0.3, 0.6)  # of the measured peak


class Test(NamedTuple):
    peak_kN: float
    deflection_mm: float
    mode: str
    shear_crack_mm: float | None = None


MINELLI = {
    "NSC0-BP": Test(149, 8.8, "shear", 0.48),
    "NSC0-UP": Test(329, 49.2, "flexure"),
    "NSC0-BD": Test(206, 12.1, "shear", 0.33),
    "NSC0-UD": Test(302, 55.0, "flexure"),
    "NSC1-PC": Test(127, 9.1, "shear", 0.33),
    "NSC1-FRC1": Test(258, 19.6, "shear", 1.80),
    "NSC1-FRC2": Test(349, 77.1, "flexure", 2.99),
    "NSC2-PC": Test(157, 11.5, "shear", 0.10),
    "NSC2-FRC1": Test(229, 18.8, "shear"),
    "NSC2-FRC2": Test(273, 21.3, "shear", 2.65),
    "NSC3-PC": Test(156, 9.5, "shear", 0.15),
    "NSC3-FRC1": Test(272, 20.1, "shear", 2.98),
    "HSC-PC": Test(216, 12.8, "shear", 0.24),
    "HSC-FRC1": Test(372, 26.4, "shear", 2.21),
    "HSC-FRC2": Test(435, 78.0, "flexure", 0.50),
}
# The temperature change that prestresses the GFRP bar, and the mean of two tests.
SOLTANZADEH = {
    "P0": (0, Test(298.4, 11.45, "shear-flexure")),
    "P20": (-482, Test(323.7, 8.1, "flexure or shear")),
    "P30": (-723, Test(354.8, 14.65, "flexure")),
}


class Section(NamedTuple):
    width: float
    height: float
    count: int
    diameter: float
    cover: float  # to the surface of the bars
    spacing_mm: float  # the mean, by EN 1992-1-1:2023, 9.2.3, at BAR_STRESS
    crack_mm: float  # the characteristic width, by the same

    @property
    def name(self):
        return "{:g} x {:g}, {} x {:g}, cover {:g}".format(*self)

    @property
    def depth(self):
        return self.height - self.cover - self.diameter / 2


BAR_STRESS, FC = 280, 27  # MPa
THICK = Section(300, 450, 2, 25, 32.5, 147, 0.30)
THIN = Section(300, 450, 8, 12.5, 38.75, 97, 0.22)
SECTIONS = (
    Section(350, 450, 4, 25, 32, 105, 0.25),
    Section(350, 450, 4, 25, 82, 186, 0.50),
    THICK,
    THIN,
    Section(300, 200, 3, 16, 30, 95, 0.23),
    Section(300, 900, 5, 20, 30, 101, 0.22),
    Section(350, 450, 4, 14, 32, 130, 0.24),
)
STIRRUPS = {"material": "stirrups", "diameter": 8, "spacing": 150, "smeared": True}
LIGHT_BARS = {"0.3%": 2, "0.6%": 4}  # the number of 12 mm bars
_WEB = (0.25, 0.75)  # shares of the height between which a shear crack is measured
_INCLINED = (15, 70)  # degrees from the horizontal


def minelli(name):
    """Beams without an example of their own take their concrete from the bundled tables."""
    if name.startswith("NSC0"):
        model = fesfrc.load(f"minelli-nsc0-{name[-2].lower()}p")
        uniform = {"beam.loading": "uniform", "beam.shear_span": None}
        return fesfrc.with_overrides(model, uniform) if name.endswith("D") else model
    if not name.startswith(("NSC2", "NSC3")):
        return fesfrc.load(f"minelli-{name.lower()}")
    tests, _ = read_specimens(bundled_table("beams-plain" if "PC" in name else "beams-fibre"))
    (concrete,) = (each.model.materials["concrete"] for each in tests if each.id == name)
    keys = concrete.model_dump(exclude_unset=True) | {"type": "concrete"}
    return fesfrc.load("minelli-nsc0-bp", {"materials.concrete": keys})


def soltanzadeh(name):
    """Keep what the laboratory measured, and leave the authors' laws and mesh to the recipe."""
    model = fesfrc.load("soltanzadeh-p0")
    card = fesfrc.load("soltanzadeh-p0", {"materials.sfrscc": {"card": "soltanzadeh-sfrscc"}})
    measured = {"fc", "E", "aggregate", "fibres", "fR1", "fR2", "fR3", "fR4"}
    concrete = card.materials["sfrscc"].model_dump(include=measured, exclude_unset=True)
    materials = {key: model.materials[key] for key in ("steel", "gfrp")}
    steel, gfrp = model.bars
    return fesfrc.Model(
        beam=model.beam.model_copy(update={"material": "concrete"}),
        materials=materials | {"concrete": fesfrc.Concrete(**concrete)},
        bars=[
            steel.model_copy(update={"diameter": 12}),
            gfrp.model_copy(update={"temperature_change": SOLTANZADEH[name][0]}),
        ],
    )


def reinforced(beam, fc, **bars):
    steel = fesfrc.Steel(fy=550, fu=594)
    return fesfrc.Model(
        beam=beam | {"material": "concrete"},
        materials={"concrete": fesfrc.Concrete(fc=fc), "steel": steel, "stirrups": steel},
        bars=[fesfrc.Bar(material="steel", **bars)],
    )


def in_service(section):
    """Stirrups keep the shear spans whole, and none lies between the loads to start a crack."""
    h = section.height
    stirrups = STIRRUPS | {"diameter": 10, "spacing": h / 3}
    beam = {"span": 12 * h, "shear_span": 3 * h, "overhang": h / 2, "self_weight": False}
    beam |= {"width": section.width, "height": h}
    beam["stirrups"] = [stirrups | {"to": 3.5 * h}, stirrups | {"from": 9.5 * h}]
    return reinforced(beam, FC, depth=section.depth, diameter=section.diameter, count=section.count)


def changed(model, changes, fine=False):
    """Unbonded bars stay so, whatever is set."""
    own = {} if model.bars[0].bonded else {"bars.0.bond": "none"}
    model = fesfrc.with_overrides(model, changes | own)
    if fine:
        return fesfrc.with_overrides(model, {"mesh.size": complete(model).model.mesh.size / 2})
    return model


def run_until(model, is_known):
    """Run a model up to the first step that passes this test, or else to its end."""
    known = []

    def stop(step):
        if is_known(step):
            known.append(step.number)
            raise KeyboardInterrupt

    try:
        return fesfrc.run(model, on_step=stop)
    except Interrupted as stopped:
        if not known:  # it was the user who stopped it
            raise
        return stopped.result


def measured(name):
    curve = fesfrc.read_curve(bundled_folder("examples") / f"{name}.csv")
    return curve.readings_mm, curve.loads_kN


def stiffness(name, changes):
    """Give test over prediction for the deflection at each share of the measured peak."""
    test = measured(name)
    loads = [share * test[1].max() for share in SHARES]
    result = run_until(changed(fesfrc.load(name), changes), lambda s: s.load >= 1000 * loads[-1])
    return [reading_at(test, load) / reading_at(computed_curve(result), load) for load in loads]


def shear_crack_mm(result):
    """Give the largest width at the peak of an inclined crack in the web of a shear span."""
    beam, widths = result.model.beam, [0.0]
    for crack in result.traced(result.events["peak"]):
        angle = np.degrees(np.arcsin(np.abs(tangents(crack.path).imag).clip(max=1)))
        level = crack.path.imag / beam.height
        counts = (_INCLINED[0] < angle) & (angle < _INCLINED[1])
        counts &= (_WEB[0] < level) & (level < _WEB[1])
        counts &= crack.path.real < beam.overhang + (beam.shear_span or beam.span / 2)
        widths += crack.width[counts].tolist()
    return max(widths)


def failure(name, changes):
    build = minelli if name in MINELLI else soltanzadeh if name in SOLTANZADEH else fesfrc.load
    result = fesfrc.run(changed(build(name), changes))
    mode = result.failure_mode or f"none ({result.status})"
    width = shear_crack_mm(result) if name in MINELLI else None
    return Test(result.peak_load_kN, result.summary["gauge_at_peak_mm"], mode, width)


def service_load_kN(section, model):
    """Give the load at which the bars of the cracked elastic section have BAR_STRESS."""
    materials, area = complete(model).model.materials, model.bars[0].total_area
    n_rho = materials["steel"].E / materials["concrete"].E * area / (section.width * section.depth)
    neutral_axis = section.depth * (np.sqrt(n_rho**2 + 2 * n_rho) - n_rho)
    return 2 * BAR_STRESS * area * (section.depth - neutral_axis / 3) / model.beam.shear_span / 1000


def service_cracks(case, changes):
    """Give the mean spacing and the largest width of the cracks at the bars, between the loads."""
    section, fine = case
    model, height = changed(in_service(section), changes, fine), section.height
    load_kN = service_load_kN(section, model)
    result = run_until(model, lambda step: step.load >= 1000 * load_kN)
    if result.peak_load_kN < load_kN:
        return np.nan, np.nan
    crossings = []
    for crack in result.traced(result.instant(load_kN=load_kN)):
        above = crack.path.imag - (height - section.depth)
        for n in np.flatnonzero(np.diff(above > 0))[:1]:
            at = n + above[n] / (above[n] - above[n + 1])
            x, width = (np.interp(at, range(len(above)), v) for v in (crack.path.real, crack.width))
            if abs(x - model.beam.overhang - 6 * height) <= 3 * height:
                crossings.append((x, width))
    if len(crossings) < 2:
        return np.nan, np.nan
    places, widths = np.array(crossings).T
    return np.ptp(places) / (len(places) - 1), widths.max()


def rupture(case, changes):
    """Give the last deflection at which the bars are whole, and whether they then break."""
    count, fine = case
    beam = {"span": 4000, "shear_span": 2000, "width": 210, "height": 400, "stirrups": STIRRUPS}
    model, deflection = reinforced(beam, 40, depth=360, diameter=12, count=count), 0.0
    for step in fesfrc.steps(changed(model, changes, fine)):
        if step.fields.bar_ruptured.any():
            return deflection, True
        deflection = step.gauges["deflection"]
    return deflection, False


def extent(ratios):
    return f"{np.min(ratios):.2f} to {np.max(ratios):.2f}"


def within(ratios, factor):
    count = int((np.abs(np.log(np.maximum(ratios, 1e-9))) <= np.log(factor)).sum())
    return f"{count} of {len(ratios)} within a factor of {factor:g}"


def show(header, rows):
    """Print the single beams, which the manual leaves out."""
    cells = [[f"{c:.3g}" if isinstance(c, float) else c or "" for c in row] for row in rows]
    Page("validation").table(header, cells)


def stiffness_rows(each):
    ratios = np.array(each(stiffness, CURVES))
    rows = [[name, *row] for name, row in zip(CURVES, ratios, strict=True)]
    show(["Deflection, test over prediction", *(f"At {share:.0%}" for share in SHARES)], rows)
    for share, column in zip(SHARES, ratios.T, strict=True):
        figure = f"Median {np.median(column):.2f}; {extent(column)}"
        yield f"Deflection at {share:.0%} of the measured peak", "The six curves", figure


def failure_rows(each):
    tests = MINELLI | {name: test for name, (_, test) in SOLTANZADEH.items()}
    for name in HONG:
        readings, loads = measured(name)
        tests[name] = Test(loads.max(), readings[loads.argmax()], "flexure")
    runs = dict(zip(tests, each(failure, list(tests)), strict=True))
    header = ["Peak (kN)", "Deflection", "Mode", "Shear crack"]
    show(
        ["Beam", *(words for name in header for words in (name, "Analysis"))],
        [[n, *(v for pair in zip(tests[n], runs[n], strict=True) for v in pair)] for n in tests],
    )

    def ratios(field, names):
        pairs = ((getattr(tests[name], field), getattr(runs[name], field)) for name in names)
        return np.array([tested / (found or np.nan) for tested, found in pairs if tested])

    found = ratios("deflection_mm", tests)
    figure = f"{extent(found)}; {within(found, 1.5)}"
    yield "Deflection at the peak", "Minelli's 15, Soltanzadeh's 3, Hong's 2", figure
    found = ratios("deflection_mm", [name for name in tests if tests[name].mode == "shear"])
    yield "The same, in shear alone", "Minelli's", f"{extent(found)}; {within(found, 1.5)}"
    widths = ratios("shear_crack_mm", MINELLI)
    figure = f"Median {np.nanmedian(widths):.2f}; {within(widths, 2)}"
    yield "Width of the shear crack at the peak", "Minelli's", figure
    errors = 1 / ratios("peak_kN", MINELLI) - 1
    figure = f"Mean error {np.abs(errors).mean():.0%}; overrated by up to {errors.max():.0%}"
    yield "Peak load", "Minelli's 15", figure
    bent, sheared = ("flexure", "bar-rupture"), ("shear", "shear-flexure")
    wrong = [n for n in MINELLI if runs[n].mode not in (bent if tests[n].mode in bent else sheared)]
    figure = f"{len(MINELLI) - len(wrong)} right" + f"; not {', '.join(wrong)}" * bool(wrong)
    yield "Failure mode", "Minelli's 15", figure


def crack_rows(each):
    cases = [(section, fine) for fine in (False, True) for section in SECTIONS]
    usual, fine = np.array(each(service_cracks, cases)).reshape(2, -1, 2)
    code = np.array([(section.spacing_mm, section.crack_mm) for section in SECTIONS])
    meshes = ("EN 1992", "analysis", "half the mesh")
    show(
        ["Beam", *(f"{name}, {mesh}" for name in ("Spacing", "Width") for mesh in meshes)],
        [[s.name, *np.c_[code[n], usual[n], fine[n]].ravel()] for n, s in enumerate(SECTIONS)],
    )
    for name, column in zip(("Crack spacing", "Crack width"), (usual / code).T, strict=True):
        yield f"{name} at the bars, over EN 1992-1-1:2023", "Seven sections", extent(column)
    moves = np.abs(fine / usual - 1)[:, 1]
    figure = f"{moves.mean():.0%} on average, and up to {moves.max():.0%}"
    yield "Change of that width on half the mesh", "Seven sections", figure
    thick, thin = (SECTIONS.index(section) for section in (THICK, THIN))
    figure = "{:.2f}; the code has {:.2f}".format(
        *(w[thick, 1] / w[thin, 1] for w in (usual, code))
    )
    yield "Width with 2 bars of 25 mm over that with 8 of 12.5", "Two of them", figure


def rupture_rows(each):
    found = each(rupture, [(n, fine) for n in LIGHT_BARS.values() for fine in (False, True)])
    for ratio, pair in zip(LIGHT_BARS, (found[:2], found[2:]), strict=True):
        usual, fine = (f"{mm:.0f} mm" + " (it ends unbroken)" * (not broke) for mm, broke in pair)
        figure = f"{usual}; on half the mesh {fine}, {pair[1][0] / pair[0][0] - 1:+.0%}"
        yield "Deflection at which a bar breaks", f"A beam with {ratio} of steel", figure


def whole_curve(name, changes):
    return computed_curve(fesfrc.run(changed(fesfrc.load(name), changes)))


def curves_figure(each):
    figure, panels = style.panels(len(CURVES))
    for axes, name, curve in zip(panels, CURVES, each(whole_curve, CURVES), strict=True):
        style.tidy(axes, "deflection (mm)", "total load (kN)", name)
        axes.plot(*measured(name), color=style.VERMILION, lw=1.1, label="test")
        axes.plot(*curve, color="black", lw=1.1, label="analysis")
        axes.set(xlim=(0, None), ylim=(0, None))
    style.legend(figure)
    return figure


GROUPS = {
    "stiffness": stiffness_rows,
    "failure": failure_rows,
    "cracks": crack_rows,
    "rupture": rupture_rows,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--only", nargs="+", choices=GROUPS, help="by default all these rows")
    parser.add_argument("--jobs", type=int)
    add_write_option(parser)
    options = parser.parse_args()
    page = Page("validation", options.write)
    if options.write and (options.set or options.only):
        parser.error("--write needs every row of the default recipe; leave out --set and --only")
    try:
        changes, jobs = dict(map(parse_override, options.set)), worker_count(options.jobs)
        with ProcessPoolExecutor(jobs) as pool:

            def each(measure, cases):
                return list(
                    (pool.map if jobs > 1 else map)(partial(measure, changes=changes), cases)
                )

            rows = [row for name in options.only or GROUPS for row in GROUPS[name](each)]
            if options.write:
                page.picture("measured-curves", curves_figure(each))
    except fesfrc.InputError as error:
        parser.error(str(error))
    page.table(["Quantity", "Beams", "Found"], rows)


if __name__ == "__main__":
    main()
