// What kind of member a form describes, and the changes to a form that affect several of its fields.
import { isFilled, isTable, keyOf, pathOf, valueAt, withValue } from "./tree.js";

/** The ends of each named type of single span. */
export const NAMED_ENDS = /** @type {Record<string, string[]>} */ ({
  simple: ["pin", "pin"],
  cantilever: ["fixed", "free"],
  propped: ["fixed", "pin"],
  fixed: ["fixed", "fixed"],
  "one end continuous": ["fixed", "pin"],
  "both ends continuous": ["fixed", "fixed"],
});
// Their positions are measured from the left end of the member, or in a span from the left end of that span.
const ALONG = ["loads.point", "loads.partial", "bars.extra"].map(pathOf);

/** @param {Tree} form */
export const nameOf = (form) => String(form.name ?? "").trim() || "Member";

/** @param {Tree} form */
export const isSlab = (form) => /^(bridge )?slab$/.test(form.member ?? "");

/**
 * Whether the member has dead or factored moments from another analysis. Loads are not added to those.
 * @param {Tree} form
 */
export function hasOwnMoments({ moments }) {
  const tables = [moments, ...(Array.isArray(moments?.at) ? moments.at : [])];
  return tables.some((table) => isFilled([table?.dead, table?.factored_max]));
}

/**
 * Whether a member of several spans has loads or bars that are measured from its left end.
 * @param {Tree} form
 */
export const hasItemsAlong = (form) => form.spans.length > 1 && ALONG.some((path) => isFilled(valueAt(form, path)));

/** @type {(form: Tree, index: number) => string | undefined} */
export const supportType = (form, index) => form.joints[index].support ?? NAMED_ENDS[form.supports]?.[index];

/**
 * The words that a node's `when` may use, and whether each is true of a member.
 * @type {(form: Tree, exposures: string[]) => Record<string, boolean>}
 */
export function traitsOf(form, exposures) {
  const sections = [form, ...form.spans].map((table) => table.section ?? {});
  /** @param {string[]} shapes */
  const hasShape = (...shapes) => sections.some((section) => shapes.includes(section.shape));
  const hasFlange = sections.some((section) => isFilled([section.hf, section.bf, section.spacing]));
  const ends = [0, 1].map((index) => supportType(form, index));
  const isRestrained = [form.every_joint, ...form.joints].some((joint) => isFilled([joint?.columns, joint?.stiffness]));
  const isCantilever = form.spans.length === 1 && ends.includes("free");
  return {
    beam: !isSlab(form),
    slab: isSlab(form),
    spanning: form.member !== "section",
    "no given moments": !hasOwnMoments(form),
    "one span": form.spans.length === 1,
    flanged: hasFlange || hasShape("T", "L", "inverted T", "I", "box") || form.member === "ribbed slab",
    "two flanges": hasShape("I", "box"),
    hogging: !isCantilever && (form.spans.length > 1 || ends.includes("fixed") || isRestrained),
    Eurocode: String(form.code).startsWith("EN "),
    "exposure classes": exposures.length > 0,
  };
}

/**
 * The form with a type for each support, in place of a named type of span.
 * @param {Tree} form
 */
export function withListedSupports({ supports, ...form }) {
  /** @type {Tree[]} */
  const joints = form.joints;
  const ends = NAMED_ENDS[supports] ?? [];
  return { ...form, joints: joints.map((joint, index) => ({ support: ends[index] ?? "pin", ...joint })) };
}

/**
 * The form with a span added at the right, or before an overhang there. A support at that end stays at the end, unless it is a plain pin.
 * @param {Tree} form
 */
export function withAddedSpan(form) {
  let changed = withListedSupports(form);
  for (const path of form.spans.length === 1 ? ALONG : []) {
    if (isFilled(valueAt(form, path)) && !isFilled(valueAt(form.spans[0], path))) {
      changed = withValue(withValue(changed, ["spans", 0, ...path], valueAt(form, path)), path, undefined);
    }
  }
  const count = form.spans.length;
  const end = changed.joints[count].support;
  const place = end === "free" ? count - 1 : count;
  // An overhang keeps its root, unless that is the only support.
  const joint = end === "pin" ? count + 1 : Math.max(place, 1);
  const span = isFilled(form.span) ? {} : { span: form.spans[Math.max(place - 1, 0)].span };
  const joints = changed.joints.toSpliced(joint, 0, { support: "pin" });
  return { ...changed, joints, spans: changed.spans.toSpliced(place, 0, span) };
}

/**
 * The form without one span. An overhang goes with its free end. Any other span goes with an inner support.
 * @type {(form: Tree, index: number) => Tree}
 */
export function withoutSpan(form, index) {
  const last = form.spans.length - 1;
  let joint = Math.max(index, 1);
  if (index === 0 && supportType(form, 0) === "free") joint = 0;
  if (index === last && supportType(form, last + 1) === "free") joint = last + 1;
  const changed = { ...form, spans: form.spans.toSpliced(index, 1), joints: form.joints.toSpliced(joint, 1) };
  return changed.spans.length > 1 ? changed : withOwnValuesShared(changed);
}

/**
 * A form of one span, in which that span's own values have replaced those of all spans. Lists that add up both stay.
 * @param {Tree} form
 */
function withOwnValuesShared(form) {
  const paths = Object.entries(form.spans[0]).flatMap(([name, value]) =>
    isTable(value) ? Object.keys(value).map((key) => [name, key]) : [[name]]
  );
  return paths.reduce((tree, path) => {
    const own = valueAt(form.spans[0], path);
    const isAlong = ALONG.some((along) => keyOf(along) === keyOf(path));
    const addsUp = isAlong || isTable(own) || own?.[0]?.name || own?.[1]?.load;
    if (!isFilled(own) || (addsUp && isFilled(valueAt(form, path)))) return tree;
    return withValue(withValue(tree, path, own), ["spans", 0, ...path], undefined);
  }, form);
}

/**
 * The form with no bars. Whether their lengths are drawn is kept.
 * @param {Tree} form
 */
export function withoutBars(form) {
  /** @param {Tree} table */
  const cleared = (table) => withValue(table, ["bars"], undefined);
  const bars = isTable(form.bars) && form.bars.lengths ? { lengths: form.bars.lengths } : {};
  return { ...form, bars, spans: form.spans.map(cleared), joints: form.joints.map(cleared) };
}

/**
 * An example, with the job's defaults. Their units and materials apply only to an example in the same `system`.
 * @type {(example: Tree, system: string, defaults: Record<string, string>) => Tree}
 */
export function withDefaults(example, system, defaults) {
  const keys = system === systemOf(defaults) ? ["code", "units", "concrete.fc", "steel.fy"] : ["code"];
  return keys.map(pathOf).reduce((form, path) => {
    const value = defaults[String(path.at(-1))];
    return isFilled(value) ? withValue(form, path, value) : form;
  }, example);
}

/** @param {Record<string, string>} defaults */
export const systemOf = ({ units, fc }) => units || (/[pk]si/i.test(fc ?? "") ? "US" : "SI");
