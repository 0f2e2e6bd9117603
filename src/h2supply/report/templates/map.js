// The scenario map. Names only ever reach the page as text nodes.
const data = JSON.parse(document.getElementById("map-data").textContent);
const [svg, picker, tip, facts] = ["map", "map-scenario", "map-tip", "map-facts"].map((id) =>
  document.getElementById(id),
);

function add(parent, tag, attributes = {}) {
  const element = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function showTip(element, lines) {
  tip.textContent = lines.join("\n");
  tip.hidden = false;
  const frame = svg.parentNode.getBoundingClientRect();
  const mark = element.getBoundingClientRect();
  const left = mark.left - frame.left - tip.offsetWidth / 2;
  tip.style.left = `${Math.max(0, Math.min(left, frame.width - tip.offsetWidth))}px`;
  tip.style.top = `${mark.top - frame.top - tip.offsetHeight - 6}px`;
}

function draw() {
  const scenario = data.scenarios[picker.selectedIndex];
  chain.replaceChildren();
  tip.hidden = true;
  facts.textContent = scenario.facts;
  for (const { at, from } of scenario.marks) {
    if (from) add(chain, "line", { x1: from[0], y1: from[1], x2: at[0], y2: at[1] });
  }
  for (const { kind, at: [x, y], mw, text } of scenario.marks) {
    const mark =
      kind === "onsite"
        ? add(chain, "rect", { x: x - 3, y: y - 3, width: 6, height: 6 })
        : add(chain, "circle", { cx: x, cy: y, r: mw ? Math.min(4 + Math.sqrt(mw), 18) : 2.8 });
    mark.setAttribute("class", kind);
    mark.setAttribute("aria-label", text.join(", "));
    mark.addEventListener("pointerenter", () => showTip(mark, text));
    // A finger leaves as soon as it lifts, so there the tip stays until the next touch.
    mark.addEventListener("pointerleave", (event) => (tip.hidden = event.pointerType !== "touch"));
  }
}

svg.setAttribute("viewBox", `0 0 ${data.size[0]} ${data.size[1]}`);
for (const zone of data.zones) add(svg, "path", { d: zone.path });
for (const { name, at } of data.zones) add(svg, "text", { x: at[0], y: at[1] }).textContent = name;
const chain = add(svg, "g");
picker.addEventListener("change", draw);
draw();
