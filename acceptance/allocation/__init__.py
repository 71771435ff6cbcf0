"""Redundancy allocation: how many of which component to put in each subsystem of a series system."""
