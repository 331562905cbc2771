"""Any table by age: a user's own, or an office's download. `docs/offices.md` lists its forms.

A file gives cubes (`files`). Each is understood (`understanding`) and unfolded to cells, whose labels give
`rows`, and each column of values gives observations (`observe`). What cannot be read for certain is a note or
a question.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from stablepop.errors import InputError
from stablepop.sources.files.document import Document, Part
from stablepop.sources.observations import EVERYTHING, Chunk, Origin, Selection
from stablepop.sources.publishers import eurostat, labels
from stablepop.sources.tables import births, further, opening, presets
from stablepop.sources.tables.account import Account
from stablepop.sources.tables.cells import Cells, stacked
from stablepop.sources.tables.cube import Cube, constant
from stablepop.sources.tables.description import Ask, Description, Question
from stablepop.sources.tables.observe import Table, observed
from stablepop.sources.tables.opening import Source
from stablepop.sources.tables.places import STATED, UNHEADED, Identity, identify
from stablepop.sources.tables.rows import find_rows
from stablepop.sources.tables.understanding import NoAges, Understood, understand

UNNAMED = "unnamed"
"""The location of a run in which no file names one."""

ASK_LOCATION = Ask(
    "nothing says which place it is of", "location", "PLACE", "a country's name or code, or any label"
)


@dataclass
class Run:
    """What the tables of one run share."""

    assumed: Description = field(default_factory=Description)
    placed: bool = False
    """Whether some file names a place."""
    accounts: list[Account] = field(default_factory=list)
    ignored: dict[str, str] = field(default_factory=dict)
    """The files that are passed over, with the reason."""
    recall: Callable[[Document, object, Callable[[], Any]], Any] = lambda document, given, find: find()
    """Gives what `find` does, or did for the same document and facts in an earlier run, as JSON holds it."""


class _Places(NamedTuple):
    """The labels of a table's locations. They are all that one file's reading needs of the others."""

    labels: list[str]
    kind: str
    headed: bool
    publisher: str


def read(sources: Sequence[Source], selection: Selection, run: Run) -> Iterator[Part]:
    """A part for each source. The questions about all files are asked at once."""
    loaded: dict[int, tuple[list[Table], Chunk | None]] = {}

    def outline(number: int) -> tuple[bool, list[_Places]]:
        before = len(run.accounts)
        tables, chunk = loaded[number] = load(sources[number], selection, run)
        return bool(chunk) or any(each.placed for each in run.accounts[before:]), list(map(_places, tables))

    def chunks(number: int, identities: list[dict[str, Identity]]) -> Iterator[Chunk]:
        if number not in loaded:
            loaded[number] = load(sources[number], selection, Run(run.assumed))
        tables, whole = loaded.pop(number)
        yield from [whole] if whole else _observed(tables, identities, selection)

    def part(number: int, identities: list[dict[str, Identity]]) -> Part:
        source = sources[number]
        return Part([source.document], (source.given, run.assumed, identities), chunks(number, identities))

    places: dict[int, list[_Places]] = {}
    questions: list[InputError] = []
    for number, source in enumerate(sources):
        try:
            placed, own = run.recall(source.document, (source.given, run.assumed), partial(outline, number))
        except InputError as error:
            if source.optional:
                run.ignored[source.document.name] = _reason(error)
            elif isinstance(error, Question):
                questions.append(with_later_questions(error, source, run.assumed))
            else:
                raise
            continue
        run.placed |= placed
        if own:
            places[number] = list(map(_Places._make, own))
        else:
            yield part(number, [])
    run.placed |= any(each.placed for each in run.accounts)
    unplaced = dict.fromkeys(
        sources[number].document.name
        for number, own in places.items()
        if any(UNNAMED in each.labels and not each.headed for each in own)
    )
    questions += [Question(file, [ASK_LOCATION]) for file in unplaced if run.placed]
    if questions:
        raise questions[0] if len(questions) == 1 else InputError("\n\n".join(map(str, questions)))
    label_sets = {(frozenset(each.labels), each.kind) for own in places.values() for each in own}
    for number, own in places.items():
        yield part(number, [_identities(each, label_sets) for each in own])


def _places(table: Table) -> _Places:
    place = table.rows.place
    return _Places(list(table.first_rows), place.meant or STATED, bool(place.heading), table.origin.publisher)


def _observed(
    tables: list[Table], identities: list[dict[str, Identity]], selection: Selection
) -> Iterator[Chunk]:
    seen: set[object] = set()
    for own in identities:
        for chunk in observed(tables.pop(0), own, selection):
            notes = [note for note in dict.fromkeys(chunk.notes) if note not in seen]
            seen.update(notes)
            yield replace(chunk, notes=notes)


def with_later_questions(question: Question, source: Source, assumed: Description) -> Question:
    """A missing measure or year hides what would be asked next, so the file is tried with stand-ins."""
    if {ask.key for ask in question.asks} <= {"measure", "year"}:
        try:
            load(source, EVERYTHING, Run(assumed.over(Description(measure="population", year="2000"))))
        except Question as later:
            return Question(source.document.name, [*question.asks, *later.asks])
        except InputError:
            pass
    return question


def _reason(error: InputError) -> str:
    if isinstance(error, Question) and not isinstance(error, NoAges):
        return "a table that leaves something open; name it by itself to learn what"
    return "not in a layout that stablepop knows"


def load(source: Source, selection: Selection, run: Run) -> tuple[list[Table], Chunk | None]:
    """A file's tables; or, of one of Eurostat's, its observations."""
    document = source.document
    done: list[tuple[Understood, Origin, Account]] = []
    doubtful: list[tuple[Question, Account]] = []
    european: list[Cube] = []
    zero = source.given.over(run.assumed).zero
    for found in opening.cubes(source, run.assumed):
        if presets.eurostat_set(found.cube) and not source.given.gives_layout:
            european.append(found.cube)
            continue
        account = Account(document.name, found.cube.site.tab)
        try:
            done.append(
                (
                    understand(found, run.assumed, account),
                    found.publisher.origin(document, found.cube),
                    account,
                )
            )
        except Question as question:
            if not account.tab:
                run.accounts.append(account)
                raise
            doubtful.append((question, account))
    if european:
        run.placed = True
        cells = presets.eurostat_cells(european)
        return [], eurostat.chunk(cells, presets.eurostat_set(european[0]), document, selection)
    doubtful.sort(key=lambda each: isinstance(each[0], NoAges))
    # A sheet that lacks a fact is passed over beside others that are whole, unless it is asked for.
    stopping = [each for each in doubtful if source.given.sheet or not done or not _lacks_facts(each[0])]
    if stopping:
        run.accounts.append(stopping[0][1])
        raise stopping[0][0]
    if not done:
        remedy = "`stablepop init` writes an example of one."
        raise InputError(
            "is not a table of numbers with labels, nor a publisher's file that stablepop knows",
            file=document.name,
            remedy=remedy,
        )
    passed = [
        f"sheet '{account.tab}' is not read: {each.asks[0].cause}"
        for each, account in doubtful
        if not isinstance(each, NoAges)
    ]
    if any(each.tidy for each, _, _ in done) and not source.given.sheet:
        passed += [
            f"sheet '{account.tab}' is not read beside a tidy table"
            for each, _, account in done
            if not each.tidy
        ]
        done = [each for each in done if each[0].tidy]
    run.accounts += [account for _, _, account in done]
    doubts = [doubt for each, _, _ in done for doubt in each.doubts]
    doubts += [
        ("not_read", f"{document.name}: {text}. To read it, name it under `sheet`.") for text in passed
    ]
    tables = []
    for cells in _joined([each for each, _, _ in done], done[0][2]):
        for part in births.by_parent(cells, absent_is_zero="absent" in zero):
            tables.append(_table(part, done[0][1], doubts, "absent" in zero))
    return tables, None


def _lacks_facts(question: Question) -> bool:
    return isinstance(question, NoAges) or question.asks[0].cause.startswith(("nothing says", "no column"))


def _joined(sheets: list[Understood], account: Account) -> Iterator[Cells]:
    """The sheets of one cube, such as one for each sex, as one."""
    alike = defaultdict(list)
    for number, sheet in enumerate(sheets):
        for cells in sheet.cells:
            alike[
                sheet.tidy and number,
                tuple(each.measure for each in cells.values),
                cells.parent,
                cells.get("location").meant,
            ].append(cells)
    for parts in alike.values():
        yield further.reduced(stacked(parts), account.lines) if len(parts) > 1 else parts[0]


def _table(cells: Cells, origin: Origin, doubts: list[tuple[str, str]], absent_is_zero: bool) -> Table:
    if "location" not in cells.labels:
        cells = replace(cells, labels=cells.labels | {"location": constant("", UNNAMED, len(cells))})
        message = "No file names a place, so all are taken to be of one. Name it with --assume location=..."
        doubts = [*doubts, ("location_unnamed", message)]
    rows = find_rows(cells)
    return Table(rows, origin, rows.locations(), doubts, absent_is_zero)


def _identities(places: _Places, label_sets: set[tuple[frozenset[str], str]]) -> dict[str, Identity]:
    own, kind = frozenset(places.labels), places.kind
    if kind == "code" and places.publisher.startswith(("wpp", "gapminder")) and all(map(str.isdecimal, own)):
        return {label: Identity(*labels.un_location(int(label), "")) for label in places.labels}
    # A file with some of another's locations means the same ones by them.
    wider = [(each, of) for each, of in label_sets if each >= own]
    company = sorted(own.union(*(each for each, _ in wider)))
    headed = {of for _, of in wider} - {STATED, UNHEADED}
    stated = headed & {"province", "code", "country"}
    if kind in ("location", STATED, UNHEADED) and headed:
        kind = stated.pop() if len(stated) == 1 else "location"
    return identify(places.labels, company, kind)
