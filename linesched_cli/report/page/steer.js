// Steering a chart with the pointer, the keyboard and its buttons.

const ZOOM_STEP = 1.6;
const frames = [];

function markOnly(task) {
  if (task === state.pointed) return;
  state.pointed = task;
  announce("task");
}

function pointAt(task, near) {
  markOnly(task);
  showCard(task, near);
}

/** Keep a task marked, and bring it into view in every chart. */
function choose(task) {
  state.chosen = task;
  if (task) for (const frame of frames) frame.reveal(task);
  announce("task");
}

function enlarge(frame, wide) {
  frame.figure.classList.toggle("wide", wide);
  frame.figure.querySelector('[data-do="wide"]').setAttribute("aria-pressed", wide);
}

/** Zoom about the chosen task if it is in view. */
function zoomIn(frame) {
  const box = frame.inView.get(state.chosen);
  frame.zoom(ZOOM_STEP, box && middleOf(box));
}

function steerByButtons(frame) {
  const actions = {
    in: () => zoomIn(frame),
    out: () => frame.zoom(1 / ZOOM_STEP),
    fit: () => frame.fit(),
    wide: () => enlarge(frame, !frame.figure.classList.contains("wide")),
  };
  for (const button of frame.figure.querySelectorAll("[data-do]")) {
    button.addEventListener("click", actions[button.dataset.do]);
  }
}

function spotOf(frame, event) {
  const corner = frame.canvas.getBoundingClientRect();
  return [event.clientX - corner.left, event.clientY - corner.top];
}

function steerByPointer(frame) {
  const { canvas } = frame;
  let drag = null;
  const spot = (event) => spotOf(frame, event);
  const point = (event) => {
    const task = frame.taskAt(...spot(event));
    canvas.classList.toggle("over-task", Boolean(task));
    pointAt(task, aroundPointer(event));
    return task;
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = { from: spot(event), moved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!drag) return void point(event);
    const [x, y] = spot(event);
    const [dx, dy] = [x - drag.from[0], y - drag.from[1]];
    if (!drag.moved && Math.hypot(dx, dy) < 4) return;
    drag = { from: [x, y], moved: true };
    pointAt(null);
    frame.pan(dx, dy);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag && !drag.moved) choose(point(event));
    drag = null;
  });
  canvas.addEventListener("pointercancel", () => (drag = null));
  // A finger always leaves when it lifts, and its card should stay.
  canvas.addEventListener(
    "pointerleave",
    (event) => event.pointerType === "touch" || pointAt(null),
  );
  canvas.addEventListener("dblclick", (event) => frame.zoom(2, spot(event)));
  const wheel = (event) => {
    // The wheel alone scrolls the page. A pinch on a touchpad arrives with Ctrl.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    frame.zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 120), spot(event));
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
}

/** The task that an arrow key leads to: along the crew's route, or the next crew's nearest. */
function neighbour(task, along, across) {
  const routes = [...crews.map(tasksOf), byStart(activities)]
    .map((route) => route.filter(isShown))
    .filter((route) => route.length);
  const crew = routes.findIndex((route) => route.includes(task));
  if (crew < 0) return routes[0]?.[0] ?? null;
  if (along) return routes[crew][routes[crew].indexOf(task) + along] ?? task;
  const apart = (other) => Math.abs(other.start - task.start);
  return routes[crew + across]?.reduce((a, b) => (apart(b) < apart(a) ? b : a)) ?? task;
}

function steerByKeys(frame) {
  const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const zooms = {
    "+": () => zoomIn(frame),
    "=": () => zoomIn(frame),
    "-": () => frame.zoom(1 / ZOOM_STEP),
    0: () => frame.fit(),
  };
  frame.canvas.addEventListener("keydown", (event) => {
    const arrow = arrows[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || zooms[event.key])) return;
    event.preventDefault();
    pointAt(null);
    if (!arrow) zooms[event.key]();
    else if (event.shiftKey) frame.pan(-60 * arrow[0], -60 * arrow[1]);
    else choose(neighbour(state.chosen, ...arrow));
    if (state.chosen) showCard(state.chosen, aroundTask(frame, state.chosen));
  });
  frame.canvas.addEventListener("blur", () => pointAt(null));
}

/** The three charts; two for a project of activities alone. */
function addCharts() {
  const onPaper = (each, rows) => [860, clamp(60 + each * rows, 200, 520)];
  const rows = plan.rows.length;
  frames.push(
    ...(plan.hasSite ? [new CoordinateChart("coordinate", [860, 860])] : []),
    new BarChart("bar", onPaper(30, rows + activities.length)),
    new NetworkChart("network", onPaper(66, rows)),
  );
  if (!plan.hasSite) byId("chart-coordinate").remove();
  for (const frame of frames) {
    frame.start();
    for (const steer of [steerByButtons, steerByPointer, steerByKeys]) steer(frame);
  }
}
