"""S, T and all fusion rules by SageMath's FusionDouble. Run by the Python of SageMath's own environment.

The results stay in SageMath's types, which favours it.
"""

import json
import time
from argparse import ArgumentParser
from importlib import import_module

parser = ArgumentParser(description=__doc__)
parser.add_argument("group", choices=["Q8", "S4"])
chosen = parser.parse_args().group

for distribution in ("groups", "modules", "combinat", "gap"):
    import_module(f"passagemath_{distribution}")
FusionDouble = import_module("sage.algebras.fusion_rings.fusion_double").FusionDouble
named = import_module("sage.groups.perm_gps.permgroup_named")

group = {"Q8": named.QuaternionGroup, "S4": lambda: named.SymmetricGroup(4)}[chosen]()
group.order()  # Starts GAP, which counts as an import.
start = time.perf_counter()
ring = FusionDouble(group)
anyons = list(ring.basis())
results = ring.s_matrix(), [a.ribbon() for a in anyons], [a * b for a in anyons for b in anyons]
print(json.dumps({"seconds": time.perf_counter() - start}))
