// Unpack what content.py wrote. A node is a number: its place in each column of `nodes`.

async function readContent() {
  const binary = atob(document.getElementById("data").textContent);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return unpackColumns(await new Response(stream).json());
}

// Turns each column that was stored in a compact form back into a plain array. `codes` are indices
// into a list of distinct values, and `steps` are differences between successive values.
function unpackColumns(value) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return typeof value[0] === "object" ? value.map(unpackColumns) : value;
  if (value.codes) return value.codes.map((code) => value.distinct[code]);
  if (value.steps) {
    let sum = 0;
    return value.steps.map((step) => (sum += step));
  }
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, unpackColumns(part)]));
}

const data = await readContent();
const { text, nodes, communities, edges, interactions, links, changes } = data;

const range = (length) => Array.from({ length }, (_, at) => at);
// Maps 0, 1, 2 and so on to evenly spread numbers between 0 and 1, by the golden ratio. It replaces
// random numbers, so that a sample is the same each time that the page is opened.
const evenFraction = (number) => (number * 0.618034) % 1;

// In a large network, only the first nodes have a reason and facts. The others have a name and rank.
const describedNodes = range(data.nDescribed);
const isDescribed = (node) => node < data.nDescribed;

// The rows that involve a node, in one of the tables of pairs: edges, interactions or links.
function rowsOf(table, node) {
  const rows = [];
  for (let row = 0; row < table.source.length; row++) {
    if (table.source[row] === node || table.target[row] === node) rows.push(row);
  }
  return rows;
}

const otherEnd = (table, row, node) => (table.source[row] === node ? table.target[row] : table.source[row]);
const partnersOf = (node) => rowsOf(edges, node).map((row) => otherEnd(edges, row, node));

// Usually one node. The two sides of a two-mode network may share a name.
function nodesNamed(name) {
  const found = [];
  for (let at = nodes.name.indexOf(name); at >= 0; at = nodes.name.indexOf(name, at + 1)) found.push(at);
  return found;
}
