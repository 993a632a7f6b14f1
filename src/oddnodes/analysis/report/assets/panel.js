// The panel of the chosen node: its rank, the reason for it, and the data behind that reason.

// The sections of the panel, in their default order. Each is a function of the node and of a
// `view`, which is the filter and sort order that best show the evidence for the node's reason. It
// returns a title and a body, or nothing if the section does not apply.
const PANEL_SECTIONS = {
  groups: groupsSection,
  partners: partnersSection,
  interactions: interactionsSection,
  links: linksSection,
  facts: factsSection,
};

// A signal is one measured property of a node. For each signal that a reason can quote, this gives
// the section that shows its evidence, and the filter and sort order to start with.
const EVIDENCE = {
  partners: { section: "partners" },
  partner_degree: { section: "partners", order: "Its partners" },
  clustering: { section: "partners", order: "In common" },
  ring: { section: "partners", filter: "ring" },
  known_partners: { section: "partners", filter: "known" },
  sends_only: { section: "partners", filter: "onlyReceived", order: "-Sent" },
  receives_only: { section: "partners", filter: "onlySent", order: "-Received" },
  repeats: { section: "partners", order: interactions?.isDirected ? "-Sent" : "-Interactions" },
  communities: { section: "groups" },
  second_community: { section: "groups" },
  outside_community: { section: "groups" },
  distant_communities: { section: "groups" },
  weight: { section: "interactions" },
  weight_given: { section: "interactions", filter: "sent" },
  weight_received: { section: "interactions", filter: "received" },
  active_span: { section: "interactions" },
  first_time: { section: "interactions" },
};

const reasonSignals = (node) => nodes.reasonSignals.map((column) => column[node]).filter(Boolean);

function showPanel(node) {
  const content = node === undefined ? [panelTitle("Not found"), absenceNote(state.get("node"))] : panelContent(node);
  const hadFocus = byId("panel-content").contains(document.activeElement);
  setChildren(byId("panel-content"), content);
  byId("to-drawing").hidden = node === undefined;
  byId("panel").scrollTop = 0;
  if (hadFocus) byId("panel-title").focus({ preventScroll: true });
  fitTables();
}

const panelTitle = (...children) => html("h2", { id: "panel-title", tabindex: -1 }, children);

function panelContent(node) {
  const top = [panelTitle(isolateText(nodes.name[node]), badges(node)), keyFacts(node)];
  if (!isDescribed(node)) {
    const leftOut = note(`It is ${nodes.isFlagged[node] ? "flagged" : "not flagged"}. To keep this page small, its reason, `
      + "facts and partners were left out. The command prints its reason and facts with --explain.");
    return [top, leftOut];
  }
  const views = reasonSignals(node).map((signal) => EVIDENCE[signal]).filter(Boolean);
  // The sections that hold evidence for the node's reason come first.
  const keys = new Set([...views.map(({ section }) => section), ...Object.keys(PANEL_SECTIONS)]);
  return [
    top,
    changes?.histories[node] && [changesSection(node), html("h3", { class: "summed" }, "With all times taken together")],
    html("p", { id: "panel-reason" }, nodes.reason[node]),
    html("p", { id: "panel-verdict" }, nodes.verdict[node]),
    [...keys].map((key) => panelSection(key, node, views.filter(({ section }) => section === key))),
  ];
}

function panelSection(key, node, views) {
  // If two facts ask for different rows of one section, it shows all its rows.
  const agree = views.every(({ filter }) => filter === views[0].filter);
  const section = PANEL_SECTIONS[key](node, { order: views[0]?.order, filter: agree ? views[0]?.filter : "all" });
  const badge = views.length > 0 && [" ", html("span", { class: "badge evidence" }, "evidence")];
  return section && html("section", { id: `panel-${key}` }, html("h3", {}, section.title, badge), section.body);
}

function keyFacts(node) {
  const [rank, kind, community] = [nodes.rank[node], nodes.kind[node], nodes.community[node]];
  const placed = !nodes.isMember[node] && "none; its links place it in ";
  const rows = [
    ["Rank", rank ? `${numberText(rank)} of ${numberText(data.nRanked)}` : "not ranked"],
    ["Kind", kind && `${kind}: ${data.kinds[kind]}`],
    [communities.title, community >= 0 && [placed, communityLabel(community)]],
    ["Partners", numberText(nodes.degree[node])],
    ["Stability", nodes.stability[node]],
    ...nodes.attributes.map(({ title, values }) => [isolateText(title), values[node] && isolateText(values[node])]),
  ];
  const shown = rows.filter(([, value]) => value);
  return html("dl", { id: "figures" }, shown.map(([title, value]) => [html("dt", {}, title), html("dd", {}, value)]));
}

