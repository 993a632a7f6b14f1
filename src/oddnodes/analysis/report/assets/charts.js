// Score against degree, and the table of links between communities.

// Linear near 0 and logarithmic far from it, so that a few huge values do not flatten the rest.
function axisScale(values, start, end) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const wide = high - low > 60;
  const warp = wide ? Math.asinh : (value) => value;
  const margin = 0.04 * (warp(high) - warp(low)) || 1;
  const [from, to] = [warp(low) - margin, warp(high) + margin];
  const place = (value) => start + ((end - start) * (warp(value) - from)) / (to - from);
  let ticks;
  if (wide) {
    const steps = [0, 1, 2, 3, 4, 5, 6].flatMap((power) => (to - from > 10 ? [1] : [1, 3]).map((digit) => digit * 10 ** power));
    ticks = [0, ...steps, ...steps.map((step) => -step)];
  } else {
    const step = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20].find((size) => (to - from) / size <= 8);
    ticks = Array.from({ length: 10 }, (_, at) => Number((step * (Math.ceil(from / step) + at)).toFixed(1)));
  }
  return { place, wide, ticks: ticks.filter((tick) => warp(tick) >= from && warp(tick) <= to) };
}

function showScatter() {
  const picture = byId("scatter");
  const [left, right, top, bottom] = [56, 530, 10, 356];
  const x = axisScale(data.scatter.map((node) => nodes.degree[node]), left, right);
  const y = axisScale(data.scatter.map((node) => nodes.score[node]), bottom, top);
  for (const tick of x.ticks.filter(Number.isInteger)) {
    picture.append(
      svg("line", { class: "grid", x1: x.place(tick), x2: x.place(tick), y1: top, y2: bottom }),
      svg("text", { x: x.place(tick), y: bottom + 16, "text-anchor": "middle" }, whole(tick)),
    );
  }
  for (const tick of y.ticks) {
    picture.append(
      svg("line", { class: "grid", x1: left, x2: right, y1: y.place(tick), y2: y.place(tick) }),
      svg("text", { x: left - 6, y: y.place(tick) + 4, "text-anchor": "end" }, tick.toLocaleString("en").replace("-", "−")),
    );
  }
  const title = (name, axis) => (axis.wide ? `${name} (logarithmic away from 0)` : name);
  picture.append(
    svg("text", { x: (left + right) / 2, y: 394, "text-anchor": "middle" }, title("Degree", x)),
    svg("text", { transform: `translate(12,${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, title("Score", y)),
  );
  const places = new Map(data.scatter.map((node) => [node, [x.place(nodes.degree[node]), y.place(nodes.score[node])]]));
  const radiusOf = () => (places.size > 1000 ? 2 : 3.5);
  plotNodes(picture, places, radiusOf);
  nameNodes(picture, data.scatter.slice(0, Math.min(data.nOutliers || 3, 6)), places, radiusOf);
  const sampled = places.size < record.network.nodes ? ` The oddest nodes and a random sample of the rest: ${whole(places.size)} in all.` : "";
  byId("scatter-note").textContent = `Outliers far to the right stand out by their number of links, the others by where the links go.${sampled}`;
}

function communityHeading(community) {
  const about = `${shortened(nameOf(community), 24)} (${whole(communities.sizes[community])})`;
  return html("th", { scope: "row", title: record.communities[community] }, swatch(community), html("b", {}, community), html("span", { class: "note" }, about));
}

function showBetween() {
  const { links, pairs, order } = communities;
  const density = links.map((row, a) => row.map((count, b) => count / Math.max(pairs[a][b], 1)));
  const densest = Math.max(1e-12, ...density.map((row) => Math.max(...row)));
  const compact = new Intl.NumberFormat("en", { notation: "compact" });
  const cell = (a, b) => {
    const shade = Math.sqrt(density[a][b] / densest);
    return html("td", {
      style: `background:rgba(8,69,126,${0.03 + 0.97 * shade});color:${shade > 0.6 ? "#fff" : "inherit"}`,
      title: `${counted(links[a][b], "link")} between ${order[a]} and ${order[b]}: ${percent(density[a][b])} of the observed pairs`,
    }, sharesColours ? "" : compact.format(links[a][b]));
  };
  byId("between").className = sharesColours ? "many" : order.length <= 5 ? "few" : "";
  byId("between").style.setProperty("--cell", `${Math.max(14, Math.floor(280 / order.length))}px`);
  byId("between").append(
    html("tr", {}, html("th"), ...order.map((community) => html("th", { scope: "col" }, community))),
    ...order.map((community, a) => html("tr", {}, communityHeading(community), ...order.map((_, b) => cell(a, b)))),
  );
  byId("between-note").textContent = (sharesColours ? "Hover for the numbers of links. " : "Numbers of links. ")
    + `Darker cells link a larger share of their observed pairs, up to ${percent(densest)}.`
    + " A row names its community by an attribute or by its best-known members, and gives its size."
    + (order.length < communities.sizes.length ? ` These are the ${order.length} largest.` : "");
}

showScatter();
showBetween();
