// Sphinx finds pages. This finds their sections, which tools/site/search_index.py lists.
const FORMULA = /\\\(.*?\\\)/g;
// A number such as 2.2 or P.1 is one word.
const WORD = /\b(?:[pda]|\d+)\.\d+|[\p{L}\p{N}_]+/gu;
const GREEK = { γ: "gamma", η: "eta", ρ: "rho", τ: "tau", θ: "theta", χ: "chi", δ: "delta" };
const stemmer = new Stemmer();
const stems = new Map();

// Accents, possessives and American spellings make no difference.
function wordsOf(text) {
  const plain = text
    .replace(FORMULA, " ")
    .toLowerCase()
    .normalize("NFD")
    .replace(/\p{M}|['’]s\b/gu, "")
    .replace(/(?<=\w\w[iy])z(?=e|ing|ation)/g, "s")
    .replace(/\btg\.(?=\w)/g, "tailgini.")
    .replace(/[γηρτθχδ]/g, (letter) => ` ${GREEK[letter]} `);
  return plain.match(WORD) ?? [];
}

function stemsOf(text) {
  return wordsOf(text)
    .filter((word) => !stopwords.includes(word))
    .map((word) => {
      if (!stems.has(word)) stems.set(word, stemmer.stemWord(word));
      return stems.get(word);
    });
}

const phrase = (words) => ` ${words.join(" ")} `;
const isCalled = (section, wanted) => section.names.some((name) => phrase(stemsOf(name)) === phrase(wanted));

// Every word must be there. A heading counts most, and repeats count less and less.
function relevance(section, wanted) {
  const [title, page, text] = (section.stems ??= [section.title, section.page, section.text].map(stemsOf));
  const count = (words, stem) => words.filter((word) => word === stem).length;
  if (!wanted.every((stem) => title.includes(stem) || text.includes(stem))) return 0;
  const points = wanted.map(
    (stem) => 4 * title.includes(stem) + page.includes(stem) / 2 + Math.log1p(count(text, stem)),
  );
  const hasPhrase = wanted.length > 1 && phrase([...title, ...text]).includes(phrase(wanted));
  return points.reduce((a, b) => a + b) / wanted.length + 2 * hasPhrase;
}

// First comes the thing of that name, then a term that begins with it, then its definition.
function standing(section, wanted, isCode) {
  const title = phrase(stemsOf(section.title));
  if (isCalled(section, wanted)) return section.kind === "api" ? (isCode ? 5 : 1) : 4;
  if (section.kind === "term") return title.startsWith(phrase(wanted)) ? 3 : 0;
  return section.kind === "definition" && title.includes(phrase(wanted)) ? 2 : 0;
}

function search(query) {
  const wanted = stemsOf(query);
  if (!wanted.length) return { found: [], marked: [] };
  // The glossary says that "ES" also means "expected shortfall".
  const terms = SECTIONS.filter((section) => section.kind === "term" && isCalled(section, wanted));
  const meanings = [wanted, ...terms.map((term) => stemsOf(term.title))];
  const score = (section, words) => {
    const rank = standing(section, words, /\w[._(]/.test(query));
    return (words === wanted ? 1 : 0.9) * (100 * rank || relevance(section, words));
  };
  const found = SECTIONS.map((section) => [Math.max(...meanings.map((words) => score(section, words))), section])
    .filter(([points]) => points)
    .sort(([a], [b]) => b - a)
    .map(([, section]) => section);
  return { found, marked: meanings.flat() };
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
  if (!query.trim()) return;
  const { found, marked } = search(query);
  const list = element("ul", ...found.map(({ url, page, title, text }) => {
    const link = Object.assign(element("a", title), { href: url });
    return element("li", link, element("small", title === page ? "" : ` in ${page}`), snippet(text, marked));
  }));
  list.className = "search";
  const summary = found.length === 1 ? "1 section matches" : `${found.length || "No"} sections match`;
  document.getElementById("search-results").append(element("p", `${summary} “${query}”.`), list);
  window.MathJax?.startup?.promise?.then(() => MathJax.typesetPromise([list]));
});
