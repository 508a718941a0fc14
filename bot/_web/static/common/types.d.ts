// What the service sends, for the type checker alone. `bot/_web/console.py` makes the board.

/** A button. It sends its command, after asking if it has a question, or else opens its form. */
interface Choice {
  label: string;
  command: string;
  question?: string;
  form?: string;
}

interface Board {
  now: number;
  center: {
    name: string;
    division: string;
    timezone: string;
    role: string;
    has_board: boolean;
    takes_commands: boolean;
    transmitting: boolean;
    banner: string;
  };
  receivers: { name: string; level_db: number | null }[];
  hearing_behind: number;
  faults: string[];
  alerts: Alert[];
  airings: { number: number; kind: string; keyed: boolean; held: boolean }[];
  proposals: Proposal[];
  prompts: Prompt[];
  alarms: Alarm[];
  closed: { number: number; title: string; closed_at: number; undo: Choice | null }[];
  out_of_service: Absence[];
  transcript: Line[];
}

interface Alert {
  number: number;
  name: string;
  text: string;
  place: string;
  source: string;
  raised_at: number;
  taken_by: string | null;
  words: { at: number; source: string; text: string; doubtful: boolean; clip: string | null }[];
  clips: string[];
  buttons: Choice[];
  retract: Choice | null;
}

interface Proposal {
  number: number;
  key: number;
  kind: string;
  title: string;
  heading: string;
  alarm: number | null;
  stricken: string | null;
  box: string | null;
  mayday: boolean;
  warnings: string[];
  lines: string[];
  fields: ProposalField[];
  text: string;
  clip: string | null;
  expires: number;
  buttons: Choice[];
  again: Choice | null;
}

interface ProposalField {
  name: string;
  label: string;
  value: string | number;
  doubtful: boolean;
  missing?: boolean;
  likely?: string[];
  options?: [number, string][];
}

interface Prompt {
  id: string;
  at: number;
  kind: string;
  title: string;
  text: string;
  buttons: Choice[];
  done: Choice | null;
  clip: string | null;
  alarm: number | null;
  doubt: number | null;
  raise_at: number | null;
}

interface Alarm {
  number: number;
  stricken: string;
  box: string;
  title: string;
  headline: string;
  heading: string;
  nature: string | null;
  location: string | null;
  staging: string | null;
  map: string | null;
  details: string[];
  opened_at: number;
  struck_out_at: number | null;
  totals: string;
  ambulances: string;
  warnings: string[];
  errands: Errand[];
  companies: Company[];
  undo: Choice | null;
  card: Card;
}

/** A telephone call to make, or a team that has been called. */
interface Errand {
  text: string;
  state: "waiting" | "late" | "done";
  buttons: Choice[];
}

interface Company {
  id: string;
  department: string;
  name: string;
  unit: string | null;
  row: string;
  status: string;
  mark: string;
  status_at: number;
  deadline: number | null;
  late: boolean;
  committed: boolean;
  unanswered: boolean;
  passing: boolean;
  notes: string[];
  quarters: { place: string; map: string | null } | null;
  advance: Choice | null;
  answers: Choice[];
}

interface Absence {
  department: string;
  name: string;
  until: string;
  back: Choice;
}

interface Card {
  title: string;
  about: string;
  levels: { name: string; lines: string[]; out: boolean; propose: Choice | null }[];
  notes: string[];
}

interface Line {
  id: number;
  at: number;
  kind: string;
  text: string;
  source?: string;
  script?: string;
  clip?: string | null;
}

interface Reply {
  text: string;
  refused: boolean;
  buttons: Choice[];
  file?: { name: string; base64: string } | null;
}

interface Form {
  title: string;
  action: string;
  fields: FormField[];
}

interface FormField {
  name: string;
  label: string;
  kind: "text" | "number" | "select" | "check";
  value: string;
  options: [string, string][];
  required: boolean;
  limit: number;
}

// What `dom.js` draws.

interface Described {
  tag: string;
  key: unknown;
  attributes: Record<string, unknown>;
  children: View[];
}

type View = Described | string | number | false | null | undefined | View[];
