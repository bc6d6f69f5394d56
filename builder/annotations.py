"""Python annotations as the TypeScript types of their JSON."""

import dataclasses
import enum
import json
import re
import types
import typing
from collections import Counter, abc
from collections.abc import Collection, Iterable
from typing import Annotated, Any, Literal, NotRequired, Required, TypeVar, Union, get_args, get_origin

from builder.common import BuildError

_PLAIN = {bool: "boolean", int: "number", float: "number", str: "string", type(None): "null", None: "null"}
_LISTS = (list, abc.Sequence, abc.Collection, abc.Iterable)
_MAPPINGS = (dict, abc.Mapping)
# A class's name is settled only once all classes are known. Until then its number stands for it.
_PENDING = re.compile("\0(\\d+)\0")


def union(options: Iterable[str]) -> str:
    return " | ".join(dict.fromkeys(options)) or "never"


def array(item: str) -> str:
    return f"({item})[]" if " | " in item or " & " in item else f"{item}[]"


def comment(text: str | None, indent: str = "") -> str:
    """The first paragraph of a text as a line of documentation."""
    line = " ".join((text or "").split("\n\n")[0].split()).replace("*/", "* /")
    return f"{indent}/** {line} */\n" if line else ""


def member(key: str, kind: str, *, optional: bool = False, about: str = "") -> str:
    name = key if key.isidentifier() else json.dumps(key)
    indented = kind.replace("\n", "\n  ")
    return f"{comment(about, '  ')}  {name}{'?' if optional else ''}: {indented};\n"


def record(members: Iterable[str]) -> str:
    return "{\n" + "".join(members) + "}"


def hints(subject: Any) -> dict[str, Any]:
    try:
        return typing.get_type_hints(subject, include_extras=True)
    except NameError as error:
        raise BuildError(
            f"The annotations of {subject.__module__}.{subject.__name__} cannot be read: {error}."
            " Import that name outside TYPE_CHECKING."
        ) from error


class Translator:
    """Translates annotations, and collects the TypedDicts and dataclasses that they name.

    `declared` holds the names of types written elsewhere: `Annotated[Json, "BusIndices"]` refers to one.
    """

    def __init__(self, declared: Collection[str] = ()) -> None:
        self._declared = declared
        self._classes: list[Any] = []

    def type_of(self, hint: Any) -> str:
        origin, args = get_origin(hint), get_args(hint)
        if origin is Annotated:
            names = [mark for mark in args[1:] if isinstance(mark, str) and mark in self._declared]
            return names[0] if names else self.type_of(args[0])
        if origin in (Required, NotRequired):
            return self.type_of(args[0])
        if origin is Literal:
            return union(json.dumps(getattr(value, "value", value), ensure_ascii=False) for value in args)
        if origin in (Union, types.UnionType):
            return union(map(self.type_of, args))
        if (origin or hint) is tuple:
            if not args or args[-1] is ...:
                return array(self.type_of(args[0] if args else Any))
            return f"[{', '.join(map(self.type_of, args))}]"
        if (origin or hint) in _LISTS:
            return array(self.type_of(args[0] if args else Any))
        if (origin or hint) in _MAPPINGS:
            # Not Record<…>, which an alias that refers to itself may not use.
            return f"{{ [key: string]: {self.type_of(args[1] if args else Any)} }}"
        if isinstance(hint, TypeVar):
            return hint.__name__
        if isinstance(hint, typing.NewType):
            return self.type_of(hint.__supertype__)
        if hint in _PLAIN:
            return _PLAIN[hint]
        return self._class(origin or hint, args)

    def _class(self, kind: Any, args: tuple[Any, ...]) -> str:
        if isinstance(kind, enum.EnumType):
            return union(json.dumps(one.value) for one in list[enum.Enum](kind))
        if isinstance(kind, type) and issubclass(kind, tuple):
            return f"[{', '.join(map(self.type_of, hints(kind).values()))}]"
        if typing.is_typeddict(kind) and kind.__name__ == "Study" and "Study" in self._declared:
            # The field definitions give the page its inner objects too.
            return "Study"
        if not (typing.is_typeddict(kind) or dataclasses.is_dataclass(kind)):
            return "unknown"
        if kind not in self._classes:
            self._classes.append(kind)
        return f"\0{self._classes.index(kind)}\0" + (
            f"<{', '.join(map(self.type_of, args))}>" if args else ""
        )

    def _declaration(self, kind: Any) -> str:
        annotated = hints(kind)
        if dataclasses.is_dataclass(kind):
            members = [member(f.name, self.type_of(annotated[f.name])) for f in dataclasses.fields(kind)]
        else:
            members = [
                member(key, self.type_of(hint), optional=_is_optional(kind, key, hint))
                for key, hint in annotated.items()
            ]
        # A dataclass without a docstring is given its signature as one.
        about = "" if (kind.__doc__ or "").startswith(f"{kind.__name__}(") else kind.__doc__
        generic = ", ".join(f"{one.__name__} = unknown" for one in getattr(kind, "__parameters__", ()))
        name = self.type_of(kind) + (f"<{generic}>" if generic else "")
        return f"{comment(about)}export type {name} = {record(members)};\n"

    def finished(self, text: str) -> str:
        """A text made of `type_of`'s answers, followed by the classes that it needs."""
        for kind in self._classes:  # grows as each class names further ones
            text += "\n" + self._declaration(kind)
        names = self._names()
        return _PENDING.sub(lambda match: names[int(match[1])], text)

    def _names(self) -> list[str]:
        """Each class's name, behind as much of its module's as it takes to tell it from another."""
        names = [kind.__name__ for kind in self._classes]
        for depth in range(1, 5):
            counts = Counter([*names, *self._declared])
            for at, kind in enumerate(self._classes):
                if counts[names[at]] > 1:
                    words = re.split(r"[._]", ".".join(kind.__module__.split(".")[-depth:]))
                    names[at] = "".join(map(str.capitalize, words)) + kind.__name__
        return names


def _is_optional(kind: Any, key: str, hint: Any) -> bool:
    # Where an annotation is a string, Python itself does not see these two marks.
    marked = get_origin(hint)
    return marked is NotRequired or (marked is not Required and key in kind.__optional_keys__)
