// Drawing helpers. A user's text only ever goes into `textContent`.

function html(parent, name, text = "", className = "") {
  const element = parent.appendChild(document.createElement(name));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

function svg(parent, name, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return parent.appendChild(element);
}

/** Many shapes of one look as a single element, which keeps thousands of tasks quick. */
class Path {
  data = "";

  line(...points) {
    this.data += points
      .map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`)
      .join("");
    return this;
  }

  shape(...points) {
    this.line(...points).data += "Z";
    return this;
  }

  box({ left, right, top, bottom }) {
    return this.shape([left, top], [right, top], [right, bottom], [left, bottom]);
  }

  diamond(x, y, size = 5.5) {
    return this.shape([x, y - size], [x + size, y], [x, y + size], [x - size, y]);
  }

  draw(parent, className, colour) {
    if (!this.data) return null;
    const element = svg(parent, "path", { d: this.data, class: className });
    if (colour) element.style.setProperty("--colour", colour);
    return element;
  }
}

const overlap = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const clipped = (box, to) => ({
  left: Math.max(box.left, to.left),
  right: Math.min(box.right, to.right),
  top: Math.max(box.top, to.top),
  bottom: Math.min(box.bottom, to.bottom),
});
const middleOf = (box) => [(box.left + box.right) / 2, (box.top + box.bottom) / 2];

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `600 11px ${getComputedStyle(document.body).fontFamily}`;
const widths = new Map();

function widthOf(text) {
  if (!widths.has(text)) widths.set(text, ruler.measureText(text).width);
  return widths.get(text);
}

/** The text, cut short with an ellipsis if it is wider than `room` pixels. */
function fitted(text, room) {
  if (widthOf(text) <= room) return text;
  const letters = [...text].slice(0, Math.ceil(room / 3));
  while (letters.length && widthOf(`${letters.join("")}…`) > room) letters.pop();
  return letters.length ? `${letters.join("")}…` : "";
}

function write(parent, text, x, y, { anchor = "start", look = "", colour, angle } = {}) {
  const element = svg(parent, "text", { x: x.toFixed(1), y: y.toFixed(1), "text-anchor": anchor });
  element.textContent = text;
  if (look) element.setAttribute("class", look);
  if (colour) element.style.fill = colour;
  if (angle) element.setAttribute("transform", `rotate(${(angle * 180) / Math.PI} ${x} ${y})`);
  return element;
}

/** Writes each label only if it lies within `area` and clear of those written before it. */
class Labels {
  taken = [];

  constructor(parent, area) {
    Object.assign(this, { parent, area });
  }

  add(text, x, y, options = {}) {
    const boxes = boxesOf(text, x, y, options);
    if (!this.hasRoom(boxes)) return false;
    this.taken.push(...boxes);
    write(this.parent, text, x, y, options);
    return true;
  }

  /** Several lines, the first of them at `y`: all or none. */
  addLines(lines, x, y, options = {}) {
    const at = (row) => y + 13 * row;
    if (!this.hasRoom(lines.flatMap((line, row) => boxesOf(line, x, at(row), options))))
      return false;
    lines.forEach((line, row) => this.add(line, x, at(row), options));
    return true;
  }

  hasRoom(boxes) {
    const { left, right, top, bottom } = this.area;
    const isInside = (box) =>
      box.left >= left && box.right <= right && box.top >= top && box.bottom <= bottom;
    return boxes.every((box) => isInside(box) && !this.taken.some((other) => overlap(box, other)));
  }
}

/** What a label covers: a row of small boxes if it slopes, so that parallel ones can lie close. */
function boxesOf(text, x, y, { anchor = "start", angle = 0 }) {
  const length = widthOf(text);
  const centre = x + { start: length / 2, middle: 0, end: -length / 2 }[anchor];
  const count = angle ? Math.ceil(length / 10) : 1;
  const wide = angle ? 6 : length / 2 + 1;
  return Array.from({ length: count }, (_, index) => {
    const along = length * ((index + 0.5) / count - 0.5);
    const [midX, midY] = [centre + along * Math.cos(angle), y + along * Math.sin(angle)];
    return { left: midX - wide, right: midX + wide, top: midY - 6, bottom: midY + 6 };
  });
}

/** The text in lines of at most `room` pixels, but for a word that is longer. */
function wrapped(text, room) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && widthOf(`${lines.at(-1)} ${word}`) <= room)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Hatching in a colour, as a value for `fill`. */
function hatching(parent, id, colour, { angle = 45, pitch = 4.5, opacity = 0.4 } = {}) {
  const pattern = svg(parent, "pattern", {
    id,
    width: pitch,
    height: pitch,
    patternUnits: "userSpaceOnUse",
    patternTransform: `rotate(${angle})`,
  });
  svg(pattern, "rect", { width: 1, height: pitch, fill: colour, "fill-opacity": opacity });
  return `url(#${id})`;
}

function arrowhead([x0, y0], [x1, y1]) {
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const barb = (turn) => [x1 - 6 * Math.cos(angle + turn), y1 - 6 * Math.sin(angle + turn)];
  return [[x1, y1], barb(0.45), barb(-0.45)];
}

/** How far a point is from a straight line between two others. */
function distanceTo([x, y], [x0, y0], [x1, y1]) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}

/** Runs `work` once before the next frame, however often it is asked for. */
function oncePerFrame(work) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      work();
    });
  };
}
