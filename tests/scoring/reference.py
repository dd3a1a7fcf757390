"""The methods written the slow, obvious way, to check the array code against."""

import math
from statistics import fmean


def rated_rows(study, weights):
    """Row -> [(share, member index, the three levels)] over the members who count."""
    levels, rows = study.settings.rating_scale.levels, {}
    for row in range(len(study.refs)):
        voters = [m for m in range(len(study.members)) if study.ratings[m, row].all()]
        total = sum(weights[m] for m in voters)
        if total:
            rows[row] = [
                (weights[m] / total, m, [levels[p - 1] for p in study.ratings[m, row]])
                for m in voters
            ]
    return rows


def gamma(delta, low, high, zeta):
    return (low + zeta * high) / (delta + zeta * high) if high > 1e-9 else 1


def rpn1(study, rows, betas):
    def bounds(member):
        scale = study.settings.rating_scale
        deltas = [
            scale.levels[p - 1].value - 1 for r in study.ratings[member] if r.all() for p in r
        ]
        return {
            "published": (1, max(*deltas, 1)),
            "observed": (min(deltas), max(deltas)),
            "scale": (0, scale.levels[-1].value - 1),
        }[study.settings.grey_bounds]

    return {
        row: sum(
            share * beta * gamma(level.value - 1, *bounds(member), study.settings.zeta)
            for share, member, levels in votes
            for beta, level in zip(betas[member], levels, strict=True)
        )
        for row, votes in rows.items()
    }


def team_values(rows):
    return {
        row: [sum(share * levels[f].value for share, _, levels in votes) for f in range(3)]
        for row, votes in rows.items()
    }


def team_grey(rows, weights, zeta):
    values = team_values(rows)
    deltas = [value - 1 for row in values.values() for value in row]
    return {
        row: sum(weights[f] * gamma(own[f] - 1, min(deltas), max(deltas), zeta) for f in range(3))
        for row, own in values.items()
    }


def fuzzy_topsis(rows, weights):
    def triangle(row, f):
        return [sum(s * levels[f].triangle[c] for s, _, levels in rows[row]) for c in range(3)]

    def distance(row, point):
        total = 0
        for f in range(3):
            greatest = max(triangle(other, f)[2] for other in rows)
            total += math.sqrt(
                fmean((weights[f] * c / greatest - point) ** 2 for c in triangle(row, f))
            )
        return total

    return {row: distance(row, 0) / (distance(row, 0) + distance(row, 1)) for row in rows}


def promethee_flows(rows, weights):
    """Row -> (leaving, entering), from every pair."""
    values = team_values(rows)
    spans = [max(column) - min(column) for column in zip(*values.values(), strict=True)]

    def preference(a, b):
        return sum(
            weights[f] * max(values[a][f] - values[b][f], 0) / span
            for f, span in enumerate(spans)
            if span > 1e-9
        )

    others = max(len(rows) - 1, 1)
    return {
        a: (
            sum(preference(a, b) for b in rows) / others,
            sum(preference(b, a) for b in rows) / others,
        )
        for a in rows
    }


def chang(matrix):
    sums = [[sum(cell[c] for cell in row) for c in range(3)] for row in matrix]
    totals = [sum(row[c] for row in sums) for c in range(3)]
    extents = [[row[c] / totals[2 - c] for c in range(3)] for row in sums]

    def possibility(a, b):
        if a[1] >= b[1] - 1e-9:
            return 1
        return 0 if b[0] >= a[2] else (b[0] - a[2]) / ((a[1] - a[2]) - (b[1] - b[0]))

    least = [min(possibility(a, b) for b in extents) for a in extents]
    return [value / sum(least) for value in least]


def pooled_weights(voices):
    """`voices` holds (share, {(a, b): triangle}) for each member who compared O, S and D."""

    def cell(answers, a, b):
        if (b, a) in answers:
            return [1 / corner for corner in reversed(answers[b, a])]
        return answers.get((a, b), (1, 1, 1))

    def pool(combine):
        return [
            [combine([(s, cell(own, a, b)) for s, own in voices]) for b in "OSD"] for a in "OSD"
        ]

    def mean(cells):
        return [sum(share * corners[c] for share, corners in cells) for c in range(3)]

    def envelope(cells):
        return min(t[0] for _, t in cells), mean(cells)[1], max(t[2] for _, t in cells)

    # For three criteria the principal eigenvector is proportional to the rows' geometric means.
    middles = pool(lambda cells: math.prod(corners[1] ** share for share, corners in cells))
    means = [math.prod(row) ** (1 / 3) for row in middles]
    return {
        "grey_fuzzy_ahp": chang(pool(envelope)),
        "fuzzy_topsis": chang(pool(mean)),
        "promethee": [value / sum(means) for value in means],
    }
