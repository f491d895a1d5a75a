"""TQSim's set-up for nine Fibonacci anyons, without its cache on disk. Run by the Python that has TQSim."""

import json
import time
from argparse import ArgumentParser
from importlib import import_module

ArgumentParser(description=__doc__).parse_args()
generate_basis = import_module("tqsim.lib.basis_generator").generate_basis
generate_braiding_operator = import_module("tqsim.lib.operator_generator").generate_braiding_operator

start = time.perf_counter()
results = generate_basis(3, 3), [generate_braiding_operator(k, 3, 3) for k in range(1, 9)]
print(json.dumps({"seconds": time.perf_counter() - start}))
