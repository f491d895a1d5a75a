"""The kinds of step. Each is one class, and has its syntax in `forms/step_syntax.py`."""
