// The drawing of the network, and the panel on the chosen node beside it.

function drawingNote() {
  const { focus, nodes: drawn } = data.drawing;
  const colours = sharesColours ? "communities that link alike share a colour" : "colours and numbers are communities";
  const key = `Black diamonds are outliers${data.rings.length ? ", and a dashed circle is a ring" : ""}; ${colours}. Hover for names, click for details.`;
  const isolated = record.network.nodes - drawn.length;
  if (!focus) return isolated ? `${key} Not drawn: ${counted(isolated, "node")} without edges.` : key;
  const centres = data.nOutliers ? counted(focus, "oddest outlier") : `${focus} highest-scoring nodes`;
  return `The ${centres}, with a random sample of their links, among a sample of other nodes (${whole(drawn.length)} drawn in all). ${key}`;
}

function numberCommunities(picture, places) {
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  communities.sizes.forEach((_, community) => {
    const members = [...places].filter(([node]) => nodes.community[node] === community && !nodes.outlier[node]);
    if (members.length < 2 || communities.sizes.length < 2 || sharesColours) return;
    const [x, y] = [0, 1].map((axis) => median(members.map(([, place]) => place[axis])));
    picture.append(svg("text", { class: "community", x, y: y + 6 }, community));
  });
}

function circleRings(picture, places) {
  data.rings.forEach(({ size, drawn }, at) => {
    if (drawn.length < 2) return;
    const spots = drawn.map((node) => places.get(node));
    const [cx, cy] = [0, 1].map((axis) => (Math.min(...spots.map((spot) => spot[axis])) + Math.max(...spots.map((spot) => spot[axis]))) / 2);
    const r = 12 + Math.max(...spots.map(([x, y]) => Math.hypot(x - cx, y - cy)));
    picture.append(
      svg("circle", { class: "group", cx, cy, r }),
      svg("text", { class: "community", x: Math.min(720, Math.max(80, cx)), y: cy - r > 22 ? cy - r - 5 : cy + r + 17 }, `Ring ${at + 1}: ${size} nodes`),
    );
  });
}

function showDrawing() {
  const picture = byId("drawing");
  const { nodes: drawn, points, edges, focus } = data.drawing;
  byId("drawing-note").textContent = drawingNote();
  const places = new Map(drawn.map((node, at) => [node, [40 + 720 * points[at][0], 30 + 500 * points[at][1]]]));
  const pairs = edges.map((ends) => ends.map((at) => drawn[at]));
  const path = (some) => some.map(([a, b]) => `M${places.get(a)}L${places.get(b)}`).join("");
  const isCentre = (node) => (focus ? node < focus : nodes.outlier[node]);
  const faint = Math.min(0.5, (focus ? 5 : 9) / Math.sqrt(pairs.length + 1), 600 / (pairs.length + 1));
  // In several paths, since lines within one do not darken each other.
  for (let start = 0; start < pairs.length; start += 200) {
    picture.append(svg("path", { class: "edges", d: path(pairs.slice(start, start + 200)), "stroke-opacity": faint, "stroke-width": 0.8 }));
  }
  const spokes = pairs.filter((ends) => ends.some(isCentre));
  picture.append(svg("path", { class: "edges", d: path(spokes), "stroke-opacity": 2 * faint, "stroke-width": 0.7 }));
  const chosenEdges = picture.appendChild(svg("path", { class: "edges chosen-edges" }));
  onChoice((node) => chosenEdges.setAttribute("d", path(pairs.filter((ends) => ends.includes(node)))));

  const largest = Math.max(1, ...drawn.map((node) => nodes.degree[node]));
  const base = Math.min(5, Math.max(2.6, 80 / Math.sqrt(drawn.length)));
  const radiusOf = (node) => base * (0.8 + 0.8 * Math.sqrt(nodes.degree[node] / largest));
  circleRings(picture, places);
  plotNodes(picture, places, radiusOf);
  numberCommunities(picture, places);
  const oddest = [...drawn].sort((a, b) => a - b);
  const named = drawn.length <= 40 ? oddest : oddest.filter((node) => (isCentre(node) && nodes.kind[node] !== "ring") || (!data.nOutliers && node < 5));
  nameNodes(picture, named.slice(0, 40), places, radiusOf);
}

function linkBars(node) {
  const profile = data.profiles[node];
  const longest = Math.max(...profile[0].slice(1));
  const bar = (kind, value) => html("div", { class: `bar ${kind}`, style: `width:${(100 * value) / longest}%` });
  return [
    html("table", {},
      html("tr", {}, html("th", { colspan: 2 }, "To community"), numberCell("th", "Links"), numberCell("th", "Expected")),
      ...profile.map(([community, observed, expected]) => html("tr", { title: record.communities[community] },
        html("td", {}, swatch(community), `${community}: ${shortened(nameOf(community), 12)}`),
        html("td", { class: "bars" }, bar("", observed), bar("usual", expected)),
        numberCell("td", whole(observed)),
        numberCell("td", rounded(expected)),
      )),
    ),
    html("p", { class: "note" }, `Expected, in grey: as many links, shared out as is usual in ${record.communities[nodes.community[node]]}.`
      + (profile.length < communities.sizes.length ? " Only the largest are shown." : "")),
  ];
}

function showProfile(node) {
  byId("profile").replaceChildren(
    html("h3", {}, nodes.name[node]),
    html("p", { class: "note" }, factsOn(node)),
    html("p", {}, nodes.reason[node]),
    ...(data.profiles[node]?.length ? linkBars(node) : []),
  );
}

showDrawing();
onChoice(showProfile);
