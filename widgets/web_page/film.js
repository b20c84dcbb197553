// Opinions over time, by the equations of solver/model/dynamics.py, from people's own opinions.

const MOST_FRAMES = 60;
const HASTE = 1.15; // Most movement comes early, so each frame covers this much more time.
const SETTLED = 0.004; // One step of the colour scale.
const MOST_WORK = 3e6; // Ties visited for one frame: a few tens of milliseconds on a phone.
const MOST_JUMPS = 30; // Expected in one stretch of time, so that its Poisson weights do not underflow.

// Yields { time, opinions } until they are near those of `state`, or the frames run out.
export const film = function* (model, state) {
  const { n, kappa, held, innate, conviction } = model;
  // dx/dt = source + Σ weight · x[followed] − rate · x
  const rate = Float64Array.from(conviction);
  const source = rate.map((gamma, u) => gamma * innate[u]);
  const fixed = new Set();
  let x = Float64Array.from(innate);
  for (const [u, party] of state.leaders) {
    if (!kappa) {
      [x[u], rate[u], source[u]] = [party, 0, 0];
      fixed.add(u);
    } else if (!held[u]) [rate[u], source[u]] = [rate[u] + kappa[u], source[u] + party * kappa[u]];
  }
  const ties = model.ties.filter(([u]) => !fixed.has(u));
  for (const [u, , weight] of ties) rate[u] += weight;
  const moving = rate.filter(Boolean).sort();
  const fastest = moving.at(-1) ?? 1;

  // Uniformisation: x(t) is the mean of these steps, over a Poisson number of them.
  const step = (from) => {
    const to = from.map((value, u) => value + (source[u] - rate[u] * value) / fastest);
    for (const [u, v, weight] of ties) to[u] += (weight * from[v]) / fastest;
    return to;
  };
  const after = (from, jumps) => {
    let [term, weight] = [from, Math.exp(-jumps)];
    const mean = from.map((value) => weight * value);
    for (let k = 1; k < jumps || weight > 1e-12; k++) {
      [term, weight] = [step(term), (weight * jumps) / k];
      for (let u = 0; u < n; u++) mean[u] += weight * term[u];
    }
    return mean;
  };

  let [time, pace] = [0, 0.1 / (moving[moving.length >> 1] ?? 1)];
  for (let frame = 0; frame < MOST_FRAMES; frame++) {
    yield { time, opinions: x };
    if (x.every((value, u) => Math.abs(value - state.opinions[u]) < SETTLED)) return;
    const jumps = Math.min(pace * fastest, MOST_WORK / (3 * (ties.length + n)));
    const stretches = Math.ceil(jumps / MOST_JUMPS);
    for (let i = 0; i < stretches; i++) x = after(x, jumps / stretches);
    [time, pace] = [time + jumps / fastest, pace * HASTE];
  }
};
