"""The bases of the blocks of an encoding, and how a state is read in them."""
