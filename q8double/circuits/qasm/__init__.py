"""Reading OpenQASM 2 and 3. Whatever is not understood, or could be read two ways, is refused."""
