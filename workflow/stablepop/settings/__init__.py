"""Settings: the strict schema that the declarations add up to, and a user's values over its defaults."""

import re
from collections.abc import Mapping
from copy import deepcopy
from datetime import date
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from stablepop.addresses import censored, path_as_source, with_secrets_hidden
from stablepop.errors import InputError, did_you_mean
from stablepop.settings import checks, declarations
from stablepop.settings.declarations import analyses

Settings = Mapping[str, Any]

LAST_YEAR = 9999


@cache
def schema() -> dict[str, Any]:
    """The JSON Schema of a config. Every group of named settings refuses unknown keys."""
    properties = {
        key: rule for each in declarations.declarations().values() for key, rule in each.settings.items()
    }
    return _strict({"type": "object", "properties": deepcopy(properties)})


def resolve(given: Settings, origin: object = "settings", *, final: bool = True) -> dict[str, Any]:
    """`given`, checked and laid over the defaults, with each setting in one form. Safe to repeat.

    Addresses come back without their secrets, which only `addresses.in_full` gives.
    Settings that flags may still overrule are not `final`, and are not checked against each other.
    """
    from jsonschema import Draft202012Validator
    from jsonschema.exceptions import best_match

    plain = with_secrets_hidden(_plain(given))
    for key in ("sources", "locations", "analyses"):
        if key in plain:
            plain[key] = _as_list(key, plain[key])
    if error := best_match(Draft202012Validator(schema()).iter_errors(plain)):
        raise _explain(error, origin)
    settings = _with_defaults(plain, schema())
    settings["analyses"] = _chosen_analyses(settings["analyses"], origin)
    spans = year_spans(settings["years"], origin)
    settings["years"] = ",".join(str(a) if a == b else f"{a}-{b}" for a, b in spans) or None
    groups = settings["dissimilarity_groups"]
    if groups != sorted(set(groups)) or groups[0] != 0:
        raise InputError("the lower bounds must rise from 0", file=origin, place="dissimilarity_groups")
    checks.check(settings, origin, final)
    for name, table in {**settings["comparisons"], "published": settings["published"]}.items():
        year_spans(table["years"], f"{origin}, {name}")
    return settings


def read(path: Path) -> dict[str, Any]:
    """The settings that a config file gives, checked but without the defaults."""
    try:
        given = yaml.load(path.read_bytes(), _ConfigLoader)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=path) from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}" if mark else ""
        raise InputError(
            censored(f"not valid YAML: {getattr(error, 'problem', error)}"), file=path, place=place
        ) from None
    given = {} if given is None else given
    if not isinstance(given, dict):
        raise InputError("not a config", file=path, remedy="Write one `setting: value` on each line.")
    resolve(given, path, final=False)
    return _plain(given)


def facts(pairs: list[str]) -> dict[str, Any]:
    """The setting `assume` from the flag's `key=value` pairs."""
    found: dict[str, Any] = {}
    for pair in pairs:
        key, _, value = (part.strip() for part in pair.partition("="))
        if not value:
            raise InputError(f"'{pair}' is no fact", place="--assume", remedy="Write location=Iceland.")
        found[key] = value
    return found


def for_stage(name: str, settings: Settings) -> dict[str, Any]:
    """Only the settings that a stage declares or uses, so that no other setting reruns it."""
    declaration = declarations.declarations()[name]
    return {key: settings[key] for key in (*declaration.settings, *declaration.uses)}


def map_file(settings: Settings) -> str | None:
    """The user's map, if there is a page to draw it in."""
    return settings["page"]["map"] if settings["report"] else None


def named_labels(settings: Settings) -> list[str]:
    """The labels in `locations` that are no group's."""
    return [label for label in settings["locations"] or () if label not in settings["groups"]]


def chosen_labels(settings: Settings) -> list[str]:
    """The locations that a run reads, with the members of its groups; none means all."""
    members = [str(member) for members in settings["groups"].values() for member in members]
    return named_labels(settings) + members if settings["locations"] else []


def year_spans(years: object, origin: object = "settings") -> list[tuple[int, int]]:
    """First and last years of `2020`, `1950-2020`, `1950,1980-1990` or a list of these; none means all."""
    if years is None:
        return []
    spans = []
    for part in (",".join(map(str, years)) if isinstance(years, list) else str(years)).split(","):
        match = re.fullmatch(r"\s*(\d{1,4})\s*(?:([-–:])\s*(\d{1,4})?\s*)?", part)
        if match:
            first = int(match[1])
            spans.append((first, int(match[3] or LAST_YEAR) if match[2] else first))
        if not match or spans[-1][0] > spans[-1][1]:
            raise InputError(
                f"'{part.strip()}' is not a year or a range of years",
                file=origin,
                place="years",
                remedy="Write 2020, 1950-2020 or 1950,1980-1990.",
            )
    return spans


