"""Defines the command `fesfrc check`."""

from fesfrc.cli import common
from fesfrc.errors import naming


def command(
    model: common.ModelName, out: common.Folder = None, settings: common.KeyChanges = None
) -> None:
    """Validate a model, show its defaults, and draw it."""
    loaded, path = common.load_model(model, settings)

    from fesfrc.analysis.checking import check
    from fesfrc.files.output import OutputFolder

    with naming(path):
        checked = check(loaded)
    common.say(f"{path} is valid: {checked.size}.")
    common.say_notes(checked.notices)
    common.say("Values that were filled in:")
    common.say_table(checked.defaults)
    folder = OutputFolder(out or common.default_folder(path), "check", ["model.png"])
    with folder.replacing(last="model.png") as staged:
        checked.plot(staged / "model.png")
    common.say(f"Mesh, bars, supports and loads are drawn in {folder.path / 'model.png'}")
