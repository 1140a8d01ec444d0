"""What the views keep for a tab. A dataclass that sets `SAVED_AS` has its public fields autosaved."""

from contextlib import suppress
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar, cast, get_type_hints

from pydantic import TypeAdapter, ValidationError

View = TypeVar("View")


class ViewStates:
    """`saved` is what `as_json` gave in an earlier session. It is read only when a view first asks for its part."""

    def __init__(self, saved: dict[str, dict[str, Any]] | None = None) -> None:
        self._saved = saved or {}
        self._made: dict[type, Any] = {}

    def of(self, kind: type[View]) -> View:
        if kind not in self._made:
            made = kind()
            saved = self._saved.get(getattr(kind, "SAVED_AS", ""), {})
            for name, adapter in _saved_fields(cast(type, kind)).items():
                # If this release no longer offers a choice, only that choice goes back to its default.
                with suppress(KeyError, ValidationError):
                    setattr(made, name, adapter.validate_python(saved[name]))
            self._made[kind] = made
        return self._made[kind]

    def as_json(self) -> dict[str, dict[str, Any]]:
        """Choices that have their default value are left out, so that merely opening a view changes nothing."""
        saved = dict(self._saved)
        for kind, made in list(self._made.items()):
            if name := getattr(kind, "SAVED_AS", None):
                usual = kind()
                saved[name] = {
                    key: adapter.dump_python(getattr(made, key), mode="json")
                    for key, adapter in _saved_fields(kind).items()
                    if getattr(made, key) != getattr(usual, key)
                }
        return {name: choices for name, choices in saved.items() if choices}


@cache
def _saved_fields(kind: type) -> dict[str, TypeAdapter[Any]]:
    """A field declared with `compare=False`, such as a running job, is not a choice."""
    if not hasattr(kind, "SAVED_AS"):
        return {}
    types = get_type_hints(kind)
    return {each.name: TypeAdapter(types[each.name]) for each in fields(kind) if each.compare and each.name[0] != "_"}
