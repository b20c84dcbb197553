// The inverse of L + diag(leak), by Gaussian elimination without subtraction (Grassmann, Taksar and
// Heyman): each pivot is the sum of what is left of its row. So even tiny entries keep their digits.

// `ties` holds [follower, followed, weight], and everyone must follow a chain of them to a leak.
// Returns the inverse's `rows`, `columns` and `diagonal`.
export function inverse(ties, leak) {
  const n = leak.length;
  const square = () => Array.from(leak, () => new Float64Array(n));

  // Those with few ties go first, which keeps most entries zero for longest.
  const [degree, place] = [new Int32Array(n), new Int32Array(n)];
  for (const [u, v] of ties) for (const end of [u, v]) degree[end]++;
  const order = [...degree.keys()].sort((u, v) => degree[u] - degree[v]);
  order.forEach((u, i) => (place[u] = i));
  const [A, lost] = [square(), Float64Array.from(order, (u) => leak[u])];
  for (const [u, v, weight] of ties) A[place[u]][place[v]] += weight;

  // Take out each node in turn, and hand its ties and its leak to those who follow it.
  const steps = A.map((row, i) => {
    const [followed, followers] = [[], []];
    for (let j = i + 1; j < n; j++) {
      if (row[j]) followed.push(j);
      if (A[j][i]) followers.push(j);
    }
    const pivot = followed.reduce((sum, j) => sum + row[j], lost[i]);
    for (const j of followers) lost[j] += (A[j][i] / pivot) * lost[i];
    addRow(followers.map((j) => A[j]), followers.map((j) => A[j][i] / pivot), row, followed);
    return { followed, followers, pivot };
  });

  // Put them back, the last first. Each adds a row and a column to the inverse (Takahashi).
  const [G, transposed] = [square(), square()];
  for (let i = n - 1; i >= 0; i--) {
    const { followed, followers, pivot } = steps[i];
    combine(G[i], followed.map((j) => G[j]), followed.map((j) => A[i][j] / pivot), i + 1);
    combine(transposed[i], followers.map((j) => transposed[j]), followers.map((j) => A[j][i] / pivot), i + 1);
    G[i][i] = transposed[i][i] = followed.reduce((sum, j) => sum + A[i][j] * transposed[i][j], 1) / pivot;
    for (let j = i + 1; j < n; j++) {
      G[j][i] = transposed[i][j];
      transposed[j][i] = G[i][j];
    }
  }
  const inOrder = (line) => {
    const old = line.slice();
    for (let v = 0; v < n; v++) line[v] = old[place[v]];
    return line;
  };
  const [rows, columns] = [G, transposed].map((lines) => Array.from(place, (i) => inOrder(lines[i])));
  return { rows, columns, diagonal: Float64Array.from(rows, (row, v) => row[v]) };
}

// rows[r] += shares[r] × `row`, in these columns. Four rows to a pass are twice as quick.
function addRow(rows, shares, row, columns) {
  for (let r = 0; r < rows.length; r += 4) {
    const [a, b = a, c = a, d = a] = rows.slice(r, r + 4);
    const [p, q = 0, s = 0, t = 0] = shares.slice(r, r + 4);
    for (let i = 0; i < columns.length; i++) {
      const v = columns[i];
      const entry = row[v];
      a[v] += p * entry;
      b[v] += q * entry;
      c[v] += s * entry;
      d[v] += t * entry;
    }
  }
}

// sum += Σ shares[r] × rows[r], from the entry `start` on.
export function combine(sum, rows, shares, start = 0) {
  for (let r = 0; r < rows.length; r += 4) {
    const [a, b = a, c = a, d = a] = rows.slice(r, r + 4);
    const [p, q = 0, s = 0, t = 0] = shares.slice(r, r + 4);
    for (let v = start; v < sum.length; v++) sum[v] += p * a[v] + q * b[v] + s * c[v] + t * d[v];
  }
  return sum;
}
