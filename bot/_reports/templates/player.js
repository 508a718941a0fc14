// Plays a list of transmissions in order, from the first or from whichever is chosen.
// Without this script, each "Play" is still a link to its clip.

const audio = document.querySelector("audio");
const clips = [...document.querySelectorAll("a")].filter((link) => link.matches(".clip"));
const playAll = document.querySelector("#play-all");
let current = -1;

/** @param {number} place */
function play(place) {
  clips[current]?.closest("li")?.classList.remove("playing");
  current = place;
  const clip = clips[place];
  if (!(audio && clip)) return;
  clip.closest("li")?.classList.add("playing");
  clip.scrollIntoView({ block: "nearest" });
  audio.src = clip.href;
  audio.play().catch((error) => console.info(error));
}

/** A list of matches has no "Play all", since its clips do not follow one another. */
function next() {
  play(playAll ? current + 1 : -1);
}

/** A clip that cannot be played is marked, so that it is not taken for silence. */
function failed() {
  const clip = clips[current];
  if (!clip) return;
  clip.textContent = "Could not be played";
  next();
}

audio?.addEventListener("ended", next);
audio?.addEventListener("error", failed);
playAll?.addEventListener("click", () => play(0));
for (const [place, clip] of clips.entries()) {
  clip.addEventListener("click", (event) => {
    event.preventDefault();
    play(place);
  });
}

// The console's choice of dark or light holds here too.
if (location.protocol !== "file:" && localStorage.theme) {
  document.documentElement.dataset.theme = localStorage.theme;
}
