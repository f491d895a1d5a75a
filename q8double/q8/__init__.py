"""All that is special to D(Q8): its qubits, protocols and compiler target, the paper, and their theorems."""
