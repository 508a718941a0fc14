// Corrections that have been typed into a proposal and not yet sent. A draft keeps its proposal as
// it last stood, so that the card and the typing can stay when the proposal itself has gone.

import { change, state } from "../common/state.js";

/** @typedef {Record<string, string | number>} Typed */

/** By the proposal's key. @type {Map<number, {proposal: Proposal, typed: Typed, awaited?: boolean}>} */
const drafts = new Map();

/** @param {Proposal} proposal @returns {Typed} */
export function typedInto(proposal) {
  return drafts.get(proposal.key)?.typed ?? {};
}

/** @param {Proposal} proposal @param {Typed} typed */
export function keepDraft(proposal, typed) {
  if (Object.keys(typed).length) drafts.set(proposal.key, { proposal, typed });
  else drafts.delete(proposal.key);
  change();
}

/** The newest tone-out that waits for the same box. @param {Proposal} old */
export function successor({ stricken, box }) {
  return state.board.proposals.findLast((it) => it.again && it.stricken === stricken && it.box === box);
}

/** The draft is to go to the proposal's successor, as soon as there is one. @param {Proposal} proposal */
export function handOn(proposal) {
  drafts.set(proposal.key, { proposal, typed: typedInto(proposal), awaited: true });
  change();
}

/** The proposals that wait, and those that have gone and left typing behind, each in its place. */
export function proposalsAndDrafts() {
  const { proposals } = state.board;
  for (const [key, { proposal: old, typed, awaited }] of [...drafts]) {
    const heir = proposals.find((it) => it.key === key) ?? (awaited && successor(old));
    if (heir) {
      drafts.delete(key);
      drafts.set(heir.key, { proposal: heir, typed: { ...typed, ...typedInto(heir) } });
    }
  }
  const gone = [...drafts.values()].map(({ proposal }) => proposal).filter((it) => !proposals.includes(it));
  return [...proposals, ...gone].sort((a, b) => Number(b.mayday) - Number(a.mayday) || a.key - b.key);
}
