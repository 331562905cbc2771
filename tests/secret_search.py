"""Search every byte of a folder for a secret, also within what is packed or in base64."""

import base64
import io
import re
import zipfile
import zlib
from contextlib import suppress

import pandas as pd

SECRET = "Zq7secret"


def with_secrets(url):
    return url.replace("//", f"//me:{SECRET}-password@") + f"?format=csv&token={SECRET}-token"


def holding(folder, secret=SECRET):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return [
        path
        for path in files
        if any(secret.encode() in form for data in (bytes(path), path.read_bytes()) for form in _forms(data))
    ]


def _forms(data):
    yield data
    if data.startswith(b"PAR1"):
        yield pd.read_parquet(io.BytesIO(data)).to_csv().encode()
    elif data.startswith(b"PK\3\4"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield from map(archive.read, archive.namelist())
    for window in (47, -15):
        with suppress(zlib.error):
            yield from _forms(zlib.decompress(data, window))
    for text in re.findall(rb"[A-Za-z0-9+/]{24,}", data.replace(b"base64//", b" ")):
        yield from _forms(base64.b64decode(text[: len(text) - (len(text) % 4 == 1)] + b"=="))
