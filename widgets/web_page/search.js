// BoundSearch and Greedy, as in solver/search/bound_search.py, whose lines these follow.

const NOISE = 1e-12; // Differences in μ below this are rounding.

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

// Take the largest gain that keeps μ within `bound`, up to `k` times.
function greedy(start, bound, k, candidates) {
  let [state, mu] = [start, start.mu];
  for (let taken = 0; taken < k; taken++) {
    const u = bestThatFits(state, bound - state.mu + NOISE, candidates);
    if (u < 0) break;
    [state, mu] = [state.plus(u, 1), state.mu + state.gains[u]];
  }
  return { state, mu };
}

// The first node of a tie, or −1. The root stands for all of a closed group that nothing anchors.
function bestThatFits(state, room, candidates) {
  const { gains, model: { root } } = state;
  const fits = (v) => gains[v] > NOISE && gains[v] <= room && candidates[v] && (root[v] === v || !state.unled(v));
  let top = 0;
  for (let v = 0; v < gains.length; v++) if (gains[v] > top && fits(v)) top = gains[v];
  const least = Math.max(top - NOISE, top / 2);
  for (let v = 0; v < gains.length; v++) if (gains[v] >= least && fits(v)) return v;
  return -1;
}
