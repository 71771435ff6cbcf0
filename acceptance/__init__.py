"""Reliability demonstration: plan a test, decide it, and report it."""
from acceptance.errors import AcceptanceError
def __getattr__(name):
    from importlib import import_module
    home = {"Requirement": "plan.requirement", "staged_plan": "design.given", "tabulated_plan": "design.given", "demonstrate": "design.demonstration", "Plan": "plan.plan", "design_plan": "design.kinds", "compare_plans": "design.comparison", "read_plan": "files.plan_file", "write_plan": "files.plan_file", "write_report": "report"}
    if name not in home:
        raise AttributeError(name)
    return getattr(import_module("acceptance." + home[name]), name)
