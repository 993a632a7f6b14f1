// The table of nodes: sorted by any column, searched, and shown a page at a time.

const PAGE = 15;
const collator = new Intl.Collator("en", { numeric: true });

function tableColumns() {
  const verdicts = nodes.outlier.map((flagged, node) => (flagged ? nodes.kind[node] || "yes" : ""));
  const community = (label) => (label < 0 ? "" : html("span", {}, swatch(label), label));
  return [
    { title: "Node", values: nodes.name, style: "name" },
    { title: "Outlier", values: data.nOutliers ? verdicts : null, falling: true },
    { title: "Score", values: nodes.score, show: rounded, style: "number", falling: true },
    { title: "p-value", values: nodes.p, show: pValue, style: "number" },
    { title: "Degree", values: nodes.degree, show: whole, style: "number", falling: true },
    { title: "Community", values: nodes.community, show: community },
    ...nodes.attributes.map(([title, values]) => ({ title, values, style: "attribute" })),
    { title: "Stability", values: data.nOutliers ? nodes.stability : null, show: percent, style: "number", falling: true },
    { title: "Why it was flagged", values: data.nOutliers ? nodes.reason : null, style: "reason", falling: true },
  ].filter((column) => column.values);
}

function showTable() {
  const columns = tableColumns();
  const [search, onlyOutliers, body] = [byId("search"), byId("only-outliers"), byId("nodes").tBodies[0]];
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const order = Array.from({ length: data.nTableRows }, (_, node) => node);
  const searched = order.map((node) =>
    plain([nodes.name[node], nodes.kind[node], ...nodes.attributes.map(([, values]) => values[node])].join("\n")));
  let limit = PAGE;

  function rowOf(node) {
    const cells = columns.map(({ values, show = String, style = "" }) =>
      html("td", { class: style, title: style === "attribute" ? values[node] : "" }, show(values[node])));
    const row = html("tr", { class: nodes.outlier[node] ? "outlier" : "", tabindex: 0, "data-node": node }, ...cells);
    row.classList.toggle("chosen", node === chosen);
    const reveal = () => {
      choose(node);
      byId("profile").scrollIntoView({ block: "nearest" });
    };
    row.addEventListener("click", () => getSelection().isCollapsed && reveal());
    row.addEventListener("keydown", ({ key }) => key === "Enter" && reveal());
    return row;
  }

  function refresh(rows = PAGE) {
    limit = rows;
    const query = plain(search.value.trim());
    const found = order.filter((node) => searched[node].includes(query) && (nodes.outlier[node] || !onlyOutliers.checked));
    // A short name is part of many others, so an exact match goes first.
    const exact = (node) => Number(query !== "" && searched[node].startsWith(`${query}\n`));
    body.replaceChildren(...found.sort((a, b) => exact(b) - exact(a)).slice(0, limit).map(rowOf));
    byId("row-count").textContent = `${whole(Math.min(limit, found.length))} of ${whole(found.length)} shown`;
    byId("more").hidden = found.length <= limit;
  }

  function sortBy({ values, falling }, heading) {
    const current = heading.getAttribute("aria-sort");
    const sign = (current ? current === "ascending" : falling) ? -1 : 1;
    for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign < 0 ? "descending" : "ascending");
    const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
    order.sort((a, b) => sign * compare(values[a], values[b]) || a - b);
    refresh();
  }

  for (const column of columns) {
    const heading = html("th", { scope: "col", class: column.style === "number" ? "number" : "" }, html("button", { type: "button" }, column.title));
    heading.addEventListener("click", () => sortBy(column, heading));
    byId("nodes").tHead.rows[0].append(heading);
  }
  search.addEventListener("input", () => refresh());
  onlyOutliers.addEventListener("change", () => refresh());
  byId("more").addEventListener("click", () => refresh(limit + 100));
  onChoice((node) => {
    for (const row of body.rows) row.classList.toggle("chosen", row.dataset.node === String(node));
  });
  refresh();
}

function tableNote() {
  const score = record.method === "test"
    ? "The score is the log likelihood ratio of outlier against ordinary; the p-value is the chance that an ordinary node scores as high; stability is the share of the fitted partitions that flag the node."
    : "The score measures the links that the low-rank part leaves unexplained.";
  const cut = data.nTableRows < record.network.nodes ? ` These are the first ${whole(data.nTableRows)} nodes; nodes.csv has them all.` : "";
  return `${score} Click a heading to sort.${cut}`;
}

byId("table-note").textContent = tableNote();
showTable();
