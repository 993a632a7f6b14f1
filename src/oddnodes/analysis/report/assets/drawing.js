// The drawing of the network. layout.py places the nodes. Each zoom or move draws it anew in
// pixels, so that marks and names keep their size.

const { points, discs } = data.drawing;
const BACKGROUND_EDGES = 2500;
const NAMED_FLAGS = 12;
const ROOM_FOR_NAMES = 60; // pixels between nodes, from which all of them are named
const LINE_HEIGHT = 14;

// `scale` is pixels for each unit of the layout, and `centre` is the point in the middle.
const camera = { width: 0, height: 0, scale: 1, leastScale: 1, centre: [0, 0] };
let drawnChoice = { node: undefined, partners: [] };

// Each ring and community is drawn as a disc. The last disc takes the nodes that match no other.
function discOf(node) {
  return discs.find(({ ring }) => ring === nodes.ring[node])
    ?? discs.find(({ community }) => community === nodes.community[node])
    ?? discs.at(-1);
}

// Returns a node's position in the layout. A node that layout.py did not place is drawn only while
// it or a partner is chosen, and gets a fixed position in its disc.
function pointOf(node) {
  if (isDescribed(node)) return points[node];
  const { centre, radius } = discOf(node);
  const [angle, distance] = [node, radius * Math.sqrt(evenFraction(node))];
  return [centre[0] + distance * Math.cos(angle), centre[1] + distance * Math.sin(angle)];
}

function onScreen([x, y]) {
  const { width, height, scale, centre } = camera;
  return [width / 2 + scale * (x - centre[0]), height / 2 + scale * (y - centre[1])];
}

