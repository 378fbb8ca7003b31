// The grids of templates/grid.html: pasting, moving by keyboard, growing, and being sent.
const MOST_PASTED = 10000; // cells
const AMBIGUOUS = /^\D{0,2}[1-9]\d{0,2}([.,])\d{3}\D{0,2}$/; // such as 1,234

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

// Whatever their case and spacing. A unit in brackets counts only if both have one.
function isSameHeading(one, other) {
  const unit = /\s*[([].*[)\]]$/;
  const areBothWithUnits = unit.test(one) && unit.test(other);
  const key = (text) => (areBothWithUnits ? text : text.replace(unit, "")).toLowerCase().replace(/[\s_-]/g, "");
  return key(one) !== "" && key(one) === key(other);
}

// The cells, with the headings as row 0, once `rows` are pasted; and what the user should be told.
function afterPaste(old, rows, [top, left], isFree) {
  const width = Math.max(...rows.map((row) => row.length));
  if (rows.length * width > MOST_PASTED) throw new RangeError("it is too large. Drop it in as a file");
  const isRagged = rows.some((row) => row.length < width);
  const matches = rows[0].map((text) => old[0].findIndex((heading) => isSameHeading(heading, text)));
  // Numbers alone, which may be ages, do not make a row of headings.
  const isNamed = matches.some((at, along) => at >= 0 && /\p{L}/u.test(rows[0][along]));
  const isAtCorner = top === 0 && left === 0;
  const isByName = isNamed && (matches.includes(0) || (top > 0 && !isAtCorner));
  const cells = old.map((row) => [...row]);
  const isFilled = (column, from = 1, to = Infinity) => old.slice(from, to).some((row) => row[column]);
  let columns = Array.from({ length: width }, (_, along) => left + along);
  let headings = top === 0 ? rows[0] : null;
  if (isByName) headings = rows[0];
  const body = headings ? rows.slice(1) : rows;
  const first = Math.max(top, 1);
  if (!body.length && isByName) throw new RangeError("it has only headings");

  const names = body.map((row) => row[isByName ? matches.indexOf(0) : 0] ?? "");
  const oldNames = old.slice(1).map((row) => row[0]);
  const hasOldRows = names.join("\n").trimEnd().toLowerCase() === oldNames.join("\n").trimEnd().toLowerCase();
  // Other columns would no longer belong to their rows.
  const isNewTable = first === 1 && body.length > 0 && (isByName ? matches.includes(0) : isAtCorner) && !hasOldRows;
  if (isByName) {
    const free = [...old[0].keys()].filter((at) => !matches.includes(at) && (isNewTable || !isFilled(at, 0)));
    let next = old[0].length;
    columns = columns.map((_, along) => {
      if (matches[along] >= 0 && matches.indexOf(matches[along]) === along) return matches[along];
      if (!isFree) throw new RangeError(`no column here is headed “${rows[0][along] ?? ""}”. Copy the cells without their headings`);
      return free.shift() ?? next++;
    });
  } else if (!isFree && left + width > old[0].length) {
    throw new RangeError(`it has ${width} columns, and there is room for ${old[0].length - left}`);
  }

  const put = (row, column, text) => {
    while (cells.length <= row) cells.push([]);
    cells[row][column] = text ?? "";
  };
  const end = first + body.length;
  const others = [...old[0].keys()].filter((at) => !columns.includes(at) && isFilled(at));
  const isWhole = isNewTable || (first === 1 && body.length > 0 && !others.length);
  const below = [...old.keys()].filter((row) => row >= end && (isWhole ? old[row].some(Boolean) : columns.some((at) => old[row][at])));
  if (isWhole) cells.slice(1).forEach((row) => row.fill(""));
  if (isNewTable && isFree) cells[0].fill("");
  if (headings && isFree) columns.forEach((at, along) => put(0, at, headings[along]));
  body.forEach((row, down) => columns.forEach((at, along) => put(first + down, at, row[along])));

  const counted = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`;
  const listed = others.map((at) => `“${old[0][at]}”`).join(", ");
  const told = [
    `Pasted ${counted(body.length, "row")} by ${counted(width, "column")}${isByName ? ", each under its own heading" : ""}.`,
    isRagged && "Short rows were filled out with empty cells.",
    below.length && (isWhole ? `Emptied ${counted(below.length, "old row")} below.` : `Old values remain in ${counted(below.length, "row")} below.`),
    isNewTable && others.length && `Emptied ${listed}, which the paste lacks.`,
    !isWhole && others.length && columns.includes(0) && !hasOldRows && `Old values remain under ${listed}: check that they still fit their rows.`,
  ].filter(Boolean);
  const leftOver = isWhole ? [] : below.flatMap((row) => columns.map((at) => [row, at]));
  return { cells, told: told.join(" "), leftOver };
}

function setUpGrid(box) {
  const table = box.querySelector("table");
  const head = table.rows[0];
  const isFree = Boolean(head.querySelector("input"));
  const fieldAt = (row, column) => table.rows[row]?.cells[column]?.querySelector("input");
  const textOf = (cell) => (cell.querySelector("input")?.value ?? cell.textContent).trim();
  const placeOf = (field) => [field.closest("tr").rowIndex, field.parentNode.cellIndex];
  const allCells = () => [...table.rows].map((row) => [...row.cells].map(textOf));
  const fit = (field) => (field.size = Math.min(Math.max(field.value.length, field.placeholder.length, 5), 40));

  function addCell(row) {
    const cell = row.appendChild(document.createElement(row === head ? "th" : "td"));
    cell.appendChild(document.createElement("input")).placeholder = row === head ? "Heading" : "";
  }
  function addRow() {
    const row = table.tBodies[0].insertRow();
    for (const _ of head.cells) addCell(row);
  }
  function addColumn() {
    for (const row of table.rows) addCell(row);
  }
  function eachField(visit) {
    [...table.rows].forEach((row, down) =>
      [...row.cells].forEach((cell, along) => {
        const field = cell.querySelector("input");
        if (field) visit(field, down, along);
      }),
    );
  }
  function label() {
    const headings = [...head.cells].map((cell, at) => textOf(cell) || `Column ${at + 1}`);
    eachField((field, row, column) => {
      field.ariaLabel = row ? `${headings[column]}, row ${row}` : `Heading of column ${column + 1}`;
      fit(field);
    });
  }
  // So that a problem finds its cell, or else its row.
  function claim(lineOf) {
    const { file } = box.dataset;
    const headings = [...head.cells].map(textOf);
    for (const row of file ? table.tBodies[0].rows : []) {
      const line = lineOf(row);
      Object.assign(row.dataset, { file, line });
      row.querySelectorAll("input").forEach((field, at) => Object.assign(field.dataset, { file, line, key: headings[at] || " " }));
    }
  }
  function fill(cells) {
    while (head.cells.length < Math.max(...cells.map((row) => row.length))) addColumn();
    while (table.rows.length < cells.length) addRow();
    const height = Math.max(4, cells.findLastIndex((row) => row.some(Boolean)) + 1);
    while (table.rows.length > height) table.deleteRow(-1);
    eachField((field, row, column) => (field.value = cells[row]?.[column] ?? ""));
    label();
    fieldAt(1, 0).dispatchEvent(new Event("input", { bubbles: true }));
  }

  // It stays in sight until the next edit, with a button for each thing to do about it.
  function tell(words, choices = {}) {
    const note = element("p", "notice pasted", words);
    for (const [name, act] of Object.entries(choices)) {
      const button = element("button", "quiet", name);
      button.type = "button";
      button.onclick = () => (act(), fieldAt(1, 0).focus());
      note.append(" ", button);
    }
    box.querySelector(".pasted")?.remove();
    box.querySelector(".scroll").after(note);
    note.scrollIntoView({ block: "nearest" });
    say(words);
  }
  function paste(rows, place) {
    const old = allCells();
    const { cells, told, leftOver } = afterPaste(old, rows, place, isFree);
    fill(cells);
    const choices = { "Take the paste back": () => fill(old) };
    for (const at of leftOver) fieldAt(...at)?.classList.add("left-over");
    if (leftOver.length) {
      choices["Empty them"] = () => (leftOver.forEach(([row, column]) => (cells[row][column] = "")), fill(cells));
    }
    tell(told, choices);
  }

  // Where a save was refused for 1,234, the user can say once what the mark means.
  const doubted = new Set(); // columns
  function offerMeanings({ target, detail: { problem } }) {
    const isHere = box.contains(target) || target.contains(box);
    if (!isHere || !box.closest("form").ariaBusy) return;
    const cells = allCells();
    const isQuoted = (text) => AMBIGUOUS.test(text) && problem.text.includes(text.match(/[\d.,]+/)[0]);
    const column = target.closest("td, th")?.cellIndex ?? cells.find((row) => row.some(isQuoted))?.findIndex(isQuoted);
    const example = cells.map((row) => row[column] ?? "").find(isQuoted);
    if (!example) return;
    doubted.add(column);
    const isAlike = (text, at) => doubted.has(at) && text.match(AMBIGUOUS)?.[1] === example.match(AMBIGUOUS)[1];
    const settle = (change) => () => {
      fill(cells.map((row, down) => row.map((text, at) => (down && isAlike(text, at) ? change(text) : text))));
      forgetProblems(box.closest("form"));
    };
    const asThousands = (text) => text.replace(/[.,](?=\d{3})/, "");
    const asDecimal = (text) => text.replace(/[.,](\d{3})/, (_, digits) => `.${digits}0`);
    tell(`What does the mark in ${example}, and in the cells like it, stand for?`, {
      [`Thousands: ${asThousands(example)}`]: settle(asThousands),
      [`Decimals: ${asDecimal(example)}`]: settle(asDecimal),
    });
  }

  box.closest("form").addEventListener("problem", offerMeanings, { capture: true });
  table.addEventListener("paste", (event) => {
    const rows = pastedRows(event.clipboardData.getData("text/plain"));
    if (rows.length === 1 && rows[0].length === 1) return;
    event.preventDefault();
    try {
      paste(rows, placeOf(event.target));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      tell(`Nothing was pasted: ${error.message}.`);
    }
  });
  table.addEventListener("input", ({ target }) => {
    box.querySelector(".pasted")?.remove();
    doubted.clear();
    box.querySelectorAll(".left-over").forEach((field) => field.classList.remove("left-over"));
    if (head.contains(target)) label();
    else fit(target);
  });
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
    const cells = allCells();
    let line = 1;
    claim((row) => (cells[row.rowIndex].some(Boolean) ? (line += 1) : 0));
    fields[box.dataset.grid] = cells.slice(isFree ? 0 : 1);
  });
  label();
  claim((row) => row.dataset.line ?? row.rowIndex + 1);
}

document.querySelectorAll("[data-grid]").forEach(setUpGrid);
