"""q8double audit"""

from argparse import Namespace

from q8double.cli.shared import chosen_format, print_json
from q8double.common.errors import InputError
from q8double.published.audit.report import audit
from q8double.render.audit import audit_page, audit_text
from q8double.render.tables.table import table


def run(arguments: Namespace) -> bool:
    """The audit succeeds when every claim is judged, whatever the verdicts."""
    form = chosen_format(arguments, "standalone")
    if arguments.json and form != "text":
        raise InputError("choose one of --json and --format")
    if arguments.json:
        print_json(audit().as_dict())
    elif form == "latex":
        print(table("audit").latex(standalone=arguments.standalone), end="")
    else:
        print((audit_text if form == "text" else audit_page)(audit()), end="")
    return True
