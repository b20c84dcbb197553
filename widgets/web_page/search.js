// BoundSearch and Greedy, as in solver/search/bound_search.py, whose lines these follow.

export const NOISE = 1e-12; // Differences in μ below this are rounding.

// The state in which at most `k` more of the `candidates` bring μ closest to `alpha`.
export function boundSearch(start, { alpha, k, delta, candidates }) {
  if (alpha <= start.mu) return start;
  let [best, least] = [start, alpha - start.mu];
  let [low, high, bound] = [alpha, 1, 1];
  do {
    const { state, mu } = greedy(start, bound, k, candidates);
    const error = Math.abs(mu - alpha);
    if (error < least - NOISE) [best, least] = [state, error];
    if (mu > alpha) {
      while (Math.min(mu, bound) <= (low + high) / 2 && (low + high) / 2 < high) high = (low + high) / 2;
      bound = (low + high) / 2;
    } else {
      low = bound;
      if (alpha + error < high) bound = high = alpha + error;
      else bound = (low + high) / 2;
    }
  } while (Math.log(high) - Math.log(low) > Math.max(delta, NOISE));
  return best;
}

// Take the largest gain that keeps μ within `bound`, up to `k` times; the first node of a tie.
function greedy(start, bound, k, candidates) {
  let [state, mu] = [start, start.mu];
  for (let taken = 0; taken < k; taken++) {
    const room = bound - state.mu + NOISE;
    // The root stands for all of a closed group that nothing anchors.
    const allowed = (v) => candidates[v] && (!state.unled(v) || state.model.root[v] === v);
    const fitting = state.gains.map((gain, v) => (gain > NOISE && gain <= room && allowed(v) ? gain : 0));
    const top = Math.max(...fitting);
    if (!top) break;
    const u = fitting.findIndex((gain) => gain >= Math.max(top - NOISE, top / 2));
    [state, mu] = [state.plus(u, 1), state.mu + fitting[u]];
  }
  return { state, mu };
}
