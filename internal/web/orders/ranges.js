// Finds an insurer's KVNR range while its name is typed, and puts the chosen one into the form.

/**
 * @param {HTMLInputElement} query
 * @param {HTMLElement} list
 */
function offerRanges(query, list) {
  let latest = new AbortController();
  query.addEventListener("input", async () => {
    latest.abort();
    latest = new AbortController();
    // An outdated match must not take the focus, which it would lose with the answer.
    list.replaceChildren();
    if (!query.value.trim()) {
      return;
    }
    try {
      const answer = await fetch(`/orders/ranges?${new URLSearchParams({ query: query.value })}`, { signal: latest.signal });
      list.innerHTML = answer.ok ? await answer.text() : "";
    } catch {
      // A newer search has taken its place, or the server has ended.
    }
  });
  query.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === "ArrowDown") {
      event.preventDefault();
      list.querySelector("button")?.focus();
    }
  });
  list.addEventListener("click", ({ target }) => {
    const range = target instanceof Element ? target.closest("button") : null;
    if (range) {
      query.value = range.dataset.insurer ?? "";
      list.replaceChildren();
      choose(range.value);
    }
  });
}

/** @param {string} prefix */
function choose(prefix) {
  const field = document.getElementById("kvnr-prefix");
  if (field instanceof HTMLInputElement) {
    field.value = prefix;
    field.focus();
  }
}

const query = document.getElementById("range-query");
const list = document.getElementById("ranges");
if (query instanceof HTMLInputElement && list) {
  offerRanges(query, list);
}
