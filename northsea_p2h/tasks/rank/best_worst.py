"""Weights by the linear best-worst method, as in Breedijk (2023), section 4.3 and appendix B."""

import numpy as np
from scipy.optimize import linprog

from northsea_p2h.common.units import Floats


def ends(best_over: Floats, over_worst: Floats) -> tuple[int, int]:
    """The positions of the most and the least important criterion."""
    best = np.lexsort((-over_worst, best_over))[0]
    worst = np.lexsort((-best_over, over_worst))[0]
    return int(best), int(worst)


def weights(best_over: Floats, over_worst: Floats) -> Floats:
    """The weights that miss no judgement by more than they must.

    The judgements, from 1 to 9, say how far the best criterion outweighs each, and each the worst.
    """
    best, worst = ends(best_over, over_worst)
    each = np.eye(best_over.size)
    misses = np.vstack(
        [each[best] - best_over[:, None] * each, each - over_worst[:, None] * each[worst]]
    )
    # The unknowns are the weights and, last, the largest miss.
    limits = np.column_stack([np.vstack([misses, -misses]), -np.ones(2 * len(misses))])
    is_weight = np.append(np.ones(best_over.size), 0)
    solved = linprog(1 - is_weight, limits, np.zeros(len(limits)), is_weight[None], [1])
    return solved.x[:-1]


def consistency_ratio(best_over: Floats, over_worst: Floats) -> float:
    """0 where best over each, times each over worst, is always best over worst."""
    span = best_over[ends(best_over, over_worst)[1]]
    if span == 1:
        return 0.0
    return float(np.abs(best_over * over_worst - span).max() / (span**2 - span))
