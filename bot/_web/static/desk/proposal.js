// A proposal: what is to be decided, fields to correct in place, and Confirm.

import { acting, button, clipButton, run } from "../common/controls.js";
import { fieldOf, find, h } from "../common/dom.js";
import { refuse } from "../common/requests.js";
import { change, mayCommand, state } from "../common/state.js";
import { countdown } from "../common/time.js";
import { handOn, keepDraft, successor, typedInto } from "./drafts.js";
import { choiceButton } from "./menu.js";

/** @import {Typed} from "./drafts.js" */

/** The keys of the proposals whose fields are on show. They never fold away again. @type {Set<number>} */
const unfolded = new Set();

/** @param {Proposal} proposal */
export function proposalView(proposal) {
  const { key, kind, mayday, fields } = proposal;
  const gone = !state.board.proposals.includes(proposal);
  // More help for an open alarm seldom needs correcting, and comes when room is scarcest.
  if (!proposal.alarm || isEdited(proposal) || fields.some((it) => it.doubtful)) unfolded.add(key);
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    if (gone) refuse(`Not sent: proposal ${proposal.number} is no longer waiting. Your typing is kept.`);
    else if (isEdited(proposal)) correct(proposal, String(proposal.number), typedInto(proposal));
  };
  const badge = gone ? "No longer waiting" : `Proposed ${kind}${mayday ? " for the MAYDAY" : ""}`;
  return h("form.card.proposal", { key, id: `proposal-${key}`, onsubmit, class: gone && "gone", "aria-label": proposal.title },
    h("h2", {}, h("b.badge", { class: mayday && "mayday" }, badge), proposal.heading),
    unfolded.has(key) && fields.length && h("div.fields", {}, fields.map((each) => field(proposal, each))),
    gone ? leftBehind(proposal) : decision(proposal));
}

/** @param {Proposal} proposal */
function isEdited(proposal) {
  return Object.keys(typedInto(proposal)).length > 0;
}

/** @param {Proposal} proposal */
function decision(proposal) {
  const { fields, number } = proposal;
  const [confirm, cancel, listen, ...more] = proposal.buttons;
  const edited = isEdited(proposal);
  const folded = fields.length > 0 && !unfolded.has(proposal.key);
  const staging = folded && fields.find((it) => it.name === "staging")?.value;
  const lines = staging ? [...proposal.lines, `Staging: ${staging}`] : proposal.lines;
  const script = h("blockquote", {}, `“${proposal.text}”`);
  return [
    h("div.buttons", {}, fields.map((each) => readings(proposal, each))),
    proposal.warnings.map((line) => h("p.warning", {}, `⚠\ufe0e ${line}`)),
    h("p", {}, lines.map((line) => h("span.line", {}, line))),
    !edited && h("div.buttons", {}, more.map((each) => choiceButton(each))),
    h("div.to-go-out", {},
      h("small", {}, `Proposal ${number} lapses in ${countdown(proposal.expires)}`),
      // A tone-out is long, and the lines above say all that is in it.
      fields.length ? h("details", {}, h("summary", {}, "The words that will go out"), script) : script),
    h("div.buttons.decide", {},
      // What is typed and not yet sent would not be in the words, so Confirm waits for it.
      edited
        ? [h("button.primary", { key: "correct" }, "Correct it"), discardButton(proposal)]
        : [button(confirm, "primary"), button(cancel)],
      clipButton(proposal.clip, "The call"),
      folded && h("button.quiet", { type: "button", onclick: () => unfold(proposal) }, "Edit"),
      button({ ...listen, label: "Preview" }, "quiet")),
  ];
}

/** @param {Proposal} proposal */
function unfold({ key }) {
  unfolded.add(key);
  change();
  find(`#proposal-${key} :is(input, select)`)?.focus();
}

/** It has lapsed, or someone else has decided it, while this dispatcher was typing. @param {Proposal} proposal */
function leftBehind(proposal) {
  const { stricken, box, again } = proposal;
  const { level: _, ...details } = typedInto(proposal);
  const newer = successor(proposal);
  const alarms = state.board.alarms.filter((alarm) => alarm.stricken === stricken && alarm.box === box);
  return [
    h("p.warning", {}, "This went while you were typing. What you typed has not been sent."),
    h("div.buttons.decide", {},
      alarms.map(({ number, title }) =>
        h("button", acting(`keep ${number}`, () => correct(proposal, `#${number}`, details)), `Save it to #${number} ${title}`)),
      newer
        ? h("button", { type: "button", onclick: () => handOn(proposal) }, `Move it to proposal ${newer.number}`)
        : again && button(again, undefined, () => handOn(proposal)),
      discardButton(proposal)),
  ];
}

/** @param {Proposal} proposal */
function discardButton(proposal) {
  return h("button", { key: "discard", type: "button", onclick: () => keepDraft(proposal, {}) }, "Discard");
}

/** @param {Proposal} proposal @param {ProposalField} field */
function field(proposal, { name, label, value, options, doubtful, missing }) {
  const draft = typedInto(proposal);
  /** @param {Event} event */
  const oninput = (event) => {
    const { [name]: _, ...rest } = typedInto(proposal);
    const typed = options ? Number(fieldOf(event).value) : fieldOf(event).value;
    keepDraft(proposal, typed === value ? rest : { ...rest, [name]: typed });
  };
  const shown = { value: draft[name] ?? value, oninput };
  const style = [doubtful && "doubtful", missing && "missing", name in draft && "edited"];
  return h("label", { key: name, class: style },
    h("small", {}, label, doubtful ? " ⚠\ufe0e DOUBTFUL" : missing && ": ask Command"),
    options
      ? h("select", shown, options.map(([level, words]) => h("option", { value: level }, words)))
      : h("input", { ...shown, maxlength: 200, autocomplete: "off" }));
}

/** @param {Proposal} proposal @param {ProposalField} field */
function readings(proposal, { name, likely }) {
  const buttons = (likely ?? []).map((words) => {
    const act = () => correct(proposal, String(proposal.number), { ...typedInto(proposal), [name]: words });
    return h("button", acting(`${proposal.number} ${words}`, act), words);
  });
  return mayCommand() && buttons.length && [h("small", {}, "Or was it"), buttons];
}

/**
 * Whatever is typed while this is on its way stays in the draft.
 * @param {Proposal} proposal
 * @param {string} target the proposal's number, or an alarm's with #
 * @param {Typed} fields
 */
async function correct(proposal, target, fields) {
  const sent = typedInto(proposal);
  if (!(await run(`/set ${target} ${JSON.stringify(fields)}`))) return;
  const since = Object.entries(typedInto(proposal)).filter(([name, value]) => sent[name] !== value);
  keepDraft(proposal, Object.fromEntries(since));
}
