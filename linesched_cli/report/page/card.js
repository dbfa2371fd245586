// The card that tells of the task pointed at.

const FACTS = [
  "Crew",
  "Option",
  "Speed",
  "Quantity",
  "Chainage",
  "When",
  "Takes",
  "Of that, paused",
  "State",
  "Float",
  "Cost",
  "A day is worth",
  "Held up by",
];
const card = byId("card");
let taskOnCard = null;

const aroundPointer = ({ clientX: x, clientY: y }) => ({
  left: x - 6,
  right: x + 6,
  top: y,
  bottom: y + 8,
});

function aroundTask(frame, task) {
  const corner = frame.canvas.getBoundingClientRect();
  const box = frame.boxOf(task);
  const x = (value) => corner.left + clamp(value, 0, corner.width);
  const y = (value) => corner.top + clamp(value, 0, corner.height);
  return { left: x(box.left), right: x(box.right), top: y(box.top), bottom: y(box.bottom) };
}

/** Show a task's card beside a box in the window, or hide the card if there is no task. */
function showCard(task, near) {
  card.hidden = !task;
  if (!task) return;
  if (task !== taskOnCard) fillCard(task);
  const { clientWidth, clientHeight } = document.documentElement;
  const [width, height] = [card.offsetWidth, card.offsetHeight];
  const left = near.right + 12 + width < clientWidth ? near.right + 12 : near.left - 12 - width;
  const top = near.bottom + 10 + height < clientHeight ? near.bottom + 10 : near.top - 10 - height;
  card.style.left = `${Math.max(left, 8) + scrollX}px`;
  card.style.top = `${Math.max(top, 8) + scrollY}px`;
}

function fillCard(task) {
  taskOnCard = task;
  card.replaceChildren();
  card.style.setProperty("--colour", types[task.type].colour);
  html(card, "strong", taskName(task));
  const list = html(card, "dl");
  task.facts.forEach((fact, index) => {
    if (!fact) return;
    html(list, "dt", FACTS[index]);
    html(list, "dd", fact);
  });
}