def years_read(settings: Settings) -> list[tuple[int, int]]:
    """The spans of years that a run reads. A pooled period goes by its first, and needs those that follow."""
    return [(first, last + settings["pool_years"] - 1) for first, last in year_spans(settings["years"])]


class _ConfigLoader(yaml.SafeLoader):
    """YAML in which Norway's code NO stays text, and a repeated key is refused instead of overruled."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"'{key.value}' is set twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)

    def construct_document(self, node: yaml.Node) -> Any:
        # A file's labels may be `no` or `on`, and no fact about a file is true or false.
        entries = node.value if isinstance(node, yaml.MappingNode) else []
        waiting, seen = [value for key, value in entries if key.value in ("sources", "assume")], set()
        while waiting:
            if isinstance(each := waiting.pop(), tuple):
                waiting += each
            elif each.tag.endswith(":bool"):
                each.tag = self.DEFAULT_SCALAR_TAG
            elif isinstance(each.value, list) and each not in seen:
                seen.add(each)
                waiting += each.value
        return super().construct_document(node)

    def construct_object(self, node: yaml.Node, deep: bool = False) -> Any:
        # Nor is an M49 code such as 036 an octal number, and a date stays as it is written.
        if node.tag.endswith(":timestamp") or (
            isinstance(node.value, str) and re.fullmatch(r"NO|0\d+", node.value)
        ):
            return node.value
        return super().construct_object(node, deep)


def _strict(rule: Any) -> Any:
    if isinstance(rule, dict):
        if rule.get("type") and "properties" in rule:
            rule.setdefault("additionalProperties", False)
        for child in rule.values():
            _strict(child)
    elif isinstance(rule, list):
        for child in rule:
            _strict(child)
    return rule


def _plain(value: Any) -> Any:
    """Python's usual stand-ins (paths, tuples, ranges, NumPy values) as the plain values of a config."""
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, range) and value.step == 1 and len(value):
        return f"{value[0]}-{value[-1]}"
    if isinstance(value, list | tuple | range):
        return [_plain(each) for each in value]
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, PathLike):
        return path_as_source(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _as_list(key: str, value: Any) -> Any:
    if isinstance(value, str):
        # A path may hold commas.
        return [value] if key == "sources" else [part.strip() for part in value.split(",") if part.strip()]
    if key == "sources" and isinstance(value, dict):
        return [value]
    if key == "locations" and value is not None:
        return [
            str(each) if type(each) is int else each
            for each in (value if isinstance(value, list) else [value])
        ]
    return value


def _with_defaults(value: Any, rule: dict[str, Any]) -> Any:
    if isinstance(value, list) and isinstance(rule.get("items"), dict):
        return [_with_defaults(each, rule["items"]) for each in value]
    if not isinstance(value, dict):
        return value
    if "properties" not in rule:
        other = rule.get("additionalProperties")
        return (
            {key: _with_defaults(each, other) for key, each in value.items()}
            if isinstance(other, dict)
            else value
        )
    return {
        key: _with_defaults(value.get(key, deepcopy(child.get("default", {}))), child)
        for key, child in rule["properties"].items()
        if key in value or "default" in child or "properties" in child
    }


def _chosen_analyses(chosen: list[str], origin: object) -> list[str]:
    for name in chosen:
        if name not in (*analyses(), "all", "none"):
            remedy = did_you_mean(name, analyses()) or f"Choose all, none or from: {', '.join(analyses())}."
            raise InputError(f"there is no analysis '{name}'", file=origin, place="analyses", remedy=remedy)
    return [name for name in analyses() if name in chosen or "all" in chosen]


def _explain(error: Any, origin: object) -> InputError:
    place = ".".join(map(str, error.absolute_path))
    if error.validator == "additionalProperties":
        known = error.schema["properties"]
        key = next(key for key in error.instance if key not in known)
        remedy = did_you_mean(key, known) or f"The settings here are: {', '.join(known)}."
        return InputError(f"there is no setting '{key}'", file=origin, place=place, remedy=remedy)
    if error.validator == "enum":
        choices = ", ".join(map(str, error.validator_value))
        return InputError(
            f"{error.instance!r} is not allowed", file=origin, place=place, remedy=f"Choose from: {choices}."
        )
    return InputError(error.message, file=origin, place=place, remedy=error.schema.get("description", ""))
