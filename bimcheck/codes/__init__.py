"""The provisions: one module a failure mode, and the editions as data.

Comments cite ACI 349-06 Appendix D; `editions.py` gives every other edition's clause numbers.
"""
