// Starts the page, switches between its tabs, and checks the open member whenever it changes.
import { design } from "./designing.js";
import { $, action, chooseFiles, control, el, listing, note, showAlert } from "./elements.js";
import * as form from "./form.js";
import * as importTab from "./import_tab.js";
import * as job from "./job.js";
import * as jobTab from "./job_tab.js";
import { joinSchedule, openJob } from "./joining.js";
import { nameOf, withDefaults, withoutBars } from "./member.js";
import { download, post, postForJson, RequestError, waitFor } from "./requests.js";
import * as results from "./results.js";

const TABS = ["results", "mend", "compare", "working", "job", "schedule"];
// Drawings and the other views wait for a pause in typing, so that they never delay a verdict. In milliseconds.
const PAUSE = 150;
// The best estimate is slow, and is only advice, so it waits for a longer pause.
const LONG_PAUSE = 800;

let tab = "results";
// Counts changes to the member. A reply about an older version is ignored.
let version = 0;
let checking = false;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let pause;

const draft = () => ({ form: job.current(), report: job.whole().report });

/** @type {Record<string, () => Promise<HTMLElement[]>>} */
const VIEWS = {
  mend: async () => results.fixView(await postForJson("fix", draft()), replaceMember),
  compare: async () => results.compareView(await postForJson("compare", draft())),
  working: async () => results.workingView(await (await post("report?format=html", draft())).text()),
};

function memberChanged() {
  version += 1;
  clearTimeout(pause);
  $("whose").textContent = nameOf(job.current());
  results.showWaiting();
  for (const id of Object.keys(VIEWS)) $(id).replaceChildren(note("Calculating…"));
  check();
}

/** @returns {Promise<void>} */
async function check() {
  if (checking) return;
  checking = true;
  const requested = version;
  const sent = draft();
  const reply = await postForJson("check", sent).catch((error) => error);
  checking = false;
  if (requested !== version) return check();
  if (reply instanceof Error) {
    const errors = reply instanceof RequestError ? reply.errors : [{ key: "", text: reply.message }];
    results.showInputErrors(errors, form.focus);
    form.showErrors(errors);
    form.showDefaults({});
  } else {
    results.showResult(reply);
    form.showErrors([]);
    form.showDefaults(reply);
    job.summaries.set(sent.form, reply.summary);
  }
  pause = setTimeout(showTab, PAUSE);
}

async function showTab() {
  const requested = version;
  const shown = tab;
  try {
    if (shown === "job") await jobTab.draw();
    if (shown === "schedule") importTab.draw();
    if (["results", "mend"].includes(shown)) {
      const figures = await postForJson("figures", draft());
      if (requested !== version) return;
      results.showFigures(figures);
      pause = setTimeout(showEstimate, LONG_PAUSE);
    }
    if (shown in VIEWS && requested === version) {
      const view = await VIEWS[shown]();
      if (requested === version) $(shown).replaceChildren(...view);
    }
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    if (shown === "job") showAlert(error.message);
    if (requested === version && shown in VIEWS) {
      $(shown).replaceChildren(...listing("The member must be complete first", error.message.split("\n")));
    }
  }
}

async function showEstimate() {
  const requested = version;
  const sent = draft();
  const checked = await postForJson("check?estimate=true", sent).catch(() => null);
  if (!checked?.checks || requested !== version) return;
  results.showResult(checked);
  const figures = await postForJson("figures?estimate=true", sent).catch(() => null);
  if (figures && requested === version) results.showFigures(figures);
}

/** @param {string} chosen */
function select(chosen) {
  tab = chosen;
  localStorage.setItem("soffit tab", tab);
  document.body.dataset.tab = tab;
  for (const name of TABS) {
    $(name).hidden = name !== tab;
    $(`tab-${name}`).ariaSelected = String(name === tab);
    $(`tab-${name}`).tabIndex = name === tab ? 0 : -1;
  }
}

/**
 * Draws the open member, with the focus on the field `focusOn`. The Results tab is opened, unless the tab is to `stay`.
 * @param {{focusOn?: string, stay?: boolean, isAnother?: boolean}} options
 */
function showMember({ focusOn = "", stay = false, isAnother = true } = {}) {
  const hadFocus = $("output").contains(document.activeElement);
  form.show(job.current(), isAnother);
  if (isAnother) results.showFigures({});
  if (isAnother && !stay) showAlert("");
  if (!stay) select("results");
  if (focusOn) form.focus(focusOn);
  else if (hadFocus) $(`tab-${tab}`).focus();
  memberChanged();
}

/** @param {Tree} changed */
function replaceMember({ design_notes: _, ...changed }) {
  job.edit(changed);
  showMember({ isAnother: false });
}

/** @param {boolean} opensOne */
function showJoined(opensOne) {
  select("job");
  showMember({ stay: !opensOne });
}

