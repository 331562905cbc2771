"""Limits on what is read. The UN's largest file has about 300 MB, 4 GB unpacked and 30 million rows."""

from stablepop.errors import InputError

FILE_BYTES = 16 * 10**9
UNPACKED_BYTES = 64 * 10**9
"""For one compressed file, and for all members of an archive together."""

UNPACKED_RATIO = 300
"""Tables shrink 5 to 30 times. This bound refuses a decompression bomb long before `UNPACKED_BYTES` would."""

ROWS = 500 * 10**6
LINE_BYTES = 10**6
FILES = 50_000
"""In one folder or archive."""

WHOLE_BYTES = 10**9
"""For a format that has to be read at once: a workbook, JSON or PC-Axis."""

CELLS = 50 * 10**6
"""In one sheet or cube of such a file, counting the empty ones before its last."""

NESTING = 3
"""Layers of archives and compression around a file."""

_ALWAYS_UNPACKED_BYTES = 50 * 10**6


def check_size(size: int, name: str) -> None:
    if size > FILE_BYTES:
        raise _past(name, f"{_in_units(FILE_BYTES)} for one file")


def check_unpacked(name: str, size: int, packed_size: int) -> None:
    if size > UNPACKED_BYTES:
        raise _past(name, f"{_in_units(UNPACKED_BYTES)} unpacked")
    if size > max(_ALWAYS_UNPACKED_BYTES, UNPACKED_RATIO * packed_size):
        raise InputError(
            f"unpacks to more than the limit of {UNPACKED_RATIO} times its size",
            file=name,
            remedy="If it does hold data, unpack it yourself.",
        )


def check_rows(name: str, rows: int) -> None:
    if rows > ROWS:
        raise _past(name, f"{ROWS:,} rows")


def check_whole(name: str, size: int) -> None:
    if size > WHOLE_BYTES:
        raise _past(name, f"{_in_units(WHOLE_BYTES)} for a file of this format")


def check_cells(name: str, cells: int) -> None:
    if cells > CELLS:
        raise _past(name, f"{CELLS:,} cells in one table, with the empty ones before its last")


def check_line(name: str, size: int) -> None:
    if size > LINE_BYTES:
        raise InputError(
            f"has a line longer than the limit of {_in_units(LINE_BYTES)}",
            file=name,
            remedy="It is damaged, or not a table.",
        )


def check_files(name: str, count: int) -> None:
    if count > FILES:
        raise _past(name, f"{FILES:,} files")


def _past(name: str, limit: str) -> InputError:
    return InputError(f"is past the limit of {limit}", file=name, remedy="Give only the part that you need.")


def _in_units(size: int) -> str:
    return f"{size / 10**9:g} GB" if size >= 10**9 else f"{size / 10**6:g} MB"
