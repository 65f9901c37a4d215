"""Reads the TOML files that users type: models, cards and studies."""

import re
import tomllib
from pathlib import Path
from typing import Any

from fesfrc.errors import InputError
from fesfrc.files.text import read_text
from fesfrc.limits import MAX_NESTING, MAX_TOML_BYTES

FORMAT = 1
_WORD_PROCESSOR = str.maketrans("“”„‘’−–\u00a0", '"""\'\'-- ')
# A comma before exactly three digits could also group thousands.
_DECIMAL_COMMA = re.compile(
    r"(=\s*[-+]?)(0(?=,)|\d+(?!,\d{3}\b)),(\d+(?:[eE][-+]?\d+)?\s*(?:[,}#]|$))"
)
_HINTS = (
    (r"=\s*[-+]?\d+,\d{3}\b", "the comma could be a decimal one or group thousands; use a point"),
    (r"\d,\d|;", "write numbers with a decimal point, and put commas between values"),
    (r'".*\\', "write a path with / or in 'single quotes'"),
    (r"=\s*[-+\d.]+\s*[a-zA-Z%]", "leave the unit out: all values are in N, mm and MPa"),
    (r"=\s*[-+]?\.\d|\d\.\s*$", "a number needs a digit on both sides of its point"),
    (r"=\s*[a-zA-Z]", 'put text in "quotes", and write true or false in lower case'),
    (r"^[^=\[]*$", "start a title or comment with #"),
    (r"", "check its brackets and quotes, and that no key or table comes twice"),
)


def _repaired(line: str) -> str:
    """Undo what a word processor or a regional keyboard does to a line."""
    plain = line.translate(_WORD_PROCESSOR)
    plain = re.sub(r"=\s*(True|TRUE|False|FALSE)\b", lambda found: found[0].lower(), plain)
    return _DECIMAL_COMMA.sub(r"\1\2.\3", plain)


def _parse(text: str, path: Path) -> dict[str, Any]:
    lines = text.split("\n")
    for _ in range(200):
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            found = re.search(r"line (\d+)", str(error))
            index = int(found[1]) - 1 if found else len("\n".join(lines).rstrip().split("\n")) - 1
            line, cause = lines[index][:1000], str(error).split(" (at ")[0]
        if len(lines[index]) > 1000 or len(text) > 10**6 or _repaired(line) == line:
            break
        lines[index] = _repaired(line)
    hint = next(hint for pattern, hint in _HINTS if re.search(pattern, line))
    raise InputError(f"{path}: line {index + 1}, {line.strip()[:80]!r}: {cause}; {hint}")


def _is_deeper(value: Any, limit: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    items = value.values() if isinstance(value, dict) else value
    return limit == 0 or any(_is_deeper(each, limit - 1) for each in items)


def check_format(found: Any, source: object) -> None:
    if found is None:
        raise InputError(f"{source}: format: it is missing; start the file with format = {FORMAT}")
    if found != FORMAT or isinstance(found, bool):
        raise InputError(
            f"{source}: format: this version of fesfrc reads format = {FORMAT}, not {found!r}; "
            "correct it, or upgrade fesfrc"
        )


def read_toml(path: Path) -> dict[str, Any]:
    """Return the file's tables, without its `format`, which is checked."""
    text = read_text(path, MAX_TOML_BYTES)
    too_deep = InputError(f"{path}: it is nested more than {MAX_NESTING} deep; flatten it")
    if re.search(rf"(?:\.[\w\"' -]+){{{10 * MAX_NESTING}}}", text):
        raise too_deep
    try:
        data = _parse(text, path)
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{path}: a number has too many digits; shorten it") from None
    if _is_deeper(data, MAX_NESTING):
        raise too_deep
    key = next((key for key in data if key.lower() == "format"), "format")
    check_format(data.pop(key, None), path)
    return data


def toml_text(data: dict[str, Any]) -> str:
    import tomli_w

    def tidy(found: re.Match[str]) -> str:
        return "[" + ", ".join(found[1].replace(",", " ").split()) + "]"

    # Lists of numbers read better on one line.
    text = tomli_w.dumps({"format": FORMAT} | data)
    return re.sub(r"\[\n((?:\s+[-+\d.e]+,\n)+)\s*\]", tidy, text)
