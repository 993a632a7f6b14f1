// Build the page, and show the state that its address holds.

byId("plain").remove();
document.querySelector("main").hidden = false;

showHeader();
showAnswer();
startSearch();
showTable();
startPanel();
startDrawing();
startScatter();
showSections();
showState();
setSheet(state.has("node"));

addEventListener("popstate", () => {
  const before = chosenNode();
  readAddress();
  if (chosenNode() !== before || !state.has("node")) setSheet(state.has("node"));
});
addEventListener("resize", fitTables);
addEventListener("click", ({ target }) => {
  const node = target.closest("[data-node]")?.dataset.node;
  // Selecting a reason's text, to copy it, chooses nothing.
  const isSelectingText = !target.closest("button") && !getSelection().isCollapsed;
  if (node !== undefined && !isSelectingText) openNode(Number(node));
});
