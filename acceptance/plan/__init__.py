"""Requirements, staircases, and everything that follows exactly from the two.

`requirement`, `boundary`, `plan` and `wording` use the standard library alone, so a live decision starts at
once.
"""
