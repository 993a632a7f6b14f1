// Whom to look at first: the ranking, the chosen node's neighbourhood, and how far to trust it.

const FIRST_RANKS = 10;
const NAMED_PARTNERS = 12;

function showNeighbourhood({ node, degree, partners, groups, known, links }) {
  const picture = byId("neighbourhood");
  const centre = [270, 205];
  const places = [];
  const labels = [];
  // Each group lies on an arc of its own, with its best linked member in the middle.
  for (const group of [0, 1]) {
    const members = [...partners.keys()].filter((at) => groups[at] === group);
    const step = Math.min(0.3, 2.5 / members.length);
    const side = group ? 1 : -1;
    const naming = Math.ceil(0.085 / step);
    members.forEach((at, turn) => {
      const slot = Math.ceil(turn / 2);
      const angle = step * slot * (turn % 2 ? 1 : -1);
      const [x, y] = [centre[0] + side * (40 + 115 * Math.cos(angle)), centre[1] + 195 * Math.sin(angle)];
      places[at] = [x, y];
      if (slot % naming === 0 && Math.abs(angle) < 1.1 && slot / naming < NAMED_PARTNERS) {
        labels.push(svg("text", { class: "name", x: x + 10 * side, y: y + 4, "text-anchor": group ? "start" : "end" }, shortened(partners[at], 16)));
      }
    });
  }
  const bent = ([a, b]) => `M${places[a]}Q${centre.map((middle, axis) => 0.3 * (places[a][axis] + places[b][axis]) + 0.4 * middle)} ${places[b]}`;
  const [within, across] = [true, false].map((same) => links.filter(([a, b]) => (groups[a] === groups[b]) === same));
  const strength = Math.min(0.8, 5 / Math.sqrt(links.length + 1));
  picture.replaceChildren(
    svg("path", { class: "edges", d: places.map((place) => `M${centre}L${place}`).join(""), "stroke-opacity": 0.25, "stroke-dasharray": "2 3" }),
    ...within.map((pair) => svg("path", { class: "edges", d: bent(pair), style: `stroke:${COLOURS[groups[pair[0]]]}`, "stroke-opacity": strength })),
    ...across.map((pair) => svg("path", { class: "edges across", d: bent(pair), "stroke-opacity": strength })),
    ...places.map(([cx, cy], at) => svg("circle", { class: known[at] ? "partner known" : "partner", "data-group": groups[at], cx, cy, r: 5, fill: COLOURS[groups[at]] },
      svg("title", {}, partners[at]))),
    ...labels,
    svg("path", { class: "outlier", d: `M${centre}m0,-9l9,9l-9,9l-9,-9z` }),
    svg("text", { class: "name chosen-name", x: centre[0], y: centre[1] - 14, "text-anchor": "middle" }, shortened(node, 24)),
  );
  const sample = partners.length < degree ? `${partners.length} drawn from its ${whole(degree)} partners` : `Its ${counted(degree, "partner")}`;
  const rings = known.includes(1) ? " A black rim marks a known case." : "";
  byId("neighbourhood-note").textContent =
    `${sample}, in the two groups that hang together best without it, with ${counted(within.length, "link")} within the groups and ${whole(across.length)} between them, in black.${rings}`;
}

function showRanks() {
  const byKind = data.ranking.some(({ kind }) => kind && kind !== "similar");
  const rows = data.ranking.map((entry) => {
    const row = html("tr", { tabindex: 0 }, numberCell("td", entry.rank), html("td", { class: "name" }, entry.node),
      ...(byKind ? [html("td", {}, entry.kind)] : []), html("td", { class: "reason" }, entry.reason));
    row.addEventListener("click", () => {
      for (const other of rows) other.classList.toggle("chosen", other === row);
      showNeighbourhood(entry);
    });
    row.addEventListener("keydown", ({ key }) => key === "Enter" && row.click());
    row.hidden = entry.rank > FIRST_RANKS;
    return row;
  });
  byId("ranks").tHead.append(html("tr", {}, numberCell("th", "Rank"), ...["Node", ...(byKind ? ["Kind"] : []), "Why"].map((title) => html("th", {}, title))));
  byId("ranks").tBodies[0].append(...rows);
  byId("more-ranks").hidden = rows.length <= FIRST_RANKS;
  byId("more-ranks").addEventListener("click", ({ target }) => {
    for (const row of rows) row.hidden = false;
    target.hidden = true;
  });
  rows[0].click();
}

function showRankingTrust() {
  const { source, attributes, validation, warnings } = record.ranking;
  const origin = {
    "known cases": "The other nodes, by likeness to the known cases.",
    "planted outliers": "Outliers were planted in this network, and these nodes are most like them.",
    nothing: "",
  }[source];
  const used = attributes.length ? ` Attributes used, of which none should be the label itself: ${attributes.join(", ")}.` : "";
  byId("ranking-note").textContent =
    `${origin} A rank is no finding, and has no error rate: some node comes first in any network. Click a row for its neighbourhood; ranking.csv has the rest.${used}`;
  byId("ranking-warnings").append(...warnings.map((text) => html("p", { class: "caution", role: "note" }, text)));
  byId("ranking-trust").hidden = !validation.length;
  if (!validation.length) return;
  const caveat = source === "known cases" ? "Cases unlike the known ones will be missed." : "Real outliers may be harder to find than planted ones.";
  byId("ranking-trust-note").textContent = `AUC: how often one of the ${source} that the learner never saw outranks another node. A coin reaches 0.5. ${caveat}`;
  const methods = Object.keys(validation[0]).filter((key) => key !== "kind" && key !== "nodes");
  byId("ranking-validation").append(
    html("tr", {}, html("th", {}, "Kind"), ...[...methods, "nodes"].map((title) => numberCell("th", title))),
    ...validation.map((row) => html("tr", {}, html("td", {}, row.kind),
      ...methods.map((method) => numberCell("td", row[method].toFixed(2))), numberCell("td", whole(row.nodes)))),
  );
}

byId("ranking").hidden = !data.ranking?.length;
if (data.ranking?.length) {
  showRanks();
  showRankingTrust();
}
