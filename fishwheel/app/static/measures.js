// Shows the fields that an issue's measure needs, and offers the range of a table's column.
for (const row of document.querySelectorAll(".measure")) {
  const field = (name) => row.querySelector(`[name^="${name}-"]`);
  const chosen = () => field("measure").selectedOptions[0].dataset;
  const ends = () => JSON.parse(chosen().ends ?? "[]");

  const arrange = () => {
    const isMeasured = field("measure").value !== "";
    const isLine = isMeasured && field("shape").value === "";
    const shown = {
      sector: "bySector" in chosen(),
      shape: isMeasured,
      end: isLine,
      hint: true,
      range: isLine && ends()[0] !== ends()[1],
      pairs: isMeasured && !isLine,
    };
    for (const part of row.querySelectorAll("[data-part]")) part.hidden = !shown[part.dataset.part];
    row.querySelector("[data-part=hint]").textContent = chosen().hint ?? "";
  };

  row.addEventListener("change", arrange);
  // The figures of one measure mean nothing for the next.
  field("measure").addEventListener("change", () => {
    const isAsSaved = field("measure").selectedOptions[0].defaultSelected;
    for (const input of row.querySelectorAll("input")) input.value = isAsSaved ? input.defaultValue : "";
  });
  for (const button of row.querySelectorAll("[data-best]")) {
    button.onclick = () => {
      const best = Number(button.dataset.best);
      [field("worst").value, field("best").value] = [ends()[1 - best], ends()[best]];
      field("best").dispatchEvent(new Event("input", { bubbles: true }));
      say(`Worst ${field("worst").value}, best ${field("best").value}. Not saved yet.`);
    };
  }
  arrange();
}
