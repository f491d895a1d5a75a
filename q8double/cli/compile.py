"""q8double compile"""

from argparse import Namespace
from pathlib import Path

from q8double.cli.shared import print_json
from q8double.cli.streams import tell
from q8double.common.display import aligned
from q8double.common.files import require_writable
from q8double.targets.compiling import DEFAULT_MODEL, compile_circuit


def run(arguments: Namespace) -> bool:
    is_written = arguments.program is not None
    if is_written:
        require_writable(arguments.program, arguments.circuit)
    # A file holds the whole program, so nothing in it may be only marked.
    compiled = compile_circuit(
        Path(arguments.circuit),
        injections=arguments.injections or is_written,
        model=DEFAULT_MODEL if arguments.model is None else arguments.model,
        within=arguments.within,
    )
    if is_written and compiled.proof:
        compiled.program.save(arguments.program)
    elif is_written:
        tell("no program is written, since its proof fails")
    if arguments.json:
        print_json(compiled.as_dict())
    else:
        print(*aligned(compiled.listing()), "", compiled.counts, repr(compiled.proof), sep="\n")
    return bool(compiled.proof)
