"""An exact verdict on each checkable claim of the paper, computed from the printed data."""
