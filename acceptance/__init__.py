"""Reliability demonstration: plan a test, decide it, and report it."""
