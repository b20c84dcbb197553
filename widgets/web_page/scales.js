// Colour scales and their legend, as shading.py, stretching.py and legend.py of solver/picture make
// them. A test holds the two to each other. A bend is [value, share of the palette, label].

import { INK, MOST_ELEMENTS } from "../stage/style.js";
import { isolated, side, t } from "./words.js";

const NOISE = 1e-6;
const [BAR, LETTER] = [270, 7];

export const clip = (value, low, high) => Math.min(Math.max(value, low), high);

// As Python's "f" format: an exact half, such as 13/16 to three places, goes to the even digit.
export function fixed(value, places) {
  const down = Math.floor(value * 10 ** places);
  const half = (value * 2 ** (places + 1)) % 2 === 1;
  return (half && down % 2 === 0 ? down / 10 ** places : value).toFixed(places);
}

// As Python's "g" format writes a number below 1.
export const short = (value, digits) =>
  value && value < 1e-4
    ? value.toExponential(digits - 1).replace(/\.?0*e-(\d+)/, (_, power) => `e-${power.padStart(2, "0")}`)
    : String(value && Number(fixed(value, digits - 1 - Math.floor(Math.log10(value)))));

function quantiles(values, ...shares) {
  const known = values.filter(Number.isFinite).sort();
  const at = (i) => known[Math.floor(i)] + (i % 1) * (known[Math.ceil(i)] - known[Math.floor(i)]);
  return [known.length, ...shares.map((share) => at(share * (known.length - 1)))];
}

// The bends that spread a crowd of values out on a diverging scale.
function stretch(values, from, to, spell, reach) {
  const [span, middle] = [to - from, (from + to) / 2];
  const [count, ...ends] = quantiles(values, 0.1, 0.9);
  const [low, high] = ends.map((end) => clip((end - middle) / span, -0.499, 0.499));
  const plain = (count >= 50 ? 0.35 : 0.05) * Math.sqrt(0.25 - ((low + high) / 2) ** 2);
  if (!(NOISE / span < high - low && high - low < plain)) return [];
  const [least, side] = [Math.max(-low, high) / 3, Math.sign(low)];
  const [near, far] = side > 0 ? [low, high] : [-high, -low];
  const places =
    low <= 0 && high >= 0
      ? [[Math.min(low, -least), -reach], [Math.max(high, least), reach]]
      : [[side * near, (side * near) / 2], [side * far, side * (reach + far / 4)]];
  const digits = Math.max(2, Math.ceil(-Math.log10((high - low) * span)) + 1);
  const bend = ([offset, share]) => [middle + span * offset, 0.5 + share, spell(middle + span * offset, digits)];
  return [...places, [0, 0]].sort(([a], [b]) => a - b).map(bend);
}

export function opinionScale(values, { question, sides, full }) {
  const bends = full || values.length <= MOST_ELEMENTS ? [] : stretch(values, 0, 1, fixed, 0.2);
  const title = bends.length ? t("magnified") : question || t("opinion");
  return { title, palette: "diverging", bends: [[0, 0, `0 (${side(sides[0])})`], ...bends, [1, 1, `1 (${side(sides[1])})`]] };
}

export function gainScale(values, { full }) {
  const top = Math.max(...values) > NOISE ** 2 ? Math.max(...values) : 1;
  const [count, usual, large] = quantiles(values, 0.5, 0.95);
  const bend = (value, share) => [value, share, `+${short(value, 2)}`];
  const bends = !full && count >= 50 && NOISE * top < large && large < top / 3 ? [bend(large, 0.7)] : [];
  if (bends.length && NOISE * top < usual && usual < 0.4 * large) bends.unshift(bend(usual, 0.3));
  const title = t("gainTitle");
  return { title, palette: "sequential", bends: [[0, 0, "0"], ...bends, bend(top, 1)] };
}

function times(power, digits) {
  const size = Math.abs(power);
  const places = size < 1 ? digits : 0;
  const plain = (10 ** size).toLocaleString("en", { minimumFractionDigits: places, maximumFractionDigits: places });
  const number = size < 4 ? plain.replace(/\.0$/, "") : (10 ** size).toExponential(0).replace(/\+(\d)$/, "+0$1");
  return power ? t(power > 0 ? "stronger" : "weaker", { times: number }) : t("even");
}

// `values` are log₁₀ of the odds. The leader's own is set here, to the lowest.
export function dominationScale(values, leader, { names, full }) {
  const top = Math.max(quantiles(values.map(Math.abs), 0.95)[1] || 0, Math.log10(2));
  values[leader] = -top;
  const bends = [[-top, 0, times(-top, 1)], ...(full ? [] : stretch(values, -top, top, times, 0.36)), [top, 1, times(top, 1)]];
  return { title: t("against", { name: names[leader] }), palette: "diverging", bends };
}

// Each value's row in the palette's table of 256 colours, whose last is for no value.
export function codesOf(values, { bends }) {
  return Uint8Array.from(values, (value) => {
    if (Number.isNaN(value)) return 255;
    const next = bends.findIndex(([mark], i) => i && (value <= mark || i === bends.length - 1));
    const [[from, low], [to, high]] = bends.slice(next - 1);
    return Math.round(254 * (low + (high - low) * clip((value - from) / (to - from), 0, 1)));
  });
}

const text = (x, y, words, style = "") =>
  `<text x="${x}" y="${y}" ${style}>${isolated(words).replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</text>`;
// Chinese characters are square.
const widthOf = (words) => [...words].reduce((width, letter) => width + (letter >= "\u2e80" ? 12 : LETTER), 0);

// One key of the legend: the markup of a `shape`, and its words.
export function key(words, shape, fill, kind = "") {
  const width = 24 + widthOf(words);
  const box = `viewBox="0 0 ${width} 20" width="${width / 12}em" height="1.67em"`;
  return `<svg class="${kind}" ${box}><g fill="${fill}">${shape}</g><g font-size="12" fill="${INK}">${text(22, 14, words)}</g></svg>`;
}

// The scale as SVG. Labels that would overlap are left out.
export function bar({ title, bends }, stops) {
  const heading = [...title].length <= 46 ? title : `${[...title].slice(0, 45).join("")}…`;
  const gradient = stops.map((colour, i) => `<stop offset="${i / (stops.length - 1)}" stop-color="${colour}"/>`);
  let markup = `<linearGradient id="os-scale">${gradient.join("")}</linearGradient>
    ${text(0, 12, heading, 'font-weight="600"')}<rect y="17" width="${BAR}" height="10" rx="5" fill="url(#os-scale)"/>`;
  const inner = bends.slice(1, -1).sort(([, a], [, b]) => (a === 0.5) - (b === 0.5));
  const taken = [];
  for (const [, share, label] of [...inner, bends[0], bends.at(-1)]) {
    const width = widthOf(label);
    const left = clip(share * BAR - width / 2, 0, BAR - width);
    if (taken.some(([a, b]) => left <= b + 4 && left + width >= a - 4)) continue;
    taken.push([left, left + width]);
    if (share % 1) markup += `<path d="M${share * BAR} 17v13" stroke="${INK}"/>${text(left + width / 2, 42, label, 'text-anchor="middle"')}`;
    else markup += text(share * BAR, 42, label, `text-anchor="${share ? "end" : "start"}"`);
  }
  const width = Math.max(BAR, 1.06 * widthOf(heading));
  return `<svg viewBox="0 0 ${width} 46" width="${width / 12}em" height="3.83em"><g font-size="12" fill="${INK}">${markup}</g></svg>`;
}
