"""The proof that a program on a target's qubits carries out a circuit."""
