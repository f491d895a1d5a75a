"""Reading the JSON of model and program files."""

import json
from typing import Any

from q8double.common.errors import InputError, abridged


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(f"the key {abridged(key)!r} occurs twice")
        result[key] = value
    return result


def parse_json(text: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        cut_short = (
            text.lstrip().startswith("{") and not text.rstrip().endswith("}") and "Extra" not in error.msg
        )
        cause = "the file is truncated" if cut_short else f"not valid JSON ({error.msg})"
        raise InputError(f"{cause}, at line {error.lineno}, column {error.colno}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply or holds too long a number") from None


def require_format(data: Any, name: str, latest: int, kind: str, oldest: int | None = None) -> None:
    if not isinstance(data, dict) or data.get("format") != name:
        raise InputError(f'not a {kind} file: "format" must be "{name}"')
    version = data.get("version")
    if type(version) is int and version > latest:
        raise InputError(f"format version {version} is newer than {latest}, the last known; upgrade q8double")
    known = range(oldest or latest, latest + 1)
    if type(version) is not int or version not in known:
        raise InputError(f'"version" must be {" or ".join(map(str, known))}, written as an integer')
