// The siren, the chime and the radio's clips. None is part of the page, so no redraw cuts it.

import { ask, refuse } from "./requests.js";
import { change } from "./state.js";

const context = new AudioContext();
const player = new Audio();
/** @type {{volume: GainNode, oscillators: OscillatorNode[]} | null} */
let siren = null;
/** @type {string | null} */
let playing = null;

context.onstatechange = () => change();
player.onended = stopPlaying;
for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => context.resume());

/** A browser keeps a page silent until someone has touched it. */
export function blocked() {
  return context.state !== "running";
}

/** The room's two tones, made without timers, which a hidden tab would slow. @param {boolean} on */
export function soundSiren(on) {
  if (on && !siren) {
    const tone = new OscillatorNode(context, { type: "triangle", frequency: 735 });
    const swing = new OscillatorNode(context, { type: "square", frequency: 2 });
    const volume = new GainNode(context);
    swing.connect(new GainNode(context, { gain: 145 })).connect(tone.frequency);
    tone.connect(volume).connect(context.destination);
    siren = { volume, oscillators: [tone, swing] };
    for (const each of siren.oscillators) each.start();
  } else if (siren && !on) {
    for (const each of siren.oscillators) each.stop();
    siren = null;
  }
  if (siren) siren.volume.gain.value = player.paused ? 0.6 : 0.05; // the words come first
}

/** @param {number} times */
export function chime(times) {
  for (let count = 0; count < times && !blocked(); count++) {
    const at = context.currentTime + count * 0.35;
    const tone = new OscillatorNode(context, { frequency: 660 });
    const volume = new GainNode(context);
    volume.gain.setValueAtTime(0.3, at).exponentialRampToValueAtTime(0.001, at + 0.6);
    tone.connect(volume).connect(context.destination);
    tone.start(at);
    tone.stop(at + 0.6);
  }
}

/** @param {string} clip */
export function isPlaying(clip) {
  return playing === clip;
}

/** @param {string} clip its name in the log, such as "41.ogg" */
export async function playClip(clip) {
  player.load(); // an iPhone plays later only from a player that was touched during the tap
  const response = await ask(`/api/clips/${Number.parseInt(clip, 10)}.mp3`);
  if (response) await play(clip, await response.blob());
  else stopPlaying();
}

/** @param {string} name @param {Blob} mp3 */
export async function play(name, mp3) {
  URL.revokeObjectURL(player.src);
  player.src = URL.createObjectURL(new Blob([mp3], { type: "audio/mpeg" }));
  try {
    await player.play();
    playing = name;
    change();
  } catch (error) {
    const interrupted = error instanceof DOMException && error.name === "AbortError";
    if (!interrupted) refuse(`This browser cannot play it: ${error}`);
  }
}

export function stopPlaying() {
  player.pause();
  playing = null;
  change();
}
