// The editor: showing each state that the server sends, and the start.

let waiting = null;
let drawnAs = null;
const shownFrame = () => frames.find((frame) => frame.figure.classList.contains("wide"));

function receive(news) {
  waiting = news;
  if (!held) showWaiting();
}

function showWaiting() {
  if (!waiting) return;
  const before = now;
  [now, waiting] = [waiting, null];
  if (before && before.site.hasSite !== now.site.hasSite) return location.reload();
  if (dropped && now.revision > dropped.revision && now.phase !== "solving") dropped = null;
  // Most news is of the side panel alone. Until a change is answered, the charts wait too.
  const pins = now.rules.map((rule) => rule.pins);
  const mark = JSON.stringify([now.drawn, now.site, pins, now.hasPlan, now.clash?.places]);
  if (mark !== drawnAs && (now.phase !== "solving" || now.drawn !== before?.drawn)) {
    drawnAs = mark;
    showCard(null);
    setPlan({ ...now.site, ...now.work });
    if (!before) startEditor();
    if (!before?.drawn) setLayersBySize();
  }
  frames.forEach(paintHand);
  drawPanel();
  offerNewSpan(before);
}

/** A closure or season that was just drawn is opened, to be named and narrowed. */
function offerNewSpan(before) {
  const last = now.rules.findLast((rule) => rule.isOwn);
  const isNew = last?.span && !before?.rules.some((rule) => rule.key === last.key);
  if (isNew && dropped?.request.kind === last.span.kind) openSpan(last, false);
  if (spanInForm?.key && !now.rules.some((rule) => rule.key === spanInForm.key)) setTool(null);
}

function startTabs() {
  const names = { coordinate: "Coordinate chart", bar: "Bars", network: "Network" };
  const show = (chosen) =>
    frames.forEach((frame, index) => {
      enlarge(frame, frame === chosen);
      byId("tabs").children[index].setAttribute("aria-pressed", frame === chosen);
    });
  for (const frame of frames) button(byId("tabs"), names[frame.key], null, () => show(frame));
  show(frames[0]);
}

function startKeys() {
  const commands = {
    z: (event) => ask({ kind: event.shiftKey ? "redo" : "undo" }),
    y: () => ask({ kind: "redo" }),
    s: () => byId("saving").requestSubmit(),
  };
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    const isTyping = event.target.dataset?.typing || event.target === byId("save-as");
    const tools = { c: "closure", s: "season" };
    if (key === "escape") {
      if (spanInForm) setTool(null);
      else if (event.target.matches(".canvas, body")) choose(null);
      pointAt(null);
      shownFrame().canvas.focus();
    } else if (event.ctrlKey || event.metaKey) {
      if (!commands[key] || (isTyping && key !== "s")) return;
      event.preventDefault();
      commands[key](event);
    } else if (tools[key] && !event.altKey && event.target.matches(".canvas, body")) {
      event.preventDefault();
      setTool(tools[key]);
    }
  });
}

function startEditor() {
  LAYERS.ghost = ["The plan before", () => true, Infinity];
  startSwitches();
  always(addEditorKey);
  addCharts();
  frames.forEach(addHands);
  startTabs();
  startKeys();
  for (const each of document.querySelectorAll("[data-tool]"))
    each.addEventListener("click", () =>
      setTool(tool === each.dataset.tool ? null : each.dataset.tool),
    );
  for (const kind of ["undo", "redo"]) byId(kind).addEventListener("click", () => ask({ kind }));
  byId("saving").addEventListener("submit", (event) => {
    event.preventDefault();
    ask({ kind: "save", name: byId("save-as").value });
  });
  on("task", drawInspector);
  on("refused", drawPanel);
  on("free", showWaiting);
}

listen(receive);
