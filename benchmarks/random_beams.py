"""Runs random plausible beams with default settings, and lists each that does not pass its peak."""

import argparse
import random
from collections import Counter

import fesfrc
from fesfrc.studies.workers.batch import run_cases


def random_beam(seed):
    draw = random.Random(seed)
    height = round(150 * 8 ** draw.random())
    width, depth = round(height * draw.uniform(0.3, 0.9)), round(height * draw.uniform(0.82, 0.92))
    shear_span = round(depth * draw.uniform(1.2, 5))
    beam = {"height": height, "width": width, "shear_span": shear_span, "material": "concrete"}
    beam["span"] = 2 * shear_span + draw.choice([0, round(depth * draw.uniform(0.7, 3))])
    concrete = {"type": "concrete", "fc": round(draw.uniform(20, 90))}
    if draw.random() < 0.5:
        concrete["fR1"] = round(draw.uniform(1, 8), 2)
        concrete["fR3"] = round(concrete["fR1"] * draw.uniform(0.6, 1.2), 2)
    area = round(width * depth * draw.uniform(0.004, 0.03))
    bars = [{"material": draw.choices(["steel", "frp"], [9, 1])[0], "depth": depth, "area": area}]
    if draw.random() < 0.25:
        beam["stirrups"] = {
            "material": "steel",
            "diameter": draw.choice([6, 8]),
            "spacing": depth // 2,
        }
        bars.append({"material": "steel", "depth": height - depth, "area": area // 4})
    if draw.random() < 0.15:
        beam["top_flange"] = {"width": 2.5 * width, "thickness": height // 5}
    if draw.random() < 0.15:
        strands = {
            "material": "strand",
            "depth": round(0.7 * height),
            "area": round(0.002 * width * height),
        }
        bars.append(strands | {"prestress": 1100, "transfer_length": height})
    if draw.random() < 0.1:
        beam |= draw.choice([{"loading": "uniform", "shear_span": None}, {"loading": "single"}])
    materials = {"concrete": concrete, "steel": fesfrc.Steel(fy=draw.randrange(400, 600))}
    materials |= {"frp": fesfrc.card("soltanzadeh-gfrp"), "strand": fesfrc.card("y1860")}
    return fesfrc.Model(title=f"seed {seed}", beam=beam, materials=materials, bars=bars)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    outcomes = run_cases([random_beam(seed) for seed in range(options.count)], jobs=options.jobs)
    for seed, each in enumerate(outcomes):
        if each["status"] != "failure":
            print(
                f"seed {seed}: {each['status']}, mode {each.get('failure_mode')}: {each['message']}"
            )
    print("Status:", dict(Counter(each["status"] for each in outcomes)))
    print("Mode:", dict(Counter(each.get("failure_mode") for each in outcomes)))
    passed = sum(each["status"] == "failure" or bool(each.get("failure_mode")) for each in outcomes)
    seconds = sorted(each.get("analysis_seconds", 0) for each in outcomes)
    print(f"{passed} of {len(outcomes)} passed their peak")
    print(f"Seconds: median {seconds[len(seconds) // 2]:.1f}, at most {seconds[-1]:.1f}")


if __name__ == "__main__":
    main()
