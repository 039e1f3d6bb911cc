// The Job tab: the members with their verdicts, the title block, and the defaults for new members.
import { design } from "./designing.js";
import {
  $,
  action,
  ask,
  badge,
  button,
  control,
  counted,
  el,
  link,
  listing,
  showAlert,
  table,
  verdictCounts,
} from "./elements.js";
import { Inputs } from "./inputs.js";
import * as job from "./job.js";
import { nameOf, systemOf, withDefaults, withoutBars } from "./member.js";
import { download, post, postForJson, waitFor } from "./requests.js";

const ROWS_PER_PAGE = 200;

let rowLimit = ROWS_PER_PAGE;
/** @type {(options?: {focusOn?: string, stay?: boolean}) => void} */
let showMember;
/** @type {["report" | "new_members", Inputs][]} */
let settings = [];

/** @param {Tree} form */
const summaryOf = (form) => /** @type {Summary} */ (job.summaries.get(form));

/** @type {(form: Tree, index: number) => (Node | string | null)[]} */
function row(form, index) {
  const { forms, current } = job.whole();
  const name = nameOf(form);
  const open = (focusOn = "") => {
    job.open(index);
    showMember({ focusOn });
  };
  const duplicate = () => {
    job.change({ fresh: false });
    job.change({ forms: forms.toSpliced(index + 1, 0, { ...form, name: job.unusedName(name) }), current: index + 1 });
    showMember({ focusOn: "name" });
  };
  const remove = () => {
    job.change({ forms: forms.toSpliced(index, 1), current: index <= current ? Math.max(current - 1, 0) : current });
    showMember({ stay: true });
    showAlert(`${name} was removed from the job. Click Undo to restore it.`);
  };
  const actions = el(
    "span",
    { className: "links" },
    link("Rename", `Rename ${name}`, () => open("name")),
    link("Duplicate", `Duplicate ${name}`, duplicate),
    forms.length > 1 ? link("Remove", `Remove ${name}`, remove) : null,
  );
  const { verdict, tone, governing, ratio, strength } = summaryOf(form);
  const opener = link(index === current ? el("strong", {}, name) : name, `Open ${name}`, () => open());
  return [opener, badge(verdict, tone), governing, ratio, badge(strength), actions];
}

/** Checks every member that has no verdict yet. */
async function checkAll() {
  const unknown = job.whole().forms.filter((form) => !job.summaries.has(form));
  if (!unknown.length) return;
  $("members").classList.add("stale");
  /** @type {Summary[]} */
  const summaries = await postForJson("verdicts", { forms: unknown });
  summaries.forEach((summary, index) => job.summaries.set(unknown[index], summary));
}

export async function draw() {
  for (const [name, inputs] of settings) if (inputs.data !== job.whole()[name]) inputs.show(job.whole()[name]);
  await checkAll();
  const { forms, notes } = job.whole();
  if (!forms.every((form) => job.summaries.has(form))) return;
  const filter = control("job-filter").value.toLowerCase();
  /** @param {Tree} form */
  const searchText = (form) => `${nameOf(form)} ${summaryOf(form).verdict} ${summaryOf(form).governing}`.toLowerCase();
  const matches = [...forms.keys()].filter((index) => searchText(forms[index]).includes(filter));
  const rows = matches.slice(0, rowLimit).map((index) => row(forms[index], index));
  const showMore = action(() => {
    rowLimit += 5 * ROWS_PER_PAGE;
    return draw();
  });
  const more = matches.length > rowLimit ? [button(`Show more (${rowLimit} of ${matches.length})`, showMore)] : [];
  $("job-counts").textContent = verdictCounts(forms.map(summaryOf));
  const header = ["Member", "Verdict", "Governing check", "Ratio", "Strength", ""];
  $("members").replaceChildren(table(header, rows, [3]), ...more, ...listing("Notes", notes));
  $("members").classList.remove("stale");
}

/**
 * Designs every member that does not pass, or with `replace`, every member.
 * @param {boolean} replace
 */
async function designAll(replace) {
  await checkAll();
  const forms = job.whole().forms.filter((form) => replace || summaryOf(form)?.verdict !== "pass");
  if (!forms.length) return showAlert("Every member passes, so there is nothing to fill in.");
  await design(forms, replace);
  showMember({ stay: true });
}

/** @type {(name: "report" | "new_members", nodes: PlacedNode[]) => ["report" | "new_members", Inputs]} */
function settingsFor(name, nodes) {
  /** @type {Inputs} */
  const inputs = new Inputs(
    name,
    (data, field) => job.change({ [name]: data }, field && `${name}.${field}`),
    () => $(name).replaceChildren(...nodes.map((node) => inputs.field(node, [node.key]))),
  );
  return [name, inputs];
}

/**
 * `show` is called whenever the open member must be drawn again.
 * @type {(description: Description, show: typeof showMember) => void}
 */
export function start(description, show) {
  showMember = show;
  settings = [settingsFor("report", description.title_block), settingsFor("new_members", description.new_members)];
  const files = [
    ["save-job", "save-job", ".toml"],
    ["job-pdf", "job-report", ".pdf"],
    ["job-brief", "job-report?brief=true", "-brief.pdf"],
    ["job-dxf", "job-report?format=dxf", ".dxf"],
    ["job-workbook", "job-workbook", ".xlsx"],
  ];
  for (const [id, route, ending] of files) {
    const name = () => `${job.whole().report.job?.trim() || "job"}${ending}`;
    $(id).onclick = action(async () => download(await waitFor("Making the file…", post(route, job.whole())), name()));
  }
  const newMember = () => {
    const defaults = job.whole().new_members;
    const system = systemOf(defaults);
    return withoutBars(withDefaults(description.examples[`beam, ${system}`], system, defaults));
  };
  $("job-filter").oninput = action(draw);
  $("design-job").onclick = action(() => designAll(false));
  $("redesign-job").onclick = action(() => designAll(true));
  $("add-member").onclick = () => {
    job.add([{ ...newMember(), name: job.unusedName("B1") }]);
    showMember({ focusOn: "name" });
  };
  $("new-job").onclick = async () => {
    const question = `Remove the job's ${counted(job.whole().forms.length, "member")} and its title block?`;
    if (!await ask([el("p", {}, question)], ["Start a new job"])) return;
    job.change({ forms: [newMember()], notes: [], report: {}, import_defaults: {}, current: 0, fresh: true });
    showMember();
  };
}
