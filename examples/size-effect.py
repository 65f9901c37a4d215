"""The size effect of Eurocode 2 and CSA A23.3 against that of the analysis"""

import sys

import numpy as np
from matplotlib.figure import Figure

import fesfrc

QUICK = "--quick" in sys.argv  # two sizes on a coarse mesh
WIDTH = 200
depths = np.array([200, 800] if QUICK else [125, 180, 250, 350, 500, 700, 1000, 1400, 2000])

# Alike but for their size: a/d = 3, 1.5% of steel, fc = 35.
sizes = {
    "bars.0.depth": depths,
    "bars.0.area": 0.015 * WIDTH * depths,
    "beam.height": 1.125 * depths,
    "beam.shear_span": 3 * depths,
    "beam.span": 6 * depths,
}
model = fesfrc.Model(
    beam=fesfrc.Beam(span=3000, height=560, width=WIDTH, shear_span=1500, material="concrete"),
    materials={"concrete": fesfrc.Concrete(fc=35), "steel": fesfrc.Steel(fy=550)},
    bars=[fesfrc.Bar(material="steel", depth=500, area=1500)],
)
sizes |= {"mesh.size": depths / 5} if QUICK else {}
rows = fesfrc.study(model, paired=[sizes], out="size-effect-results").rows

figure = Figure(figsize=(6.5, 4.4), layout="constrained")
axes = figure.subplots()
models = {"fe": "analysis", "ec2_2004": "Eurocode 2 (2004)", "csa_2004": "CSA A23.3-04"}
for name, label in (models | {"bazant_kim_1984": "Bazant and Kim (1984)"}).items():
    stresses = np.array([1000 * row[f"{name}_kN"] for row in rows]) / (WIDTH * depths)
    exponent = np.polyfit(np.log(depths), np.log(stresses), 1)[0]
    print(f"{name}: the shear stress goes with the depth to the power {exponent:.2f}")
    style = "ko-" if name == "fe" else "--"
    axes.semilogx(depths, stresses, style, label=f"{label}, exponent {exponent:.2f}")
axes.set(xlabel="effective depth (mm)", ylabel="shear stress at failure (MPa)", ylim=(0, None))
axes.set_xticks([125, 250, 500, 1000, 2000], labels=["125", "250", "500", "1000", "2000"])
axes.minorticks_off()
figure.legend(loc="outside lower center", ncols=2, frameon=False)
figure.savefig("size-effect-results/size-effect.png", dpi=150)
