// The words of a MAYDAY or of emergency traffic, as the desk and the phone show them.

import { clipButton } from "./controls.js";
import { h } from "./dom.js";
import { clock, clockSeconds, since } from "./time.js";

/** @param {Alert} alert */
export function standing({ taken_by, raised_at }) {
  return taken_by ? `Open for ${since(raised_at)}, taken by ${taken_by}` : `Not acknowledged for ${since(raised_at)}`;
}

/** @param {Alert} alert @param {View} [advice] */
export function callWords({ text, source, raised_at }, advice) {
  return [
    text && h("blockquote", {}, `“${text}”`),
    h("p", {}, h("small", {}, `${source}, ${clockSeconds(raised_at)}. `, advice)),
  ];
}

/** The latest words are in view, and those before them are folded. @param {Alert} alert */
export function furtherWords({ words }) {
  const lines = words.map(({ at, source, text, doubtful, clip }) =>
    h("p.more-words", {}, clipButton(clip), `${clock(at)} ${source}${doubtful ? ", doubtful" : ""}: “${text}”`));
  const between = lines.slice(0, -1);
  return [
    between.length && h("details", {}, h("summary", {}, `${between.length} more since the call`), between),
    lines.slice(-1),
  ];
}

/** @param {Alert} alert */
export function callButton({ clips }) {
  return clipButton(clips[0], "The call");
}