// Says so if the page holds only some of a node's rows of a table.
function shortfallNote(held, total, noun) {
  const amount = `${held ? `only ${numberText(held)}` : "none"} of its ${counted(total, noun)}`;
  return held < total && note(`To stay small, this page holds ${amount}.`);
}

// A table with a menu of filters. A filter that would keep all of the items or none is left out,
// unless `view` asks for it.
function filteredTable(options, filters, view) {
  const kept = Object.entries({ all: { label: "All", keeps: () => true }, ...filters })
    .map(([key, { label, keeps }]) => ({ key, label, items: options.items.filter(keeps) }))
    .filter(({ key, items }) => key === "all" || key === view.filter || (items.length && items.length < options.items.length));
  const rows = html("div");
  const hasOrder = options.columns.some(({ title }) => [title, `-${title}`].includes(view.order));
  let order = hasOrder ? view.order : options.order;

  function show(chosen) {
    const { items } = kept.find(({ key }) => key === chosen) ?? kept[0];
    setChildren(rows, table({ ...options, items, order, onOrder: (next) => (order = next) }));
  }

  show(view.filter);
  const labels = kept.map(({ key, label, items }) => [key, `${label} (${numberText(items.length)})`]);
  const filterMenu = menu("Rows to show", labels, view.filter, (chosen) => {
    show(chosen);
    fitTables();
  });
  return options.items.length > 0 && [kept.length > 1 && filterMenu, rows];
}

// A bar chart of the node's partners by community.
function groupsSection(node) {
  const counts = nodes.partnersByGroup[node];
  if (!counts.length || communities.name.length < 2) return null;
  const rest = nodes.degree[node] - counts.reduce((sum, [, count]) => sum + count, 0);
  const longest = Math.max(counts[0][1], rest);
  const noun = communities.title.toLowerCase();
  const bar = (label, count, community) => html("li", {},
    html("span", {}, label),
    html("span", { class: "number" }, numberText(count)),
    html("span", { class: "bar", style: `width: ${(100 * count) / longest}%; background: ${colourOf(community)}` }));
  const bars = counts.map(([community, count]) => bar(isolateText(communities.name[community]), count, community));
  return {
    title: `Its partners by ${noun}`,
    body: html("ul", { class: "bars" }, bars, rest > 0 && bar(`another ${noun}, or none`, rest, -1)),
  };
}

const HISTORY = { width: 440, height: 150, left: 30, top: 18, bottom: 128 };

// One stacked bar for each period, and a dashed line before each period that a change starts.
function historyChart(periods) {
  const { width, height, left, top, bottom } = HISTORY;
  const totalOf = ({ partners }) => partners.reduce((sum, [, count]) => sum + count, 0);
  const most = Math.max(...periods.map(totalOf));
  const step = (width - left) / periods.length;
  const y = (count) => bottom - ((bottom - top) * count) / most;
  let nMarked = 0;

  function bar(period, place) {
    const x = left + place * step;
    const span = period.first === period.last ? period.first : `${period.first} to ${period.last}`;
    let below = 0;
    const parts = period.partners.map(([community, count]) => {
      below += count;
      const about = `${span}: ${counted(count, "partner")} in ${communities.name[community] ?? "no group"}`;
      const box = { x: x + 2, y: y(below), width: step - 4, height: y(0) - y(count), fill: colourOf(community) };
      return svg("rect", box, svg("title", {}, about));
    });
    return [parts, period.isChange && [
      svg("path", { class: "change", d: `M${x},${top - 4}V${bottom + 4}` }),
      svg("text", { class: "change-number", x, y: top - 7 }, String(++nMarked))]];
  }

  const label = `Its partners by ${communities.title.toLowerCase()} over time`;
  return svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    [0, most].map((count) => [
      svg("path", { class: "grid", d: `M${left},${y(count)}H${width}` }),
      svg("text", { class: "end", x: left - 4, y: y(count) + 4 }, numberText(count))]),
    periods.map(bar),
    svg("text", { class: "start", x: left, y: height - 4 }, periods[0].first),
    svg("text", { class: "end", x: width, y: height - 4 }, periods.at(-1).last));
}

