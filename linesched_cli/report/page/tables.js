// Tables: sorting, and rows that are linked to the charts.

const collator = new Intl.Collator(undefined, { numeric: true });

function sortTable(table, column, direction) {
  const key = (row) => {
    const cell = row.cells[column];
    return {
      row,
      text: cell.textContent,
      value: cell.dataset.value ? Number(cell.dataset.value) : null,
    };
  };
  const sign = direction === "ascending" ? 1 : -1;
  const compare = (a, b) =>
    a.value !== null && b.value !== null ? a.value - b.value : collator.compare(a.text, b.text);
  const body = table.tBodies[0];
  const sorted = [...body.rows].map(key).sort((a, b) => sign * compare(a, b));
  body.replaceChildren();
  for (const { row } of sorted) body.append(row);
  for (const heading of table.tHead.rows[0].cells) heading.removeAttribute("aria-sort");
  table.tHead.rows[0].cells[column].setAttribute("aria-sort", direction);
}

function makeSortable(table) {
  for (const heading of table.tHead.rows[0].cells) {
    const title = heading.textContent;
    heading.replaceChildren();
    html(heading, "button", title).addEventListener("click", () => {
      const again = heading.getAttribute("aria-sort") === "ascending";
      sortTable(table, heading.cellIndex, again ? "descending" : "ascending");
    });
  }
}

function linkRows() {
  const main = document.querySelector("main");
  const taskOf = (event) =>
    taskNamed.get(event.target.closest("tr[data-task]")?.dataset.task) ?? null;
  const rowsOf = new Map();
  for (const row of main.querySelectorAll(".chapter tr[data-task]")) {
    const task = taskNamed.get(row.dataset.task);
    if (!task) continue;
    row.style.setProperty("--colour", types[task.type].colour);
    rowsOf.set(task, [...(rowsOf.get(task) ?? []), row]);
  }
  for (const table of main.querySelectorAll("table")) {
    // The row says what the card would, so only the charts answer.
    table.addEventListener("pointerover", (event) => markOnly(taskOf(event)));
    table.addEventListener("pointerleave", () => markOnly(null));
    table.addEventListener("click", (event) => {
      const task = taskOf(event);
      if (!task || !isShown(task) || String(getSelection())) return;
      choose(task);
      byId("charts").scrollIntoView();
    });
  }
  let marked = [];
  on("task", () => {
    for (const row of marked) row.classList.remove("marked");
    marked = rowsOf.get(markedTask()) ?? [];
    for (const row of marked) row.classList.add("marked");
  });
  on("shown", () => {
    for (const row of main.querySelectorAll("#tasks tr[data-task]")) {
      row.hidden = !isShown(taskNamed.get(row.dataset.task));
    }
  });
}

function startTables() {
  document.querySelectorAll("table.sortable").forEach(makeSortable);
  for (const table of document.querySelectorAll("table")) {
    table.classList.toggle("broad", table.tHead.rows[0].cells.length > 10);
  }
  linkRows();
}
