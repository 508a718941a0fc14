// A proposal: what is to be decided, fields to correct in place, and Confirm.

import { acting, button, clipButton, run } from "./controls.js";
import { h } from "./dom.js";
import { change, mayCommand, state } from "./state.js";
import { countdown } from "./time.js";

export function proposalView(proposal) {
  const { key, kind, mayday, fields, text } = proposal;
  const draft = state.drafts[key] ?? {};
  const edited = Object.keys(draft).length > 0;
  const [confirm, cancel, listen, ...more] = proposal.buttons;
  const onsubmit = (event) => {
    event.preventDefault();
    if (edited) correct(proposal, draft);
  };
  const script = h("blockquote", {}, `“${text}”`);
  const folded = fields.length > 0; // a tone-out is long, and its lead says it all
  return h("form.card", { key, onsubmit, class: folded && "wide", "aria-label": proposal.title },
    h("h2", {},
      h("b.badge", { class: mayday && "mayday" }, `Proposed ${kind}${mayday ? " for the MAYDAY" : ""}`),
      proposal.heading),
    h("div.body", {},
      proposal.warnings.map((line) => h("p.warning", {}, `⚠\ufe0e ${line}`)),
      folded && h("div.fields", {}, fields.map((each) => field(proposal, each, draft))),
      h("div.buttons", {}, fields.map((each) => readings(proposal, each, draft))),
      proposal.lines.map((line) => h("p", {}, line)),
      !edited && h("div.buttons", {}, more.map((each) => button(each))),
      folded ? h("details", {}, h("summary", {}, "The words that will go out"), script) : script),
    h("div.buttons", {},
      // What is typed and not yet sent would not be in the words, so Confirm waits for it.
      edited ? correcting(proposal) : [button(confirm, "primary"), button(cancel)],
      clipButton(proposal.clip, "The call"),
      button({ ...listen, label: "Preview the voice" }, "quiet"),
      h("small", {}, `Proposal ${proposal.number} lapses in ${countdown(proposal.expires)}`)));
}

function correcting({ key }) {
  return [
    h("button.primary", { key: "correct" }, "Correct it"),
    h("button", { key: "discard", type: "button", onclick: () => setDraft(key, {}) }, "Discard"),
  ];
}

function field(proposal, { name, label, value, options, doubtful, missing }, draft) {
  const oninput = ({ target }) => {
    const { [name]: _, ...rest } = state.drafts[proposal.key] ?? {};
    const typed = options ? Number(target.value) : target.value;
    setDraft(proposal.key, typed === value ? rest : { ...rest, [name]: typed });
  };
  const shown = { value: draft[name] ?? value, oninput, disabled: !mayCommand() };
  const mark = doubtful ? " ⚠\ufe0e DOUBTFUL" : missing ? ": ask Command" : "";
  const style = [doubtful && "doubtful", missing && "missing", name in draft && "edited"];
  return h("label", { key: name, class: style.filter(Boolean).join(" ") },
    h("small", {}, label + mark),
    options
      ? h("select", shown, options.map(([level, words]) => h("option", { value: level }, words)))
      : h("input", { ...shown, maxlength: 200, autocomplete: "off" }));
}

function readings(proposal, { name, likely }, draft) {
  const reading = (words) => {
    const act = () => correct(proposal, { ...draft, [name]: words });
    return h("button", acting(`${proposal.number} ${words}`, act), words);
  };
  return mayCommand() && likely?.length && [h("small", {}, "Or was it"), likely.map(reading)];
}

async function correct({ key, number }, fields) {
  const sent = state.drafts[key];
  const done = await run(`/set ${number} ${JSON.stringify(fields)}`);
  if (done && state.drafts[key] === sent) setDraft(key, {});
}

function setDraft(key, draft) {
  change({ drafts: { ...state.drafts, [key]: draft } });
}
