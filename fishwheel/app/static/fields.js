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
  if (!event.target.matches?.(".several input")) return;
  event.preventDefault();
  const field = event.target;
  const cells = pastedRows(event.clipboardData.getData("text/plain")).flat();
  field.setRangeText(cells.join("; "), field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
});

// The address may name an entry to open, such as a copy that was just made.
const named = document.getElementById(location.hash.slice(1));
if (named?.matches("details")) {
  named.open = true;
  named.scrollIntoView();
  history.replaceState(null, "", location.pathname + location.search);
}
