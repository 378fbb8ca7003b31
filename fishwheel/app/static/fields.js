// The forms of templates/fields.html: only the fields that a choice calls for are in sight.
function showChosen(within) {
  for (const part of within.querySelectorAll("[data-when]")) {
    const choice = part.closest("form").elements.namedItem(part.dataset.when);
    part.hidden = !JSON.parse(part.dataset.is).includes(choice?.value);
  }
}

addEventListener("change", ({ target }) => target.form && showChosen(target.form));
addEventListener("pageshow", () => showChosen(document));
showChosen(document);

// A row or column of a spreadsheet, pasted where several values belong.
addEventListener("paste", (event) => {
  if (!event.target.matches?.(".is-several input")) return;
  event.preventDefault();
  const field = event.target;
  const cells = pastedRows(event.clipboardData.getData("text/plain")).flat();
  field.setRangeText(cells.join("; "), field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
});

// Beside its field, a problem needs no line, and has this form's labels in place of keys.
function reword({ target, detail: { problem, note } }) {
  if (problem.file && problem.file !== "study.toml") return;
  const form = target.closest("form") ?? target;
  const labelOf = (key) => form.querySelector(`[name$="${key}"]`)?.closest("label")?.firstChild.textContent.trim();
  const within = problem.key.slice(target.dataset.key?.length + 1);
  const place = target.matches("th") ? target.textContent : target.name ? "" : within;
  const labelled = (key) => (/^\w/.test(key) && labelOf(key.toLowerCase()) ? `“${labelOf(key.toLowerCase())}”` : key);
  const words = problem.brief.replace(/"[^"]*"|“[^”]*”|\b[a-z]+(_[a-z]+)+\b(?![.]\w)/gi, labelled);
  note.textContent = place ? `${place}: ${words}` : words;
}
addEventListener("problem", reword, true);

// The address may name an entry to open, such as a copy that was just made.
const named = document.getElementById(location.hash.slice(1));
if (named?.matches("details")) {
  named.open = true;
  named.scrollIntoView();
  history.replaceState(null, "", location.pathname + location.search);
}
