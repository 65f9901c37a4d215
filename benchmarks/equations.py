"""Times `fesfrc.validate` on seeded random beams: the closed forms alone, and with layered_mcft."""

import argparse
import cProfile
import csv
import pstats
import random
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import fesfrc
from fesfrc.sectional.evaluate import MODELS

LIMIT_SECONDS_PER_1000 = 5
KINDS = ("plain", "stirrups", "fibres", "frp")
TABLES = {"all four kinds": KINDS, "fibres alone": ("fibres",)}


def random_beam(number, kind, draw):
    bw, d = draw.uniform(100, 500), draw.uniform(150, 1200)
    row = {"id": f"{kind}-{number}", "bw_mm": bw, "d_mm": d, "a_mm": d * draw.uniform(1.5, 5)}
    row |= {"rho_pct": draw.uniform(0.5, 3.5), "fc_MPa": draw.uniform(20, 90)}
    row |= {"dg_mm": draw.choice((10, 16, 20)), "V_test_kN": draw.uniform(1, 3) * bw * d / 1000}
    if kind == "stirrups":
        row |= {"rho_v_pct": draw.uniform(0.1, 1.2), "fyv_MPa": draw.uniform(300, 600)}
    elif kind == "frp":
        row |= {"Ef_MPa": draw.uniform(40e3, 140e3), "ffu_MPa": draw.uniform(600, 1500)}
    elif kind == "fibres":
        length, strength = draw.choice((30, 50, 60)), draw.uniform(2, 7)
        row |= {"Vf_pct": draw.uniform(0.3, 1.5), "lf_mm": length}
        row |= {"df_mm": length / draw.uniform(45, 80), "feq_MPa": strength}
        row |= {"fR1_MPa": strength, "fR3_MPa": strength * draw.uniform(0.7, 1.1)}
    return row


def write_table(path, count, kinds):
    draw = random.Random(1)
    rows = [random_beam(number, kinds[number % len(kinds)], draw) for number in range(count)]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)


def closed_forms_alone():
    return patch.dict(MODELS, {name: m for name, m in MODELS.items() if not m.slow}, clear=True)


def timed(table, label):
    started = time.process_time()
    validation = fesfrc.validate(table)
    seconds = time.process_time() - started
    if validation.problems:
        raise SystemExit("\n".join(validation.problems))
    count = sum(each.V_kN is not None for each in validation.predictions)
    print(f"{label}: {count} capacities of {len(validation.beams)} beams, {seconds:.1f} s of CPU")
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beams", type=int, default=1000)
    parser.add_argument("--profile", action="store_true", help="also show where the time goes")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tables = {name: Path(folder) / f"{name}.csv" for name in TABLES}
        for name, table in tables.items():
            write_table(table, arguments.beams, TABLES[name])
        with closed_forms_alone():
            seconds = max(timed(table, name) for name, table in tables.items())
            if arguments.profile:
                with cProfile.Profile() as profiler:
                    fesfrc.validate(table)
                pstats.Stats(profiler).strip_dirs().sort_stats("cumtime").print_stats(45)
        fesfrc.validate("beams-fibre")  # so that loading the compiled code is not timed
        for name, table in tables.items():
            timed(table, f"{name}, with layered_mcft")
    if seconds > LIMIT_SECONDS_PER_1000 * arguments.beams / 1000:
        raise SystemExit(f"The closed forms take over {LIMIT_SECONDS_PER_1000} s for 1,000 beams.")


if __name__ == "__main__":
    main()
