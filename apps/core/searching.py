"""`text.search` as a condition of a query, with the same matches on every database."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from django.db.backends.signals import connection_created
from django.db.models import BooleanField, CharField, Func, Model, Q
from django.dispatch import receiver

from apps.core import limits
from apps.core.text import fold, search, words_of


def holding_every_word(query: str, fields: Sequence[str]) -> Q:
    return Q(_HoldsWords(query, fields)) if fields and words_of(query) else Q()


def search_key(text: str) -> str:
    """The folded start of a text, short enough for an index."""
    return " ".join(fold(text).split())[: limits.NAME_LENGTH]


class SearchKeyField(CharField):
    """Keeps the `search_key` of another field, for tables too large to fold in every query."""

    def __init__(self, *, of: str) -> None:
        super().__init__(max_length=limits.NAME_LENGTH, blank=True, editable=False)
        self.of = of

    def pre_save(self, model_instance: Model, add: bool) -> str:
        key = search_key(getattr(model_instance, self.of))
        setattr(model_instance, self.attname, key)
        return key

    def deconstruct(self) -> Any:
        """Migrations see a plain column, so that none depends on this class."""
        name, _path, args, options = super().deconstruct()
        return name, "django.db.models.CharField", args, options

    def clone(self) -> Any:
        return CharField(**self.deconstruct()[3])


class _HoldsWords(Func):
    output_field = BooleanField()

    def __init__(self, query: str, fields: Sequence[str]) -> None:
        super().__init__(*fields)
        self.query = query

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        texts, params = self.as_sql(compiler, connection, template="%(expressions)s")
        return f"HOLDS_WORDS(%s, {texts})", (self.query, *params)

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        """Its `lower` depends on the locale, so the query's letters are translated one by one."""
        texts, params = self.as_sql(compiler, connection, template="%(expressions)s")
        words, foldings = words_of(self.query), _foldings()
        letters = sorted({*"".join(words)})
        pairs = [(each, letter) for letter in letters for each in foldings.get(letter, "")]
        sql = f"NORMALIZE(CONCAT_WS(' ', {texts}), NFKD)"
        sql = f"REGEXP_REPLACE(REGEXP_REPLACE({sql}, %s, '', 'g'), '[ßẞ]', 'ss', 'g')"
        return f"TRANSLATE({sql}, %s, %s) LIKE ALL(%s)", (
            *params,
            f"[{foldings['']}]",
            "".join(each for each, _letter in pairs),
            "".join(letter for _each, letter in pairs),
            ["%" + re.sub(r"([\\%_])", r"\\\1", word) + "%" for word in words],
        )


@cache
def _foldings() -> dict[str, str]:
    """By what they fold to: the characters of decomposed text that `fold` changes or drops."""
    found: dict[str, str] = defaultdict(str)
    for each in map(chr, range(0x20000)):  # no later plane has cases or accents
        may_change = unicodedata.combining(each) or each.casefold() != each or each == "ı"
        if may_change and unicodedata.is_normalized("NFKD", each):
            found[fold(each)] += each
    return dict(found)


@receiver(connection_created)
def _teach_sqlite(connection: Any, **_signal: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("HOLDS_WORDS", -1, _holds, deterministic=True)


_search = lru_cache(maxsize=16)(search)


def _holds(query: str, *texts: object) -> bool:
    return _search(query)(*(str(text) for text in texts if text is not None))
