// Asks the server to design members of the job, and puts the designs in their place as one step for Undo.
import { counted, showAlert } from "./elements.js";
import * as job from "./job.js";
import { nameOf } from "./member.js";
import { postForJson, waitFor } from "./requests.js";

/**
 * Fills in what these members leave blank. With `replace`, all of their bars are chosen again.
 * @type {(forms: Tree[], replace: boolean) => Promise<void>}
 */
export async function design(forms, replace) {
  const message = `Designing ${forms.length === 1 ? nameOf(forms[0]) : counted(forms.length, "member")}…`;
  /** @type {{form: Tree, reasons: string[]}[]} */
  const outcomes = await waitFor(message, postForJson(`design?replace=${replace}`, { forms }));
  const designs = new Map(forms.map((form, index) => [form, outcomes[index].form]));
  // A member that was edited meanwhile is a different form, and so keeps its edits.
  const before = job.whole().forms;
  const after = before.map((form) => designs.get(form) ?? form);
  if (after.some((form, index) => form !== before[index])) job.change({ forms: after });
  const problems = forms.flatMap((form, index) => {
    const { reasons } = outcomes[index];
    if (!before.includes(form)) return [`${nameOf(form)} was changed while it was being designed: click Design again.`];
    return reasons.length ? [`${nameOf(form)} has no design. ${reasons.join(" ")}`] : [];
  });
  showAlert(problems.join("\n"));
}
