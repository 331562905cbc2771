"""The user's GeoJSON file, read and checked. A run does this before its first job."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from stablepop.addresses import censored, is_remote
from stablepop.errors import InputError

_CONVERT = "Export the boundaries as GeoJSON, as with `ogr2ogr -f GeoJSON map.geojson FILE`."


class Feature(NamedTuple):
    labels: dict[str, str]
    """Its properties that could be a code or a name."""
    rings: list[np.ndarray]
    """Outlines and holes, as rows of x and y. A point is a ring of one."""


def read(file: str) -> list[Feature]:
    """The features that have an area or a point."""
    document = _document(file)
    kind = document.get("type") if isinstance(document, dict) else None
    listed = [document] if kind == "Feature" else kind == "FeatureCollection" and document.get("features")
    if not isinstance(listed, list):
        cause = "this is TopoJSON" if kind == "Topology" else "this is no FeatureCollection"
        raise _refusal(file, cause, _CONVERT)
    features = []
    for position, feature in enumerate(listed, 1):
        try:
            features.append(Feature(_labels(feature), _rings(feature.get("geometry"))))
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
            cause = f"feature {position} is not an object with properties and coordinates in pairs of numbers"
            raise _refusal(file, cause) from None
    features = [feature for feature in features if feature.rings]
    if not features:
        raise _refusal(file, "no feature has a polygon or a point")
    if not any(feature.labels for feature in features):
        raise _refusal(file, "no feature has a code or a name", "Give each its location's as a property.")
    return features


def _document(file: str) -> Any:
    if is_remote(file):
        raise _refusal(censored(file), "a map is not downloaded", "Save it, and name the file.")
    try:
        return json.loads(Path(file).expanduser().read_bytes())
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise _refusal(file, f"cannot be read: {cause}") from None
    except json.JSONDecodeError as error:
        raise _refusal(file, f"not JSON at line {error.lineno}, column {error.colno}", _CONVERT) from None
    except ValueError:
        raise _refusal(file, "not text in UTF-8", _CONVERT) from None


def _refusal(file: str, cause: str, remedy: str = "") -> InputError:
    return InputError(cause, file=file, place="the map of `page.map`", remedy=remedy)


def _labels(feature: dict[str, Any]) -> dict[str, str]:
    values = {"id": feature.get("id")} | (feature.get("properties") or {})
    texts = {
        _encodable(key): _encodable(f"{value:.15g}" if type(value) is float else str(value)).strip()
        for key, value in values.items()
        if type(value) in (str, int, float)
    }
    return {key: text for key, text in texts.items() if text}


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which the page could not be written with."""
    return text.encode(errors="replace").decode()


def _rings(geometry: dict[str, Any] | None) -> list[np.ndarray]:
    if geometry is None:
        return []
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return [ring for part in geometry["geometries"] for ring in _rings(part)]
    coordinates = geometry["coordinates"]
    nested = {"Point": [[[coordinates]]], "Polygon": [coordinates], "MultiPolygon": coordinates}.get(kind, [])
    rings = [np.array([point[:2] for point in ring], float) for polygon in nested for ring in polygon if ring]
    if not all(ring.shape[1:] == (2,) and np.isfinite(ring).all() for ring in rings):
        raise ValueError
    return rings
