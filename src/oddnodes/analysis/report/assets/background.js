// The lower part of the page: the sections that prose.py wrote, and two charts.

const CHART = { width: 440, height: 290, left: 52, right: 428, top: 10, bottom: 246 };
const SCATTER_POINTS = 4000;

// An axis has a `title`, its `ticks`, its `least` and `most` values, and a `warp` such as Math.sqrt.
// Returns the picture with its grid, and a function that gives the place of a pair of values.
function chart(xAxis, yAxis) {
  const { width, height, left, right, top, bottom } = CHART;
  const share = ({ warp, least, most }, value) => (warp(value) - warp(least)) / (warp(most) - warp(least));
  const x = (value) => left + (right - left) * share(xAxis, value);
  const y = (value) => bottom + (top - bottom) * share(yAxis, value);
  const picture = svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${yAxis.title} against ${xAxis.title}` },
    xAxis.ticks.map((tick) => [
      svg("path", { class: "grid", d: `M${x(tick)},${top}V${bottom}` }),
      svg("text", { x: x(tick), y: bottom + 16 }, numberText(tick))]),
    yAxis.ticks.map((tick) => [
      svg("path", { class: "grid", d: `M${left},${y(tick)}H${right}` }),
      svg("text", { class: "end", x: left - 5, y: y(tick) + 4 }, numberText(tick))]),
    svg("text", { x: (left + right) / 2, y: height - 6 }, xAxis.title),
    svg("text", { transform: `translate(11,${(top + bottom) / 2}) rotate(-90)` }, yAxis.title));
  return { picture, place: (xValue, yValue) => [x(xValue), y(yValue)] };
}

function calibrationChart(bands) {
  // Square roots, since most pairs have a probability near 0.
  const axis = (title) => ({ title, ticks: [0, 0.01, 0.1, 0.25, 0.5, 1], least: 0, most: 1, warp: Math.sqrt });
  const { picture, place } = chart(axis("Predicted probability"), axis("Share that were linked"));
  const dots = bands.map(({ predicted, observed, count }) => {
    const [cx, cy] = place(predicted, observed);
    const about = `${counted(count, "pair")}: ${predicted.toPrecision(2)} predicted, ${observed.toPrecision(2)} linked`;
    return svg("circle", { class: "band", cx, cy, r: 2 + Math.log10(count) }, svg("title", {}, about));
  });
  return fillElement(picture, {}, [svg("path", { class: "diagonal", d: `M${place(0, 0)}L${place(1, 1)}` }), dots]);
}

// Linear near 0 and logarithmic far from it, so that a few huge values do not flatten the rest.
function asinhAxis(title, values) {
  const [from, to] = [Math.asinh(Math.min(...values)) - 0.2, Math.asinh(Math.max(...values)) + 0.2];
  const [least, most] = [Math.sinh(from), Math.sinh(to)];
  const digits = to - from > 7 ? [1] : [1, 2, 5];
  const steps = range(8).flatMap((power) => digits.map((digit) => digit * 10 ** power));
  const ticks = [0, ...steps, ...steps.map((step) => -step)].filter((tick) => tick > least && tick < most);
  return { title, ticks, least, most, warp: Math.asinh };
}

// Plots outlier score against degree, for all flagged nodes and a sample of the others.
function startScatter() {
  const share = SCATTER_POINTS / data.nDescribed;
  const plotted = describedNodes.filter((node) => nodes.score[node] !== null);
  const drawn = plotted.filter((node) => nodes.isFlagged[node] || evenFraction(node) < share);
  const valuesOf = (column) => plotted.map((node) => column[node]);
  const { picture, place } = chart(asinhAxis("Partners", valuesOf(nodes.degree)), asinhAxis("Outlier score", valuesOf(nodes.score)));
  const placeInChart = (node) => place(nodes.degree[node], nodes.score[node]);
  const [flagged, others] = [1, 0].map((flag) => drawn.filter((node) => nodes.isFlagged[node] === flag).map(placeInChart));
  const choice = svg("g", { class: "chosen" });
  const click = (event) => {
    const node = nearestNode(eventPlace(picture, event), drawn, placeInChart);
    if (node !== undefined) openNode(node);
  };
  byId("scatter").append(fillElement(picture, { click }, [
    svg("path", { class: "dots", d: dotPath(others), stroke: NO_COLOUR, "stroke-width": 3.5 }),
    svg("path", { class: "flag", d: flagged.map((each) => diamondPath(each, 4)).join(""), fill: PALETTE[5] }),
    choice,
  ]));
  watchChoice((node) => {
    const [cx, cy] = placeInChart(node);
    setChildren(choice, Number.isFinite(cy) && svg("circle", { cx, cy, r: 8 }));
  });
  byId("scatter-note").textContent = [
    flagged.length && "Diamonds are flagged nodes: those far to the right have many partners, and the others stand out by who their partners are.",
    "A circle marks the chosen node.",
    drawn.length < data.nNodes && `This is a sample of ${numberText(drawn.length)} of the nodes in the table.`,
  ].filter(Boolean).join(" ");
}

// A table from prose.py. A cell that is a number stands for that node, and becomes its button.
function textTable({ titles, rows, numeric }) {
  const columns = titles.map((title, at) => ({
    title,
    isNumber: numeric.includes(at),
    show: (row) => (typeof row[at] === "number" ? nodeButton(row[at]) : isolateText(row[at])),
  }));
  return table({ columns, items: rows, firstCount: 12 });
}

function sectionBlock(content) {
  if (typeof content === "string") return note(content);
  return content.calibration ? calibrationChart(content.calibration) : textTable(content);
}

function showSections() {
  const sections = text.sections.map(({ id, title, blocks }) => html("section", { id }, html("h2", {}, title), blocks.map(sectionBlock)));
  byId("last-section").append(sections.pop());
  byId("sections").append(...sections);
}
