// The ways to find a node: the list at the top, the search, and the table of all nodes.

const FIRST_ENTRIES = 10;
const FIRST_RUNNERS_UP = 5;
const FIRST_RING_MEMBERS = 20;

function showHeader() {
  document.title = `${text.title} · oddnodes`;
  byId("title").textContent = text.title;
  byId("sizes").textContent = text.sizes;
  byId("left-out").textContent = text.leftOut;
  byId("warnings").hidden = !text.warnings.length;
  byId("warnings").append(...text.warnings.map((warning) => html("p", {}, warning)));
  const definitions = Object.entries({ ...data.kinds, ...changes?.kinds, ...text.terms });
  setChildren(byId("terms"), definitions.map(([term, meaning]) => [html("dt", {}, term), html("dd", {}, meaning)]));
}

// The list

function nodeEntry(node) {
  return html("li", { "data-node": node },
    html("span", { class: "rank" }, nodes.rank[node] ? numberText(nodes.rank[node]) : "–"),
    html("div", {},
      nodeButton(node), badges(node), " ", html("span", { class: "kind" }, nodes.kind[node]),
      isDescribed(node) && html("p", { class: "reason" }, nodes.reason[node])));
}

function changeEntry({ node, rank, kind, when, score, reason }) {
  return html("li", { "data-node": node },
    html("span", { class: "rank" }, numberText(rank)),
    html("div", {},
      nodeButton(node), badges(node), " ", html("span", { class: "kind" }, `${kind}, ${when}, score ${score.toFixed(1)}`),
      html("p", { class: "reason" }, reason)));
}

function pagedList(style, items, elementOf, firstCount) {
  const list = html("ul", { class: style });
  return [list, appendInPages(list, items, elementOf, firstCount)];
}

function ringEntry([place, members]) {
  const member = (node) => html("li", {}, nodeButton(node));
  return html("li", {},
    html("span", { class: "rank" }, `Ring ${place + 1}`),
    html("div", {}, pagedList("members", members, member, FIRST_RING_MEMBERS)));
}

function showFlaggedInTable() {
  changeState({ show: "flagged", group: null });
  byId("all-nodes").scrollIntoView();
  byId("table").querySelector("select").focus({ preventScroll: true });
}

// Shows the findings at the top of the page, with a section for each part of `text.answer`.
function showAnswer() {
  let nListed = 0;
  for (const part of text.answer) {
    const firstCount = nListed ? FIRST_RUNNERS_UP : FIRST_ENTRIES;
    byId("answer").append(html("section", {},
      html(nListed ? "h3" : "h2", {}, part.heading),
      part.note && note(part.note),
      part.nodes && pagedList("entries", part.nodes, nodeEntry, firstCount),
      part.rings && pagedList("entries rings", [...part.rings.entries()], ringEntry, firstCount),
      part.listsChanges && pagedList("entries changes", changes.list, changeEntry, FIRST_RUNNERS_UP),
      part.offersTable && button("Show the flagged nodes in the table", showFlaggedInTable)));
    nListed += part.nodes?.length ?? 0;
  }
}

// The search

const normaliseForSearch = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let foldedNames, foldedDetails;

// Returns `whole`, the nodes whose full name matches, and `all`: those, then the nodes that match
// in part of their name, then in their kind or attributes. Case and accents are ignored.
function search(query) {
  foldedNames ??= nodes.name.map(normaliseForSearch);
  foldedDetails ??= describedNodes.map((node) =>
    normaliseForSearch([nodes.kind[node], ...nodes.attributes.map(({ values }) => values[node])].join("\n")));
  const wanted = normaliseForSearch(query.trim());
  const [whole, partial, byDetail] = [[], [], []];
  foldedNames.forEach((name, node) => {
    if (name === wanted) whole.push(node);
    else if (name.includes(wanted)) partial.push(node);
    else if (foldedDetails[node]?.includes(wanted)) byDetail.push(node);
  });
  return { whole, all: [...whole, ...partial, ...byDetail] };
}

function absenceNote(name) {
  if (nodes.name.length === data.nNodes) return note("No node matches “", isolateText(name), "”.");
  const held = `${numberText(nodes.name.length)} of the ${counted(data.nNodes, "node")}`;
  return note("No node on this page matches “", isolateText(name), `”. It holds ${held}; nodes.csv has them all.`);
}

