// The building blocks of the page. Text from the data becomes text nodes only, never markup.

const byId = (id) => document.getElementById(id);

// Adds attributes and children to an element, and returns it. An attribute that is a function
// listens for the event of that name. Children may be nested in arrays, and falsy ones are skipped.
function fillElement(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) => fillElement(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fillElement(document.createElementNS(byId("drawing").namespaceURI, tag), attributes, children);
const note = (...children) => html("p", { class: "note" }, children);
const button = (label, click) => html("button", { type: "button", click }, label);
// Keeps right-to-left text from reordering what stands around it.
const isolateText = (userText) => html("bdi", {}, userText);

function setChildren(element, ...children) {
  element.replaceChildren();
  fillElement(element, {}, children);
}

// Numbers

const numberFormat = new Intl.NumberFormat("en", { maximumSignificantDigits: 16 });

function numberText(value) {
  if (value === null) return "";
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential() : numberFormat.format(value);
}

const counted = (count, noun) => `${numberText(count)} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (word) => word.charAt(0).toUpperCase() + word.slice(1);

// Communities

// Okabe and Ito's colours and some of Paul Tol's, all made for colour-blind readers.
const PALETTE = [
  "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
  "#d9c83a", "#882255", "#332288", "#999933", "#8e8cd8", "#7a4a21",
];
const NO_COLOUR = "#a8b0ba";

function colourOf(community) {
  if (community < 0) return NO_COLOUR;
  // Past the palette, hues a golden angle apart never repeat.
  return PALETTE[community] ?? `hsl(${(137.508 * community) % 360} 62% ${36 + 13 * (community % 3)}%)`;
}

const swatch = (community) => html("span", { class: "swatch", style: `background: ${colourOf(community)}` });
const communityLabel = (community) => [swatch(community), isolateText(communities.name[community])];
// A node's community, or -1 if it is a member of none. `nodes.community` alone may name the
// community that a non-member's links point to.
const groupOf = (node) => (nodes.isMember[node] ? nodes.community[node] : -1);

// Nodes

// A click on anything with a `data-node` chooses that node: see start.js.
function nodeButton(node) {
  const attributes = { type: "button", class: "node", "data-node": node, "aria-current": node === shownChoice };
  return html("button", attributes, isolateText(nodes.name[node]));
}

function badges(node) {
  const badge = (style, label) => [" ", html("span", { class: `badge ${style}` }, label)];
  return [
    nodes.isFlagged[node] && badge("flagged", nodes.ring[node] ? `ring ${nodes.ring[node]}` : "outlier"),
    nodes.role[node] === "known" && badge("known", "known case"),
    nodes.role[node] === "ordinary" && badge("", "given as ordinary"),
    nodes.side && badge("", `side ${nodes.side[node]}`),
  ];
}

let shownChoice;
watchChoice((node) => {
  shownChoice = node;
  for (const each of document.querySelectorAll("button.node")) {
    each.setAttribute("aria-current", Number(each.dataset.node) === node);
  }
});

// Lists and tables

// Appends the first items to `parent`, and returns a line with a button that appends more.
function appendInPages(parent, items, elementOf, firstCount) {
  const count = html("span", { class: "note" });
  const more = button("Show more", () => {
    const added = append(Math.max(20, shown));
    // Move the focus to the first new item, since this button may now be hidden.
    const target = added.querySelector("button") ?? fillElement(added, { tabindex: -1 }, []);
    target.focus({ preventScroll: true });
    fitTables();
  });
  let shown = 0;

  function append(howMany) {
    const added = items.slice(shown, shown + howMany).map(elementOf);
    fillElement(parent, {}, added);
    shown += added.length;
    count.textContent = `${numberText(shown)} of ${numberText(items.length)} shown`;
    more.hidden = shown === items.length;
    return added[0];
  }

  // A button for only two or three more items would take as much room as they do.
  append(items.length <= firstCount + 3 ? items.length : firstCount);
  return shown < items.length && html("p", { class: "more" }, more, count);
}

// A column has a `title`, and `value(item)` to sort by, `show(item)` for its cell, or both.
// `isNumber` marks a numeric column, and `isFalling` one whose first click sorts the largest first.
const numberColumn = (title, value, more = {}) => ({ title, value, isNumber: true, isFalling: true, ...more });

// These columns are for items that are nodes, unless `nodeOf` says how to get an item's node.
const nodeColumn = (title, nodeOf = (node) => node) => ({
  title,
  value: (item) => nodes.name[nodeOf(item)],
  show: (item) => [nodeButton(nodeOf(item)), badges(nodeOf(item))],
});
const groupColumn = (nodeOf = (node) => node) => ({
  title: communities.title,
  value: (item) => communities.name[groupOf(nodeOf(item))] ?? null,
  show(item) {
    const group = groupOf(nodeOf(item));
    return group >= 0 && html("span", { title: communities.name[group] }, swatch(group), isolateText(communities.shortName[group]));
  },
});
const rankColumn = numberColumn("Rank", (node) => nodes.rank[node] || null, { isFalling: false });

const collator = new Intl.Collator("en", { numeric: true });

// `order` is a column's title, after a minus sign if the largest come first. Blanks come last.
function sortItems(items, columns, order) {
  const column = columns.find(({ title }) => order === title || order === `-${title}`);
  if (!column?.value) return items;
  const sign = order === column.title ? 1 : -1;
  const compare = column.isNumber ? (a, b) => a - b : collator.compare;
  return items
    .map((item) => ({ item, key: column.value(item) }))
    .sort(({ key: a }, { key: b }) => (a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b)))
    .map(({ item }) => item);
}

function headingCell(column, order, reorder) {
  const cell = html("th", { scope: "col", class: column.isNumber ? "number" : "" });
  if (!column.value) return fillElement(cell, {}, [column.title]);
  const [rising, falling] = [column.title, `-${column.title}`];
  if (order === rising || order === falling) cell.setAttribute("aria-sort", order === rising ? "ascending" : "descending");
  const next = order === rising || (order !== falling && column.isFalling) ? falling : rising;
  return fillElement(cell, {}, [button(column.title, () => reorder(next))]);
}

function bodyCell({ title, value, show, isNumber }, item) {
  const content = show ? show(item) : isNumber ? numberText(value(item)) : value(item);
  return html("td", { class: isNumber ? "number" : "", "data-title": title }, content);
}

// A table that is sorted by a click on a heading, and shown a page at a time.
// With `nodeOf(item)` a click anywhere on a row chooses a node. `below(item)` adds a line of text.
function table({ columns, items, order, onOrder, nodeOf, below, firstCount = 8 }) {
  const frame = html("div", { class: "table" });

  function rowOf(item) {
    return html("tbody", nodeOf ? { "data-node": nodeOf(item) } : {},
      html("tr", {}, columns.map((column) => bodyCell(column, item))),
      below && html("tr", {}, html("td", { class: "reason", colspan: columns.length }, below(item))));
  }

  function show() {
    const headings = columns.map((column, at) => headingCell(column, order, (next) => reorder(next, at)));
    const element = html("table", {}, html("thead", {}, html("tr", {}, headings)));
    setChildren(frame, element, appendInPages(element, sortItems(items, columns, order), rowOf, firstCount));
  }

  function reorder(next, clickedColumn) {
    order = next;
    show();
    fitTables();
    frame.querySelectorAll("th")[clickedColumn].firstChild.focus();
    onOrder?.(order);
  }

  show();
  return frame;
}

// A table that is too wide for its place has its cells wrapped instead, so that nothing is cut.
function fitTables() {
  const frames = [...document.querySelectorAll(".table")];
  for (const frame of frames) frame.classList.remove("wrapped");
  const tooWide = frames.filter((frame) => frame.scrollWidth > frame.clientWidth);
  for (const frame of tooWide) frame.classList.add("wrapped");
}

// `options` maps each value to its label.
function menu(label, options, chosen, onChange) {
  const choices = [...options].map(([value, title]) => html("option", { value }, title));
  const select = html("select", { "aria-label": label, autocomplete: "off", change: () => onChange(select.value) }, choices);
  select.selectedIndex = Math.max(0, choices.findIndex((choice) => choice.value === chosen));
  return select;
}
