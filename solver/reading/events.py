"""People by events: the one-mode projection of a two-mode network."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from solver.networks.network import counted
from solver.reading import limits
from solver.reading.job import Job
from solver.reading.listing import Listing
from solver.support.arrays import Ints


def sharing_events(job: Job, listing: Listing, owners: Ints) -> Listing:
    """The people, tied by the number of events that they share. Events are no nodes.

    `listing` leads from people to events, and `owners` has everyone with a row, or -1 for nobody.
    """
    people, n = np.unique(owners[owners >= 0]), len(listing.nodes)
    there = slice(None) if listing.weights is None else listing.weights > 0
    places = listing.sources[there], listing.targets[there]
    went = sparse.csr_array((np.ones(len(places[0])), places), shape=(n, n))[people].sign()
    sizes = went.sum(axis=0)
    limits.check_pairs(job, int(sizes @ (sizes - 1)) // 2)
    shared = sparse.triu(went @ went.T, k=1).tocoo()
    events = counted(int(np.count_nonzero(sizes)), "event")
    job.notes.append(f"Two people are tied by how many of the {events} they share.")

    def of_people(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(values[i] for i in people.tolist())

    return Listing(
        of_people(listing.nodes),
        shared.row,
        shared.col,
        shared.data,
        directed=False,
        settled=listing.settled,
        labels=listing.labels and of_people(listing.labels),
        attributes={name: of_people(values) for name, values in listing.attributes.items()},
    )
