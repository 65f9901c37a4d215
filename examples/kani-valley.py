"""Kani's valley for plain and two fibre concretes, beside VecTor2 and Imam's equation"""

import sys

import numpy as np
from matplotlib.figure import Figure

import fesfrc

QUICK = "--quick" in sys.argv  # two slenderness ratios on a coarse mesh
DEPTH = 435
RATIOS = [1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0]
# Peak moment over flexural capacity by VecTor2 (Minelli 2005), and the cards of his fibre laws.
CONCRETES = {
    "plain": (None, [0.97, 0.89, 0.76, 0.69, 0.68, 0.73, 0.81, 0.90]),
    "normal fibres": ("minelli-hsc-frc1", [1.00, 1.00, 0.96, 0.87, 0.91, 0.96, 1.00, 1.00]),
    "high-strength fibres": ("minelli-hsc-frc2", [1.00] * 8),
}

ratios = np.array([1.5, 3.0] if QUICK else RATIOS)
figure = Figure(figsize=(12, 4), layout="constrained")
panels = figure.subplots(1, 3, sharey=True)
for axes, (name, (card, vector2)) in zip(panels, CONCRETES.items(), strict=True):
    strong = {"fc": 70, "E": 46_000}
    concrete = fesfrc.card(card, **strong) if card else fesfrc.Concrete(ft=2.75, **strong)
    changes = {"materials.concrete": concrete, "beam.overhang": 400, "beam.self_weight": False}
    model = fesfrc.load("minelli-hsc-pc", changes | ({"mesh.size": 120} if QUICK else {}))
    spans = {"beam.shear_span": ratios * DEPTH, "beam.span": 2 * ratios * DEPTH + 1000}
    rows = fesfrc.study(model, paired=[spans], out=f"kani-valley-results/{name}").rows
    moments = np.array([1000 * row["fe_kN"] * row["beam.shear_span"] for row in rows])
    shares = moments / fesfrc.moment_curvature(model).capacity
    print(name, dict(zip(ratios.tolist(), shares.round(2).tolist(), strict=True)))

    valley, smooth = fesfrc.imam_valley(model), np.linspace(1, 5, 100)
    axes.plot(ratios, shares, "o-", color="black", label="fesfrc")
    axes.plot(RATIOS, vector2, "s--", color="#0072b2", ms=4, label="VecTor2 (Minelli 2005)")
    axes.plot(smooth, [min(valley.ratio(x, valley.F), 1) for x in smooth], "#d55e00", label="Imam")
    axes.set(title=name, xlabel="a/d", ylim=(0, 1.2))
panels[0].set_ylabel("peak moment / flexural capacity")
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
figure.savefig("kani-valley-results/valley.png", dpi=150)
