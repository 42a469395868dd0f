// Lists what is clipped or overlaps in a document that the browser has laid out.
function faultsOf(doc) {
  const faults = [], all = (selector, root = doc) => [...root.querySelectorAll(selector)];
  for (const fold of all("details")) fold.open = true;
  // On a screen the reader turns a matrix's histogram into a scatter plot, with a dot for each case.
  for (const list of all("#explorer select").slice(1).filter((list) => list.offsetWidth > 0)) {
    list.selectedIndex = 4;
    list.onchange();
    if (all("#explorer circle").length !== all(".scroll tbody tr").length) faults.push("dots are missing");
  }
  const page = doc.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push(`the page is ${page.scrollWidth} px wide`);
  for (const cell of all("td, th")) {
    if (cell.scrollWidth > cell.clientWidth + 1) faults.push(`the cell ${cell.textContent} is clipped`);
  }
  // A text's box is turned with it. Its top and its foot hold no ink.
  const cornersOf = (text) => {
    const {x, y, width, height} = text.getBBox(), top = y + 0.15 * height, foot = y + 0.9 * height;
    return [[x, top], [x + width, top], [x + width, foot], [x, foot]].map(
        ([a, b]) => new DOMPoint(a, b).matrixTransform(text.getScreenCTM()));
  };
  const apart = (a, b) => [0, 1].some((k) => {
    const along = (p) => p.x * (a[k + 1].x - a[k].x) + p.y * (a[k + 1].y - a[k].y);
    const [own, other] = [a.map(along), b.map(along)];
    return Math.max(...own) <= Math.min(...other) || Math.max(...other) <= Math.min(...own);
  });
  for (const svg of all("svg")) {
    const texts = all("text", svg).filter((text) => text.textContent), corners = texts.map(cornersOf);
    const name = texts[0]?.textContent, ink = svg.getBBox(), frame = svg.viewBox.baseVal;
    if (texts.length === 0 || /nan|inf/i.test(svg.innerHTML.replace(/>[^<]*</g, ""))) faults.push(`${name} is broken`);
    if (ink.x < -1 || ink.y < -1 || ink.x + ink.width > frame.width + 1 || ink.y + ink.height > frame.height + 1) faults.push(`${name} is clipped`);
    corners.forEach((a, i) => corners.slice(0, i).forEach((b, j) => {
      if (!apart(a, b) && !apart(b, a)) faults.push(`${name}: ${texts[i].textContent} covers ${texts[j].textContent}`);
    }));
  }
  return faults;
}
