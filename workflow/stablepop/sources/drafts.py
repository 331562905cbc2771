"""The draft of a file's entry in `sources`: what is recognised in it, and a marked blank for what is not."""

from collections.abc import Iterator
from contextlib import ExitStack

from stablepop.sources import tables
from stablepop.sources.files import InputFile
from stablepop.sources.files.document import documents
from stablepop.sources.observations import EVERYTHING
from stablepop.sources.read import reader_of
from stablepop.sources.tables.description import Ask, Description, Question, in_yaml
from stablepop.sources.tables.opening import Source

# A year stays a comment, so that the next download's is not overruled.
_KEPT = ("location", "measure", "date")


def drafts(file: InputFile, shown: str, blank: str) -> Iterator[list[str]]:
    """The lines of YAML for a file, unless it is one in a folder that holds no data."""
    with ExitStack() as archives:
        readers = [reader_of(document, Description()) for document in documents(file, archives)]
        sources = [each for each in readers if isinstance(each, Source)]
        if file.name != file.source and all(isinstance(each, str) for each in readers):
            return
        lines = [f"- file: {in_yaml(shown)}"]
        yield (
            lines + [f"  {line}" for line in _lines(sources[0], blank)]
            if len(readers) == len(sources) == 1
            else lines
        )


def _lines(source: Source, blank: str) -> Iterator[str]:
    run = tables.Run()
    asks: list[Ask] = []
    try:
        tables.load(source, EVERYTHING, run)
    except Question as question:
        asks = tables.with_later_questions(question, source, run.assumed).asks
    for account in run.accounts[:1]:
        yield from (f"# {line}" for line in dict.fromkeys(account.lines))
        for key in _KEPT:
            if key in account.facts and all(
                each.facts.get(key) == account.facts[key] for each in run.accounts
            ):
                yield f"{key}: {in_yaml(account.facts[key])}"
        asks = asks if account.placed else [*asks, tables.ASK_LOCATION]
    for ask in {ask.key: ask for ask in asks}.values():
        yield f"{ask.key}:  # {blank} with {ask.example}{ask.hint and f' ({ask.hint})'}: {ask.cause}"
