// Brings the members of a file into the job, after asking what is to happen to those that it already has.
import { ask, counted, el, listing } from "./elements.js";
import * as job from "./job.js";
import { nameOf } from "./member.js";
import { postForJson } from "./requests.js";

const LISTED = 200;

/** @param {string[]} members */
const shortened = (members) =>
  members.length > LISTED
    ? [...members.slice(0, LISTED), `and ${counted(members.length - LISTED, "more member")}`]
    : members;

/**
 * Opens a job file in place of the job. Resolves to false if the user cancels.
 * @type {(name: string, opened: Pick<Job, "forms" | "notes" | "report" | "new_members">) => Promise<boolean>}
 */
export async function openJob(name, { forms, notes, report, new_members }) {
  const { fresh, forms: { length } } = job.whole();
  const question = `${name} has ${counted(forms.length, "member")}. Replace the open job, which has ${length}?`;
  const answer = fresh ? "Replace" : await ask([el("p", {}, question)], ["Replace", "Add its members"]);
  if (answer === "Replace") job.change({ forms, notes, report, new_members, import_defaults: {}, current: 0 });
  if (answer === "Add its members") {
    job.add(forms.map((form) => ({ ...form, report: { ...report, ...form.report } })), notes);
  }
  return Boolean(answer);
}

/**
 * For each form, the index of the job's member with the same mark, if it has one. Repeated marks are matched in order.
 * @param {Tree[]} forms
 */
function placesInJob(forms) {
  /** @param {Tree} form */
  const markOf = (form) => nameOf(form).toLowerCase();
  const members = job.whole().fresh ? [] : job.whole().forms;
  const byMark = Map.groupBy(members.keys(), (index) => markOf(members[index]));
  return forms.map((form) => byMark.get(markOf(form))?.shift());
}

/**
 * Adds the members of a schedule, or updates those with the same marks. The one at index `place` is opened.
 * Resolves to false if the user cancels.
 * @type {(name: string, rows: {forms: Tree[], notes: string[], place?: number, areDesigned?: boolean}) => Promise<boolean>}
 */
export async function joinSchedule(name, { forms, notes, place = 0, areDesigned = false }) {
  const before = job.whole();
  const places = placesInJob(forms);
  const matched = places.filter((index) => index !== undefined);
  let answer = "Add as new members";
  let revised;
  if (matched.length) {
    const old = matched.map((index) => before.forms[index]);
    const revision = { old, new: forms.filter((_, row) => places[row] !== undefined), notes: before.notes };
    revised = await postForJson("revise", revision);
    const sentences = [
      `${name} has ${counted(matched.length, "mark")} that the job has too. Update those members from it?`,
      areDesigned ? "Its values and the new designs replace theirs, bars too." : "Its values replace theirs.",
      revised.kept_bars ? `It gives no bars for ${revised.kept_bars} of them, so they keep their bars.` : "",
      forms.length > matched.length ? `Its other members (${forms.length - matched.length}) are added.` : "",
      before.forms.length > matched.length
        ? `The job's other members (${before.forms.length - matched.length}) stay.`
        : "",
    ];
    const lists = [
      ...listing("These values will change", shortened(revised.changed)),
      ...listing("These inputs are not in the file, and will be removed", shortened(revised.removed)),
    ];
    answer = await ask([el("p", {}, sentences.join(" ")), ...lists], ["Update", "Add as new members"]);
  }
  if (answer === "Add as new members") job.add(forms, notes, { place });
  if (answer === "Update") {
    const all = [...before.forms];
    const updated = revised.forms.values();
    const indices = places.map((index, row) => {
      all[index ?? all.length] = index === undefined ? forms[row] : updated.next().value;
      return index ?? all.length - 1;
    });
    job.change({ forms: all, notes: [...new Set([...revised.notes, ...notes])], current: indices[place] });
  }
  return Boolean(answer);
}
