// From a result to its colours, shapes and words, as solver/picture/scene.py and
// widgets/parts/wording.py have them. A test holds the two to each other.

import { BARRED, LEADS_0, LEADS_1, PINNED, UNREACHED } from "../stage/style.js";
import { bar, codesOf, dominationScale, fixed, gainScale, opinionScale, short } from "./scales.js";

const [NEAR, VISIBLE] = [0.005, 0.001];

export const count = (number) => number.toLocaleString("en");
export const target = (alpha) => (Number(alpha.toFixed(2)) === alpha ? alpha.toFixed(2) : short(alpha, 6));

// The first few of `rows` within a sentence, where a number needs a noun in front of it.
export function named({ names }, rows, most) {
  const cut = (letters) => (letters.length <= 28 ? letters : [...letters.slice(0, 27), "…"]).join("");
  const few = rows.slice(0, most).map((row) => cut([...names[row]]));
  while (few.length > 1 && few.join(", ").length > 16 * most) few.pop();
  if (few.length === rows.length - 1) few.push(cut([...names[rows.at(-1)]]));
  const noun = few.every((name) => /^\d+$/.test(name)) ? (rows.length > 1 ? "people " : "person ") : "";
  if (rows.length > few.length) few.push(`${count(rows.length - few.length)} more`);
  return noun + [few.slice(0, -1).join(", "), few.at(-1)].filter(Boolean).join(" and ");
}

const allPinned = ({ pinned, k }) => pinned.length === k;
const belowReach = ({ state, s1, pinned, alpha, k }) => s1.length === pinned.length && s1.length < k && alpha < state.mu - 1e-6;

export function sentence(data, result) {
  const { state: { mu, opinions }, anchored, s1, alpha } = result;
  if (!anchored && !s1.length) return data.leaderless;
  if (!anchored) return Math.min(...opinions) > 1 - 1e-9 ? `Unopposed, ${data.sides[1]} brings everyone to 1.000.` : "";
  const missed = mu > alpha ? "overshoots to" : "moves only to";
  const moves = !s1.length ? "stays at" : Math.abs(mu - alpha) < NEAR && !belowReach(result) ? "moves to" : missed;
  const who = s1.length ? named(data, s1, 3) : "nobody";
  return `Recruit ${who}: the average opinion ${moves} ${fixed(mu, 3)} (target ${target(alpha)}).`;
}

export function verdict(result) {
  const { state: { mu }, anchored, alpha } = result;
  if (!anchored) return "";
  if (belowReach(result)) return `Out of reach: the average is already ${fixed(mu, 3)}, and recruits only raise it.`;
  const error = Math.abs(mu - alpha);
  if (allPinned(result)) {
    return `${error < VISIBLE ? "On target" : `Off by ${fixed(error, 3)}`}. Every leader is pinned, so the solver has no choice.`;
  }
  return error < VISIBLE ? `On target, to within ${VISIBLE}.` : `Off by ${fixed(error, 3)}.`;
}

function basis(unreached, n, share) {
  const percent = share < 0.01 ? "under 1%" : share > 0.99 && share < 1 - 1e-9 ? "over 99%" : `${fixed(100 * share, 0)}%`;
  const people = unreached ? `No leader reaches ${count(unreached)} of the ${count(n)} people.` : "";
  return `${people} ${share > 1e-9 ? `Innate opinions supply ${percent} of the average.` : ""}`.trim();
}

// How `result` looks. If it is `concealed`, only the leaders have opinions.
export function sceneOf(contest, result, { colouring, against, concealed }) {
  const { data } = contest;
  const { state, anchored, s0, s1, pinned } = result;
  const n = data.names.length;
  let { opinions } = state;
  if (concealed) opinions = opinions.map((_, u) => (s0.includes(u) ? 0 : s1.includes(u) ? 1 : NaN));
  else if (!anchored && !s1.length) opinions = Float64Array.from(data.innate);
  else if (!anchored && Math.min(...opinions) <= 1 - 1e-9) opinions = opinions.map(() => NaN);

  let [values, scale, note, detail] = [opinions, opinionScale(opinions, data), "", () => []];
  if (colouring === "gain" && anchored) {
    [values, scale] = [state.gains, gainScale(state.gains, data)];
    detail = (row) => [["Gain if recruited", short(values[row], 4)]];
  } else if (colouring === "domination" && s0.length) {
    const leader = s0.includes(against) ? against : contest.rival(s0);
    const { odds, within } = contest.domination(leader);
    const name = data.names[leader];
    values = odds.map(Math.log10);
    scale = dominationScale(values, leader, data);
    const share = (row) => `${Math.round(100 / (1 + 1 / odds[row]))}%`;
    detail = (row) => (odds[row] > 0 ? [[`Domination against ${named(data, [leader], 1)}`, share(row)]] : []);
    if (within === 1) note = `There are no domination scores against ${name}: no chain of ties leads back.`;
    else if (within < n) {
      note = `Domination scores are for the ${count(within)} of ${count(n)} people in the strong component of ${name}.`;
    }
  }

  const inPieces = anchored && !concealed && data.component.some((part) => part !== data.component[0]);
  const unreached = inPieces ? contest.unreached([...s0, ...s1]) : [];
  if (inPieces) note ||= basis(unreached.length, n, state.innateShare);
  if (data.directed) note ||= "An arrow points to the one who is followed.";
  const roles = new Uint8Array(n);
  for (const [role, rows] of [[UNREACHED, unreached], [BARRED, data.barred], [LEADS_1, s1], [PINNED, pinned], [LEADS_0, s0]]) {
    for (const row of rows) roles[row] = role;
  }

  // Python drew the keys: one for each role from LEADS_0 on, then those that may follow.
  const keys = values === opinions ? data.keys.byOpinion : data.keys.other;
  const needed = (_, i) => {
    if (i < UNREACHED) return i < LEADS_1 || roles.includes(i + 1);
    return values === opinions || i > UNREACHED || values.some(Number.isNaN);
  };
  const { stops, table } = data.palettes[scale.palette];
  const legend = { colours: bar(scale, stops), keys: keys.filter(needed).join("") };
  const places = Math.max(3, ...opinionScale(opinions, data).bends.slice(1, -1).map(([, , label]) => label.length - 2));
  const card = (row) => ({
    title: data.names[row],
    subtitle: data.roles[roles[row]],
    rows: [...(opinions[row] >= 0 ? [["Opinion", fixed(opinions[row], places)]] : []), ...detail(row)],
  });
  return { opinions, values, roles, codes: codesOf(values, scale), table, legend, note, card };
}
