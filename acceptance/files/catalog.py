"""The handbook plans that ship with the product."""

from acceptance.design.handbook import HandbookPlan
from acceptance.errors import AcceptanceError
from acceptance.files.text import read_toml
from acceptance.resources import EXAMPLES


def read_catalog() -> list[HandbookPlan]:
    """Every handbook plan."""
    catalog = read_toml(EXAMPLES / "catalog.toml")
    return [HandbookPlan(source=catalog["source"], **plan) for plan in catalog["plan"]]


def find_handbook_plan(name: str) -> HandbookPlan:
    """One plan, by its name or its counterpart's: `gjb899a-3`, `III-D` or `MIL-HDBK-781A III-D`."""
    catalog = read_catalog()
    for plan in catalog:
        if name.upper() in (plan.name.upper(), plan.counterpart, plan.counterpart.split()[-1]):
            return plan
    remedy = f"Use one of {catalog[0].name} to {catalog[-1].name}; 'acceptance catalog' lists them."
    raise AcceptanceError(f"The catalog has no plan {name!r}. {remedy}")
