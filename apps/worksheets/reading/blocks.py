"""Groups rating columns into blocks: one for each member, before and after the action."""

import re
from dataclasses import dataclass, field
from itertools import chain, islice, product

from django.utils.translation import gettext as _

from apps.worksheets.reading.columns import (
    AFTER,
    CONVINCING,
    ROLES,
    Column,
    agreement,
    is_about,
    products,
)
from apps.worksheets.reading.factors import Candidate, Factors, find_candidates, plain_letter
from apps.worksheets.reading.header import SCALE_HINT
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.vocabulary import meaning, starts_with

_MOST_BANDS = 7
_STAGE_WORDS = ("before", "name", "controls", "action", "measure", "rpn")


@dataclass
class Block:
    columns: dict[str, Column]
    label: str = ""

    @property
    def start(self) -> int:
        return min(column.index for column in self.columns.values())

    @property
    def is_filled(self) -> bool:
        return any(column.sample for column in self.columns.values())

    @property
    def names_a_stage(self) -> bool:
        """Its label is a year, or words such as "Risk with controls", and so hardly a person."""
        is_dated = re.search(r"\b(19|20)\d\d\b", self.label)
        return bool(is_dated) or meaning(self.label, forgiving=False).has(*_STAGE_WORDS)

    @property
    def is_only_a_stage(self) -> bool:
        """As "Initial risk" is, and "Ayşe, initial" is not."""
        return self.is_marked("before") and not meaning(self.label).rest

    def is_marked(self, concept: str) -> bool:
        return meaning(self.label).has(concept)


@dataclass
class Blocks:
    """How the columns read if the sheet has these factors."""

    factors: Factors
    before: list[Block] = field(default_factory=list)
    after: list[Block] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)

    @property
    def first(self) -> dict[str, Column]:
        return self.before[0].columns if self.before else {}


def find_blocks(columns: list[Column], possible: list[Column], factors: Factors) -> Blocks:
    notes = Notes()
    first, later = _split(find_candidates(columns, possible, factors, notes), columns, factors)
    blocks = _blocks(first, columns, factors, notes)
    blocks = [block for block in blocks if not block.is_marked("average")] or blocks
    before = [block for block in blocks if not block.is_marked("after")] or blocks[:1]
    after = [block for block in blocks if block not in before] + _blocks(
        later, columns, factors, Notes()
    )
    if not after and _are_stages(before, columns):
        before, after = before[:1], before[1:]
        notes.doubt(
            "second_block",
            _(
                "The second block of ratings, from column %(column)s, was read as the ratings "
                "after the action. If it is another member's, change its columns."
            )
            % {"column": min(after[0].columns.values(), key=lambda c: c.index).letter},
        )
    if len(before) > 1 and all(block.is_only_a_stage for block in before):
        before, after = before[:1], after + before[1:]  # "Initial" and "Current", then "Residual"
    return Blocks(factors, before, after, first, notes)


def assign_ratings(found: Blocks, columns: list[Column], notes: Notes) -> None:
    before, size = found.before, len(found.factors)
    notes.entries += found.notes.entries
    if not before:
        return
    members = _member_names(before)
    _note_the_blocks(found, members, notes)
    for block, member in zip(before, members, strict=True):
        _assign(block, member, "", columns, size)
    after = [b for b in found.after if len(b.columns) == size or b.start > before[0].start]
    after = [block for block in after if not block.is_marked("average")]
    if len(after) == len(before):
        named = {block.label for block in after} == set(members)
        for block, member in zip(after, members, strict=True):
            _assign(block, block.label if named else member, AFTER, columns, size)
    elif len(before) > 1 and after and all(block.label in members for block in after):
        for block in after:
            _assign(block, block.label, AFTER, columns, size)
    elif after:
        _assign(
            next((block for block in after if block.is_filled), after[0]), "", AFTER, columns, size
        )


def _split(
    candidates: list[Candidate], columns: list[Column], factors: Factors
) -> tuple[list[Candidate], list[Candidate]]:
    """Ratings after the action say so in their header, or stand to the right of the action."""

    first: list[Candidate] = []
    initial = {
        c.factor for c in candidates if c.column.says("before") and not c.column.says("after")
    }
    unmarked = {c.factor for c in candidates if c.column.numbers and not c.column.says("after")}
    for candidate in candidates:
        if candidate.factor in unmarked and _is_rated_again(candidate.column):
            continue
        # The first block can be headed "Results" too.
        has_rival = any(
            c.factor == candidate.factor and (c.strong or c.column.is_numeric) for c in first
        )
        if not (candidate.column.says("after") and (has_rival or candidate.factor in initial)):
            first.append(candidate)
    starts = {c.factor: c.column.index for c in reversed(first) if c.strong}
    starts = {c.factor: c.column.index for c in reversed(first)} | starts
    rating = {candidate.column for candidate in candidates}
    for column in columns:
        if column in rating or not (_is_action(column) or column.meaning.has("rpn", strong=True)):
            continue
        is_past_all = _is_action(column) and column.index > max(starts.values(), default=0)
        if is_past_all or _ends_an_unclear_block(column, first, candidates, columns, factors):
            first = [candidate for candidate in first if candidate.column.index < column.index]
            break
    return first, [candidate for candidate in candidates if candidate not in first]


