// Shows each problem beside the field that it concerns.
// A field or a group of fields claims a study file's key with `data-key`, and all the keys under it.
// One for another file has `data-file`, and perhaps `data-line`, with its column as `data-key`.
let notes = 0;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// How closely a field answers to a problem; 0 if not at all.
function closeness(field, { file, line, key }) {
  const own = field.dataset;
  if (own.file) {
    const isFile = file === own.file || file === own.file.split("/").pop();
    if (!isFile || (own.line && Number(own.line) !== line) || (own.key && own.key.toLowerCase() !== key.toLowerCase())) return 0;
    return 1 + 2 * Boolean(own.line) + Boolean(own.key);
  }
  if (!key || (file && file !== "study.toml")) return 0;
  const claimed = own.key ?? (file ? "" : field.name);
  const isUnder = claimed && key.startsWith(claimed) && /^($|[.,])/.test(key.slice(claimed.length));
  return isUnder ? 10 + claimed.length : 0;
}

// The field that it was put beside, if one claims it.
function place(problem, within, kind) {
  const fields = [...within.querySelectorAll("[data-key], [data-file], [name]:not([type=hidden], button)")];
  const scores = fields.map((field) => closeness(field, problem));
  const best = Math.max(0, ...scores);
  if (!best) return null;
  const field = fields[scores.indexOf(best)];
  if ([...within.querySelectorAll(`.${kind}`)].some((note) => note.dataset.text === problem.text)) return field;
  const isControl = field.matches("input, select, textarea");
  const isExact = isControl && !field.closest("td") && !field.dataset.file;
  const note = element("p", kind, isExact ? problem.brief : field.dataset.file === "study.toml" ? problem.written : problem.text);
  note.dataset.text = problem.text;
  note.id = `note-${(notes += 1)}`;
  if (field.closest("td, tr")) {
    let last = field.closest(".scroll") ?? field.closest("table");
    while (last.nextElementSibling?.matches(".problem, .warning, .notice")) last = last.nextElementSibling;
    last.after(note);
  } else if (isControl) (field.closest(".field") ?? field).after(note);
  else field.append(note);
  if (kind === "problem") field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-describedby", `${field.getAttribute("aria-describedby") ?? ""} ${note.id}`.trim());
  for (let fold = note.closest("details"); fold; fold = fold.parentNode.closest("details")) fold.open = true;
  field.dispatchEvent(new CustomEvent("problem", { detail: { problem, note } }));
  return field;
}

function listOf(problems) {
  return element("ul", "", ...problems.map(({ text }) => element("li", "", text)));
}

function forgetProblems(within) {
  within.querySelectorAll(".problem, .refusal, .of-download").forEach((note) => note.remove());
  within.querySelectorAll("[aria-invalid]").forEach((field) => field.removeAttribute("aria-invalid"));
}

// A form that was not saved says why.
function refuse(form, problems) {
  forgetProblems(form);
  const fields = problems.map((problem) => place(problem, form, "problem"));
  const rest = problems.filter((_, index) => !fields[index]);
  const box = element("div", "alerts refusal", listOf(rest));
  box.tabIndex = -1;
  box.role = "alert";
  if (rest.length) (form.closest("main") ? form : document.getElementById("findings")).prepend(box);
  (rest.length ? box : fields[0]).focus();
  say("That did not work. The reason is on the page.");
}

// What the study's check finds. Whatever belongs to no field here is folded away at the top.
async function showFindings() {
  const { problems, warnings } = await (await fetch(document.body.dataset.findings)).json();
  const [main, box] = ["main", "findings"].map((id) => document.getElementById(id));
  const isOverview = location.pathname === document.body.dataset.overview;
  const counted = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`;
  const placed = problems.filter((problem) => place(problem, main, "problem"));
  const loose = warnings.filter((warning) => !place(warning, main, "warning"));
  if (problems.length) {
    const where = placed.length ? `, ${placed.length} of them marked on this page` : "";
    const summary = element("summary", "", `${counted(problems.length, "problem")} to correct before a run${problems.length > 1 ? where : where && ", marked on this page"}`);
    const fold = element("details", "alerts", summary, listOf(problems));
    fold.open = isOverview;
    box.append(fold);
  }
  if (loose.length && isOverview) {
    box.append(element("details", "notice", element("summary", "", counted(loose.length, "warning")), listOf(loose)));
  }
  document.body.dataset.checked = problems.length;
}

if (document.body.dataset.findings) showFindings().catch(() => {});
