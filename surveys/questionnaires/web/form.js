// Ties the page's controls to the other scripts, and opens the right reply.
function show(changed) {
  for (const group of changed) {
    group.questions.forEach(showQuestion);
    showConsistency(group);
  }
  showProgress();
  dispatchEvent(new Event("shown"));
}

async function changed(target) {
  show(groups.filter((group) => group.section.contains(target)));
  say("");
  byId("text").hidden = true;
  if (!byId("dialog").open && (await isCurrent()) && (await isSamePerson())) keep();
}

for (const box of writeInBoxes) {
  box.nextElementSibling.onclick = () => addWriteIn(box).querySelector("input").focus();
}
for (const group of groups) {
  for (const question of group.questions) {
    question.box.querySelector(".clear").onclick = () => {
      for (const kind of ["rating", "side", "times"]) choose(question, kind, "");
      if (question.field) question.field.value = "";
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
if (byId("earlier")) byId("earlier").querySelector("button").onclick = byId("open").onclick;
byId("file").onchange = () => byId("file").files.length && openSaved(byId("file").files[0]);
byId("show").onclick = showText;
byId("restart").onclick = () => {
  if (!confirm(worded("confirm_restart"))) return;
  startAfresh();
};

const resumed = tabDraft();
begin(resumed ? resumed.reply : {}, resumed);
if (!resumed && drafts().length) chooseDraft();
