// The names of the lines and boxes of the coordinate chart.

/** A work type's name along a straight run of one of its crews, or else level beside a task. */
function nameLine(chart, labels, type) {
  const name = fitted(types[type].name, 280);
  const own = tasksByType[type].filter((task) => !isActivity(task) && chart.inView.has(task));
  const runs = [...new Set(own.map((task) => task.crew))].flatMap((crew) => {
    const route = byStart(own.filter((task) => task.crew === crew));
    const ends = (task) => [chart.front(task, task.start), chart.front(task, task.finish)];
    return straightRuns(route.filter((task) => !task.frontless).flatMap(ends), widthOf(name));
  });
  // Each type looks first in another part of the chart, so that parallel lines all find room.
  const wanted =
    chart.plot.left + (chart.plot.right - chart.plot.left) * ((0.3 + 0.382 * type) % 1);
  const merit = ({ x, length }) => Math.min(length / widthOf(name), 1) - Math.abs(x - wanted) / 2e3;
  // Where lines lie close, a name beside one would seem to be its neighbour's.
  const lift = chart.inView.size > 150 ? 0 : 9;
  const colour = `color-mix(in srgb, ${types[type].colour} 65%, #000)`;
  const look = { anchor: "middle", look: "halo strong", colour };
  const along = ({ x, y, angle }) =>
    labels.add(name, x + lift * Math.sin(angle), y - lift * Math.cos(angle), { ...look, angle });
  if (runs.sort((a, b) => merit(b) - merit(a)).some(along)) return;
  const middles = own.map((task) => middleOf(chart.inView.get(task)));
  middles
    .sort((a, b) => Math.abs(a[0] - wanted) - Math.abs(b[0] - wanted))
    .some(([x, y]) => labels.add(name, x, y, look));
}

/** Stretches of a line that are about `wanted` pixels long and nearly straight. */
function straightRuns(points, wanted) {
  const runs = [];
  const lengthOf = ([x0, y0], [x1, y1]) => Math.hypot(x1 - x0, y1 - y0);
  for (let first = 0; first < points.length; first += 2 * Math.ceil(points.length / 120)) {
    const from = points[first];
    const isStraightTo = (end) =>
      points.slice(first, end).every((point) => distanceTo(point, from, points[end]) < 4);
    let last = first + 1;
    while (lengthOf(from, points[last]) < wanted && points[last + 2] && isStraightTo(last + 2))
      last += 2;
    const [[x0, y0], [x1, y1], length] = [from, points[last], lengthOf(from, points[last])];
    const angle = Math.atan((y1 - y0) / (x1 - x0));
    if (length > 0.45 * wanted) runs.push({ x: (x0 + x1) / 2, y: (y0 + y1) / 2, angle, length });
  }
  return runs;
}

/** An activity's name in its box, along it, or beside it. */
function nameActivity(chart, labels, task) {
  const box = clipped(chart.inView.get(task), chart.plot);
  const name = fitted(task.name, 190);
  const [x, y] = middleOf(box);
  const [width, height] = [box.right - box.left, box.bottom - box.top];
  const look = "halo strong";
  const spots = [
    width >= widthOf(name) && [x, { anchor: "middle", look }],
    width >= 11 && height >= widthOf(name) && [x, { anchor: "middle", look, angle: Math.PI / 2 }],
    [box.right + 4, { look }],
    [box.left - 4, { anchor: "end", look }],
  ];
  spots.some((spot) => spot && labels.add(name, spot[0], y, spot[1]));
}
