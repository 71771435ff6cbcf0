"""Units of exposure, as headers and cells spell them."""

from acceptance.files.table.cells import key_of, plain

_SPELLINGS = {
    "s": "s sec secs second seconds sek sekunden с сек",
    "min": "min mins minute minutes minuten мин минут минуты",
    "h": "h hr hrs hour hours std stunden heures horas ч час часы часов часах",
    "d": "d day days tage jours сут сутки суток дни дней",
    "weeks": "wk wks week weeks wochen нед недели",
    "months": "mo month months monate мес месяцы",
    "years": "y yr yrs year years jahre лет годы",
    "cycles": "cyc cycle cycles zyklen цикл циклы циклов",
    "km": "km kms kilometre kilometres kilometer kilometers км",
    "miles": "mi mile miles",
    "rev": "rev revs revolution revolutions",
    "units": "units pcs pieces шт",
    "ms": "ms msec milliseconds",
    "kh": "kh khr khrs",
    "kcycles": "kcycles kilocycles",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}


def known_unit(text: str) -> str | None:
    """The usual name of the unit that `text` spells, if it spells one."""
    return _UNITS.get(plain(text).casefold().removesuffix("."))


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings, such as `hrs` and `h`, name one unit."""
    if known_unit(first) or known_unit(second):
        return known_unit(first) == known_unit(second)
    return key_of(first).removesuffix("s") == key_of(second).removesuffix("s")
