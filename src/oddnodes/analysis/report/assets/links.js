// The predicted links: how far to trust them, and the likeliest with the evidence for each.

function showLikeliest() {
  const { kind, description } = record.links;
  const { rows, evidence } = data.links;
  const [title, meaning] = {
    unobserved: ["Likeliest unobserved links", "A probability is the chance of a link, if being unobserved says nothing about being linked."],
    absent: ["Likeliest absent links", "A probability is how often pairs like this one are linked, not the chance that this link was missed."],
    forecast: ["Forecast of the next links", "Links to nodes that the log has not seen yet cannot be forecast."],
  }[kind];
  byId("links-title").textContent = title;
  byId("links-note").textContent = `links.csv has ${description}. ${meaning}`;
  const columns = evidence ? [
    ["Common neighbours", (facts) => whole(facts.common_neighbours)],
    ["Paths of 3 steps", (facts) => whole(facts.three_step_paths)],
    ["Steps apart", (facts) => facts.distance ?? "far"],
    ...kind === "forecast" ? [] : [["By communities alone", (facts) => facts.block_probability.toFixed(3)]],
  ] : [];
  byId("links").append(
    html("tr", {}, html("th", {}, "Node"), html("th", {}, "Node"), numberCell("th", "Probability"),
      ...columns.map(([title]) => numberCell("th", title))),
    ...rows.map(([source, target, probability], at) => html("tr", {},
      html("td", { class: "name" }, source), html("td", { class: "name" }, target), numberCell("td", probability.toFixed(3)),
      ...columns.map(([, show]) => numberCell("td", show(evidence[at]))))),
  );
}

function trustSentences() {
  const { kind, source, validation } = record.links;
  if (source === "GSBM") return "These are the paper’s estimates. They were not checked on held-out pairs; the default method’s are.";
  if (!validation.length && kind === "forecast") return "There are too few new links to check a forecast on, so these are the plain predictor’s, which knows no times.";
  if (!validation.length) return "There are too few edges to hold some out, so these are a block model’s estimates, and are unchecked.";
  const { auc, edges } = validation.find((row) => row.used) ?? validation[0];
  const [checked, found] = kind === "forecast"
    ? [`${counted(edges, "link")} from the end of the log, between nodes already seen, forecast from the rows before them`, "A new link outranked a pair that stayed apart"]
    : [`${counted(edges, "edge")} and on non-edges that the predictor never learnt from`, "A hidden edge outranked a non-edge"];
  const ranking = `${found} ${(100 * auc).toFixed(1)}% of the time; a coin would reach 50%.`;
  const weak = auc < 0.6 ? " That is little better than chance: do not act on these links." : "";
  const fallback = {
    "block model": " Learning did no better than the block model, so that is used.",
    plain: " The times did not clearly help, so the plain predictor is used.",
  }[source] ?? "";
  return `Checked on ${checked}. ${ranking}${weak}${fallback}`;
}

function showTrust() {
  const { validation } = record.links;
  byId("trust-note").textContent = trustSentences();
  if (!validation.length) return;
  byId("validation").append(
    html("tr", {}, html("th", {}, "Method"), ...["AUC", "Average precision", "Log-loss"].map((title) => numberCell("th", title))),
    ...validation.map((row) => html("tr", {}, html("td", {}, row.method),
      ...[row.auc.toFixed(3), row.average_precision.toFixed(3), row.log_loss.toPrecision(3)].map((text) => numberCell("td", text)))),
  );
}

function showCalibration() {
  const bands = data.links.calibration;
  byId("calibration-part").hidden = !bands.length;
  const picture = byId("calibration");
  const [left, right, top, bottom] = [56, 525, 10, 256];
  // Square roots, since most pairs have a probability near 0.
  const x = (share) => left + (right - left) * Math.sqrt(share);
  const y = (share) => bottom + (top - bottom) * Math.sqrt(share);
  for (const tick of [0, 0.01, 0.1, 0.25, 0.5, 1]) {
    picture.append(
      svg("line", { class: "grid", x1: x(tick), x2: x(tick), y1: top, y2: bottom }),
      svg("line", { class: "grid", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, tick),
      svg("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, tick),
    );
  }
  picture.append(
    svg("line", { class: "diagonal", x1: left, y1: bottom, x2: right, y2: top }),
    svg("text", { x: (left + right) / 2, y: 294, "text-anchor": "middle" }, "Predicted probability"),
    svg("text", { transform: `translate(12,${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, "Share that were linked"),
    ...bands.map(({ predicted, observed, count }) =>
      svg("circle", { class: "band", cx: x(predicted), cy: y(observed), r: 2 + 1.5 * Math.log10(count) },
        svg("title", {}, `${counted(count, "pair")}: ${percent(predicted)} predicted, ${percent(observed)} linked`))),
  );
}

byId("predictions").hidden = !data.links;
if (data.links) {
  showLikeliest();
  showTrust();
  showCalibration();
}
