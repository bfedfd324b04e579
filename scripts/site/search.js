// Runs in the browser, and fills typedoc's search dialog from this site's own index (see searchIndex.mjs).
// Typedoc still opens the dialog and moves the selection with the arrow keys.
/* global document */
(() => {
  const MOST_RESULTS = 12;
  const [dialog, field, results, status, indexScript] = ["", "-input", "-results", "-status", "-script"].map((part) =>
    document.getElementById(`tsd-search${part}`),
  );
  /** Whether Enter was pressed before the index had loaded. */
  let isEnterPending = false;

  function element(name, properties, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  function option({ title, detail, url }, index) {
    const text = element("span", { className: "text" }, title, element("small", {}, detail));
    const link = element("a", { tabIndex: -1, href: document.documentElement.dataset.base + url }, text);
    return element("li", { id: `search-result-${index}`, role: "option", ariaSelected: "false" }, link);
  }

  function showResults() {
    if (!globalThis.searchDocs) return;
    const found = globalThis.searchDocs(field.value).slice(0, MOST_RESULTS);
    field.setAttribute("aria-activedescendant", "");
    results.replaceChildren(...found.map(option));
    status.textContent = found.length === 0 && field.value.trim() ? `No results for "${field.value.trim()}"` : "";
  }

  function openFirstResult() {
    isEnterPending = !globalThis.searchDocs;
    results.querySelector("a")?.click();
  }

  /** Typedoc restores the page's scrolling only when it closes the dialog itself, which it does on these two events. */
  function closeDialog() {
    dialog.dispatchEvent(new Event("cancel"));
    dialog.dispatchEvent(new Event("animationend"));
  }

  field.addEventListener("input", showResults);
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    // Once the dialog has closed, the key would press the search button and open it again.
    event.preventDefault();
    if (!field.getAttribute("aria-activedescendant")) openFirstResult();
  });
  // A result on the current page loads no new page, so the dialog would stay open.
  results.addEventListener("click", ({ target, ctrlKey, metaKey }) => {
    if (target.closest("a") && !ctrlKey && !metaKey) closeDialog();
  });
  indexScript.addEventListener("load", () => {
    showResults();
    if (isEnterPending) openFirstResult();
  });
  showResults();
})();
