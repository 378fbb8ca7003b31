// The outline's rows: adding, nesting and moving them, and taking a paste. A row moves with all under it.
const outline = document.getElementById("outline");
const list = outline.querySelector(".outline");
const depthOf = (row) => Number(row?.dataset.depth ?? -1);
const part = (row, name) => row.querySelector(`.${name}`);
const focusOn = (row) => row && part(row, "label").focus();

function branch(row) {
  const rows = [row];
  while (depthOf(rows.at(-1).nextElementSibling) > depthOf(row)) rows.push(rows.at(-1).nextElementSibling);
  return rows;
}

function newRow({ label = "", depth = 0, is_option: isOption = false, note = "" }) {
  const row = document.getElementById("row").content.firstElementChild.cloneNode(true);
  row.dataset.depth = depth;
  part(row, "label").value = label;
  part(row, "remark").value = note;
  part(row, "kind").value = isOption ? "option" : "issue";
  return row;
}

function describe() {
  const path = [];
  [...list.children].forEach((row, at) => {
    path.length = depthOf(row);
    const under = path.length ? `under ${path.at(-1) || "the row above"}` : "under the goal";
    const label = part(row, "label");
    row.style.setProperty("--depth", depthOf(row));
    row.dataset.kind = part(row, "kind").value;
    label.dataset.key = `row-${at + 1}`;
    label.ariaLabel = `Row ${at + 1}, ${under}`;
    part(row, "kind").ariaLabel = `Kind of row ${at + 1}`;
    part(row, "remark").ariaLabel = `Note on row ${at + 1}`;
    path.push(label.value);
  });
}

function edited(message) {
  part(list, "label").dispatchEvent(new Event("input", { bubbles: true }));
  say(`${message} Not saved yet.`);
}

function shift(rows, by) {
  for (const row of rows) row.dataset.depth = depthOf(row) + by;
}

// Each says what it did, or nothing if it cannot be done.
const actions = {
  left(row) {
    if (!depthOf(row)) return;
    shift(branch(row), -1);
    return `Now at level ${depthOf(row) + 1}.`;
  },
  right(row) {
    if (depthOf(row.previousElementSibling) < depthOf(row)) return;
    shift(branch(row), 1);
    return `Now at level ${depthOf(row) + 1}.`;
  },
  up(row) {
    let other = row.previousElementSibling;
    while (depthOf(other) > depthOf(row)) other = other.previousElementSibling;
    if (!other || (depthOf(other) < depthOf(row) && depthOf(other.previousElementSibling) < depthOf(other))) return;
    branch(row).at(-1).after(...(depthOf(other) < depthOf(row) ? [other] : branch(other)));
    return "Moved up.";
  },
  down(row) {
    const other = branch(row).at(-1).nextElementSibling;
    if (!other || depthOf(other) < depthOf(row) - 1) return;
    row.before(...(depthOf(other) < depthOf(row) ? [other] : branch(other)));
    return "Moved down.";
  },
  remove(row) {
    shift(branch(row).slice(1), -1);
    if (list.children.length === 1) list.append(newRow({}));
    focusOn(row.previousElementSibling ?? row.nextElementSibling);
    row.remove();
    return "Removed.";
  },
  add(row) {
    const next = row?.nextElementSibling;
    if (next && !part(next, "label").value && depthOf(next) >= depthOf(row)) return focusOn(next);
    const model = depthOf(next) > depthOf(row) ? next : row;
    const added = newRow(model ? { depth: depthOf(model), is_option: model.dataset.kind === "option" } : {});
    (row ?? list.lastElementChild).after(added);
    focusOn(added);
    return "Row added.";
  },
  options() {
    const innermost = [...list.children].filter((row) => depthOf(row) && branch(row).length === 1);
    for (const row of innermost) part(row, "kind").value = "option";
    return `${innermost.length} rows are now options.`;
  },
};

function act(name, row) {
  const message = actions[name](row);
  if (message) edited(message);
}

// Pasted rows go below the row, at its level, and take the place of empty ones.
async function pasteRows(text, row) {
  const { goal, rows, problems } = await (await post(outline.dataset.paste, { text })).json();
  if (problems) return refuse(outline, problems);
  const field = outline.elements.goal;
  if (goal && !field.value) field.value = goal;
  else if (goal && goal !== field.value) rows.forEach((each) => (each.depth += 1)), rows.unshift({ label: goal, depth: 0 });
  if (!rows.length) return;
  const added = rows.map((each) => newRow({ ...each, depth: each.depth + depthOf(row) }));
  branch(row).at(-1).after(...added);
  for (const other of [...list.children]) {
    if (!part(other, "label").value && !part(other, "remark").value && branch(other).length === 1) other.remove();
  }
  focusOn(added.at(-1));
  edited(`Pasted ${added.length} rows. Check how they are nested.`);
}

outline.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\n\t]/.test(text.trim()) || event.target.matches(".remark")) return;
  event.preventDefault();
  const row = event.target.closest("li") ?? [...list.children].findLast((each) => !depthOf(each));
  pasteRows(text, row).catch((error) => say(error.message));
});
outline.addEventListener("click", ({ target }) => target.dataset.do && act(target.dataset.do, target.closest("li")));
outline.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const row = target.closest("li");
  if (!target.matches("input") || event.isComposing) return;
  if (!row) return key === "Enter" && (event.preventDefault(), focusOn(list.firstElementChild));
  let name = { Enter: "add", Backspace: target.matches(".label") && !target.value && !event.repeat && "remove" }[key];
  if ((event.ctrlKey || event.metaKey) && !event.altKey) name = { "[": "left", "]": "right" }[key];
  if (event.altKey) name = { ArrowUp: "up", ArrowDown: "down" }[key];
  const neighbour = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[key];
  if (name || neighbour) event.preventDefault();
  if (name) act(name, row);
  else focusOn(neighbour);
});
outline.addEventListener("input", describe);
outline.addEventListener("collect", ({ detail: fields }) => {
  fields.items = [...list.children].map((row) => {
    const [label, kind, remark] = ["label", "kind", "remark"].map((name) => part(row, name));
    return [label.dataset.key, label.value, row.dataset.depth, kind.value, remark.value, row.dataset.origin];
  });
});
describe();
