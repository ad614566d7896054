// What every page does, by these attributes:
//
//   data-live="ADDRESS"  The element follows a site.Stream, and gets the event "live" after each change.
//                        A hidden tab gives up its connection, unless the element has data-always.
//   data-go              A link that arrives in a live element is followed at once.
//   data-entry           A field that arrives in a live element gets the focus.
//   data-submit          A field sends its form when it changes.
//   data-background      A form is sent without leaving the page, if the answer is status 204.
//   class="drop"         A label takes dropped files into its file field.

import { morph } from "./morph.js";

/** @param {HTMLElement} element */
function follow(element) {
  /** @type {EventSource | undefined} */
  let source;
  const connect = () => {
    source = new EventSource(element.dataset.live ?? "");
    source.onopen = () => showOffline(false);
    source.onerror = () => showOffline(true);
    source.onmessage = (event) => update(element, JSON.parse(event.data));
  };
  const disconnect = () => {
    source?.close();
    source = undefined;
  };
  const adjust = () => {
    if (document.hidden && !("always" in element.dataset)) {
      disconnect();
    } else if (!source) {
      connect();
    }
  };
  document.addEventListener("visibilitychange", adjust);
  window.addEventListener("pageshow", adjust);
  window.addEventListener("pagehide", disconnect);
  adjust();
}

/**
 * @param {HTMLElement} element
 * @param {string} html
 */
function update(element, html) {
  const fresh = document.createElement("template");
  fresh.innerHTML = html;
  const focused = document.activeElement;
  const entry = findEntry(element);
  morph(element, fresh.content);
  if (focused && (!focused.isConnected || focused.matches(":disabled"))) {
    // Tab goes on from here, and a scanner's Enter presses nothing.
    element.tabIndex = -1;
    element.focus({ preventScroll: true });
  }
  if (findEntry(element) !== entry) {
    findEntry(element)?.focus();
  }
  element.dispatchEvent(new Event("live", { bubbles: true }));
  const link = element.querySelector("a[data-go]");
  if (link instanceof HTMLAnchorElement) {
    location.replace(link.href);
  }
}

/** @param {HTMLElement} element */
function findEntry(element) {
  return /** @type {HTMLInputElement | null} */ (element.querySelector("[data-entry]"));
}

/** @param {boolean} offline */
function showOffline(offline) {
  document.getElementById("offline")?.toggleAttribute("hidden", !offline);
}

/** @param {HTMLInputElement} field */
function checkSize(field) {
  const limit = field.form?.querySelector("[data-limit]");
  if (limit instanceof HTMLElement) {
    const size = [...(field.files ?? [])].reduce((sum, file) => sum + file.size, 0);
    field.setCustomValidity(size > Number(limit.dataset.limit) ? (limit.dataset.refusal ?? "") : "");
    field.reportValidity();
  }
}

/** @param {Event} event */
function onChange({ target }) {
  if (target instanceof HTMLInputElement && target.type === "file") {
    checkSize(target);
  }
  if ((target instanceof HTMLInputElement || target instanceof HTMLSelectElement) && "submit" in target.dataset) {
    target.form?.requestSubmit();
  }
}

/** @param {SubmitEvent} event */
async function onSubmit(event) {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || !("background" in form.dataset)) {
    return;
  }
  event.preventDefault();
  const address = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? "";
  const body = new FormData(form, event.submitter);
  form.reset();
  try {
    const answer = await fetch(address, { method: "POST", body });
    if (answer.redirected) {
      location.assign(answer.url);
    } else if (answer.status !== 204) {
      showAnswer(await answer.text());
    }
  } catch {
    showOffline(true);
  }
}

/**
 * Shows the error of a page that has answered a background form.
 * @param {string} html
 */
function showAnswer(html) {
  const error = new DOMParser().parseFromString(html, "text/html").querySelector(".notice.error");
  document.getElementById("refusal")?.remove();
  if (error) {
    error.id = "refusal";
    document.querySelector("h1")?.after(error);
  }
}

/**
 * A file that is dropped beside a field must not take the page's place.
 * @param {DragEvent} event
 */
function onDrag(event) {
  if (!event.dataTransfer?.types.includes("Files")) {
    return;
  }
  event.preventDefault();
  const zone = event.target instanceof Element ? event.target.closest(".drop") : null;
  zone?.classList.toggle("over", event.type === "dragover");
  event.dataTransfer.dropEffect = zone ? "copy" : "none";
  const field = zone?.querySelector("input[type=file]");
  if (event.type === "drop" && field instanceof HTMLInputElement) {
    field.files = event.dataTransfer.files;
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }
}

/** A notice is shown once, and not again after a reload. */
function forgetNotice() {
  const address = new URL(location.href);
  if (address.searchParams.has("notice")) {
    address.searchParams.delete("notice");
    history.replaceState(null, "", address);
  }
}

document.addEventListener("change", onChange);
document.addEventListener("submit", onSubmit);
document.addEventListener("dragover", onDrag);
document.addEventListener("dragleave", onDrag);
document.addEventListener("drop", onDrag);
forgetNotice();
for (const element of document.querySelectorAll("[data-live]")) {
  if (element instanceof HTMLElement) {
    follow(element);
    findEntry(element)?.focus();
  }
}
