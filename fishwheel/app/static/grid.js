// The grids of templates/grid.html: pasting, moving by keyboard, growing, and being sent.
const MOST_PASTED = 20000; // cells

// Text as a spreadsheet copies it: tabs and line ends, with quotes around a cell that holds either.
function pastedRows(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const plain = text.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
  for (let end = "\t"; end; ) {
    const [, quoted, bare, after] = cell.exec(plain);
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/\s+/g, " ").trim());
    if ((end = after) === "\n") rows.push([]);
  }
  return rows;
}

function setUpGrid(box) {
  const table = box.querySelector("table");
  const head = table.rows[0];
  const isFree = Boolean(head.querySelector("input"));
  const fieldAt = (row, column) => table.rows[row]?.cells[column]?.querySelector("input");
  const textOf = (cell) => (cell.querySelector("input")?.value ?? cell.textContent).trim();
  const placeOf = (field) => [field.closest("tr").rowIndex, field.parentNode.cellIndex];

  function addCell(row) {
    const cell = row.appendChild(document.createElement(row === head ? "th" : "td"));
    cell.append(document.createElement("input"));
  }
  function addRow() {
    const row = table.tBodies[0].insertRow();
    for (const _ of head.cells) addCell(row);
  }
  function addColumn() {
    for (const row of table.rows) addCell(row);
  }
  function label() {
    const headings = [...head.cells].map((cell, at) => textOf(cell) || `Column ${at + 1}`);
    for (const field of table.querySelectorAll("input")) {
      const [row, column] = placeOf(field);
      field.ariaLabel = row ? `${headings[column]}, row ${row}` : `Heading of column ${column + 1}`;
      field.size = Math.min(Math.max(field.value.length, 5), 40);
    }
  }

  function paste(rows, [top, left]) {
    const isHeadings = rows[0].every((text, at) => text.toLowerCase() === textOf(head.cells[left + at] ?? head).toLowerCase());
    if (top === 1 && isHeadings) rows = rows.slice(1);
    const width = Math.max(0, ...rows.map((row) => row.length));
    if (rows.length * width > MOST_PASTED) return "That is too much to paste. Drop it in as a file.";
    if (!isFree && left + width > head.cells.length) {
      return `Nothing was pasted: it has ${width} columns, and there is room for ${head.cells.length - left}.`;
    }
    while (head.cells.length < left + width) addColumn();
    while (table.rows.length < top + rows.length) addRow();
    rows.forEach((row, down) => row.forEach((text, along) => (fieldAt(top + down, left + along).value = text)));
    fieldAt(top, left).dispatchEvent(new Event("input", { bubbles: true }));
    return `Pasted ${rows.length} by ${width} cells. Not saved yet.`;
  }

  table.addEventListener("paste", (event) => {
    const rows = pastedRows(event.clipboardData.getData("text/plain"));
    if (rows.length === 1 && rows[0].length === 1) return;
    event.preventDefault();
    say(paste(rows, placeOf(event.target)));
  });
  table.addEventListener("input", label);
  table.addEventListener("keydown", (event) => {
    const down = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    if (!down || event.isComposing) return;
    event.preventDefault();
    const [row, column] = placeOf(event.target);
    if (event.key === "Enter" && row + 1 === table.rows.length) addRow(), label();
    fieldAt(row + down, column)?.focus();
  });
  for (const button of box.querySelectorAll("[data-add]")) {
    button.onclick = () => {
      const isRow = button.dataset.add === "row";
      (isRow ? addRow : addColumn)();
      label();
      (isRow ? fieldAt(table.rows.length - 1, 0) : fieldAt(0, head.cells.length - 1)).focus();
    };
  }
  box.closest("form").addEventListener("collect", ({ detail: fields }) => {
    fields[box.dataset.grid] = [...table.rows].slice(isFree ? 0 : 1).map((row) => [...row.cells].map(textOf));
  });
  label();
}

document.querySelectorAll("[data-grid]").forEach(setUpGrid);
