const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function overflows(slide) {
  const body = slide.querySelector(".body");
  const wide = all("mjx-container > svg", body).some(
    (svg) => parseFloat(getComputedStyle(svg).minWidth) > body.clientWidth,
  );
  return wide || body.scrollHeight > body.clientHeight + 1 || body.scrollWidth > body.clientWidth + 1;
}

// How many pixels tall a figure's 10-point labels are, on a slide of 1280 by 720.
function labelSize(slide) {
  const figure = slide.querySelector(".body > img, .slider > svg");
  if (!figure) return Infinity;
  const points = figure.viewBox?.baseVal ?? {
    width: 72 * figure.dataset.inches,
    height: (72 * figure.dataset.inches * figure.naturalHeight) / figure.naturalWidth,
  };
  return 10 * Math.min(figure.clientWidth / points.width, figure.clientHeight / points.height);
}

// Text starts at 32 pixels and gives way, down to 26, before a slide may overflow.
// A figure that its title and caption would squeeze takes the full height, beside them.
function fit(slide) {
  for (let size = 32; size >= 26; size -= 2) {
    slide.dataset.size = size;
    slide.querySelector(".body").style.fontSize = `${size}px`;
    if (!overflows(slide)) break;
  }
  const stacked = labelSize(slide);
  if (stacked >= 19) return;
  slide.classList.add("beside");
  slide.classList.toggle("beside", labelSize(slide) > stacked && !overflows(slide));
}

// A browser may break the line between a formula and the comma that follows it.
function keepPunctuation(formula) {
  const text = formula.nextSibling ?? formula.closest("strong, em")?.nextSibling;
  const marks = text?.data?.match(/^[,.;:?)]+/)?.[0];
  if (!marks) return;
  text.deleteData(0, marks.length);
  const pair = document.createElement("span");
  pair.style.whiteSpace = "nowrap";
  formula.replaceWith(pair);
  pair.append(formula, marks);
}

// The speaker's window is given the notes alone, with none of the style sheets.
function styleNotes() {
  for (const formula of all("aside.notes mjx-container[display]"))
    formula.style.cssText += ";display:block;text-align:center;margin:.6em 0";
  for (const svg of all("aside.notes mjx-container svg")) svg.style.overflow = "visible";
}

// The speaker's window holds two more copies of this page. Each tells the projector's
// copy of a move, which passes it on. Messages work from a file, with no server.
function shareSliders() {
  const inputs = all(".slider input");
  const projector = parent === window ? null : parent.opener;
  const others = new Set(projector ? [projector] : []);
  const tell = (target) => target.postMessage({ sliders: inputs.map((input) => input.value) }, "*");
  let isFollowing = false;
  addEventListener("input", () => isFollowing || others.forEach(tell));
  addEventListener("message", ({ data, source }) => {
    if (!data?.sliders || (source !== projector && source?.parent.opener !== window)) return;
    others.add(source);
    if (data.sliders === "wanted") return tell(source);
    isFollowing = true;
    inputs.forEach((input, index) => {
      input.value = data.sliders[index];
      input.dispatchEvent(new Event("input", { bubbles: true }));
    });
    isFollowing = false;
    for (const other of others) if (other !== source) tell(other);
  });
  projector?.postMessage({ sliders: "wanted" }, "*");
}

window.MathJax = {
  startup: { typeset: false },
  // Only a style sheet hides the MathML copy of each formula, so the notes would show both.
  options: { menuOptions: { settings: { assistiveMml: false } } },
};
window.deckReady = new Promise((resolve) => addEventListener("load", resolve)).then(async () => {
  await MathJax.startup.promise;
  await MathJax.typesetPromise();
  all(".math.inline").forEach(keepPunctuation);
  all("section").forEach(fit);
  styleNotes();
  document.querySelector(".reveal").classList.remove("measuring");
  shareSliders();
  // A slider that kept the focus would swallow the keys that turn the slide.
  addEventListener("pointerup", () => document.activeElement.blur());
  await Reveal.initialize({
    width: 1280, height: 720, margin: 0, center: false, hash: true,
    transition: "none", slideNumber: "c/t", plugins: [RevealNotes],
  });
});
