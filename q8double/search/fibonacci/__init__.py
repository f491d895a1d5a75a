"""Braids of Fibonacci anyons to any precision, by number theory. It proposes braids, and its callers prove.

After Kliuchnikov, Bocharov and Svore, Phys. Rev. Lett. 112, 140504 (2014). Throughout, w = exp(i pi/5), phi
is the golden ratio and t = 1/phi.
"""
