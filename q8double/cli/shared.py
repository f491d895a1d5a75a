"""What several commands do with their arguments."""

import json
from argparse import Namespace
from typing import Any

from q8double.common.errors import InputError
from q8double.gates.qubits import quaternion_double
from q8double.models.double.model import QuantumDouble
from q8double.models.ising import Ising
from q8double.models.load import load
from q8double.models.model import AnyonModel
from q8double.models.names import split_names


def chosen_model(arguments: Namespace) -> AnyonModel:
    if arguments.model is not None:
        return Ising() if arguments.model.lower() == "ising" else load(arguments.model)
    return quaternion_double() if arguments.group is None else QuantumDouble(arguments.group)


def chosen_anyons(arguments: Namespace) -> list[str] | None:
    return (
        None
        if arguments.anyons is None
        else [name for text in arguments.anyons for name in split_names(text)]
    )


def chosen_format(arguments: Namespace, *latex_only: str) -> str:
    """An option that only LaTeX has chooses that format, unless another was asked for."""
    given = [option for option in latex_only if getattr(arguments, option)]
    if given and arguments.format not in (None, "latex"):
        raise InputError(f"--{given[0]} goes with --format latex")
    return str(arguments.format or ("latex" if given else "text"))


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2))
