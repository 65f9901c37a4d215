"""Draws the manual's pictures of results into docs/images."""

import io
from pathlib import Path

from PIL import Image

import fesfrc

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
STIRRUPS = {"material": "steel", "diameter": 6, "spacing": 150}


def beam(title, shear_span, area, **more):
    sizes = {"span": 2 * shear_span + 400, "height": 400, "width": 200, "shear_span": shear_span}
    return fesfrc.Model(
        title=title,
        beam=sizes | {"material": "concrete"} | more,
        materials={"concrete": fesfrc.Concrete(fc=35), "steel": fesfrc.Steel(fy=500)},
        bars=[fesfrc.Bar(material="steel", depth=350, area=area)],
    )


def save(name, *figures):
    """One under the other."""
    pictures = []
    for figure in figures:
        figure.savefig(content := io.BytesIO(), dpi=170)
        pictures.append(Image.open(content))
    sheet, top = Image.new("RGB", (pictures[0].width, sum(each.height for each in pictures))), 0
    for picture in pictures:
        sheet.paste(picture, (0, top))
        top += picture.height
    sheet.quantize(128).save(IMAGES / name, optimize=True)


def main():
    models = [fesfrc.load("minelli-nsc1-pc"), fesfrc.load("minelli-nsc1-frc1")]
    models.append(beam("A beam with light stirrups", 1100, 2400, stirrups=STIRRUPS))
    models.append(beam("A short beam", 480, 2000, plate_width=120))
    plain, fibre, *others = map(fesfrc.run, models)
    save("crack-patterns.png", *(each.plot("cracks") for each in (plain, fibre, *others)))
    save("shear-transfer.png", fibre.plot("shear-transfer", step="peak"))
    save("p0-cracks.png", fesfrc.run(fesfrc.load("soltanzadeh-p0")).plot("cracks", step="peak"))


if __name__ == "__main__":
    main()
