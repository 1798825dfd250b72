"""The validation run as a Markdown page, and as JSON."""

import textwrap
from dataclasses import asdict
from itertools import chain

from gaitlab import __version__
from gaitlab.cohort.study import problem_table
from gaitlab.cohort.tables import markdown, records
from gaitlab.cohort.validation import published
from gaitlab.cohort.validation.run import Validation


def comparisons(validation: Validation) -> tuple[published.Comparison, ...]:
    return published.compare(list(chain.from_iterable(validation.sections.values())))


def explanations(validation: Validation) -> list[tuple[str, str]]:
    """Headings with their texts, for a workbook."""
    texts = published.load()["sections"]
    lines = []
    for name, tables in validation.sections.items():
        lines.append((texts[name]["heading"], texts[name]["text"]))
        lines += [(one.table.title, _caption(one, validation) + " " + one.note) for one in published.compare(tables)]
    return lines


def _caption(comparison: published.Comparison, validation: Validation) -> str:
    return comparison.caption.replace("{bags}", str(validation.bags))


def _paragraphs(text: str) -> list[str]:
    return [textwrap.fill(part, 120, break_on_hyphens=False) for part in text.split("\n") if part]


def page(validation: Validation) -> str:
    texts = published.load()
    parts = ["# Validation against the papers", *_paragraphs(texts["introduction"]), markdown(validation.data)]
    for name, tables in validation.sections.items():
        section = texts["sections"][name]
        parts += [f"## {section['heading']}", *_paragraphs(section["text"])]
        for one in published.compare(tables):
            if not one.long:
                parts += [f"### {one.table.title}", *_paragraphs(_caption(one, validation))]
                parts += [markdown(one.in_brackets()), *_paragraphs(one.note)]
    if validation.problems:
        parts += ["## Left out or missing", markdown(problem_table(validation.problems))]
    return "\n\n".join(parts)


def plain(validation: Validation) -> dict[str, object]:
    return {
        "version": __version__,
        "bags": validation.bags,
        "data": records(validation.data),
        "tables": [{**one.plain(), "caption": _caption(one, validation)} for one in comparisons(validation)],
        "problems": [asdict(problem) for problem in validation.problems],
    }
