"""Finding the header among the titles, comments and notes at the top of a file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from acceptance.errors import AcceptanceError
from acceptance.files.table.cells import MAX_COLUMNS, MAX_TITLE_ROWS, Record, text_of
from acceptance.files.table.forms import Fit, Form, best_fit, no_header
from acceptance.files.table.headers import Header, parse_header


@dataclass(frozen=True)
class HeaderRow:
    """A row that may be the header, and the form that it comes nearest to."""

    number: int
    headers: Sequence[Header]
    fit: Fit

    @property
    def rank(self) -> tuple[int, ...]:
        is_comment = self.headers[0].text.startswith("# ")
        # Among rows that name no column, the widest is the likeliest header to show in the error.
        width = 0 if self.fit.places else sum(bool(header.text) for header in self.headers)
        if self.fit.missing:
            return False, not is_comment, len(self.fit.places), width
        return True, *self.fit.rank[1:-1], not is_comment


def find_header(
    records: Iterable[Record], forms: Sequence[Form], chosen: Mapping[str, str]
) -> HeaderRow | None:
    """The first of the rows near the top that name the most columns."""
    candidates = []
    for number, cells in islice(records, MAX_TITLE_ROWS + 1):
        headers = [parse_header(text_of(cell)) for cell in cells[:MAX_COLUMNS]]
        candidates.append(HeaderRow(number, headers, best_fit(forms, headers, chosen)))
    return max(candidates, key=lambda row: row.rank, default=None)


def complete(header: HeaderRow | None, forms: Sequence[Form]) -> HeaderRow:
    """`header`, unless it lacks a column of every form."""
    if header is None:
        raise AcceptanceError("it is empty. A table needs a header row, with data under it.")
    if header.fit.missing:
        raise no_header(forms, header.headers, header.fit)
    return header
