"""Between exact numbers and the forms that people use: sympy, text, decimals and LaTeX."""
