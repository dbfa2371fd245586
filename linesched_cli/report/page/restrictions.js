// Closures and seasons. Each has a hatching of its own, so that overlapping ones are told apart.

const HATCH_ANGLES = [-45, 90, 0, 65, -20, 25];

/** A season takes the colour of the one work type that it touches; a closure is grey. */
function colourOf(rule) {
  if (rule.pace === null) return "#5f666e";
  return rule.types.length === 1 ? types[rule.types[0]].colour : "#3f7fb5";
}

/** Draws a closure or a season. `id` names its pattern, and is unique in the page. */
function shade(parent, path, rule, id) {
  const colour = colourOf(rule);
  const angle = HATCH_ANGLES[plan.restrictions.indexOf(rule) % HATCH_ANGLES.length];
  if (!path.draw(parent, rule.pace === null ? "closure" : "season", colour)) return;
  const look = { angle, pitch: rule.pace ? 14 : 7, opacity: rule.pace ? 0.18 : 0.3 };
  path.draw(parent, "hatch").style.fill = hatching(parent, id, colour, look);
}

/** Draws each where the frame's `reachOf` puts it, and returns them with their areas in view. */
function paintRestrictions(frame) {
  if (!state.layers.restrictions) return [];
  return plan.restrictions.flatMap((rule, index) => {
    if (rule.types.length && rule.types.every((type) => state.hidden.has(type))) return [];
    const areas = frame.reachOf(rule).filter((area) => overlap(area, frame.plot));
    const path = new Path();
    for (const area of areas) path.box(area);
    shade(frame.inside, path, rule, `shade-${frame.key}-${index}`);
    return [[rule, areas.map((area) => clipped(area, frame.plot))]];
  });
}

/** Its name and effect in a free corner, or else the name alone; never a part of either. */
function nameRestriction(labels, rule, areas) {
  const inCorner = (text, area) => {
    const lines = wrapped(text, Math.max(area.right - area.left - 8, 120));
    const spare = area.bottom - area.top - 13 * lines.length;
    if (spare < 0 && lines.length > 1) return false;
    const tops = spare < 4 ? [spare / 2] : [2, spare - 2, spare / 2];
    return tops.some((down) =>
      [
        [area.left + 4, "start"],
        [area.right - 4, "end"],
        [middleOf(area)[0], "middle"],
      ].some(([x, anchor]) =>
        labels.addLines(lines, x, area.top + down + 6.5, { anchor, look: "halo quiet" }),
      ),
    );
  };
  // A season that comes round again is named each time.
  for (const top of new Set(areas.map((area) => area.top))) {
    const level = areas.filter((area) => area.top === top);
    level.sort((a, b) => b.right - b.left - (a.right - a.left));
    [`${rule.name}: ${rule.effect}`, rule.name].some((text) =>
      level.some((area) => inCorner(text, area)),
    );
  }
}
