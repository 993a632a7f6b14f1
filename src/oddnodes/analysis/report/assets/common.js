"use strict";
// Shared by the other scripts. Text from the data goes in as text nodes only, never as markup.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { nodes, record, communities } = data;

// Okabe and Ito's colours, then three of Paul Tol's: all made for colour-blind readers.
const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#D9C83A",
  "#882255", "#999933", "#8E8CD8"];
const colourOf = (community) => (community < 0 ? "#B0B7C0" : COLOURS[communities.colours[community]]);

const sharesColours = communities.sizes.length > COLOURS.length;

const nameOf = (community) => record.communities[community].replace(/^the community of /, "");

const whole = (value) => Math.round(value).toLocaleString("en");
const rounded = (value) => (Math.abs(value) >= 99.95 ? whole(value) : value.toFixed(1)).replace("-", "−");
const counted = (count, noun, plural = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : plural}`;
const percent = (share) => `${Number((100 * share).toPrecision(2))}%`;
const shortened = (text, length) => ([...text].length > length ? `${[...text].slice(0, length - 1).join("")}…` : text);

function pValue(p) {
  if (p < 1e-15) return "< 1e-15";
  return p < 0.001 ? p.toExponential(0) : p.toPrecision(2);
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("drawing").namespaceURI, tag), attributes, children);
const numberCell = (tag, text) => html(tag, { class: "number" }, text);
const swatch = (community) => html("span", { class: "swatch", style: `background:${colourOf(community)}` });

// A node is its row in `nodes`. Choosing one anywhere shows it everywhere.
let chosen = 0;
const choiceListeners = [];

function onChoice(listener) {
  choiceListeners.push(listener);
  listener(chosen);
}

function choose(node) {
  chosen = node;
  for (const listener of choiceListeners) listener(node);
}

function verdictOn(node) {
  if (!nodes.outlier[node]) return "not flagged";
  return nodes.kind[node] ? `outlier (${nodes.kind[node]})` : "outlier";
}

function factsOn(node) {
  const facts = [verdictOn(node), `score ${rounded(nodes.score[node])}`, counted(nodes.degree[node], "link")];
  if (nodes.community[node] >= 0) facts.push(`community ${nodes.community[node]}`);
  if (nodes.stability?.[node]) facts.push(`flagged by ${percent(nodes.stability[node])} of the partitions`);
  for (const [title, values] of nodes.attributes) {
    if (values[node] !== "") facts.push(`${title}: ${shortened(String(values[node]), 60)}`);
  }
  return facts.join(" · ");
}

// Outliers differ in shape as well as in colour.
function nodeMark(node, x, y, radius) {
  const reach = Math.max(1.5 * radius, radius + 2.5);
  const mark = nodes.outlier[node]
    ? svg("path", { class: "mark outlier", d: `M${x},${y - reach}l${reach},${reach}l${-reach},${reach}l${-reach},${-reach}z` })
    : svg("circle", { class: "mark", cx: x, cy: y, r: radius, fill: colourOf(nodes.community[node]) });
  mark.dataset.node = node;
  return mark;
}

// Draws the marks with outliers on top, names on hover, and a ring around the chosen node.
function plotNodes(picture, places, radiusOf) {
  const order = [...places.keys()].sort((a, b) => nodes.outlier[a] - nodes.outlier[b] || b - a);
  for (const node of order) picture.append(nodeMark(node, ...places.get(node), radiusOf(node)));
  const ring = picture.appendChild(svg("circle", { class: "ring" }));
  onChoice((node) => {
    const [cx, cy] = places.get(node) ?? [0, 0];
    filled(ring, { cx, cy, r: places.has(node) ? 1.5 * radiusOf(node) + 4 : 0 }, []);
  });
  const tooltip = byId("tooltip");
  picture.addEventListener("mousemove", ({ target, clientX, clientY }) => {
    const node = target.dataset.node;
    tooltip.hidden = node === undefined;
    if (tooltip.hidden) return;
    tooltip.replaceChildren(html("b", {}, nodes.name[node]), factsOn(node));
    tooltip.style.left = `${Math.max(0, Math.min(clientX + 14, innerWidth - 340))}px`;
    tooltip.style.top = `${Math.min(clientY + 14, innerHeight - tooltip.offsetHeight - 4)}px`;
  });
  picture.addEventListener("mouseleave", () => (tooltip.hidden = true));
  picture.addEventListener("click", ({ target }) => target.dataset.node && choose(Number(target.dataset.node)));
}

// Names these nodes in turn, on whichever side is free, and skips those that have no room.
function nameNodes(picture, named, places, radiusOf) {
  const frame = picture.viewBox.baseVal;
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  const taken = [...picture.querySelectorAll(".community")].map((label) => label.getBBox());
  for (const node of named) {
    const [x, y] = places.get(node);
    taken.push({ x: x - 4, y: y - 4, width: 8, height: 8 });
  }
  for (const node of named) {
    const [x, y] = places.get(node);
    const gap = 1.5 * radiusOf(node) + 6;
    const label = picture.appendChild(svg("text", { class: "name" }, shortened(nodes.name[node], 28)));
    const width = label.getComputedTextLength();
    const box = [[x + gap, y - 7], [x - gap - width, y - 7], [x - width / 2, y - gap - 13], [x - width / 2, y + gap]]
      .map(([left, top]) => ({ x: left, y: top, width, height: 14 }))
      .find((spot) => spot.x > 0 && spot.y > 0 && spot.x + width < frame.width && !taken.some((other) => overlap(spot, other)));
    if (box) {
      taken.push(box);
      filled(label, { x: box.x, y: box.y + 11 }, []);
    } else {
      label.remove();
    }
  }
}
