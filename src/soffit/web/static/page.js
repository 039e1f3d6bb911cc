// Starts the page, switches between its tabs, and connects each control to its action.
import * as form from "./form.js";
import * as job from "./job.js";
import * as results from "./results.js";
import * as schedule from "./schedule.js";
import { $, RequestError, action, postForJson, download, el, listing, note, post, showAlert } from "./tools.js";

const TABS = ["results", "mend", "compare", "working", "job", "schedule"];
// Drawings and the other views wait for a pause in typing, so that they never delay a verdict. In milliseconds.
const PAUSE = 150;

let tab = "results";
// Counts changes to the member. A reply about an older version is ignored.
let version = 0;
let checking = false;
let pause;

const draft = () => ({ form: job.current() });
const fileName = (ending) => `${job.nameOf(job.current()).replace(/[\\/:*?"<>|]/g, "-")}.${ending}`;

function memberChanged() {
  version += 1;
  clearTimeout(pause);
  $("whose").textContent = job.nameOf(job.current());
  results.showVerdict("waiting");
  for (const id of ["checks", "details", "figures", "elevation"]) $(id).classList.add("stale");
  for (const id of Object.keys(VIEWS)) $(id).replaceChildren(note("Calculating…"));
  check();
}

async function check() {
  if (checking) return;
  checking = true;
  const requestedVersion = version;
  const sent = draft();
  const reply = await postForJson("check", sent).catch((error) => error);
  checking = false;
  if (requestedVersion !== version) return check();
  const errors = reply instanceof Error ? reply.errors ?? [{ key: "", text: reply.message }] : [];
  form.showErrors(errors);
  if (errors.length) results.showInputErrors(errors, form.focus);
  else results.showResult(reply);
  if (!errors.length) job.record(sent.form, reply.summary);
  for (const id of ["checks", "details"]) $(id).classList.remove("stale");
  pause = setTimeout(showTab, PAUSE);
}

function apply(fixedForm) {
  job.edit(fixedForm, "");
  showMember();
}

const VIEWS = {
  mend: async () => results.fixView(await postForJson("fix", draft()), apply),
  compare: async () => results.compareView(await postForJson("compare", draft())),
  working: async () => results.workingView(await (await post("report?format=html", draft())).text()),
};

async function showTab() {
  const requestedVersion = version;
  const requestedTab = tab;
  try {
    if (requestedTab === "job") await job.draw();
    else if (requestedTab === "results") {
      const figures = await postForJson("figures", draft());
      if (requestedVersion !== version) return;
      results.showFigures(figures);
      for (const id of ["figures", "elevation"]) $(id).classList.remove("stale");
    } else if (requestedTab in VIEWS) {
      const view = await VIEWS[requestedTab]();
      if (requestedVersion === version) $(requestedTab).replaceChildren(...view);
    }
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    if (requestedVersion === version && requestedTab in VIEWS) $(requestedTab).replaceChildren(...listing("Correct these errors first", error.message.split("\n")));
  }
}

function select(chosen) {
  tab = chosen;
  localStorage.setItem("soffit tab", tab);
  for (const name of TABS) {
    $(name).hidden = name !== tab;
    $(`tab-${name}`).setAttribute("aria-selected", name === tab);
    $(`tab-${name}`).tabIndex = name === tab ? 0 : -1;
  }
}

// Shows the current member and its Results tab, with the focus on the field `focusOn`. With null, the tab stays open.
function showMember(focusOn = "") {
  form.show(job.current());
  const within = $("output").contains(document.activeElement);
  if (focusOn !== null) select("results");
  if (focusOn) form.focus(focusOn);
  else if (within) $(`tab-${tab}`).focus();
  memberChanged();
}

function addToJob({ forms, notes }, place) {
  job.add(forms, notes, { place: place ?? 0 });
  select("job");
  showMember(forms.length > 1 && place === undefined ? null : "");
}

async function openFile(file) {
  if (/\.toml(\.txt)?$/i.test(file.name)) return addToJob(await postForJson(`open-file?${new URLSearchParams({ name: file.name })}`, file));
  select("schedule");
  await schedule.openFile(file);
}

async function openFiles(files) {
  for (const file of files) await openFile(file);
}

// Changes the code or the member type. The server clears the inputs that no longer apply.
async function choose(key, value) {
  const sent = draft();
  const reply = await postForJson("carry-over", { ...sent, key, value }).catch((error) => {
    form.show(job.current());
    throw error;
  });
  // If the user typed while the request was running, start again so that the typing is not lost.
  if (sent.form !== job.current()) return choose(key, value);
  job.edit(reply.form, "");
  showMember(null);
  showAlert(reply.note);
}

function wireTabs() {
  const go = (tab) => {
    select(tab);
    showTab();
  };
  TABS.forEach((tab, index) => {
    $(`tab-${tab}`).onclick = () => go(tab);
    $(`tab-${tab}`).onkeydown = ({ key }) => {
      const place = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[key];
      if (place === undefined) return;
      const next = TABS.at(place % TABS.length);
      go(next);
      $(`tab-${next}`).focus();
    };
  });
}

function wireFiles(examples) {
  $("example").append(...Object.keys(examples).map((name) => el("option", { value: name }, name)));
  $("example").onchange = ({ target }) => {
    if (!target.value) return;
    job.add([examples[target.value]], [], { fresh: true });
    showMember();
  };
  $("example").onblur = ({ target }) => (target.value = "");
  $("undo").onclick = () => {
    job.undo();
    showMember(null);
  };
  $("open").onclick = $("choose").onclick = () => $("file").click();
  $("file").onchange = action(async ({ target }) => {
    try {
      await openFiles([...target.files]);
    } finally {
      target.value = "";
    }
  });
  $("save").onclick = action(async () => download(await post("save", draft()), fileName("toml")));
  $("pdf").onclick = action(async () => download(await post("report", draft()), fileName("pdf")));
  $("dismiss").onclick = () => showAlert("");
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    action(openFiles)([...event.dataTransfer.files]);
  };
}

// Adds to the job a member that an earlier release stored in this browser, as a file's text and unsaved edits.
async function migrateSavedMember() {
  const { text, edits } = JSON.parse(localStorage.getItem("soffit")) ?? {};
  if (!text) return;
  const { forms } = await postForJson("open-file", text);
  const typed = Object.entries(edits ?? {}).map(([key, value]) => `${key} = ${value}`).join("; ");
  job.add([typed ? { ...forms[0], hold: `enter these edits again: ${typed}`.slice(0, 500) } : forms[0]]);
  localStorage.removeItem("soffit");
}

async function start() {
  const description = await (await fetch("/page/form")).json();
  const edit = (member, field) => {
    job.edit(member, field);
    memberChanged();
  };
  const choosing = (key, value) => {
    results.showVerdict("waiting");
    return action(choose)(key, value);
  };
  form.build(description, { edit, choose: choosing });
  wireTabs();
  wireFiles(description.examples);
  await job.start(Object.values(description.examples)[0], showMember);
  await action(migrateSavedMember)();
  select(TABS.find((name) => name === localStorage.getItem("soffit tab")) ?? "results");
  showMember(null);
  await schedule.start(Object.keys(description.exposures), addToJob);
}

action(start)();
