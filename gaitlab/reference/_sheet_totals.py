"""The rows that people add under a list of persons, such as "Total" or "Mean"."""

import re
from collections.abc import Iterable

_SUMMARY = re.compile(
    r"(grand |group |overall |sub ?)?(totals?|sum|mean|average|median|overall|standard deviation|std ?dev|stdev"
    r"|gesamt|summe|mittelwert|durchschnitt|moyenne|totale|totaal|gemiddelde|promedio)"
    r"( (of )?(all|sd|n \d+|\d+ \w+|people|patients|subjects|controls|group))*"
    r"|all( (people|patients|subjects))?"
)
# Also first names or initials.
_PERHAPS_A_SUMMARY = re.compile(r"sd|std|se|sem|avg|n|count|min(imum)?|max(imum)?|range|iqr|media")


def summary_names(names: Iterable[str]) -> set[str]:
    """Those of a column's names, given in the rows' order, that stand for no person.

    "Max" or "SD" counts only under a row that is surely a summary.
    """
    names = list(names)
    words = [" ".join(re.findall(r"[^\W_]+", name.casefold())) for name in names]
    is_summary = [_SUMMARY.fullmatch(each) is not None for each in words]
    for index in range(1, len(names)):
        if is_summary[index - 1] and _PERHAPS_A_SUMMARY.fullmatch(words[index]):
            is_summary[index] = True
    return {name for name, summary in zip(names, is_summary, strict=True) if summary}
