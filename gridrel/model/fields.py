"""Immutable records whose fields are declared once.

One `attribute(...)` line drives the constructor, the checks, the file readers and writers, the schema and the
reference page. A record keeps only the values that were stated, because a stated value wins over a type's.
"""

import inspect
from collections.abc import Mapping
from dataclasses import FrozenInstanceError, dataclass
from typing import Any, ClassVar, Self, TypeVar, dataclass_transform

from gridrel.language import joined, tr
from gridrel.model.problems import did_you_mean
from gridrel.model.units import ValueKind


@dataclass(frozen=True)
class Attribute:
    """A field of a record. `label` is its name in files and messages."""

    label: str
    kind: ValueKind
    meaning: str
    default: Any
    kw_only: bool


def attribute(label: str, kind: ValueKind, meaning: str, *, default: Any = None, kw_only: bool = True) -> Any:
    return Attribute(label, kind, meaning, default, kw_only)


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(attribute,))
class Record:
    attributes: ClassVar[Mapping[str, Attribute]] = {}
    """Every field, by its Python name."""
    children: ClassVar[tuple[str, ...]] = ()
    """The fields that hold objects and not values, and so are no attributes in a file."""

    def __init_subclass__(cls) -> None:
        own = {name: value for name, value in vars(cls).items() if isinstance(value, Attribute)}
        for name, declared in own.items():
            setattr(cls, name, declared.default)
        inherited = (vars(base).get("attributes", {}) for base in reversed(cls.__mro__))
        cls.attributes = {name: field for fields in inherited for name, field in fields.items()} | own
        if cls.__init__ is Record.__init__:
            cls.__signature__ = _signature(cls.attributes)  # type: ignore[attr-defined]

    def __init__(self, *positional: Any, **values: Any) -> None:
        if positional:
            names = [name for name, field in self.attributes.items() if not field.kw_only]
            if len(positional) > len(names) or values.keys() & names[: len(positional)]:
                raise TypeError(f"{type(self).__name__} takes only {', '.join(names) or 'nothing'} by position, once")
            values = dict(zip(names, positional, strict=False)) | values
        for name in values.keys() - self.attributes.keys() - set(self.children):
            by_label = {field.label.replace("-", "_"): own for own, field in self.attributes.items()}
            remedy = did_you_mean(
                by_label.get(name, name), self.attributes, tr("it has {items}", items=joined(", ", self.attributes))
            )
            raise TypeError(f"{type(self).__name__} has no field '{name}'; {remedy}")
        vars(self).update((name, value) for name, value in values.items() if value is not None)

    def with_changes(self, **changes: Any) -> Self:
        """A copy with some fields changed. None takes a stated value back."""
        return type(self)(**(vars(self) | changes))

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(
            tr(
                "{name} cannot be changed; use with_changes({name2}=...) for a copy",
                name=type(self).__name__,
                name2=name,
            )
        )

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((type(self), frozenset(vars(self).items())))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"


R = TypeVar("R", bound=Record)
_new, set_values = object.__new__, vars(Record)["__dict__"].__set__


def from_values(cls: type[R], values: dict[str, Any]) -> R:
    """A record that takes over `values`, whose names are known to be its fields. Much quicker than the constructor."""
    set_values(record := _new(cls), values)
    return record


def _signature(attributes: Mapping[str, Attribute]) -> inspect.Signature:
    kinds = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
    fields = sorted(attributes.items(), key=lambda item: item[1].kw_only)
    return inspect.Signature([inspect.Parameter(name, kinds[f.kw_only], default=f.default) for name, f in fields])
