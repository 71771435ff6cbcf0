"""Live trials: events, the exposure that they add up to, and a record that cannot be quietly changed.

Only confidence bounds and the outlook load numpy, so that recording a result answers at once.
"""
