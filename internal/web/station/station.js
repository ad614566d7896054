// The station's sound, and the focus that a scanner needs.

const station = /** @type {HTMLElement} */ (document.getElementById("station"));
const sound = /** @type {HTMLInputElement} */ (document.getElementById("sound"));

/** The pitches of each call, in hertz: rising for a card that is done, and low for any other. */
const calls = { good: [880, 1320], bad: [220, 165, 220] };
const noteSeconds = 0.15;

/** @type {AudioContext | undefined} */
let audio;

/** @param {number[]} pitches */
function play(pitches) {
  if (!sound.checked) {
    return;
  }
  audio ??= new AudioContext();
  // A browser keeps a page silent until someone has used it. Notes must not pile up until then.
  if (audio.state === "suspended" && !navigator.userActivation.hasBeenActive) {
    return;
  }
  void audio.resume();
  const volume = new GainNode(audio, { gain: 0.3 });
  volume.connect(audio.destination);
  for (const [i, frequency] of pitches.entries()) {
    const note = new OscillatorNode(audio, { type: "triangle", frequency });
    note.connect(volume);
    note.start(audio.currentTime + i * noteSeconds);
    note.stop(audio.currentTime + (i + 1) * noteSeconds);
  }
}

/** Returns how often the run has called so far. */
function countCalls() {
  const run = document.getElementById("run");
  return { good: Number(run?.dataset.good ?? 0), bad: Number(run?.dataset.bad ?? 0) };
}

let heard = countCalls();

/**
 * The main button of the virtual reader that was used last. It gets the focus back after a question.
 * @type {HTMLButtonElement | null}
 */
let hand = null;

function onLive() {
  const now = countCalls();
  if (now.bad > heard.bad) {
    play(calls.bad);
  } else if (now.good > heard.good) {
    play(calls.good);
  }
  heard = now;
  if (document.activeElement === station) {
    hand?.focus();
  }
}

/**
 * A scanner types wherever the focus is, and its Enter must not press a button.
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const typing = event.target instanceof HTMLInputElement && event.target.type !== "checkbox";
  if (!typing && /^\S$/.test(event.key) && !event.ctrlKey && !event.metaKey) {
    (document.getElementById("number") ?? document.getElementById("can"))?.focus();
  }
}

/** @param {SubmitEvent} event */
function onSubmit({ target }) {
  document.getElementById("refusal")?.remove();
  // The other buttons of a virtual reader are disabled while it holds a card.
  if (target instanceof HTMLFormElement && target.classList.contains("hand")) {
    hand = target.querySelector("button");
    hand?.focus();
  }
}

sound.checked = localStorage.getItem("sound") !== "off";
sound.addEventListener("change", () => {
  localStorage.setItem("sound", sound.checked ? "on" : "off");
  play(calls.good);
});
station.addEventListener("live", onLive);
station.addEventListener("submit", onSubmit);
document.addEventListener("keydown", onKey);
