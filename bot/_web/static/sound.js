// The siren, the chime and the radio's clips. None is part of the page, so no redraw cuts it.

import { refuse } from "./requests.js";
import { change } from "./state.js";

const context = new AudioContext();
const player = new Audio();
let siren = null;

context.onstatechange = () => change();
player.onended = () => change({ playing: null });
for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => context.resume());

/** A browser keeps a page silent until someone has touched it. */
export function blocked() {
  return context.state !== "running";
}

/** The room's two tones, made without timers, which a hidden tab would slow. */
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

export function chime(times = 1) {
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

export async function play(name, blob) {
  URL.revokeObjectURL(player.src);
  player.src = URL.createObjectURL(new Blob([blob], { type: "audio/ogg" }));
  try {
    await player.play();
    change({ playing: name });
  } catch (error) {
    if (error.name !== "AbortError") refuse(`This browser cannot play it: ${error.message}`);
  }
}

export function stopPlaying() {
  player.pause();
  change({ playing: null });
}
