"""Gates and circuits on plain qubits: names, OpenQASM and Clifford+T. No anyons occur here."""
