"""Sheets as LaTeX tables, for the packages array, booktabs and longtable."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from stablepop.report.exports.sheet import PLAIN, Sheet

_LINE = 112
"""Characters that fit across the page of `document`. Wider tables go on in further parts."""
_GUTTER, _HEADING, _LABEL = 2, 11, 28

_GREEK = {
    "Δ": "Delta",
    "Σ": "Sigma",
    "β": "beta",
    "κ": "kappa",
    "λ": "lambda",
    "μ": "mu",
    "π": "pi",
    "φ": "phi",
}
_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    # After a line break, these two would be read as its options.
    | {sign: f"{{{sign}}}" for sign in "[]*"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {digit: f"\\textsuperscript{{{unicodedata.digit(digit)}}}" for digit in "²³⁴"}
    | {digit: f"\\textsubscript{{{unicodedata.digit(digit)}}}" for digit in "₀₁₂₃₄"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "−": "$-$", "–": "--", "`": r"\textasciigrave{}"}
    | dict.fromkeys(map(chr, [*range(32), 127]), " ")
)


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def table(sheet: Sheet) -> str:
    values = sheet.cells()
    rows = [
        [_shown(*each) for each in zip(*row, strict=True)]
        for row in zip(values, sheet.decimals(), strict=True)
    ]
    numeric = [not any(isinstance(row[k], str) for row in values) for k in range(len(sheet.headings))]
    widths = [max((len(row[k]) for row in rows), default=0) for k in range(len(numeric))]
    headings = [
        textwrap.wrap(text, max(min(width, _LABEL), _HEADING), break_long_words=False, break_on_hyphens=False)
        for text, width in zip(sheet.headings, widths, strict=True)
    ]
    kinds = [
        "r"
        if number
        else "l"
        if width <= _LABEL
        else f">{{\\raggedright\\arraybackslash}}p{{{_LABEL / 2:g}em}}"
        for number, width in zip(numeric, widths, strict=True)
    ]
    room = [
        _GUTTER + max([min(width, _LABEL), *map(len, lines)])
        for width, lines in zip(widths, headings, strict=True)
    ]
    cells = [[_breakable(text) for text in row] for row in rows]
    parts = []
    for part, columns in enumerate(_parts(room, sheet.labels)):
        tops = (_stacked(headings[k], "r" if numeric[k] else "l") for k in columns)
        head = f"\\toprule\n{_row(tops)}\n\\midrule"
        note = sheet.note.replace("`", "")
        caption = escape(f"{sheet.title} (continued)" if part else f"{sheet.title}. {note}".strip())
        lines = [
            f"\\begin{{longtable}}{{{''.join(kinds[k] for k in columns)}}}",
            f"\\caption{{{caption}}}\\\\",
            f"{head}\n\\endfirsthead\n{head}\n\\endhead\n\\bottomrule\n\\endfoot",
            *(_row(row[k] for k in columns) for row in cells),
            "\\end{longtable}",
        ]
        parts.append("\n".join(lines))
    return (
        "% Needs \\usepackage{array,booktabs,longtable}.\n"
        + "\n\n\\addtocounter{table}{-1}\n".join(parts)
        + "\n"
    )


def document(names: Iterable[str]) -> str:
    """A document of the tables in these files."""
    return "\n".join(
        [
            "% Names in other scripts than the Latin need lualatex and a font that has them.",
            r"\documentclass{article}",
            r"\usepackage[a4paper,margin=15mm,includefoot]{geometry}",
            r"\usepackage{array,booktabs,longtable}",
            r"\setlength{\LTcapwidth}{0.85\textwidth}",
            r"\setlength{\tabcolsep}{4pt}",
            r"\begin{document}",
            r"\small",
            *(f"\\input{{{name}}}" for name in names),
            "\\end{document}\n",
        ]
    )


def _parts(room: list[int], labels: int) -> Iterator[list[int]]:
    """The columns of each part; all parts have the labels."""
    columns = list(range(labels))
    for k in range(labels, len(room)):
        if len(columns) > labels and sum(room[each] for each in (*columns, k)) > _LINE:
            yield columns
            columns = list(range(labels))
        columns.append(k)
    yield columns


def _shown(value: object, digits: int) -> str:
    if isinstance(value, float):
        return f"{value:z.0f}" if digits == PLAIN else f"{value:z,.{digits}f}".replace("-", "−")
    return "" if value is None else str(value)


def _breakable(text: str) -> str:
    """With places to break a line in words that are too long for their column, such as a list of flags."""
    if max(map(len, text.split()), default=0) <= _LABEL - 4:
        return escape(text)
    return r"\allowbreak{}".join(map(escape, re.findall(r".{1,20}?[,>]|.{1,20}", text, re.DOTALL)))


def _stacked(lines: list[str], side: str) -> str:
    if len(lines) < 2:
        return escape("".join(lines))
    return f"\\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}" + r"\\ ".join(map(escape, lines)) + r"\end{tabular}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
