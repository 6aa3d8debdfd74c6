"""JSON and CSV. Both are written piece by piece, since a grid can have a million rows."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import simplejson

import engine

FORMAT = 1

Row = Mapping[str, Any]


class Document(NamedTuple):
    """An export: its JSON fields, and its CSV rows.

    If `rows_field` is given, the JSON has the rows too, under that name. Columns whose
    names start with one of `appended` come last, in that order, so that older ones stay in place.
    """

    settings: Row
    fields: Row
    rows: Iterable[Row]
    rows_field: str = ""
    appended: Sequence[str] = ("fit",)

    def text(self, format_: str) -> Iterator[str]:
        """Write `csv` or `json`. Numbers keep all their digits, even beyond a double's range."""
        return self._csv() if format_ == "csv" else self._json()

    def _json(self) -> Iterator[str]:
        content = {
            "format": FORMAT,
            "version": engine.__version__,
            "settings": self.settings,
            **self.fields,
        }
        if self.rows_field:
            content[self.rows_field] = iter(self.rows)
        encoder = simplejson.JSONEncoder(indent=1, iterable_as_array=True)
        yield from encoder.iterencode(content)
        yield "\n"

    def _csv(self) -> Iterator[str]:
        # The settings are columns, not comments, so that any reader takes the file as it is.
        constants = {
            k: simplejson.dumps(v) if isinstance(v, dict) else v for k, v in self.settings.items()
        }
        constants |= {"version": engine.__version__, "format": FORMAT}
        writer = csv.writer(_Echo(), lineterminator="\n")
        columns: list[int] = []
        for row in self.rows:
            if not columns:
                names = [*row, *constants]
                columns = sorted(range(len(names)), key=lambda column: self._rank(names[column]))
                yield writer.writerow([names[column] for column in columns])
            cells = [*row.values(), *constants.values()]
            yield writer.writerow([cells[column] for column in columns])

    def _rank(self, column: str) -> int:
        return next((i for i, start in enumerate(self.appended) if column.startswith(start)), -1)


class _Echo:
    """A file that hands each line back, so that `writerow` returns it."""

    def write(self, line: str) -> str:
        return line


def file_label(name: str) -> str:
    """Write a file's name so that no spreadsheet takes it for a formula.

    >>> file_label("=1+1.stim"), file_label("c422.stim")
    ('./=1+1.stim', 'c422.stim')
    """
    name = name.encode(errors="replace").decode()
    return f"./{name}" if name != "-" and name.startswith(tuple("=+-@\t\r")) else name
