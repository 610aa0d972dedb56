// What the Rust side hands to the page: `src/page` writes the first half, and `src/gui` the second.

/** Lines and columns count from 1. `end` is the column after it, or null if it goes on past its line. */
interface Place {
  file: string;
  line: number;
  column?: number;
  end?: number | null;
}

interface Finding {
  severity: "error" | "warning" | "assumption" | "note";
  code: string;
  message: string;
  help: string | null;
  at: Place | null;
  related: { message: string; at: Place | null }[];
}

/** Findings, with the text of each file that anything beside them points into. */
interface Findings {
  findings: Finding[];
  files: Record<string, string>;
}

interface Method {
  name: string;
  /** The class that declares it. */
  owner: string;
  parameters: string[];
  public: boolean;
  stub: boolean;
  problems: Finding[];
  at: Place | null;
}

interface Class {
  name: string;
  qualified: string;
  methods: Method[];
  at: Place | null;
}

interface Bound {
  key: string;
  values: string;
  origin: "given" | "complete" | "guessed" | "unknown";
  at: Place | null;
}

interface Outline extends Findings {
  classes: Class[];
  objects: { name: string; class: string; stubbed: boolean }[];
  /** Those that the user loads. */
  fields: string[];
  bounds: Bound[];
  clock: { reads: string[]; steps: number[] } | null;
  /** SCPP, each line after the source line that it was made from, or 0. */
  functions: { at: Place; lines: [number, string][] }[];
}

/** Labels, files and fields are positions in `RunData.texts`. Line 0 is no place. */
type Edge = [label: number, target: number, file: number, line: number];

interface RunState {
  stable: boolean;
  fields: number[];
  /** Null if nobody has looked yet. */
  next: Edge[] | null;
  /** Why `next` is not all that can happen. */
  note?: string;
  /** Where it is in each drawing. */
  actions?: number[];
  calls?: number;
}

interface RunData {
  texts: string[];
  /** What the project makes of the labels that it hides or renames. */
  shown: Record<number, string>;
  states: RunState[];
}

interface Step {
  label: number;
  state: number | null;
  file: number;
  line: number;
  fields: number[];
}

interface Verdict {
  name: string;
  verdict: "holds" | "fails" | "unknown";
  why: string | null;
  /** From `loop` on, the steps repeat forever. */
  trace: { steps: Step[]; loop: number | null } | null;
}

type Grain = "calls" | "actions";

interface Model extends Findings {
  name: string;
  states: number;
  stable: number;
  transitions: number;
  partial: string | null;
  /** SVG, unless it would be too large. */
  drawings: Record<Grain, string | null>;
  runs: RunData;
  verdicts: Verdict[];
}

interface Results {
  outline: Outline | null;
  model: Model | null;
  failure?: Findings | null;
}

/** The texts and states that a page lacks, and the states that have been expanded. */
interface Growth {
  texts: string[];
  shown: Record<number, string>;
  states: Record<number, RunState>;
}

/** A project file, as JSON. */
type Settings = { [key: string]: Setting | undefined };
type Setting = string | number | boolean | Setting[] | Settings;

/** Sets or, with null, removes a key; or does that to a bound, given as text; or replaces the whole file. */
type Edit =
  | { set: { path: string[]; value: unknown } }
  | { bound: { within: string[]; key: string; values: string | null } }
  | { text: { was: string; text: string } };

interface Session {
  /** Changes with `outline`, `model` and `failure`. */
  revision: number;
  file: string;
  text: string;
  /** Null while the text is not TOML. */
  settings: Settings | null;
  configuration: string | null;
  /** Whether the file exists, has unsaved edits, and has changed on disk under those. */
  exists: boolean;
  dirty: boolean;
  conflict: boolean;
  /** Whether the unsaved edits can be made again on another text. */
  replayable: boolean;
  /** The files in the project's folder that it could name. */
  found: { sources: string[]; others: string[] };
  maxStates: number;
  progress: { doing: string; states: number } | null;
}

interface Answer {
  error: string | null;
  value: unknown;
  /** `news` holds the results that are newer than the page's revision. */
  session: Session & { news: Partial<Results> };
}