def _is_rated_again(column: Column) -> bool:
    """By a mark that leaves no doubt, such as "Residual" or a prime."""
    text = column.heading.text
    is_marked = text.endswith(("'", "′", "’")) or starts_with(text, "again")
    return is_marked and column.says("after")


def _is_action(column: Column) -> bool:
    return column.meaning.has("action", "measure", "taken", "owner", strong=True)


def _ends_an_unclear_block(
    end: Column,
    first: list[Candidate],
    candidates: list[Candidate],
    columns: list[Column],
    factors: Factors,
) -> bool:
    """A factor that was not understood must not be borrowed from the block after the action."""
    right = [c for c in candidates if c.column.index > end.index]
    if sorted(c.factor for c in right) != sorted(factors):
        return False
    rpns = [c.index for c in columns if c.meaning.has("rpn", strong=True) and c.index > end.index]
    if any(right[0].column.index < index < right[-1].column.index for index in rpns):
        return False
    left = {c.factor for c in first if c.column.index < end.index and c.column.numbers}
    if _is_action(end):
        return len(left) >= len(factors) - 1
    numbered = sum(c.index < end.index and c.fits_a_scale for c in columns)
    return len(left) < len(factors) <= numbered and bool(rpns)


def _labels(candidate: Candidate) -> list[str]:
    """What the header says of a column besides its factor: "DM1", "Revised", "2"."""
    heading, labels = candidate.column.heading, []
    for text in reversed((heading.above, *heading.groups, *heading.parts)):
        text = SCALE_HINT.sub(" ", text)
        if candidate.letter:
            text = re.sub(r"^(\D)(\d+)$", r"\1 \2", text.strip())
        words = [
            word
            for word in re.findall(r"[^\s_()\[\]:,–-]+", text)
            if not meaning(word).has(candidate.factor) and plain_letter(word) != candidate.letter
        ]
        if words:
            labels.append(" ".join(words))
    return labels


def _labelled_blocks(candidates: list[Candidate], factors: Factors) -> list[Block]:
    sharing: dict[str, list[Candidate]] = {}
    for candidate in candidates:
        for label in dict.fromkeys(_labels(candidate)):
            sharing.setdefault(label, []).append(candidate)
    blocks: list[Block] = []
    taken: set[Candidate] = set()
    for label, members in sharing.items():
        if sorted(c.factor for c in members) == sorted(factors) and taken.isdisjoint(members):
            blocks.append(Block({c.factor: c.column for c in members}, label))
            taken.update(members)
    return blocks


def _blocks(
    candidates: list[Candidate], columns: list[Column], factors: Factors, notes: Notes
) -> list[Block]:
    labelled = _labelled_blocks(candidates, factors)
    if len(labelled) > 1:
        used = {column for block in labelled for column in block.columns.values()}
        rest = [
            c.column for c in candidates if c.strong and c.column.numbers and c.column not in used
        ]
        if len(rest) > 1:
            notes.doubt(
                "partial_block",
                _("Columns %(columns)s are only part of a block of ratings, and do not count.")
                % {"columns": ", ".join(column.letter for column in rest)},
            )
        return labelled
    options = {factor: _best_kind(candidates, factor) for factor in factors}
    options = {factor: found for factor, found in options.items() if found}
    if not options:
        return []
    if len({len(found) for found in options.values()}) > 1:
        return [_likeliest_block(options, columns, notes)]
    blocks = [
        Block(dict(zip(options, row, strict=True))) for row in zip(*options.values(), strict=True)
    ]
    return [next((b for b in labelled if b.columns == block.columns), block) for block in blocks]


def _best_kind(candidates: list[Candidate], factor: str) -> list[Column]:
    """Prefer filled columns, numbers to the words beside them, and clear headers."""

    def merit(candidate: Candidate) -> tuple[bool, bool, bool]:
        column = candidate.column
        return bool(column.sample), bool(column.numbers), candidate.strong

    own = [candidate for candidate in candidates if candidate.factor == factor]
    best = max(map(merit, own), default=None)
    return [candidate.column for candidate in own if merit(candidate) == best]


