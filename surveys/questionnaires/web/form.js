// The page is the only state: `collect` reads a reply from it, and `restore` puts one back.
// A reply names everything by label, so it outlives any reordering of the questions.
const byId = (id) => document.getElementById(id);
const questionnaire = JSON.parse(byId("questionnaire").textContent);
const draftKey = JSON.stringify([questionnaire.marker, questionnaire.goal, questionnaire.method]);
let replyCode = newCode();

const groups = [...document.querySelectorAll(".group")].map((section, position) => {
  const group = { ...questionnaire.groups[position], section };
  const boxes = section.querySelectorAll(".question");
  group.questions = group.asked.map(([a, b], place) => ({ a, b, box: boxes[place] }));
  return group;
});
const questions = groups.flatMap((group) => group.questions);

function newCode() {
  const bytes = crypto.getRandomValues(new Uint8Array(6));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function chosen(question, kind) {
  const input = question.box.querySelector(`input[name^=${kind}]:checked`);
  return input ? input.value : "";
}

function choose(question, kind, value) {
  for (const input of question.box.querySelectorAll(`input[name^=${kind}]`)) {
    input.checked = input.value === String(value);
  }
}

// A rating, or how many times a outweighs b; 0 while there is no whole answer.
function valueOf(question) {
  if (!question.b) return Number(chosen(question, "rating"));
  const side = chosen(question, "side");
  const times = Number(chosen(question, "times"));
  if (side === "equal") return 1;
  if (!side || !times) return 0;
  return side === "a" ? times : 1 / times;
}

function inWords({ a, b }, ratio) {
  const times = Math.min(9, Math.round(Math.max(ratio, 1 / ratio)));
  if (times === 1) return `“${a}” and “${b}” matter equally`;
  const [more, less] = ratio > 1 ? [a, b] : [b, a];
  return `“${more}” matters ${times} times as much as “${less}”`;
}

function showQuestion(question) {
  const value = valueOf(question);
  const side = chosen(question, "side");
  const leaning = side === "a" || side === "b";
  let words = "";
  if (leaning && !value) words = "Now choose how strongly.";
  else if (value && question.b) words = `${inWords(question, value)}.`;
  else if (value) words = question.box.querySelector(":checked").getAttribute("aria-label");
  if (question.b) question.box.querySelector(".strength").hidden = !leaning;
  question.box.classList.toggle("unfinished", leaning && !value);
  question.box.querySelector("output").textContent = words;
  question.box.querySelector(".clear").hidden = !words;
}

function judgementsOf({ items, questions: asked }) {
  return asked.filter(valueOf).map((pair) => [items.indexOf(pair.a), items.indexOf(pair.b), valueOf(pair)]);
}

// A skipped pair without which the group's other answers give no weights.
function neededPair(group) {
  if (!group.questions.some((question) => question.b && valueOf(question))) return undefined;
  const reached = reachedFrom(0, judgementsOf(group));
  const has = (item) => reached.has(group.items.indexOf(item));
  return group.questions.find(({ a, b }) => has(a) !== has(b));
}

function showConsistency(group) {
  const box = group.section.querySelector(".consistency");
  if (!box) return;
  const answered = group.questions.filter(valueOf);
  const judgements = judgementsOf(group);
  const found = consistency(group.items.length, judgements, group.random_index);
  // Only pairs beyond the n - 1 that link the items can contradict, so the ratio shrinks with
  // their number. The usual limit shrinks with it, or a short set would always pass.
  const spare = group.items.length - 1;
  const limit = (questionnaire.acceptable * (answered.length - spare)) / ((spare * (spare - 1)) / 2);
  const high = found.cr !== null && found.cr > limit;
  const worst = high ? answered[found.worst] : null;
  let words = "Consistency shows here once you have answered enough pairs.";
  if (found.cr !== null) {
    words = `Consistency ratio ${found.cr.toFixed(3)}: `;
    words += high
      ? `your answers partly contradict each other (up to ${Number(limit.toPrecision(2))} is ` +
        "usual for this many pairs). " +
        `Most at odds is that ${inWords(worst, valueOf(worst))}. The rest suggest that ` +
        `${inWords(worst, found.suggested)}. ` +
        (spare === 2 ? "Among three items, either other pair could as well be the slip. " : "") +
        "Change only what you no longer mean."
      : "your answers agree well with each other.";
  }
  box.dataset.cr = found.cr === null ? "" : found.cr;
  box.classList.toggle("high", high);
  box.querySelector("span").textContent = words;
  box.querySelector("button").hidden = !high;
  for (const question of group.questions) question.box.classList.toggle("at-odds", question === worst);
}

function show(changed) {
  for (const group of changed) {
    group.questions.forEach(showQuestion);
    showConsistency(group);
  }
  byId("progress").textContent = `${questions.filter(valueOf).length} of ${questions.length} answered`;
}

function addWriteIn(group, item = "", rating = "") {
  const row = byId("write-in").content.firstElementChild.cloneNode(true);
  row.querySelector("input").value = item;
  row.querySelector("select").value = rating || "";
  group.section.querySelector(".write-ins").append(row);
  return row;
}

function collect() {
  const reply = {
    kind: questionnaire.marker, format: questionnaire.format, goal: questionnaire.goal,
    reply: replyCode, saved: new Date().toISOString(),
    stakeholder: byId("stakeholder").value.trim(), name: byId("name").value.trim(),
    ratings: [], comparisons: [], write_ins: [],
  };
  for (const { parent, questions: asked, section } of groups) {
    for (const question of asked) {
      const { a, b } = question;
      const side = chosen(question, "side");
      const times = side === "equal" ? 1 : (side && Number(chosen(question, "times"))) || null;
      if (b) reply.comparisons.push({ parent, a, b, more: side || null, times });
      else reply.ratings.push({ parent, item: a, rating: valueOf(question) || null });
    }
    for (const row of section.querySelectorAll(".write-in")) {
      const item = row.querySelector("input").value.trim();
      const rating = Number(row.querySelector("select").value) || null;
      if (item) reply.write_ins.push({ parent, item, rating });
    }
  }
  return reply;
}

function restore(reply) {
  byId("form").reset();
  document.querySelectorAll(".write-in").forEach((row) => row.remove());
  replyCode = reply.reply || newCode();
  byId("stakeholder").value = reply.stakeholder || "";
  byId("name").value = reply.name || "";
  for (const group of groups) {
    const under = (entries) => (entries || []).filter((entry) => entry.parent === group.parent);
    const find = (a, b) => group.questions.find((question) => question.a === a && question.b === b);
    for (const { item, rating } of under(reply.ratings)) {
      if (find(item, "")) choose(find(item, ""), "rating", rating);
    }
    for (const { a, b, more, times } of under(reply.comparisons)) {
      const question = find(a, b) || find(b, a);
      if (!question) continue;
      choose(question, "side", question.a === a ? more : { a: "b", b: "a", equal: "equal" }[more]);
      choose(question, "times", times);
    }
    for (const { item, rating } of under(reply.write_ins)) addWriteIn(group, item, rating);
  }
  show(groups);
}

function keep() {
  try {
    localStorage.setItem(draftKey, JSON.stringify(collect()));
    byId("kept").textContent = "Your answers stay in this browser, so you can stop and come back.";
  } catch {
    byId("kept").textContent = "This browser will not keep your answers. Save them before you leave.";
  }
}

function changed(target) {
  show(groups.filter((group) => group.section.contains(target)));
  byId("message").textContent = "";
  byId("text").hidden = true;
  keep();
}

function goTo(question, selector) {
  question.box.scrollIntoView({ block: "center" });
  question.box.querySelector(selector).focus();
}

// The reply as text, or "" after pointing at what it still needs.
function finished() {
  const unfinished = questions.find((question) => question.box.classList.contains("unfinished"));
  if (!byId("stakeholder").value.trim()) {
    byId("message").textContent = "First say which group you speak for.";
    byId("stakeholder").focus();
  } else if (unfinished) {
    byId("message").textContent = "First choose how strongly for this pair, or clear it.";
    goTo(unfinished, ".strength input");
  } else {
    return JSON.stringify(collect(), null, 1);
  }
  return "";
}

function save() {
  const text = finished();
  if (!text) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  link.download = `answers-${replyCode}.json`;
  link.click();
  const blank = questions.length - questions.filter(valueOf).length;
  byId("message").textContent =
    `Look for ${link.download} in your downloads, and send it back.` +
    (blank ? ` You left ${blank} unanswered; you can go on and save again.` : "") +
    gapInWords();
}

function gapInWords() {
  const needed = groups.map(neededPair).find(Boolean);
  if (!needed) return "";
  return ` Some of your answers cannot be used until you also compare “${needed.a}” with “${needed.b}”.`;
}

async function openSaved(file) {
  const before = collect();
  try {
    const reply = JSON.parse(await file.text());
    if (reply.kind !== questionnaire.marker || reply.goal !== questionnaire.goal) throw new Error();
    restore(reply);
    keep();
    byId("message").textContent = "Your saved answers are back.";
  } catch {
    restore(before);
    byId("message").textContent = "That file does not hold answers to this form.";
  }
  byId("file").value = "";
}

for (const group of groups) {
  group.section.querySelector(".add").onclick = () => addWriteIn(group).querySelector("input").focus();
  for (const question of group.questions) {
    question.box.querySelector(".clear").onclick = () => {
      for (const kind of ["rating", "side", "times"]) choose(question, kind, "");
      question.box.querySelector("input").focus();
      changed(question.box);
    };
  }
  const jump = group.section.querySelector(".consistency button");
  const atOdds = (question) => question.box.classList.contains("at-odds");
  if (jump) jump.onclick = () => goTo(group.questions.find(atOdds), "input:checked");
}
byId("form").oninput = (event) => changed(event.target);
byId("form").onsubmit = (event) => event.preventDefault();
byId("save").onclick = save;
byId("open").onclick = () => byId("file").click();
byId("file").onchange = () => byId("file").files.length && openSaved(byId("file").files[0]);
byId("show").onclick = () => {
  const box = byId("text");
  box.value = finished();
  box.hidden = !box.value;
  if (!box.value) return;
  byId("message").textContent = gapInWords().trim();
  box.focus();
  box.select();
};
byId("restart").onclick = () => {
  if (!confirm("Clear every answer on this page? Save them first if you need them.")) return;
  restore({});
  changed(null);
  byId("stakeholder").focus();
};

try {
  restore(JSON.parse(localStorage.getItem(draftKey)) || {});
} catch {
  restore({});
}
keep();
