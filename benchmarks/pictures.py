"""Draws the gallery and the pictures of the how-to pages into docs/images."""

import argparse
import io
import json
import re
import runpy
import shlex
import subprocess
import sys
from contextlib import chdir
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import fesfrc

PROJECT = Path(__file__).resolve().parents[1]
DOCS, EXAMPLES = PROJECT / "docs", PROJECT / "examples"
WIDTH, LARGEST = 900, 42_000  # pixels and bytes
STIRRUPS = {"material": "steel", "diameter": 6, "spacing": 150}
BLOCK = re.compile(r"^```(python|toml|sh)\n(.*?)^```", re.M | re.S)
# The gallery gives the arguments of each model's picture, and the picture is drawn as they say.
PLOT = re.compile(r"^`([\w-]+)(?: --step (\w+))?( --test \S+)?`\n\n!\[([\w-]+)\]", re.M)
WRITTEN_BY_SCRIPTS = {
    "kani-valley": "valley.png",
    "size-effect": "size-effect.png",
    "new-equation": "tests/fibre-trends.png",
}
# The cell of each notebook that gives its picture ends with a call of this method.
SHOWN_BY_NOTEBOOKS = {"prisms-to-beam": ".plot_curve(", "judge-an-equation": ".plot_map("}


def save(name, *sources, width=WIDTH):
    """Save figures or image files, one under the other."""
    pictures = []
    for source in sources:
        if hasattr(source, "savefig"):
            figure, source = source, io.BytesIO()
            figure.savefig(source, dpi=width / figure.get_figwidth())
        picture = Image.open(source).convert("RGB")
        picture.thumbnail((width, 10 * width), Image.Resampling.BOX)
        pictures.append(picture)
    size = max(each.width for each in pictures), sum(each.height for each in pictures)
    sheet, top = Image.new("RGB", size, "white"), 0
    for picture in pictures:
        sheet.paste(picture, (0, top))
        top += picture.height
    path = DOCS / "images" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    for colours in (256, 128, 64, 32):
        # Median cut would spend the palette on shades of white, and dull the thin lines.
        sheet.quantize(colours, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
        if path.stat().st_size <= LARGEST:
            break
    print(f"Drew {path.relative_to(PROJECT)}, {path.stat().st_size / 1000:.0f} kB", flush=True)


def command(*arguments):
    subprocess.run([sys.executable, "-m", "fesfrc", *arguments], check=True, capture_output=True)


def follow(page):
    """Run the blocks of a page, as its reader would."""
    names = {}
    for language, code in BLOCK.findall((DOCS / f"{page}.md").read_text(encoding="utf-8")):
        if language == "python":
            exec(code, names)
        elif language == "toml":
            Path(code.split("\n")[0].removeprefix("# ")).write_text(code, encoding="utf-8")
        else:
            for line in code.replace("\\\n", " ").splitlines():
                command(*shlex.split(line, comments=True)[1:])


@cache
def result_of(example):
    return fesfrc.run(fesfrc.load(example))


def beam(title, shear_span, area, **more):
    sizes = {"span": 2 * shear_span + 400, "height": 400, "width": 200, "shear_span": shear_span}
    return fesfrc.Model(
        title=title,
        beam=sizes | {"material": "concrete"} | more,
        materials={"concrete": fesfrc.Concrete(fc=35), "steel": fesfrc.Steel(fy=500)},
        bars=[fesfrc.Bar(material="steel", depth=350, area=area)],
    )


def readme():
    """Draw a measured curve over ours, beside the cracks."""
    result, parts = result_of("hong-amiii"), []
    curve = result.plot(
        "curve", tests={"test": "hong-amiii"}, equations=False, columns=1, title=False
    )
    for figure, width in ((curve, 520), (result.plot("cracks"), 680)):
        content = io.BytesIO()
        figure.savefig(content, dpi=width / figure.get_figwidth())
        parts.append(Image.open(content))
    sheet, both = Image.new("RGB", (1200, parts[0].height), "white"), io.BytesIO()
    sheet.paste(parts[0])
    sheet.paste(parts[1], (520, (sheet.height - parts[1].height) // 2))
    sheet.save(both, "png")
    save("readme", both, width=1200)


def tutorial():
    follow("tutorial")
    save("tutorial-fit", "mix.png")
    save("tutorial-model", "beam-results/model.png")
    save("tutorial-curve", "curve.png")
    save("tutorial-cracks", "cracks.png")
    save("tutorial-find", "t-beam-results/find.png")
    save("tutorial-service", "stirrups.png", "fibres.png")


def results():
    fibre = result_of("minelli-nsc1-frc1")
    beams = [
        result_of("minelli-nsc1-pc"),
        fibre,
        fesfrc.run(beam("A beam with light stirrups", 1100, 2400, stirrups=STIRRUPS)),
        fesfrc.run(beam("A short beam", 480, 2000, plate_width=120)),
    ]
    save("crack-patterns", *(each.plot("cracks") for each in beams))
    save("shear-transfer", fibre.plot("shear-transfer", step="peak"))


def model(name, figure, step, tested):
    tests = {name: name} if tested else None
    save(f"gallery/{name}", result_of(name).plot(figure, step=step or None, tests=tests))


def study(name):
    fesfrc.study(name, out="results")
    save(f"gallery/{name}", "results/results.png")


def script(name):
    runpy.run_path(str(EXAMPLES / f"{name}.py"))
    save(f"gallery/{name}", f"{name}-results/{WRITTEN_BY_SCRIPTS[name]}")


def notebook(name):
    names = {}
    for cell in json.loads((EXAMPLES / f"{name}.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
            last = cell["source"][-1]
            if SHOWN_BY_NOTEBOOKS[name] in last:
                return save(f"gallery/{name}", eval(last, names))
    sys.exit(f"No cell of {name} ends with {SHOWN_BY_NOTEBOOKS[name]})")


def drawings():
    """Return what draws the pictures of each page and of each example, by its name."""
    found = {page.__name__: page for page in (readme, tutorial, results)}
    for *options, name in PLOT.findall((DOCS / "gallery.md").read_text(encoding="utf-8")):
        found[name] = partial(model, name, *options)
    found["fibre-study"] = partial(study, "fibre-study")
    found |= {name: partial(notebook, name) for name in SHOWN_BY_NOTEBOOKS}
    return found | {name: partial(script, name) for name in WRITTEN_BY_SCRIPTS}


def main():
    known = drawings()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"by default all of {', '.join(known)}")
    names = parser.parse_args().names
    unknown = set(names) - set(known)
    if unknown:
        parser.error(f"there is no picture of {', '.join(sorted(unknown))}; --help lists them")
    for name in names or known:
        with TemporaryDirectory() as folder, chdir(folder):
            known[name]()


if __name__ == "__main__":
    main()
