// A heading that was renamed or moved leaves a link at its former address.
function followMove() {
  const moved = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (moved?.matches("a.moved")) location.replace(moved.href);
}
for (const event of ["DOMContentLoaded", "hashchange"]) addEventListener(event, followMove);

const laidOut = new Promise((resolve) => addEventListener("load", resolve))
  .then(() => window.MathJax?.startup?.promise)
  .then(() => document.fonts.ready);

// A formula that is too wide for the screen shrinks, by up to a quarter, before it scrolls.
const formulaFitter = new ResizeObserver((entries) => requestAnimationFrame(() => fitFormulas(entries)));

function fitFormulas(entries) {
  const boxes = entries.map((entry) => entry.target).filter((box) => box.fittedTo !== box.clientWidth);
  const zoom = (box, share) => box.querySelector("mjx-container")?.style.setProperty("zoom", share);
  for (const box of boxes) zoom(box, 1);
  // Measuring them all before changing any lays the page out once.
  const widths = boxes.map((box) => [box, box.clientWidth, box.scrollWidth]);
  for (const [box, room, needed] of widths) {
    box.fittedTo = room;
    if (needed > room) zoom(box, Math.max((room - 2) / needed, 0.75));
  }
}

// A browser may break the line between a formula and the comma that follows it.
function keepPunctuation(formula) {
  const text = formula.nextSibling ?? formula.closest("strong, em")?.nextSibling;
  const marks = text?.data?.match(/^[,.;:?)]+/)?.[0];
  if (!marks) return;
  text.deleteData(0, marks.length);
  if (formula.matches(".wide")) return formula.append(marks);
  const pair = Object.assign(document.createElement("span"), { className: "unbroken" });
  formula.replaceWith(pair);
  pair.append(formula, marks);
}

// A table that is wider than its box says so, since a phone shows no scroll bar.
const tableWatcher = new ResizeObserver((entries) => requestAnimationFrame(() => markWideTables(entries)));

function markWideTables(entries) {
  const boxes = entries.map(({ target }) => [target, target.scrollWidth > target.clientWidth + 1]);
  for (const [box, isWide] of boxes) box.classList.toggle("scrolls", isWide);
}

// On a phone the contents are a drawer, which would hide the section chosen from it.
addEventListener("click", ({ target }) => target.closest("a[href]")?.closest("dialog")?.close(), true);

// Pictures and formulas move the target of a link as they arrive, so go to it again.
let hasMoved = false;
for (const event of ["wheel", "touchmove", "keydown", "pointerdown"])
  addEventListener(event, () => (hasMoved = true), { passive: true });

window.pageReady = laidOut.then(async () => {
  // A formula in a sentence cannot wrap, so one that is wider than the line gets its own.
  // The theme clips it to the line, so measure the formula and not its box.
  const inline = [...document.querySelectorAll("article span.math")];
  const right = (part) => part?.getBoundingClientRect().right;
  const isClipped = (span) => right(span.querySelector("mjx-math")) > right(span) + 0.5;
  for (const span of inline.filter(isClipped)) span.classList.add("wide");
  inline.forEach(keepPunctuation);
  for (const box of document.querySelectorAll("article :is(div.math, .math.wide)")) formulaFitter.observe(box);
  const holders = "article :is(.text_html, .long-table, .pst-scrollable-table-container):has(table)";
  for (const box of document.querySelectorAll(holders)) tableWatcher.observe(box);
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  const isFresh = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  if (isFresh && !hasMoved) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
});