// The node's changes over time, numbered as in the chart of its partners above them.
function changesSection(node) {
  const periods = changes.histories[node];
  const starts = periods.filter(({ isChange }) => isChange).map(({ first }) => first);
  const numberOf = ({ time }) => starts.indexOf(time) + 1;
  const own = changes.list.filter((change) => change.node === node).sort((a, b) => numberOf(a) - numberOf(b));
  const totals = new Map();
  for (const [community, count] of periods.flatMap(({ partners }) => partners)) totals.set(community, (totals.get(community) ?? 0) + count);
  const commonest = [...totals.keys()].sort((a, b) => totals.get(b) - totals.get(a)).slice(0, 8);
  const key = (community) => html("li", {}, community < 0 ? [swatch(community), "no group"] : communityLabel(community));
  const item = (change) => html("li", { value: numberOf(change) }, html("b", {}, `${capitalised(change.kind)}, ${change.when}, score ${change.score.toFixed(1)}. `), change.reason);
  return html("section", { id: "panel-changes" },
    html("h3", {}, `Its ${own.length > 1 ? "changes" : "change"}, and its partners over time`),
    historyChart(periods),
    html("ul", { class: "members key" }, commonest.map(key)),
    note("Each bar counts its partners in a run of its interactions, so the bars are not equally long in time. A dashed line marks a change."),
    html("ol", { class: "changes" }, own.map(item)));
}

// Returns a function that tells how often a node occurs in the list.
function occurrenceCounter(list) {
  const counts = new Map();
  for (const node of list) counts.set(node, (counts.get(node) ?? 0) + 1);
  return (node) => counts.get(node) ?? 0;
}

// For each of these partners, how many of the others it is linked to.
function commonPartners(partners) {
  const isPartner = new Set(partners);
  const ends = [];
  edges.source.forEach((source, row) => {
    if (isPartner.has(source) && isPartner.has(edges.target[row])) ends.push(source, edges.target[row]);
  });
  return occurrenceCounter(ends);
}

function partnersSection(node, view) {
  if (!nodes.degree[node]) return null;
  const partners = partnersOf(node);
  const columns = [nodeColumn("Partner"), groupColumn(), numberColumn("Its partners", (partner) => nodes.degree[partner])];
  const filters = {
    known: { label: "Known cases", keeps: (partner) => nodes.role[partner] === "known" },
    flagged: { label: "Flagged", keeps: (partner) => nodes.isFlagged[partner] },
    ring: { label: "In its ring", keeps: (partner) => nodes.ring[node] && nodes.ring[partner] === nodes.ring[node] },
    outside: {
      label: `In another ${communities.title.toLowerCase()}`,
      keeps: (partner) => groupOf(node) >= 0 && ![-1, groupOf(node)].includes(groupOf(partner)),
    },
  };
  // A count is offered only if the page holds all the rows that it counts.
  if (edges.isWhole && nodes.facts.some(({ signal }) => signal === "clustering")) columns.push(numberColumn("In common", commonPartners(partners)));
  const rows = interactions ? rowsOf(interactions, node) : [];
  if (rows.length === interactions?.total[node]) {
    const tally = (some) => occurrenceCounter(some.map((row) => otherEnd(interactions, row, node)));
    if (interactions.isDirected) {
      const sent = tally(rows.filter((row) => interactions.source[row] === node));
      const received = tally(rows.filter((row) => interactions.target[row] === node));
      columns.push(numberColumn("Sent", sent), numberColumn("Received", received));
      filters.onlyReceived = { label: "Only received from it", keeps: (partner) => !received(partner) };
      filters.onlySent = { label: "Only sent to it", keeps: (partner) => !sent(partner) };
    } else if (rows.length > nodes.degree[node]) {
      columns.push(numberColumn("Interactions", tally(rows)));
    }
  }
  const meanings = {
    "In common": "“In common” counts the partners that the two share.",
    Sent: "“Sent” counts interactions from this node to the partner, and “Received” those back.",
  };
  return {
    title: `Its ${counted(nodes.degree[node], "partner")}`,
    body: [
      shortfallNote(partners.length, nodes.degree[node], "partner"),
      filteredTable({ columns, items: partners, order: "-Its partners", nodeOf: (partner) => partner }, filters, view),
      note(columns.map(({ title }) => meanings[title]).filter(Boolean).join(" ")),
    ],
  };
}

const SECONDS_A_DAY = 86400;
const hasTimesOfDay = interactions?.time?.some((time) => time % SECONDS_A_DAY);

