"""Columns of words, and the usual words for outcomes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from acceptance.errors import suggestion
from acceptance.files.table.cells import Cell, CellError, key_of, plain, text_of
from acceptance.files.table.headers import Header
from acceptance.files.text import shown

_YES = ("1", "yes", "y", "true", "ja", "wahr", "oui", "vrai", "да", "истина")
_NO = ("0", "no", "n", "false", "nein", "falsch", "non", "faux", "нет", "ложь")
_TRUTH = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
# Headers that ask a question, so that yes under them means their own word. "Censor" and "Event" do not:
# programs disagree on what 1 means there.
_QUESTIONS = {"fail", "failed", "failure", "defective", "pass", "passed", "ok", "success", "survived"}
_QUESTIONS |= {"censored", "rightcensored", "suspended", "suspension"}


def _key(word: str) -> str:
    return re.sub(r"[\s_.\ufe0f-]+", "", plain(word).casefold())


def yes_or_no(word: str) -> bool | None:
    """What `word` answers, if it is one of the ways to write 1 or 0."""
    return _TRUTH.get(re.sub(r"^([01])[.,]0{1,2}$|\.$", r"\1", plain(word).casefold()))


@dataclass(frozen=True)
class Vocabulary:
    """The meanings that a column may hold, each with its other spellings.

    `binary` names the two meanings that 1 and 0, or yes and no, may stand for, in either order.
    """

    spellings: Mapping[str, Sequence[str]]
    binary: tuple[str, str] | None = None

    @cached_property
    def _meanings(self) -> dict[str, str]:
        return {
            _key(word): meaning for meaning, words in self.spellings.items() for word in (meaning, *words)
        }

    def meaning(self, word: str) -> str | None:
        """What `word` means, if it is known. A word in doubt, such as `pass?`, is not."""
        return self._meanings.get(_key(word))

    def read(self, cell: Cell, header: Header, one_means: str | None) -> str:
        """The meaning of a cell under `header`."""
        word = plain(text_of(cell))
        truth = yes_or_no(word)
        if truth is not None and self.binary:
            one = self._one(header, one_means, self.binary)
            return one if truth else self.binary[1 - self.binary.index(one)]
        if meaning := self.meaning(word):
            return meaning
        raise CellError(f"which is not a known word. {suggestion(word[:50], self.spellings)}")

    def _one(self, header: Header, one_means: str | None, pair: tuple[str, str]) -> str:
        flags = f"--one-means {pair[0]} or --one-means {pair[1]}"
        if one_means is not None:
            if (meaning := self.meaning(one_means)) in pair:
                return str(meaning)
            raise CellError(f"and it cannot mean {shown(one_means)} here. Give {flags}.", key="one_means")
        legend = re.search(r"\b([01]) ?[=:] ?([^\W\d][^,;/\d]*)", header.remark)
        question = key_of(header.stem).removeprefix("is").removeprefix("has")
        if legend and (meaning := self.meaning(legend[2])) in pair:
            return str(meaning) if legend[1] == "1" else pair[1 - pair.index(meaning)]
        asked = question in _QUESTIONS and not re.search("[=:]", header.remark)
        if asked and (meaning := self.meaning(question)) in pair:
            return str(meaning)
        raise CellError(f"and the file does not say what 1 or yes means. Give {flags}.", key="one_means")


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


_FAILED = _words("f, fail, failed, fails, failure, broken, ausfall, ausgefallen, отказ, отказал")

PASS_FAIL = Vocabulary(
    {
        "pass": _words(
            "p, passed, passes, ok, okay, good, go, s, success, successful, survived, conforming, accept, "
            "accepted, ✓, ✔, i.O., gut, bestanden, годен, годный, норма, успех, ок"
        ),
        "fail": _FAILED
        + _words(
            "ng, nok, not ok, ko, bad, no good, no go, defect, defective, nonconforming, reject, rejected, "
            "✗, ✘, n.i.O., schlecht, nicht bestanden, брак, не годен, негодный"
        ),
    },
    binary=("pass", "fail"),
)

LIFE_STATUS = Vocabulary(
    {
        "failure": _FAILED + _words("exact, dead, died, uncensored, ng, nok, not ok"),
        "suspension": _words(
            "s, susp, suspend, suspended, c, cens, censored, right censored, rc, survived, survivor, "
            "running, working, alive, unfailed, not failed, no failure, withdrawn, p, pass, passed, ok, "
            "zensiert, приостановка, цензурирование, работает"
        ),
    },
    binary=("failure", "suspension"),
)
