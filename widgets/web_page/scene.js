// From a result to its colours, shapes and words, as solver/picture/scene.py and
// widgets/parts/wording.py have them. A test holds the two to each other.

import { BARRED, FOLLOWER, INK, LEADS_0, LEADS_1, PINNED, UNREACHED } from "../stage/style.js";
import { bar, codesOf, dominationScale, fixed, gainScale, key, opinionScale, short } from "./scales.js";
import { listed, side, t } from "./words.js";

const [NEAR, VISIBLE] = [0.005, 0.001];
const MISSING = "#9aa0a8";

export const target = (alpha) => (Number(alpha.toFixed(2)) === alpha ? alpha.toFixed(2) : short(alpha, 6));

// The first few of `rows` within a sentence, where a number needs a noun in front of it.
export function named({ names }, rows, most) {
  const cut = (letters) => (letters.length <= 28 ? letters : [...letters.slice(0, 27), "…"]).join("");
  const few = rows.slice(0, most).map((row) => cut([...names[row]]));
  while (few.length > 1 && few.join(", ").length > 16 * most) few.pop();
  if (few.length === rows.length - 1) few.push(cut([...names[rows.at(-1)]]));
  const numbered = few.every((name) => /^\d+$/.test(name));
  if (rows.length > few.length) few.push(t("more", { count: rows.length - few.length }));
  return numbered ? t("numbered", { names: listed(few), count: rows.length }) : listed(few);
}

const allPinned = ({ pinned, k }) => pinned.length === k;
const belowReach = ({ state, s1, pinned, alpha, k }) => s1.length === pinned.length && s1.length < k && alpha < state.mu - 1e-6;

export function sentence(data, result) {
  const { state: { mu, opinions }, anchored, s1, alpha } = result;
  const { innate } = data;
  if (!anchored && !s1.length) return innate.some((x) => x !== innate[0]) ? t("ownOpinions") : t("leaderless", { mu: fixed(innate[0], 3) });
  if (!anchored) return Math.min(...opinions) > 1 - 1e-9 ? t("unopposed", { side: side(data.sides[1]) }) : "";
  const figures = { mu: fixed(mu, 3), alpha: target(alpha) };
  if (!s1.length) return t("stays", figures);
  const missed = mu > alpha ? "overshoots" : "fallsShort";
  return t(Math.abs(mu - alpha) < NEAR && !belowReach(result) ? "moves" : missed, { ...figures, who: named(data, s1, 3) });
}

export function verdict(result) {
  const { state: { mu }, anchored, alpha } = result;
  if (!anchored) return "";
  if (belowReach(result)) return t("outOfReach", { mu: fixed(mu, 3) });
  const error = Math.abs(mu - alpha);
  const off = t("offBy", { error: fixed(error, 3) });
  if (allPinned(result)) return `${error < VISIBLE ? t("onTarget") : off} ${t("allPinned")}`;
  return error < VISIBLE ? t("within", { error: String(VISIBLE) }) : off;
}

function basis(unreached, people, share) {
  const percent = share < 0.01 ? t("under") : share > 0.99 && share < 1 - 1e-9 ? t("over") : `${fixed(100 * share, 0)}%`;
  const reach = unreached ? t("unreachedCount", { count: unreached, people }) : "";
  return `${reach} ${share > 1e-9 ? t("innateShare", { share: percent }) : ""}`.trim();
}

const roleNames = ([zero, one]) => [
  ...[t("follower"), t("leads", { side: side(zero) }), t("leads", { side: side(one) })],
  ...[t("pinned", { side: side(one) }), t("barred"), t("unreached")],
];

// What the shapes and sizes mean, as solver/picture/legend.py has it.
function keysOf({ sides, shapes, sizes, palettes }, roles, byOpinion, blanks) {
  const { stops } = palettes.diverging;
  const [zero, one] = byOpinion ? [stops[0], stops.at(-1)] : ["#fff", "#fff"];
  const rarer = [[PINNED, one], [BARRED, "#fff"], [UNREACHED, MISSING]].filter(([role]) => roles.includes(role));
  const keys = [[LEADS_0, zero], [LEADS_1, one], ...rarer].map(([role, fill]) => key(roleNames(sides)[role], shapes[role], fill));
  if (blanks && !byOpinion) keys.push(key(t("noValue"), shapes[FOLLOWER], MISSING));
  const rings = `<g stroke="${INK}">${shapes[FOLLOWER]}<circle cx="9" cy="13" r="3"/></g>`;
  if (sizes.some((size) => size !== sizes[0])) keys.push(key(t("sizeKey"), rings, "none", "os-size"));
  return keys.join("");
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
    detail = (row) => [[t("gainOfOne"), short(values[row], 4)]];
  } else if (colouring === "domination" && s0.length) {
    const leader = s0.includes(against) ? against : contest.rival(s0);
    const { odds, within } = contest.domination(leader);
    const name = data.names[leader];
    values = odds.map(Math.log10);
    scale = dominationScale(values, leader, data);
    const share = (row) => `${Math.round(100 / (1 + 1 / odds[row]))}%`;
    detail = (row) => (odds[row] > 0 ? [[t("against", { name: named(data, [leader], 1) }), share(row)]] : []);
    if (within === 1) note = t("noScores", { name });
    else if (within < n) note = t("someScores", { count: within, people: n, name });
  }

  const inPieces = anchored && !concealed && data.component.some((part) => part !== data.component[0]);
  const unreached = inPieces ? contest.unreached([...s0, ...s1]) : [];
  if (inPieces) note ||= basis(unreached.length, n, state.innateShare);
  if (data.directed) note ||= t("arrow");
  const roles = new Uint8Array(n);
  for (const [role, rows] of [[UNREACHED, unreached], [BARRED, data.barred], [LEADS_1, s1], [PINNED, pinned], [LEADS_0, s0]]) {
    for (const row of rows) roles[row] = role;
  }

  const { stops, table } = data.palettes[scale.palette];
  const legend = { colours: bar(scale, stops), keys: keysOf(data, roles, values === opinions, values.some(Number.isNaN)) };
  const places = Math.max(3, ...opinionScale(opinions, data).bends.slice(1, -1).map(([, , label]) => label.length - 2));
  const card = (row) => ({
    title: data.names[row],
    subtitle: roleNames(data.sides)[roles[row]],
    rows: [...(opinions[row] >= 0 ? [[t("opinion"), fixed(opinions[row], places)]] : []), ...detail(row)],
  });
  return { opinions, values, roles, scale, codes: codesOf(values, scale), table, legend, note, card };
}
