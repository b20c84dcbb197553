// The roles that decide a node's shape, and what else all layers must draw alike.

export const [FOLLOWER, LEADS_0, LEADS_1, PINNED, BARRED, UNREACHED] = [0, 1, 2, 3, 4, 5];
export const [INK, RIM_INK, AUDIENCE] = ["#1d2530", "#6b7583", "#12936b"];
// By role: a leader's name has the party's colour.
export const NAME_INKS = [INK, "#1b5299", "#b84a06", "#b84a06", INK, INK];
export const FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, Helvetica, Arial, sans-serif";
export const HOLE = 0.55; // The share of the radius that is left open if no leader reaches the node.
export const MOST_ELEMENTS = 80; // Restyling one takes Cytoscape about a third of a millisecond.

export const leads = (role) => role >= LEADS_0 && role <= PINNED;
export const isDiamond = (role) => role === LEADS_1 || role === PINNED;
// The width of a node's border in pixels.
export const rimOf = (role, radius) => Math.min(1, radius / 8) * [1, 2, 2, 4.5, 3, 1][role];
