"""The structure above the worksheet, and what was taken from a foundation."""

from typing import Annotated

from apps.core import limits
from apps.exchange.studyfile.schema.parts import LONGEST_LOG, Items, Part, T, empty_dict, empty_list
from apps.exchange.studyfile.values import (
    Flag,
    Key,
    Moment,
    Name,
    Ordinal,
    RequiredText,
    Text,
    at_most,
    one_of,
    text,
)
from apps.projects import models as projects
from apps.projects.models.structure import SYMBOL_LENGTH
from apps.reuse import models as reuse


class Symbol(Part):
    symbol: Annotated[str, text(SYMBOL_LENGTH, required=True)]
    meaning: Name = ""


class Element(Part):
    id: Key
    level: Annotated[str, one_of(projects.Element.Level.values)]
    parent: Key | None = None
    number: Annotated[str, text(limits.KEY_LENGTH)] = ""
    name: RequiredText
    kind: Annotated[str, one_of(["", *projects.Element.Kind.values])] = ""


class Function(Part):
    id: Key
    element: Key
    text: RequiredText
    requirement: Text = ""
    characteristic: Text = ""
    symbol: Name = ""


class Failure(Part):
    id: Key
    function: Key
    name: RequiredText
    effect: Text = ""


class ControlLine(Part):
    id: Key
    function: Key
    measured_with: Text = ""
    sample_size: Text = ""
    frequency: Text = ""
    method: Text = ""
    reaction: Text = ""


Nodes = Annotated[Items[T], at_most(limits.STRUCTURE_PARTS)]


class Structure(Part):
    symbols: Annotated[Items[Symbol], at_most(limits.SPECIAL_SYMBOLS)] = empty_list()
    elements: Nodes[Element] = empty_list()
    functions: Nodes[Function] = empty_list()
    failures: Nodes[Failure] = empty_list()
    control_plan: Nodes[ControlLine] = empty_list()


SourceKey = Annotated[str, text(limits.NAME_LENGTH, required=True)]
ByAspect = Annotated[dict[Key, Text], at_most(LONGEST_LOG)]


class Source(Part):
    kind: Annotated[str, one_of(reuse.Source.KINDS)]
    key: SourceKey
    failure_mode: Key | None = None
    node: Key | None = None
    taken: ByAspect = empty_dict()
    order: Nodes[SourceKey] = empty_list()
    declined: ByAspect = empty_dict()
    is_removed: Flag = False
    rated_in: Ordinal | None = None


class Foundation(Part):
    revision: Ordinal
    approved_at: Moment
    reviewed: Ordinal
    sources: Items[Source] = empty_list()
