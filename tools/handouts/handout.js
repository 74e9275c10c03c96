// Leaves the article alone on the page, as it should be printed, and returns its headings.
async (withSolutions) => {
  await window.pageReady;
  const article = document.querySelector("article");
  const all = (selector, within = article) => [...within.querySelectorAll(selector)];
  document.body.replaceChildren(article);
  document.body.className = "bd-content handout";

  const unwanted = "details.hide, .headerlink, .viewcode-link, button";
  const answers = "details.solution, .quick-check details";
  for (const part of all(withSolutions ? unwanted : `${unwanted}, ${answers}`)) part.remove();
  // A handout keeps the tally of a table's cells, and leaves the cells to the whole book.
  for (const fold of withSolutions ? [] : all("details.cells")) {
    const tally = document.createElement("p");
    tally.innerHTML = fold.querySelector("summary").innerHTML.replace(", cell by cell", "");
    fold.replaceWith(tally);
  }
  for (const fold of all("details")) fold.open = true;

  // Paper gets each slider's first, middle and last settings, with the others held midway.
  for (const slider of all(".slider")) {
    const stills = new Map();
    const inputs = all("input", slider);
    for (const [moved, share] of inputs.flatMap((input) => [0, 0.5, 1].map((share) => [input, share]))) {
      for (const input of inputs) input.value = Math.round((input === moved ? share : 0.5) * input.max);
      slider.dispatchEvent(new Event("input"));
      const settings = all("label", slider)
        .map((label) => `${label.firstChild.textContent}: ${label.lastChild.textContent}`)
        .join(", ");
      const still = slider.cloneNode(true);
      for (const label of all("label", still)) label.remove();
      still.prepend(Object.assign(document.createElement("strong"), { textContent: settings }));
      stills.set(settings, still);
    }
    slider.replaceWith(...stills.values());
  }
  const texts = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  while (texts.nextNode())
    texts.currentNode.data = texts.currentNode.data.replace(
      /\b([Mm])ove the sliders?/g,
      (_, first) => `${first === "M" ? "C" : "c"}ompare the settings shown`,
    );

  // A link to another page would lead to the server that printed this one.
  for (const link of all("a[href]"))
    if (link.host === location.host && link.pathname !== location.pathname) link.removeAttribute("href");
  // The whole book joins the pages, and two of them may have a heading of the same name.
  const links = all("a[href*='#']").filter((link) => link.host === location.host);
  const targets = links.map((link) => document.getElementById(decodeURIComponent(link.hash.slice(1))));
  const page = location.pathname.match(/([^/]*)\.html$/)[1];
  for (const target of new Set(targets)) if (target) target.id = `${page}.${target.id}`;
  for (const [index, target] of targets.entries()) if (target) links[index].hash = target.id;
  await document.fonts.ready;
  await Promise.all(all("img").map((image) => image.decode()));
  return all("h1, h2").map((heading) => heading.textContent.trim());
};
