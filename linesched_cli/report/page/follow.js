// Only under `report --watch`: reload when there is a new plan, and keep the reader's place.

const notice = html(document.body, "div");
notice.id = "news";
notice.setAttribute("role", "status");
notice.hidden = true;

/** Each element that `selector` finds, under a name that survives a change of plan. */
function namedElements(selector) {
  return [...document.querySelectorAll("main section")].flatMap((section) =>
    [...section.querySelectorAll(selector)].map((element, index) => [
      `${section.id} ${index}`,
      element,
    ]),
  );
}

function readersPlace() {
  const of = (selector, read) =>
    Object.fromEntries(namedElements(selector).map(([name, e]) => [name, read(e)]));
  const sorting = (table) => {
    const heading = table.querySelector("[aria-sort]");
    return heading && [heading.cellIndex, heading.getAttribute("aria-sort")];
  };
  const section = [...document.querySelectorAll("main section")].findLast(
    (s) => s.getBoundingClientRect().top <= 60,
  );
  return {
    charts: frames.map((frame) => ({
      view: Object.fromEntries(
        ["x", "y"].filter((axis) => frame.isZoomed(axis)).map((axis) => [axis, frame.view[axis]]),
      ),
      wide: frame.figure.classList.contains("wide"),
    })),
    barRows: byId("bar-rows").value,
    hidden: [...state.hidden].map((type) => types[type].id),
    layers: state.layers,
    chosen: state.chosen?.id,
    day: state.day,
    open: of("details", (details) => details.open),
    sorted: of("table", sorting),
    scrolled: of(".scroller", (scroller) => [scroller.scrollLeft, scroller.scrollTop]),
    // The text above may grow or shrink, so the place is kept within its section.
    section: section?.id,
    scroll: section ? -section.getBoundingClientRect().top : scrollY,
  };
}

function goBackTo(place) {
  state.hidden = new Set([...types.keys()].filter((type) => place.hidden.includes(types[type].id)));
  state.layers = place.layers;
  state.chosen = taskNamed.get(place.chosen) ?? null;
  byId("bar-rows").value = place.barRows;
  frames.forEach((frame, index) => enlarge(frame, Boolean(place.charts[index]?.wide)));
  announce("shown");
  frames.forEach((frame, index) => {
    Object.assign(frame.view, place.charts[index]?.view);
    frame.draw();
  });
  setDay(place.day);
  announce("task");
  for (const [name, details] of namedElements("details")) details.open = Boolean(place.open[name]);
  for (const [name, table] of namedElements("table")) {
    const sorted = place.sorted[name];
    if (sorted && table.tHead.rows[0].cells[sorted[0]]) sortTable(table, ...sorted);
  }
  for (const [name, scroller] of namedElements(".scroller"))
    scroller.scrollTo(...(place.scrolled[name] ?? [0, 0]));
  const section = place.section && byId(place.section);
  scrollTo(0, place.scroll + (section ? section.getBoundingClientRect().top + scrollY : 0));
}

function notify(text, look = "") {
  if (notice.textContent !== text) notice.textContent = text;
  notice.className = look;
  notice.hidden = false;
}

window.lineschedNews = ({ version, state: doing, lines }) => {
  // Once for each version, or a copy of an older page would reload for ever.
  if (version !== plan.following.version && history.state?.version !== version) {
    history.replaceState({ version, place: readersPlace() }, "");
    history.scrollRestoration = "manual";
    location.reload();
  } else if (doing === "error") {
    notify(
      ["The project has a problem. This is the last good plan.", ...lines].join("\n"),
      "error",
    );
  } else {
    notify(doing === "solving" ? "Solving…" : ["Following the project", ...lines].join(" · "));
  }
};

function listen() {
  const script = document.createElement("script");
  const again = () => {
    script.remove();
    setTimeout(listen, 400);
  };
  script.addEventListener("load", again);
  script.addEventListener("error", () => {
    notify("No longer following the project");
    setTimeout(again, 1500);
  });
  script.src = `${plan.following.script}?${Date.now()}`;
  document.head.append(script);
}

if (history.state?.place) goBackTo(history.state.place);
addEventListener("pagehide", () =>
  history.replaceState({ ...history.state, place: readersPlace() }, ""),
);
listen();
