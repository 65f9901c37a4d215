"""A new equation for fibre beams is judged on tests and on virtual ones, and gets its factor"""

import sys

import numpy as np

import fesfrc

QUICK = "--quick" in sys.argv  # four virtual tests, and no other analysis
OUT, WIDTH = "new-equation-results", 250


def proposal(beam):
    """Eurocode 2 for the concrete, and a stress of the fibres that is the same at any depth."""
    size = min(1 + (200 / beam.d) ** 0.5, 2)
    concrete = 0.18 * size * (100 * beam.rho * beam.fc) ** (1 / 3)
    return (concrete + 0.17 * beam.fR3) * beam.bw * beam.d


def judge(title, table, folder, fe=False):
    """Prints the figures of the beams that failed in shear, and returns those of the proposal."""
    found = fesfrc.validate(
        table,
        equations={"proposal": proposal},
        models=["mc2010_een", "rilem_2003"],
        fe=fe,
        out=f"{OUT}/{folder}",
    )
    rows = {row.model: row for row in found.statistics if row.group.endswith("shear")}
    trends = {t.model: t for t in found.trends if t.group.endswith("shear") and t.input == "d_mm"}
    print(f"\n{title}: {rows['proposal'].count} beams")
    for name, row in rows.items():
        trend = trends[name]
        print(
            f"  {name:<10}  mean {row.mean:.2f} ({row.mean_low:.2f} to {row.mean_high:.2f}), "
            f"CoV {row.cov:3.0%}, exponent of d {trend.exponent:+.2f} ({trend.low:+.2f} to "
            f"{trend.high:+.2f}), gamma_M {row.gamma_M:.2f}, design {row.design_factor:.2f}"
        )
    for remark in found.notices + found.problems:
        print(f"  {remark}")
    return rows["proposal"]


# The analysis is judged too, to see how far its virtual tests can be trusted.
on_tests = judge("Laboratory tests", "beams-fibre", "tests", fe=not QUICK)

# No test is deeper than 1440 mm. These beams have a/d = 3, 1.5% of steel and fc = 35.
depths = np.array([900, 2200] if QUICK else [400, 900, 1500, 2200, 3000])
residuals = np.array([1.5, 3] if QUICK else [1.5, 3, 4.5, 6])
sizes = {
    "bars.0.depth": depths,
    "bars.0.area": 0.015 * WIDTH * depths,
    "beam.height": 1.1 * depths,
    "beam.shear_span": 3 * depths,
    "beam.span": 6 * depths,
}
fibres = {"materials.frc.fR1": residuals, "materials.frc.fR3": residuals}
model = fesfrc.Model(
    beam=fesfrc.Beam(span=3000, height=550, width=WIDTH, shear_span=1500, material="frc"),
    materials={"frc": fesfrc.Concrete(fc=35, fR1=3, fR3=3), "steel": fesfrc.Steel(fy=550)},
    bars=[fesfrc.Bar(material="steel", depth=500, area=1875)],
)
study = fesfrc.study(model, paired=[sizes, fibres], out=f"{OUT}/study")
on_analyses = judge("Virtual tests", study, "virtual")

# Virtual tests may make an equation more cautious than the real ones do, but never less.
row = min(on_tests, on_analyses, key=lambda row: row.design_factor)
print(f"\nV_Rd = {row.characteristic_factor:.2f} V / {row.gamma_M:.2f}, with V at mean strengths.")
print(f"The tables are in {OUT}, and {OUT}/virtual/map.png shows where it is unsafe.")
