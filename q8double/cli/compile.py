"""q8double compile"""

from argparse import Namespace
from pathlib import Path

from q8double.cli.shared import print_json
from q8double.common.display import aligned
from q8double.gates.compiler.compilation import compile_circuit


def run(arguments: Namespace) -> bool:
    program = compile_circuit(Path(arguments.circuit))
    if arguments.json:
        print_json(program.as_dict())
    else:
        print(*aligned(program.listing()), "", program.counts, repr(program.proof), sep="\n")
    return bool(program.proof)
