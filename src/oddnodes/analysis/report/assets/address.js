// The state of the page: the chosen node, the search, and the table's filters and order.
// It is kept in the address, as in #node=Valjean&sort=Partners, so that a link can be shared and
// Back works. Controls only write the state, and everything shown is read from it.

// In a notebook the page has no address of its own.
const hasAddress = location.protocol !== "about:";
let state = new URLSearchParams(location.hash.slice(1));
const watchers = [];

// Calls `show` at the start, and whenever one of these keys of the state changes.
function watch(keys, show) {
  watchers.push({ keys, show, shown: null });
}

function showState() {
  for (const watcher of watchers) {
    const values = JSON.stringify(watcher.keys.map((key) => state.get(key)));
    if (values === watcher.shown) continue;
    watcher.shown = values;
    watcher.show();
  }
}

// Sets keys of the state; a null value removes its key. With `isStep`, the change gets its own
// entry in the browser's history, so that Back undoes it.
function changeState(changes, { isStep = true } = {}) {
  const before = String(state);
  for (const [key, value] of Object.entries(changes)) {
    if (value === null) state.delete(key);
    else state.set(key, value);
  }
  if (hasAddress && String(state) !== before) {
    history[isStep ? "pushState" : "replaceState"](null, "", `#${state}`);
  }
  showState();
}

function readAddress() {
  state = new URLSearchParams(location.hash.slice(1));
  showState();
}

// Returns the node that the address names, or undefined if the page lacks it. The default is node
// 0, the first in the list. `nth` tells apart nodes that share a name.
function chosenNode() {
  if (!state.has("node")) return 0;
  return nodesNamed(state.get("node"))[Number(state.get("nth") ?? 1) - 1];
}

function choose(node) {
  const nth = nodesNamed(nodes.name[node]).indexOf(node) + 1;
  changeState({ node: nodes.name[node], nth: nth > 1 ? nth : null });
}

// Calls `show` with the chosen node, at the start and whenever the choice changes.
const watchChoice = (show) => watch(["node", "nth"], () => show(chosenNode()));
