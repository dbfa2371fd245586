// Making gestures with the pointer and with the keyboard.

const REACH = 7;
const GESTURE_KEYS = { m: moveTask, e: stretchTask, r: moveRun, o: swapBlocks };

/** The gesture in hand, as {frame, path, text, request}. While there is one, the plan keeps still. */
let held = null;
/** The last one, which stays in view until the server has answered it. */
let dropped = null;
/** "closure" or "season" while one is about to be drawn. */
let tool = null;

function showTip(text, [x, y] = [0, 0]) {
  const tip = Object.assign(byId("tip"), { textContent: text, hidden: !text });
  tip.style.left = `${clamp(x + 16, 4, innerWidth - tip.offsetWidth - 4)}px`;
  tip.style.top = `${clamp(y + 16, 4, innerHeight - tip.offsetHeight - 4)}px`;
}

/** The gesture's preview, and a grip on the end of the marked task. */
function paintHand(frame) {
  if (!frame.plot) return;
  const layer = frame.clear(frame.hand);
  const gesture = held ?? dropped;
  if (gesture?.frame === frame) gesture.path?.draw(layer, "preview");
  const task = markedTask();
  if (!held && frame.time && task?.state === "planned" && canStretch(task)) {
    const [cx, cy] = endOf(frame, task, "finish");
    svg(layer, "circle", { cx, cy, r: 4, class: "grip" });
  }
}

function hold(frame, gesture, wanted, near) {
  const value = clamp(snapped(wanted, gesture.step), gesture.low, gesture.high);
  const request = Math.abs(value - gesture.origin) > SNAP ? gesture.request(value) : null;
  held = { frame, gesture, value, request, path: gesture.shape(frame, value) };
  showTip(gesture.text(value), near);
  paintHand(frame);
}

function letGo(decide) {
  if (!held) return;
  const { frame, request } = held;
  dropped = decide && request ? { ...held, revision: now.revision } : null;
  held = null;
  showTip("");
  paintHand(frame);
  if (dropped)
    ask(request).then((done) => (done ? setTimeout(forgetDrop, 3000, dropped) : forgetDrop()));
  announce("free");
}

function forgetDrop(which = dropped) {
  if (which !== dropped) return;
  dropped = null;
  frames.forEach(paintHand);
}

/** What a press at a point would take hold of, as {grip, ...}; null if nothing. */
function gripAt(frame, point) {
  const [x, y] = point;
  if (!frame.plot || !overlap({ left: x, right: x, top: y, bottom: y }, frame.plot)) return null;
  const apart = ([px, py]) => Math.hypot(px - x, py - y);
  if (tool && frame.time) return { grip: "draw" };
  const pin = frame.pinHeads.findLast(({ head }) => apart(head) < REACH);
  if (pin) return { grip: "pin", rule: pin.rule };
  if (!frame.time) return null;
  const along = frame.time.down ? "down" : "across";
  const isAtEnd = (task) => {
    const [start, finish] = ["start", "finish"].map((end) => apart(endOf(frame, task, end)));
    return task.state === "planned" && canStretch(task) && finish < REACH && 2 * finish < start;
  };
  const task = frame.taskAt(x, y);
  const ending = [state.chosen, state.pointed, task].find((t) => frame.inView.has(t) && isAtEnd(t));
  if (ending) return { grip: along, task: ending, gesture: stretchTask(ending) };
  const isOnTask = task && frame.distance(task, point, 0) <= 4;
  const off = (mark) =>
    Math.abs(frame.time.pixel(placeOfFinish(mark.day)) - (frame.time.down ? y : x));
  const mark = plan.marks.filter((one) => off(one) < 5).sort((a, b) => off(a) - off(b))[0];
  if (mark && !isOnTask) return { grip: along, gesture: moveDate(mark) };
  return task?.state === "planned" ? { grip: "move", task } : null;
}

