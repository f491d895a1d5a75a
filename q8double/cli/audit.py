"""q8double audit"""

import json
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from q8double.cli.shared import chosen_format, note_unused
from q8double.common.errors import InputError
from q8double.common.files import require_writable, write_atomically
from q8double.q8.paper.audit.report import audit
from q8double.render.audit import audit_page, audit_text
from q8double.render.tables.table import table

_FORMATS = {".tex": "latex", ".md": "markdown", ".csv": "csv", ".json": "json"}


def _format(arguments: Namespace) -> str:
    """An option outranks the suffix of the file."""
    if arguments.json:
        if chosen_format(arguments, "standalone") != "text":
            raise InputError("choose one of --json and --format")
        note_unused(arguments, ["format"], "--json chooses the format")
        return "json"
    if arguments.format is None:
        arguments.format = _FORMATS.get(Path(arguments.output or "").suffix.lower())
    return chosen_format(arguments, "standalone")


def run(arguments: Namespace) -> bool:
    """The audit succeeds when every claim is judged, whatever the verdicts."""
    writers: dict[str, Callable[[], str]] = {
        "text": lambda: audit_text(audit()),
        "markdown": lambda: audit_page(audit()),
        "latex": lambda: table("audit").latex(standalone=arguments.standalone),
        "csv": lambda: table("audit").csv(),
        "json": lambda: json.dumps(audit().as_dict(), indent=2) + "\n",
    }
    write = writers[_format(arguments)]
    if arguments.output is None:
        print(write(), end="")
    else:
        require_writable(arguments.output)
        write_atomically(arguments.output, write())
    return True