function timeText(time) {
  if (time === null || !interactions.hasDates) return numberText(time);
  const [day, clock] = new Date(1000 * time).toISOString().split("T");
  return [html("span", { class: "unbroken" }, day), hasTimesOfDay && ` ${clock.slice(0, 8)}`];
}

function interactionsSection(node, view) {
  if (!interactions?.total[node] || !(interactions.time || interactions.weight)) return null;
  const { source, target, time, weight, isDirected } = interactions;
  const rows = rowsOf(interactions, node);
  const partnerOf = (row) => otherEnd(interactions, row, node);
  const columns = [
    isDirected && { title: "Direction", value: (row) => (source[row] === node ? "to" : "from") },
    nodeColumn("Partner", partnerOf),
    weight && numberColumn(capitalised(interactions.weightTitle), (row) => weight[row]),
    time && numberColumn("When", (row) => time[row], { show: (row) => timeText(time[row]), isFalling: false }),
  ].filter(Boolean);
  const filters = {
    sent: { label: "Sent", keeps: (row) => source[row] === node },
    received: { label: "Received", keeps: (row) => target[row] === node },
  };
  const order = time ? "When" : `-${columns.at(-1).title}`;
  return {
    title: `Its ${counted(interactions.total[node], "interaction")}`,
    body: [
      shortfallNote(rows.length, interactions.total[node], "interaction"),
      filteredTable({ columns, items: rows, order, nodeOf: partnerOf }, isDirected ? filters : {}, view),
    ],
  };
}

// The predicted links that involve the node.
function linksSection(node) {
  if (!links) return null;
  const [rows, total] = [rowsOf(links, node), links.total[node]];
  const otherNode = (row) => otherEnd(links, row, node);
  const probability = (row) => links.probability[row];
  const columns = [
    text.links.isOrdered && { title: "Direction", value: (row) => (links.source[row] === node ? "to" : "from") },
    nodeColumn("Node", otherNode),
    groupColumn(otherNode),
    numberColumn("Probability", probability, { show: (row) => probability(row).toPrecision(3) }),
  ].filter(Boolean);
  return {
    title: `Its ${text.links.title.toLowerCase()}`,
    body: [
      note(`It is in ${total ? numberText(total) : "none"} of the rows of links.csv, which has ${text.links.description}.`),
      shortfallNote(rows.length, total, "row"),
      rows.length > 0 && table({ columns, items: rows, order: "-Probability", nodeOf: otherNode, firstCount: 5 }),
    ],
  };
}

// The facts about the node that its reason does not already quote.
function factsSection(node) {
  const quoted = reasonSignals(node);
  const others = nodes.facts.filter(({ signal, sentence }) => sentence[node] && !quoted.includes(signal));
  others.sort((a, b) => b.oddness[node] - a.oddness[node]);
  const sentences = new Set(others.map(({ sentence }) => sentence[node]));
  sentences.delete(nodes.reason[node]);
  return sentences.size > 0 && {
    title: `Its ${quoted.length ? "other " : ""}facts, the least usual first`,
    body: html("ul", { class: "facts" }, [...sentences].map((sentence) => html("li", {}, sentence))),
  };
}

// On a narrow screen the panel is a sheet that covers the page until it is closed.

const narrowScreen = matchMedia("screen and (max-width: 899px)");
let focusBeforeSheet = null;

// Opens or closes the sheet. While it is open, the page behind it takes no clicks or focus.
function setSheet(isOpen) {
  const wasOpen = document.body.classList.contains("sheet-open");
  const covers = isOpen && narrowScreen.matches;
  if (covers && !wasOpen) focusBeforeSheet = document.activeElement;
  document.body.classList.toggle("sheet-open", covers);
  for (const column of document.querySelectorAll(".column")) column.inert = covers;
  if (covers) byId("panel-title").focus({ preventScroll: true });
  else if (wasOpen) focusBeforeSheet?.focus({ preventScroll: true });
  fitTables();
}

function openNode(node) {
  choose(node);
  setSheet(true);
}

function startPanel() {
  watchChoice(showPanel);
  byId("close-panel").addEventListener("click", () => setSheet(false));
  addEventListener("keydown", ({ key }) => key === "Escape" && setSheet(false));
  narrowScreen.addEventListener("change", () => setSheet(false));
  byId("to-drawing").addEventListener("click", () => {
    setSheet(false);
    byId("network").scrollIntoView();
    byId("drawing").focus({ preventScroll: true });
  });
}
