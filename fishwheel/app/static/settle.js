// Each pick draws the lists and the sample again. Only what was picked is sent, so guesses follow it.
const settle = document.getElementById("settle");
const picks = JSON.parse(settle.elements.picks.value);
let row = "";
let latest = 0;

async function redraw(message) {
  const turn = (latest += 1);
  settle.elements.picks.value = JSON.stringify(picks);
  settle.ariaBusy = "true"; // nothing is confirmed before it has been shown
  const query = new URLSearchParams({ file: settle.elements.file.value, picks: JSON.stringify(picks), row });
  const text = await fetch(`?${query}`).then((response) => response.text(), () => "");
  if (turn !== latest) return;
  const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("settlement");
  if (!fresh) return say("The sample cannot be drawn. Reload the page.");
  const [focused, ...open] = [document.activeElement, ...settle.querySelectorAll("details[open]")];
  document.getElementById("settlement").replaceWith(fresh);
  for (const fold of open) document.getElementById(fold.id)?.setAttribute("open", "");
  const again = document.getElementById(focused.id);
  if (again?.matches("input")) again.value = focused.value;
  again?.focus({ preventScroll: true });
  history.replaceState(null, "", `?${query}`);
  settle.ariaBusy = null;
  say(message);
}

settle.addEventListener("change", ({ target }) => {
  if (!target.isConnected) return;
  picks[target.dataset.pick] = target.value;
  settle.elements.picks.value = JSON.stringify(picks);
  if (target.matches("select")) redraw("The guesses and the sample follow your choice. Not saved yet.");
});
settle.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && event.preventDefault());
settle.addEventListener("click", ({ target }) => {
  if (target.id !== "another") return;
  row = target.dataset.row;
  redraw("The next reply is shown.");
});
