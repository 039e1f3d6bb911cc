// The data that the page's scripts share with the server. Deno checks the scripts against these types.

/** Nested tables and lists, such as a member's form. What a file holds is not known until the server reads it. */
// deno-lint-ignore no-explicit-any
type Tree = any;

/** The names that lead to a value in a tree. A number is an index in a list. */
type Path = (string | number)[];

/** A pair of texts: for SI units, then for US units. */
type BySystem = [string, string];

/** One input, or one list of inputs. See nodes.py. */
interface InputNode {
  type: "value" | "list";
  name: string;
  label: string;
  help: string;
  units?: BySystem | null;
  hints?: BySystem | null;
  /** Whether it is a load that may be a pressure. */
  spread?: boolean;
  choices?: (string | boolean)[];
  blank?: string;
  suggestions?: string[];
  short?: string;
  fields?: InputNode[];
  noun?: string;
  main?: string;
  most?: number;
  /** Whether a new item starts as a copy of the last one. */
  copies?: boolean;
}

/** A node with its place in a form. See form.py. */
interface PlacedNode extends InputNode {
  key: string;
  when: string[];
}

interface RowNode extends PlacedNode {
  own: string;
  beside?: string;
  along?: boolean;
  own_choices?: string[];
  only_at_ends?: boolean;
}

interface FieldGroup {
  title: string;
  fields: PlacedNode[];
  when?: string[];
  wide?: boolean;
}

interface Description {
  span_rows: RowNode[];
  support_rows: RowNode[];
  panels: FieldGroup[];
  folds: FieldGroup[];
  title_block: PlacedNode[];
  new_members: PlacedNode[];
  import_defaults: PlacedNode[];
  exposures: Record<string, string[]>;
  examples: Record<string, Tree>;
}

/** An error in the input. `key` says which field it is about, and `text` names that field too. */
interface InputError {
  key: string;
  message?: string;
  text: string;
}

interface Summary {
  verdict: string;
  tone: string;
  governing: string;
  ratio: string;
  strength: string;
}

interface CheckRow {
  title: string;
  where: string;
  value: string;
  limit: string;
  ratio: string;
  status: string;
  clause: string;
  note: string;
  governs: boolean;
  of_strength: boolean;
}

interface TextTable {
  title: string;
  header: string[];
  rows: string[][];
}

/** The reply to a check. A member that is not designed has only some of these. */
interface Checked {
  summary: Summary;
  headline: string;
  ratios?: { name: string; status: string; ratio: string }[];
  leading?: CheckRow[];
  checks?: CheckRow[];
  tables?: TextTable[];
  required?: TextTable[];
  note?: string;
  cautions?: string[];
  design?: string[];
  lists?: Record<string, string[]>;
  defaults?: Record<string, string>;
  remarks?: Record<string, string>;
}

interface Proposal {
  kind: string;
  description: string;
  added: string;
  summary: Summary;
  form: Tree;
}

interface Job {
  forms: Tree[];
  notes: string[];
  report: Record<string, string>;
  new_members: Record<string, string>;
  /** What the user has typed as defaults for imported rows, in place of those for new members. */
  import_defaults?: Tree;
  /** The index of the member that is open. */
  current: number;
  /** Whether the job is only an unedited example, which the next file or example replaces. */
  fresh: boolean;
  /** The version of the forms' layout. */
  version: number;
}

interface ImportedRow extends Summary {
  name: string;
  where: string;
  code: string;
  remarks: string;
}

/** The file on the Import tab, with what the user says about it. */
interface Upload {
  file: Blob;
  name: string;
  bars?: Blob;
  barsName?: string;
}