function showMatches() {
  const query = state.get("search") ?? "";
  if (byId("search").value !== query) byId("search").value = query;
  if (!query.trim()) return setChildren(byId("matches"));
  const { all } = search(query);
  const count = all.length ? note(`${counted(all.length, "node")} found`) : absenceNote(query);
  count.setAttribute("role", "status");
  setChildren(byId("matches"), count, pagedList("entries", all, nodeEntry, FIRST_RUNNERS_UP));
}

// Opens the only match, or the only node of exactly that name. Else it moves to the first match.
function submitSearch() {
  const query = byId("search").value;
  if (!query.trim()) return;
  const { whole, all } = search(query);
  const single = [nodesNamed(query), whole, all].find((found) => found.length === 1);
  if (single) openNode(single[0]);
  else byId("matches").querySelector("button")?.focus();
}

function startSearch() {
  fillElement(byId("search"), {
    input: ({ target }) => changeState({ search: target.value || null }, { isStep: false }),
    keydown: (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault(); // or the key would also press the button that gets the focus
      submitSearch();
    },
  }, []);
  watch(["search"], showMatches);
}

// The table

// The choices in the table's menu, without those that would match no node.
function nodeFilters() {
  const ofKind = (kind) => [`kind:${kind}`, { label: `Kind: ${kind}`, keeps: (node) => nodes.kind[node] === kind }];
  const filters = [
    ["", { label: "All nodes", keeps: () => true }],
    ["flagged", { label: "Flagged", keeps: (node) => nodes.isFlagged[node] }],
    ["known", { label: "Known cases", keeps: (node) => nodes.role[node] === "known" }],
    ...Object.keys(data.kinds).map(ofKind),
  ];
  return new Map(filters.filter(([, { keeps }]) => describedNodes.some(keeps)));
}

function showTable() {
  const columns = [
    rankColumn,
    nodeColumn("Node"),
    { title: "Kind", value: (node) => nodes.kind[node] || null },
    groupColumn(),
    numberColumn("Partners", (node) => nodes.degree[node]),
    numberColumn("Outlier score", (node) => nodes.score[node]),
    numberColumn("p-value", (node) => nodes.pValue[node], { isFalling: false }),
  ].filter(({ value }) => describedNodes.some((node) => value(node) !== null));
  const filters = nodeFilters();
  const groups = [...new Set(describedNodes.map(groupOf))].filter((group) => group >= 0).sort((a, b) => a - b);
  const groupNames = new Map(groups.map((group) => [String(group), communities.name[group]]));
  const [controls, rows] = [html("div", { class: "controls" }), html("div")];
  const kindMenu = menu("Nodes to show", [...filters].map(([key, { label }]) => [key, label]), "",
    (value) => changeState({ show: value || null }));
  const groupMenu = menu(communities.title, [["", `Any ${communities.title.toLowerCase()}`], ...groupNames], "",
    (value) => changeState({ group: value || null }));
  const filterNote = html("p", { class: "note", role: "status" });
  setChildren(controls, kindMenu, groupMenu);
  setChildren(byId("table"), controls, filterNote, rows);
  if (data.nDescribed < data.nNodes) byId("table-title").textContent = `The first ${counted(data.nDescribed, "node")}`;

  let shownView;
  const viewOf = (order) => JSON.stringify([kindMenu.value, groupMenu.value, order]);
  watch(["show", "group", "sort"], () => {
    kindMenu.value = filters.has(state.get("show")) ? state.get("show") : "";
    groupMenu.value = groupNames.has(state.get("group")) ? state.get("group") : "";
    const order = state.get("sort") ?? "Rank";
    if (viewOf(order) === shownView) return; // the table has just sorted itself, and has the focus
    shownView = viewOf(order);

    const { label, keeps } = filters.get(kindMenu.value);
    const items = describedNodes.filter((node) => keeps(node) && ["", String(groupOf(node))].includes(groupMenu.value));
    const group = groupMenu.value && [" in ", isolateText(groupNames.get(groupMenu.value))];
    setChildren(filterNote, label, group, `: ${numberText(items.length)}`);
    const onOrder = (next) => {
      shownView = viewOf(next);
      changeState({ sort: next });
    };
    const below = (node) => nodes.reason[node];
    setChildren(rows, table({ columns, items, order, onOrder, below, nodeOf: (node) => node, firstCount: 10 }));
    fitTables();
  });
}