/** @param {File[]} files */
async function openFiles(files) {
  for (const file of files) {
    if (/\.toml(\.txt)?$/i.test(file.name)) {
      const opened = await postForJson(`open-file?${new URLSearchParams({ name: file.name })}`, file);
      const joined = await (opened.is_job ? openJob(file.name, opened) : joinSchedule(file.name, opened));
      if (joined) showJoined(opened.forms.length === 1);
    } else {
      select("schedule");
      await importTab.openFile(file);
    }
  }
}

/**
 * Changes the code or the member type. The server clears the inputs that no longer apply.
 * @type {(key: string, value: string) => Promise<void>}
 */
async function chooseCodeOrType(key, value) {
  version += 1;
  results.showWaiting();
  const sent = draft();
  const reply = await postForJson("carry-over", { ...sent, key, value }).catch((error) => {
    showMember({ stay: true, isAnother: false });
    throw error;
  });
  // If the user typed while the request was running, start again so that the typing is not lost.
  if (sent.form !== job.current()) return chooseCodeOrType(key, value);
  job.edit(reply.form);
  showMember({ stay: true, isAnother: false });
  showAlert(reply.note);
}

function wireTabs() {
  /** @param {string} name */
  const go = (name) => {
    select(name);
    $(`tab-${name}`).focus();
    showTab();
  };
  TABS.forEach((name, index) => {
    $(`tab-${name}`).onclick = () => go(name);
    $(`tab-${name}`).onkeydown = ({ key }) => {
      const place = { ArrowRight: index + 1, ArrowLeft: index - 1, Home: 0, End: -1 }[key];
      if (place !== undefined) go(TABS.at(place % TABS.length) ?? name);
    };
  });
}

function wireDesign() {
  /** @param {boolean} replace */
  const designMember = (replace) =>
    action(async () => {
      await design([job.current()], replace);
      $("middle").scrollTop = 0;
      showMember({ isAnother: false });
    });
  $("design").onclick = designMember(false);
  $("redesign").onclick = designMember(true);
  $("clear-bars").onclick = () => replaceMember(withoutBars(job.current()));
  $("undo").onclick = action(() => {
    const before = job.whole().current;
    job.undo();
    showMember({ stay: true, isAnother: job.whole().current !== before });
  });
}

/** @param {Description["examples"]} examples */
function wireFiles(examples) {
  const chooser = control("example");
  chooser.append(...Object.keys(examples).map((name) => el("option", { value: name }, name)));
  chooser.onchange = () => {
    if (!chooser.value) return;
    const example = withDefaults(examples[chooser.value], chooser.value.slice(-2), job.whole().new_members);
    job.add([{ ...example, name: job.unusedName(example.name) }], [], { fresh: true });
    showMember();
  };
  chooser.onblur = () => (chooser.value = "");
  chooseFiles("open", "file", openFiles);
  chooseFiles("choose", "file", openFiles);
  for (
    const [id, route, ending] of [["save", "save", "toml"], ["pdf", "report", "pdf"], [
      "dxf",
      "report?format=dxf",
      "dxf",
    ]]
  ) {
    $(id).onclick = action(async () =>
      download(await waitFor("Making the file…", post(route, draft())), `${nameOf(job.current())}.${ending}`)
    );
  }
  $("dismiss").onclick = () => showAlert("");
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    action(openFiles)([...event.dataTransfer.files]);
  };
}

/** Shows the help of the field that has the focus, at the foot of the page. */
function wireHelp() {
  const scope = $("help").textContent;
  document.addEventListener("focusin", ({ target }) => {
    $("help").textContent = (target instanceof HTMLElement && target.dataset.help) || scope;
  });
}

/** Adds to the job a member that an earlier release stored in this browser, as a file's text and unsaved edits. */
async function migrateSavedMember() {
  const { text, edits } = JSON.parse(localStorage.getItem("soffit") ?? "{}");
  if (!text) return;
  const { forms } = await postForJson("open-file", text);
  const typed = Object.entries(edits ?? {}).map(([key, value]) => `${key} = ${value}`).join("; ");
  job.add([typed ? { ...forms[0], hold: `enter these edits again: ${typed}`.slice(0, 500) } : forms[0]]);
  localStorage.removeItem("soffit");
}

async function start() {
  /** @type {Description} */
  const description = await (await fetch("/page/form")).json();
  /** @type {(member: Tree, field: string) => void} */
  const edit = (member, field) => {
    job.edit(member, field);
    memberChanged();
  };
  form.build(description, edit, action(chooseCodeOrType));
  jobTab.start(description, showMember);
  wireTabs();
  wireDesign();
  wireFiles(description.examples);
  wireHelp();
  await job.start(Object.values(description.examples)[0], () => showMember({ stay: true, isAnother: false }));
  await action(migrateSavedMember)();
  await importTab.start(description, showJoined);
  select(TABS.find((name) => name === localStorage.getItem("soffit tab")) ?? "results");
  showMember({ stay: true });
}

action(start)();
