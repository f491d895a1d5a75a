"""q8double export"""

from argparse import Namespace

from q8double.cli.shared import chosen_model
from q8double.common.files import require_writable
from q8double.models.export import export


def run(arguments: Namespace) -> bool:
    require_writable(arguments.output, arguments.model)
    export(chosen_model(arguments), arguments.output, modular_only=arguments.modular_only)
    return True
