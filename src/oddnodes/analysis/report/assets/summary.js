// The verdict at the top, and the account of the inputs at the bottom.

function verdictSentences() {
  const { settings, fit } = record;
  const found = data.nOutliers
    ? `${whole(data.nOutliers)} of ${counted(record.network.nodes, "node")} ${data.nOutliers === 1 ? "is an outlier" : "are outliers"}`
    : "No node is an outlier";
  if (record.method === "gsbm") {
    const penalties = `λ₁\u00a0=\u00a0${Number(fit.lambda1.toPrecision(4))} and λ₂\u00a0=\u00a0${Number(fit.lambda2.toPrecision(4))}`;
    return [found, ` by the decomposition of Gaucher, Klopp and Robin, at ${penalties}. `
      + "It favours nodes with many links, and does not control false discoveries."];
  }
  const meaning = data.nOutliers
    ? `An outlier is a node whose links the network’s structure cannot explain, which is not to say that it is spam. If the model holds, on average at most ${percent(settings.fdr)} of those flagged are ordinary nodes.`
    : "The highest scores are listed below, but chance could explain them.";
  return [found, ` at a false discovery rate of ${percent(settings.fdr)}. ${meaning}`];
}

function showHeader() {
  document.title = `${data.title} · oddnodes`;
  byId("title").textContent = data.title;
  const [found, rest] = verdictSentences();
  byId("verdict").append(html("b", {}, found), rest);
  const figures = {
    Nodes: record.network.nodes,
    Edges: record.network.edges,
    "Unobserved pairs": record.network.missing_pairs,
    Communities: communities.sizes.length,
    Outliers: data.nOutliers,
    ...(data.rings.length ? { Rings: data.rings.length } : {}),
  };
  for (const [title, value] of Object.entries(figures)) {
    byId("figures").append(html("div", {}, html("dt", {}, title), html("dd", {}, whole(value))));
  }
  const edges = record.inputs[0].first_edges.map((ends) => html("span", {}, ends.map((name) => shortened(name, 40)).join(" – ")));
  if (edges.length) byId("first-edges").append("First edges, as read:", ...edges);
  byId("warnings").hidden = !record.warnings.length;
  byId("warnings").querySelector("ul").append(...record.warnings.map((text) => html("li", {}, text)));
}

function showInputs() {
  const spelt = (value) => (typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value ?? "automatic");
  const listed = (entries) => Object.entries(entries).map(([key, value]) => `${key.replaceAll("_", " ")} ${spelt(value)}`).join(", ");
  for (const input of record.inputs) {
    byId("inputs").append(
      html("h3", {}, input.path),
      html("p", {}, `Read as: ${input.read_as.join("; ")}.`),
      html("ul", {}, ...input.notes.map((note) => html("li", {}, note))),
      html("p", { class: "hash" }, input.sha256 ? `SHA-256 ${input.sha256}` : ""),
    );
  }
  byId("inputs").append(
    html("h3", {}, record.method === "test" ? "OutlierTest" : "GSBM"),
    html("p", {}, `Settings: ${listed(record.settings)}.`),
    html("p", {}, `Fitted: ${listed(Object.fromEntries(Object.entries(record.fit).filter(([, value]) => value !== null)))}.`),
    html("p", { class: "note" }, listed(record.versions)),
  );
}

showHeader();
showInputs();
