"""q8double export"""

from argparse import Namespace

from q8double.cli.shared import chosen_model
from q8double.common.files import require_writable
from q8double.files.export import export
from q8double.files.tables.write import require_writable_folder


def run(arguments: Namespace) -> bool:
    if arguments.layout == "json":
        require_writable(arguments.output, arguments.model)
    else:
        require_writable_folder(arguments.output, arguments.layout, arguments.model)
    export(
        chosen_model(arguments),
        arguments.output,
        modular_only=arguments.modular_only,
        layout=arguments.layout,
    )
    return True
