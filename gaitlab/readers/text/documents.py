"""Tables that lie beside recordings without being one: lists of people, of trials or of results."""

from gaitlab.model import Profile, ReadError, Role
from gaitlab.readers.naming import words_of
from gaitlab.readers.text.table import Table, no_table

_OF_PEOPLE = {"id", "subject", "patient", "participant", "name", "age", "sex", "gender", "height", "mass", "group"}
_OF_RESULTS = {"stride", "step", "steps", "stance", "swing", "cadence", "cycle", "mean", "sd", "trial"}


def refuse_lists(table: Table, profile: Profile) -> None:
    """Raise ReadError for a table with no time, if its rows have names or its headings are of people or steps."""
    if profile.time_column is not None or table.stated_rate_hz():
        return
    if not table.has_header and _rows_have_names(table):
        raise no_table(table.source)
    words = {word for name in table.names for word in words_of(name)}
    has_signals = any(column.role not in (None, Role.OTHER) for column in profile.columns)
    describes_people = len(words & _OF_PEOPLE) > 2  # a recording may well have an ID and a name
    only_lists = words & (_OF_PEOPLE | _OF_RESULTS) and not has_signals
    if describes_people or only_lists or _rows_have_names(table):
        cause = "it is a list of people or results, not a recording"
        raise ReadError(table.source.path, cause, "Import the recordings themselves.")


def _rows_have_names(table: Table) -> bool:
    firsts = [row.cells[0] for row in table.rows]
    names = {cell for cell in firsts if cell[:1].isalpha() and table.source.dialect.number(cell) is None}
    return 2 * len(names) > len(firsts)
