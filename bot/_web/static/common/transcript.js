// The latest of the radio and of the log, newest first.

import { clipButton } from "./controls.js";
import { h } from "./dom.js";
import { state } from "./state.js";
import { clockSeconds } from "./time.js";

export function transcriptView() {
  return [
    h("p.faint.caveat", {}, "Newest first. Machine transcripts may be wrong."),
    h("ol.transcript", {}, state.board.transcript.map(lineView).reverse()),
  ];
}

/** @param {Line} line */
function lineView({ id, at, kind, source, text, script, clip }) {
  return h("li", { key: id, class: `is-${kind}` },
    h("time", {}, clockSeconds(at)),
    script
      ? h("details", {}, h("summary", {}, text), script)
      : h("p", {}, source && h("b", {}, `${source} `), text || "(no words)"),
    clipButton(clip));
}
