// Puts what reading a table found at its cells, and leads from a text's problems to their lines.
function setUpTextBox(box) {
  const lineOfCursor = () => box.value.slice(0, box.selectionStart).split("\n").length;
  const showLine = () => (document.getElementById("cursor").textContent = `Line ${lineOfCursor()}`);

  function goTo(line) {
    const lines = box.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    box.focus();
    box.setSelectionRange(start, start);
    box.scrollTo(0, (line - 4) * parseFloat(getComputedStyle(box).lineHeight));
    showLine();
  }

  box.addEventListener("problem", ({ detail: { problem, note } }) => {
    document.getElementById("at-lines").append(note);
    if (!problem.line) return;
    const button = element("button", "quiet", `Go to line ${problem.line}`);
    button.type = "button";
    button.onclick = () => goTo(problem.line);
    note.append(" ", button);
    if (box.form.ariaBusy) goTo(problem.line), note.scrollIntoView({ block: "nearest" });
  });
  for (const kind of ["keyup", "click", "focus"]) box.addEventListener(kind, showLine);
}

document.querySelectorAll("textarea[data-file]").forEach(setUpTextBox);
for (const holder of document.querySelectorAll("[data-found]")) {
  for (const [kind, found] of Object.entries(JSON.parse(holder.dataset.found))) {
    for (const problem of found) {
      if (!place(problem, document.getElementById("main"), kind)) holder.before(element("p", kind, problem.text));
    }
  }
}