const placeOf = (node) => onScreen(pointOf(node));
const isInView = ([x, y]) => x >= 0 && y >= 0 && x <= camera.width && y <= camera.height;
const pathPoint = ([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`;
const linePath = (pairs) => pairs.map(([from, to]) => `M${pathPoint(placeOf(from))}L${pathPoint(placeOf(to))}`).join("");
// A line of no length with round ends is a dot, and one path can hold thousands of them.
const dotPath = (places) => places.map((place) => `M${pathPoint(place)}h0`).join("");
const diamondPath = (place, size) => `M${pathPoint(place)}m0,${-size}l${size},${size}l${-size},${size}l${-size},${-size}z`;

const edgesToDraw = range(edges.source.length)
  .filter((row) => isDescribed(edges.source[row]) && isDescribed(edges.target[row]))
  .filter((_, at, all) => evenFraction(at) < BACKGROUND_EDGES / all.length)
  .map((row) => [edges.source[row], edges.target[row]]);

// Returns the symbols of the nodes in view: diamonds for flagged nodes and dots for the others,
// with a square for each known case.
function nodeMarks(drawn, radius) {
  const byColour = new Map();
  const [diamonds, squares] = [[], []];
  for (const node of drawn) {
    const [place, colour] = [placeOf(node), colourOf(groupOf(node))];
    if (!isInView(place)) continue;
    if (nodes.role[node] === "known") squares.push(place);
    if (nodes.isFlagged[node]) {
      diamonds.push(svg("path", { class: "flag", d: diamondPath(place, Math.max(radius + 2, 4)), fill: colour }));
    } else {
      if (!byColour.has(colour)) byColour.set(colour, []);
      byColour.get(colour).push(place);
    }
  }
  const half = radius + 1.2;
  const squarePath = (place) => `M${pathPoint(place)}m${-half},${-half}h${2 * half}v${2 * half}h${-2 * half}z`;
  return [
    [...byColour].map(([stroke, places]) => svg("path", { class: "dots", d: dotPath(places), stroke, "stroke-width": 2 * radius })),
    svg("path", { class: "known-cases", d: squares.map(squarePath).join("") }),
    diamonds,
  ];
}

function discName({ community, ring }) {
  if (ring) return `ring ${ring}`;
  return community === undefined ? "other nodes" : communities.shortName[community];
}

function shortenInMiddle(name, isShortEnough) {
  const letters = [...name];
  for (let kept = Math.min(60, letters.length >> 1); kept > 1 && !isShortEnough(name); kept--) {
    name = `${letters.slice(0, kept).join("")}…${letters.slice(-kept).join("")}`;
  }
  return name;
}

// Returns a function that writes a name beside a point, on a side where it overlaps neither an
// earlier name nor one of the `marks`. If no side is free, the name is left out. The chosen node's
// name may overlap, and is shortened in the middle if it is wider than the drawing.
function nameWriter(picture, marks) {
  const ruler = document.createElement("canvas").getContext("2d");
  const family = getComputedStyle(picture).fontFamily;
  const taken = marks.map(([x, y]) => ({ x: x - 4, y: y - 4, width: 8, height: 8 }));
  const widthOf = (words) => ruler.measureText(words).width + 4;
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const fits = (box) => isInView([box.x, box.y]) && isInView([box.x + box.width, box.y + LINE_HEIGHT]);

  return (name, [x, y], gap, style) => {
    ruler.font = `${style === "name" ? "italic" : "bold"} 12px ${family}`;
    const isChosen = style === "chosen-name";
    if (isChosen) name = shortenInMiddle(name, (words) => widthOf(words) <= camera.width);
    const width = widthOf(name);
    const centred = Math.max(0, Math.min(x - width / 2, camera.width - width));
    const corners = [[centred, y - gap - LINE_HEIGHT], [centred, y + gap], [x + gap, y - 7], [x - gap - width, y - 7]];
    const box = corners
      .map(([left, top]) => ({ x: left, y: top, width, height: LINE_HEIGHT }))
      .find((each) => fits(each) && (isChosen || !taken.some((other) => overlap(each, other))));
    if (!box) return;
    taken.push(box);
    picture.append(svg("text", { class: style, x: box.x + width / 2, y: box.y + 11 }, name));
  };
}

function draw() {
  const picture = byId("drawing");
  const { node, partners } = drawnChoice;
  const radius = Math.min(6, Math.max(0.8, 0.33 * camera.scale));
  const outline = (disc) => {
    const [cx, cy] = onScreen(disc.centre);
    const fill = colourOf(disc.community ?? -1);
    return svg("circle", { class: disc.ring ? "disc ring" : "disc", cx, cy, r: disc.radius * camera.scale, fill });
  };
  // The more lines share the picture, the fainter each is.
  const opacity = (count, most) => most * Math.min(1, camera.width / (40 * Math.sqrt(count + 1)));
  setChildren(picture,
    discs.map(outline),
    svg("path", { class: "edges", d: linePath(edgesToDraw), "stroke-opacity": opacity(edgesToDraw.length, 0.6) }),
    svg("g", { class: partners.length ? "everyone faded" : "everyone" }, nodeMarks(describedNodes, radius)),
    svg("path", { class: "own-links", d: linePath(partners.map((partner) => [node, partner])), "stroke-opacity": opacity(partners.length, 0.7) }),
    svg("g", { class: "partners" }, nodeMarks(partners, Math.max(radius + 0.5, 2.2))));

  const outliers = describedNodes.filter((each) => nodes.isFlagged[each] && !nodes.ring[each]).slice(0, NAMED_FLAGS);
  const label = nameWriter(picture, outliers.filter((each) => each !== node).map(placeOf));
  if (node !== undefined && isInView(placeOf(node))) {
    const [cx, cy] = placeOf(node);
    const size = Math.max(radius, 4);
    picture.append(svg("g", { class: "chosen" }, svg("circle", { cx, cy, r: size + 6 }), nodeMarks([node], size)));
    label(nodes.name[node], [cx, cy], size + 8, "chosen-name");
  }
  for (const disc of [...discs].sort((a, b) => b.radius - a.radius)) {
    if (isInView(onScreen(disc.centre))) label(discName(disc), onScreen(disc.centre), disc.radius * camera.scale + 1, "disc-name");
  }
  const named = camera.scale < ROOM_FOR_NAMES ? outliers : [...outliers, ...partners, ...describedNodes];
  for (const each of new Set(named)) {
    if (each !== node && isInView(placeOf(each))) label(nodes.name[each], placeOf(each), radius + 4, "name");
  }
  // Once it is zoomed, a finger moves the drawing and not the page.
  picture.classList.toggle("zoomed", camera.scale > camera.leastScale);
}

// Zoom and movement

// Resets the zoom, so that all the discs fit in the drawing.
function showWhole() {
  const margin = 20;
  const extent = (axis) => [
    Math.min(...discs.map(({ centre, radius }) => centre[axis] - radius)),
    Math.max(...discs.map(({ centre, radius }) => centre[axis] + radius)),
  ];
  const [[left, right], [top, bottom]] = [extent(0), extent(1)];
  const width = byId("network").clientWidth || 640; // a frame that is not yet shown has no width
  const scale = Math.min((width - 2 * margin) / (right - left), (600 - 2 * margin) / (bottom - top), 60);
  const height = Math.max(240, scale * (bottom - top) + 2 * margin);
  Object.assign(camera, { width, height, scale, leastScale: scale, centre: [(left + right) / 2, (top + bottom) / 2] });
  byId("drawing").setAttribute("viewBox", `0 0 ${width} ${height}`);
  draw();
}

function pan(right, down) {
  camera.centre = [camera.centre[0] - right / camera.scale, camera.centre[1] - down / camera.scale];
}

// Zooms by `factor`, keeping the point at [x, y] on the screen fixed.
function zoom(factor, [x, y]) {
  const scale = Math.min(200, camera.scale * factor);
  if (scale <= camera.leastScale * 1.001) return showWhole();
  const [right, down] = [x - camera.width / 2, y - camera.height / 2];
  pan(-right, -down);
  camera.scale = scale;
  pan(right, down);
  draw();
}

// Zooms about the middle of the drawing. The first zoom in centres it on the chosen node.
function zoomOnChoice(factor) {
  if (factor > 1 && camera.scale === camera.leastScale && drawnChoice.node !== undefined) {
    camera.centre = pointOf(drawnChoice.node);
  }
  zoom(factor, [camera.width / 2, camera.height / 2]);
}

// Where a mouse or a finger is, in the units of a picture.
function eventPlace(picture, { clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM().inverse());
  return [x, y];
}

const distanceBetween = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

// The candidate nearest to a place, if any is within a fingertip of it.
function nearestNode(place, candidates, placeOfNode) {
  let [nearest, least] = [undefined, 16];
  for (const node of candidates) {
    const distance = distanceBetween(place, placeOfNode(node));
    if (distance < least) [nearest, least] = [node, distance];
  }
  return nearest;
}

// Lets the mouse and fingers drag, zoom, and choose a node. A drag does not count as a click.
function listenToPointers(picture) {
  const pressed = new Map(); // the last place of each finger, or of the mouse
  const nodeAt = (event) => nearestNode(eventPlace(picture, event), [...drawnChoice.partners, ...describedNodes], placeOf);
  const release = ({ pointerId }) => pressed.delete(pointerId);
  let travelled = 0;

  function pointerdown(event) {
    if (!pressed.size) travelled = 0;
    pressed.set(event.pointerId, eventPlace(picture, event));
    picture.setPointerCapture(event.pointerId);
  }

  function pointermove(event) {
    const [before, now] = [pressed.get(event.pointerId), eventPlace(picture, event)];
    if (!before) {
      picture.parentElement.title = nodes.name[nodeAt(event)] ?? ""; // the browser shows it on hover
      return;
    }
    const otherFinger = [...pressed.values()].find((place) => place !== before);
    pressed.set(event.pointerId, now);
    travelled += distanceBetween(before, now);
    if (otherFinger) {
      zoom(distanceBetween(now, otherFinger) / Math.max(1, distanceBetween(before, otherFinger)), otherFinger);
    } else if (camera.scale > camera.leastScale) {
      pan(now[0] - before[0], now[1] - before[1]);
      draw();
    }
  }

  function click(event) {
    const node = nodeAt(event);
    if (travelled < 6 && node !== undefined) choose(node);
  }

  function wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
    event.preventDefault();
    zoom(2 ** (-event.deltaY / 200), eventPlace(picture, event));
  }

  const pointerleave = () => (picture.parentElement.title = "");
  fillElement(picture, { pointerdown, pointermove, pointerleave, pointerup: release, pointercancel: release, click, wheel }, []);
}

function moveByKey(event) {
  const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
  if (!step || event.altKey || camera.scale === camera.leastScale) return;
  event.preventDefault();
  pan(...step);
  draw();
}

// The words around the drawing

function showLegend() {
  const symbol = (shape) => svg("svg", { viewBox: "-8 -8 16 16", class: "symbol" }, shape);
  const items = [
    nodes.isFlagged.includes(1) && [symbol(svg("path", { class: "flag", d: diamondPath([0, 0], 6), fill: "#fff" })), "flagged"],
    nodes.role.includes("known") && [symbol(svg("path", { class: "known-cases", d: "M-5,-5h10v10h-10z" })), "known case"],
    [symbol(svg("g", { class: "chosen" }, svg("circle", { r: 6 }))), "the chosen node"],
    [symbol(svg("path", { class: "own-links", d: "M-7,4L7,-4" })), "its links"],
    ...discs.filter((disc) => "community" in disc).map(({ community }) => communityLabel(community)),
    describedNodes.some((node) => groupOf(node) < 0) && [swatch(-1), `no ${communities.title.toLowerCase()}`],
  ];
  setChildren(byId("legend"), items.filter(Boolean).map((item) => html("li", {}, item)));

  const orRing = discs.some(({ ring }) => ring) ? " or a ring" : "";
  byId("drawing-note").textContent = [
    `Each disc is a ${communities.title.toLowerCase()}${orRing}, named beside it, with its best connected nodes in the middle.`,
    data.nDescribed < data.nNodes && `The first ${counted(data.nDescribed, "node")} are drawn, and the chosen node with its partners.`,
    edgesToDraw.length < edges.source.length || !edges.isWhole ? "Grey lines are a sample of the links." : "Grey lines are links.",
    "Zoom in to see the nodes’ names, in italics. Click a node to choose it.",
  ].filter(Boolean).join(" ");
}

function drawChoice(node) {
  const partners = node === undefined ? [] : partnersOf(node);
  drawnChoice = { node, partners };
  if (node !== undefined && !isInView(placeOf(node))) camera.centre = pointOf(node);
  draw();
  if (node === undefined) return setChildren(byId("drawing-choice"));
  const some = partners.length < nodes.degree[node] ? `${numberText(partners.length)} of ` : "";
  setChildren(byId("drawing-choice"), "Chosen: ", nodeButton(node), badges(node), `, with ${some}its ${counted(nodes.degree[node], "link")}.`);
}

function startDrawing() {
  showLegend();
  showWhole();
  watchChoice(drawChoice);
  listenToPointers(byId("drawing"));
  byId("drawing").addEventListener("keydown", moveByKey);
  byId("zoom-in").addEventListener("click", () => zoomOnChoice(2));
  byId("zoom-out").addEventListener("click", () => zoomOnChoice(1 / 2));
  byId("zoom-reset").addEventListener("click", showWhole);
  addEventListener("resize", () => byId("network").clientWidth !== camera.width && showWhole());
}
