// Sphinx finds pages. This finds their sections, which tools/site/search_index.py lists.
const FORMULA = /\\\(.*?\\\)/g;
const WORD = /[\p{L}\p{N}_]+/gu;
const stemmer = new Stemmer();
const stems = new Map();

function stemsOf(text) {
  return (text.replace(FORMULA, " ").toLowerCase().match(WORD) ?? []).map((word) => {
    if (!stems.has(word)) stems.set(word, stemmer.stemWord(word));
    return stems.get(word);
  });
}

// Every word must be there. A heading counts most, and repeats count less and less.
function score(section, wanted) {
  const [title, page, text] = [section.title, section.page, section.text].map(stemsOf);
  const count = (words, stem) => words.filter((word) => word === stem).length;
  if (!wanted.every((stem) => title.includes(stem) || text.includes(stem))) return 0;
  const points = wanted.map(
    (stem) => 4 * title.includes(stem) + page.includes(stem) / 2 + Math.log1p(count(text, stem)),
  );
  const hasPhrase = wanted.length > 1 && ` ${[...title, ...text].join(" ")} `.includes(` ${wanted.join(" ")} `);
  return points.reduce((a, b) => a + b) + 4 * hasPhrase;
}

// Some forty words around the first match, never cut within a formula.
function snippet(text, wanted) {
  const words = text.match(/(?:\\\(.*?\\\)|\S)+/g) ?? [];
  const isWanted = (word) => stemsOf(word).some((stem) => wanted.includes(stem));
  const start = Math.max(words.findIndex(isWanted) - 12, 0);
  const parts = words.slice(start, start + 40).flatMap((word) => [isWanted(word) ? element("mark", word) : word, " "]);
  return element("p", start ? "… " : "", ...parts, start + 40 < words.length ? "…" : "");
}

function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

addEventListener("DOMContentLoaded", () => {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  for (const input of document.querySelectorAll("input[name=q]")) input.value = query;
  const telling = query.toLowerCase().match(WORD)?.filter((word) => !stopwords.includes(word));
  const wanted = stemsOf(telling?.join(" ") || query);
  if (!wanted.length) return;
  const found = SECTIONS.map((section) => [score(section, wanted), section])
    .filter(([points]) => points)
    .sort(([a], [b]) => b - a);
  const list = element("ul", ...found.map(([, { url, page, title, text }]) => {
    const link = Object.assign(element("a", title), { href: url });
    return element("li", link, element("small", title === page ? "" : ` in ${page}`), snippet(text, wanted));
  }));
  list.className = "search";
  const summary = found.length === 1 ? "1 section matches" : `${found.length || "No"} sections match`;
  document.getElementById("search-results").append(element("p", `${summary} “${query}”.`), list);
  window.MathJax?.startup?.promise?.then(() => MathJax.typesetPromise([list]));
});