/** A task that is dragged along the site, and hardly in time, changes places with another. */
function dragTo(frame, press, point, event) {
  const near = [event.clientX, event.clientY];
  if (press.grip === "draw") {
    const { span, path, text } = spanBetween(frame, tool, press.from, point);
    held = { frame, path, request: span };
    showTip(text, near);
    return paintHand(frame);
  }
  const { task, from } = press;
  const isSideways = Math.abs(point[0] - from[0]) > 2 * Math.abs(point[1] - from[1]);
  const swap =
    !press.gesture && !event.shiftKey && frame.time.down && isSideways && swapBlocks(task);
  if (swap) {
    const apart = swap.others.map((other) => Math.abs(middleOf(frame.boxOf(other))[0] - point[0]));
    const nearest = apart.indexOf(least(apart));
    if (nearest !== swap.origin) return hold(frame, swap, nearest, near);
  }
  const gesture = press.gesture ?? (event.shiftKey ? moveRun : moveTask)(task);
  hold(frame, gesture, gesture.origin + dayAt(frame, point) - dayAt(frame, from), near);
}

/** These listeners go before those that pan and point, and keep from them what is theirs. */
function editByPointer(frame) {
  const { canvas } = frame;
  let press = null;
  const first = (name, listener) =>
    canvas.addEventListener(
      name,
      (event) => listener(event, spotOf(frame, event)) && event.stopImmediatePropagation(),
      { capture: true },
    );
  first("pointerdown", (event, from) => {
    letGo(false);
    const found = event.button === 0 && gripAt(frame, from);
    press = found ? { ...found, from, moved: false } : null;
    if (!press) return false;
    held = { frame };
    canvas.setPointerCapture(event.pointerId);
    return true;
  });
  first("pointermove", (event, point) => {
    if (!press) {
      const { grip = "", rule, task } = (!event.buttons && gripAt(frame, point)) || {};
      canvas.dataset.grip = grip;
      if (!held)
        showTip(rule ? `${rule.label}. Click to remove.` : "", [event.clientX, event.clientY]);
      if (grip && grip !== "move") pointAt(task ?? null, aroundPointer(event));
      return grip && grip !== "move";
    }
    press.moved ||= Math.hypot(point[0] - press.from[0], point[1] - press.from[1]) > 4;
    if (!press.moved || !held || press.grip === "pin") return true;
    showCard(null);
    dragTo(frame, press, point, event);
    return true;
  });
  first("pointerup", () => {
    if (!press) return false;
    const { grip, rule, task, moved } = press;
    press = null;
    if (grip === "draw" && held?.request) setTool(null);
    if (task) choose(task);
    letGo(moved);
    if (grip === "pin" && !moved) ask({ kind: "remove", keys: [rule.key] });
    return true;
  });
  first("pointercancel", () => {
    press = null;
    letGo(false);
  });
  canvas.addEventListener("pointerleave", () => held || showTip(""));
}

const pinsOn = (task) => now.rules.filter((rule) => rule.pins.some(([id]) => id === task.id));

function editByKeys(frame) {
  const nearChosen = () => {
    const box = aroundTask(frame, state.chosen);
    return [box.right, box.bottom];
  };
  const steer = ({ key, shiftKey }) => {
    const way = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[key];
    const { gesture, value } = held;
    if (key === "Enter" || key === "Escape") letGo(key === "Enter");
    else if (way && gesture)
      hold(frame, gesture, value + way * gesture.step * (shiftKey ? 5 : 1), nearChosen());
    return key !== "Tab";
  };
  const begin = ({ key }) => {
    const [task, make] = [state.chosen, GESTURE_KEYS[key.toLowerCase()]];
    if (!task || !isShown(task)) return false;
    if (key === "Delete" || key === "Backspace")
      return ask({ kind: "remove", keys: pinsOn(task).map((rule) => rule.key) });
    if (key === "Enter") byId("inspector").querySelector("input")?.focus();
    if (!make || !frame.time) return key === "Enter";
    const gesture = task.state === "planned" ? make(task) : null;
    showCard(null);
    if (gesture) hold(frame, gesture, gesture.origin, nearChosen());
    else notify(`That cannot be changed for ${taskName(task)}.`);
    return true;
  };
  const onKey = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !(held ? steer : begin)(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  frame.canvas.addEventListener("keydown", onKey, { capture: true });
  frame.canvas.addEventListener("blur", () => held?.gesture && letGo(false));
}

function addHands(frame) {
  frame.hand = svg(frame.canvas, "svg", { class: "hand", "aria-hidden": true });
  frame.extras.push(paintGhost, paintClash, paintPins, paintHand);
  on("task", () => paintHand(frame));
  editByPointer(frame);
  editByKeys(frame);
}