def _likeliest_block(
    options: dict[str, list[Column]], columns: list[Column], notes: Notes
) -> Block:
    scores = [column for column in columns if column.meaning.has("rpn")][:5]

    def support(choice: tuple[Column, ...]) -> float:
        return max((agreement(rpn, list(choice)) for rpn in scores), default=0)

    def merit(choice: tuple[Column, ...]) -> tuple[float, ...]:
        unexplained = sum(len(c.meaning.rest) + c.meaning.has("other") for c in choice)
        plain, worst = (
            sum(c.plain_share for c in choice),
            sum(sum(c.numbers.values()) for c in choice),
        )
        return (
            support(choice),
            sum(c.fits_a_scale for c in choice),
            round(plain),
            -unexplained,
            worst,
        )

    best = max(islice(product(*options.values()), 200), key=merit)
    for (factor, found), chosen in zip(options.items(), best, strict=True):
        if len(found) > 1 and support(best) < CONVINCING:
            notes.doubt(
                "rival_columns",
                _("Columns %(columns)s could each be “%(factor)s”. Column %(chosen)s was read.")
                % {
                    "columns": ", ".join(column.letter for column in found),
                    "factor": ROLES[factor],
                    "chosen": chosen.letter,
                },
            )
    return Block(dict(zip(options, best, strict=True)))


def _are_stages(blocks: list[Block], columns: list[Column]) -> bool:
    """Two blocks without members' names are before and after, as in nearly every template."""
    if len(blocks) != 2:
        return len(blocks) > 2 and blocks[0].is_only_a_stage
    if blocks[0].is_marked("before") or not all(block.label for block in blocks):
        return True
    if any(block.names_a_stage for block in blocks):
        return True
    has_rpn = any(column.meaning.has("rpn") for column in columns)
    return has_rpn and all(block.label.isdecimal() for block in blocks)


def _note_the_blocks(found: Blocks, members: list[str], notes: Notes) -> None:
    blocks, candidates = found.before, found.candidates
    if len(blocks) > 1:
        is_sure = len(blocks) > 2 and all(b.label and not b.names_a_stage for b in blocks)
        (notes.info if is_sure else notes.doubt)(
            "members",
            _("The blocks of ratings were read as the votes of these members: %(names)s.")
            % {"names": ", ".join(members)},
        )
    empty = [c for c in candidates if not c.column.sample and c.column.index < blocks[0].start]
    if blocks[0].is_filled and len({candidate.factor for candidate in empty}) == len(found.factors):
        notes.doubt(
            "first_block_empty",
            _("The first block of ratings is empty, so a later one was read in its place."),
        )


def _member_names(blocks: list[Block]) -> list[str]:
    if len(blocks) == 1:
        return [""]
    return [
        block.label
        if block.label and not block.label.isdecimal()
        else _("Member %(number)s") % {"number": number}
        for number, block in enumerate(blocks, start=1)
    ]


def _assign(block: Block, member: str, stage: str, columns: list[Column], size: int) -> None:
    for factor, column in block.columns.items():
        column.role, column.member = factor + stage, member
    if len(block.columns) < size:
        return
    factors = list(block.columns.values())
    end = max(column.index for column in factors)
    free = [c for c in columns if not c.role and (c.is_numeric or len(c.numbers) == len(c.sample))]
    if bands := _band_columns(factors, [c for c in free if c.index > end]):
        for column in bands:
            column.role, column.member = "rpn" + stage, member
        return
    near = [column for column in free if end < column.index <= end + 6]
    named = [column for column in free if column.meaning.has("rpn")]
    start = min(column.index for column in factors)
    among = [column for column in free if start - 3 <= column.index < end and not (stage or member)]
    among = [c for c in among if c.meaning.has("name", "other") or c.heading.is_a_letter]
    agreeing = (c for c in near + named[:20] + among if agreement(c, factors) >= CONVINCING)
    # One that disagrees is still the RPN, so that its rows are reported. Among several
    # members, though, it is the team's.
    claimed = (c for c in near + named if not member and c.meaning.has("rpn", strong=True))
    beside = (c for c in near if not member and _may_be_the_score(c, factors))
    likely = chain((c for c in claimed if c in near or not stage), beside)
    if rpn := next(chain(agreeing, likely), None):
        rpn.role, rpn.member = "rpn" + stage, member


def _may_be_the_score(column: Column, factors: list[Column]) -> bool:
    """Under "Risk" or "R", with more wrong rows than a column that is not understood may have."""
    is_named = column.meaning.has("rpn", "name") or column.heading.is_a_letter
    return is_named and agreement(column, factors) > 0


def _band_columns(factors: list[Column], free: list[Column]) -> list[Column]:
    """Some forms have a column for each band, and put the score into the one that it falls in."""
    expected, run = products(factors), []
    for n, column in enumerate(free[:_MOST_BANDS]):
        given = {at: number for at, number in column.numbers.items() if number and at in expected}
        differing = sum(not is_about(number, expected[at]) for at, number in given.items())
        is_band = len(given) < len(expected) and 3 * differing <= len(given)
        is_band &= not column.says("after") and not column.meaning.has("owner", "due", "notes")
        if not is_band or column.index != free[0].index + n or _is_action(column):
            break
        run.append(column)
    scored = {at for column in run for at in expected if column.numbers.get(at)}
    return run if len(run) > 2 and len(scored) >= CONVINCING * len(expected) else []
