// Reads and changes nested tables. A change makes a copy, so that Undo can go back to the original.

/** @type {(tree: Tree, path: Path) => Tree} */
export const valueAt = (tree, path) => path.reduce((node, name) => node?.[name], tree);

/** @param {Tree} value */
export const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

/** @type {(value: Tree) => boolean} */
export const isFilled = (value) =>
  typeof value === "object" && value !== null
    ? Object.values(value).some(isFilled)
    : ![undefined, null, ""].includes(value);

/**
 * A path as the server's dotted key, in which the items of a list count from 1.
 * @param {Path} path
 */
export const keyOf = (path) => path.map((name) => (typeof name === "number" ? name + 1 : name)).join(".");

/** @type {(key: string) => Path} */
export const pathOf = (key) => key.split(".");

/**
 * A copy of the tree with one value changed. A value that is undefined is removed.
 * @type {(tree: Tree, path: Path, value: Tree) => Tree}
 */
export function withValue(tree, [name, ...rest], value) {
  const isList = typeof name === "number";
  /** @type {Tree} */
  const copy = isList ? [...(Array.isArray(tree) ? tree : [])] : { ...(isTable(tree) ? tree : {}) };
  copy[name] = rest.length ? withValue(copy[name], rest, value) : value;
  if (copy[name] === undefined) delete copy[name];
  return copy;
}
