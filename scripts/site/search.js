// Puts the pages for a spelling of Perl's at the top of the search results. spellings.mjs adds the list to this file.
/* global document, MutationObserver, SPELLINGS */
(() => {
  const MOST = 5;
  const [dialog, field, results, status] = ["", "-input", "-results", "-status"].map((part) =>
    document.getElementById(`tsd-search${part}`),
  );

  /** Whole spellings, then those with the query among their words, then those that start with it. One for each page. */
  function matches(query) {
    const isPlainWord = /^\w*$/.test(query);
    const tests = [
      (spelling) => spelling === query,
      (spelling) => !isPlainWord && spelling.split(/[\s(),;]+/).includes(query),
      (spelling) => !isPlainWord && query.length > 2 && spelling.startsWith(query),
    ];
    const found = tests.flatMap((test) => SPELLINGS.filter(([spelling]) => test(spelling)));
    return found.filter(([, , url], index) => found.findIndex((other) => other[2] === url) === index).slice(0, MOST);
  }

  function element(name, properties, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  function option([spelling, title, url], index) {
    const text = element("span", { className: "text" }, element("code", {}, spelling), ` → ${title}`);
    const link = element("a", { tabIndex: -1, href: document.documentElement.dataset.base + url }, text);
    return element(
      "li",
      { id: `spelling-${index}`, className: "spelling", role: "option", ariaSelected: "false" },
      link,
    );
  }

  function show() {
    if (results.querySelector(".spelling")) return;
    const options = matches(field.value.trim()).map(option);
    if (options.length === 0) return;
    status.replaceChildren();
    results.prepend(...options);
  }

  // Typedoc empties the list a moment after each key.
  const observer = new MutationObserver(show);
  for (const part of [results, status]) observer.observe(part, { childList: true });
  dialog.addEventListener("input", () => {
    for (const old of results.querySelectorAll(".spelling")) old.remove();
    show();
  });
  dialog.addEventListener("keydown", ({ key }) => {
    if (key === "Enter" && !field.getAttribute("aria-activedescendant")) results.querySelector("a")?.click();
  });
})();
