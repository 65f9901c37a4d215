"""Lists the values of a model, each with where it came from."""

from collections.abc import Iterator

from fesfrc.model.base import Part, file_key
from fesfrc.model.model import Model

GIVEN, _FIXED = "given", "default"


def _leaves(key: str, value: object, given: bool = True) -> Iterator[tuple[str, object, bool]]:
    """Yield each dotted key and value, and whether it is more than its class's default."""
    if isinstance(value, Part):
        for name, inner in value:
            if inner not in (None, (), {}, "") and name != "format":
                is_set = name in value.model_fields_set or name == "type"
                yield from _leaves(f"{key}{file_key(name)}.", inner, is_set)
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(f"{key}{name}.", inner)
    elif isinstance(value, tuple) and isinstance(value[0], Part):
        yield from _leaves(key, dict(enumerate(value)))
    else:
        yield key[:-1], value, given


def class_defaults(model: Model) -> dict[str, str]:
    """Give the origins of the values that are the fixed defaults of their classes."""
    return {key: _FIXED for key, _, given in _leaves("", model) if not given}


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value[:12]))}{', ...' * (len(value) > 12)}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def listed_values(model: Model, origins: dict[str, str]) -> list[tuple[str, str, str]]:
    """List key, value and origin of everything in a completed model."""
    rows = []
    for key, value, _ in _leaves("", model):
        table = key.rpartition(".")[0]
        own = origins.get(key, GIVEN)
        origin = origins.get(table, own) if own in (GIVEN, _FIXED) else own
        rows.append((key, _shown(value), origin))
    return rows
