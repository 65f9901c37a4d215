"""Turns any text into LaTeX that compiles without a package."""

import re
import unicodedata

_SYMBOLS = {"gamma_M": r"$\gamma_M$", "V_delta": r"$V_\delta$", "V_rt": "$V_{rt}$"}
_CHARACTERS = {
    **{character: f"\\{character}" for character in "&%$#{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{character: f"${character}$" for character in "<>|"},
    **{character: f"{{{character}}}" for character in "[]*"},  # or they would belong to a \\
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}"},
    **{"≥": r"$\geq$", "≤": r"$\leq$", "±": r"$\pm$", "·": r"$\cdot$", "°": r"$^\circ$"},
    **{"\N{MULTIPLICATION SIGN}": r"$\times$", "\N{MINUS SIGN}": "$-$", "\N{EN DASH}": "--"},
    **{"_": r"\_\allowbreak{}", '"': "''", "\N{RIGHT SINGLE QUOTATION MARK}": "'"},
}
# The commands for combining marks, from the grave accent to the cedilla.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
# LaTeX has no command for a Greek letter that looks like a Latin one.
_LIKE_LATIN = dict(
    zip(
        "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a7\u03bf",
        "ABEZHIKMNOPTXo",
        strict=True,
    )
)


def _letter(character: str) -> str:
    greek = re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)", unicodedata.name(character, "")
    )
    if greek and "\u0391" <= character <= "\u03c9":
        name = greek[2].replace("LAMDA", "LAMBDA")
        name = name.lower() if greek[1] == "SMALL" else name.title()
        return _LIKE_LATIN.get(character, f"$\\{name}$")
    is_plain = character.isascii() and character.isprintable()
    return _CHARACTERS.get(character, character if is_plain else f"(U+{ord(character):04X})")


def _piece(found: re.Match[str]) -> str:
    if found[0] in _SYMBOLS:
        return _SYMBOLS[found[0]]
    text = _letter(found[0][0])
    for mark in found[0][1:] if text.isalpha() else ():
        text = f"\\{_ACCENTS[mark]}{{{text}}}" if mark in _ACCENTS else text
    return text


def in_latex(text: str) -> str:
    """A character that LaTeX's own fonts lack is given by its number in Unicode."""
    plain = " ".join(unicodedata.normalize("NFKD", text).split())
    return re.sub(rf"\b(?:{'|'.join(_SYMBOLS)})\b|.[\u0300-\u036f]*", _piece, plain)
