// The scenario map, on Leaflet. Names only ever reach the page as text nodes.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("map-data").textContent);
const [scenarioPicker, plantPicker, panel] = ["map-scenario", "map-plant", "map-panel"].map(byId);
const CARRIERS = { gas: "#e69f00", liquid: "#56b4e9", lohc: "#cc79a7", network: "#a6761d" };
const FORMS = { gas: "compressed gas", liquid: "liquid", lohc: "liquid carrier (LOHC)", network: "for shared pipes" };
const RAMP = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154"];
const isStation = (mark) => "kg" in mark;
const SVG = "http://www.w3.org/2000/svg";

// Positions are pixels of an equal-area projection, with y downward.
const at = ([x, y]) => [-y, x];
const crs = L.extend({}, L.CRS.Simple, {
  distance: (a, b) => L.CRS.Simple.distance(a, b) * data.metres_per_px,
});
const map = L.map("map", { crs, minZoom: -3, maxZoom: 8, zoomSnap: 0.25, attributionControl: false });
L.control.scale({ imperial: false }).addTo(map);
const everywhere = data.scenarios.flatMap(({ marks, pipes = [] }) => [...marks.map((mark) => mark.at), ...pipes.flatMap((pipe) => pipe.route)].map(at));
const frame = L.latLngBounds([...everywhere, ...data.points.map(([, x, y]) => at([x, y]))]);
const closest = Math.log2(data.metres_per_px / 100); // so that a lone place has surroundings
const showAll = () => map.fitBounds(frame, { padding: [35, 35], maxZoom: closest, animate: false });
showAll();

function add(parent, tag, text = "", attributes = {}) {
  const isSvg = tag === "svg" || parent?.namespaceURI === SVG;
  const element = isSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
  element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent ? parent.appendChild(element) : element;
}

function drawGround() {
  const still = { interactive: false, weight: 0.7 };
  const area = (path, look) => {
    const rings = path.slice(1, -1).split("ZM");
    const points = rings.map((ring) => ring.split("L").map((xy) => at(xy.split(",").map(Number))));
    L.polygon(points, { ...still, ...look, fillOpacity: 1 }).addTo(map);
  };
  const land = "#fafaf6";
  for (const path of data.ground) area(path, { className: "land", color: "#fff", fillColor: data.zones.length ? "#dededa" : land });
  for (const zone of data.zones) {
    area(zone.path, { className: "zone", color: "#8a8a8a", fillColor: land });
    if (data.zones.length === 1) break;
    const icon = L.divIcon({ html: add(null, "span", zone.name), className: "zone-name", iconSize: [60, 18], iconAnchor: [30, -4] });
    L.marker(at(zone.at), { icon, interactive: false, keyboard: false }).addTo(map);
  }
  const roads = data.roads.map((line) => line.map(at));
  if (roads.length) L.polyline(roads, { ...still, className: "road", color: "#cfc6b4" }).addTo(map);
  const corridors = data.corridors.map((line) => line.map(at));
  if (corridors.length) L.polyline(corridors, { ...still, className: "corridor", color: "#b9a77f", weight: 2 }).addTo(map);
}

// A name appears once the zoom gives it room.
function drawTowns() {
  towns.clearLayers();
  for (const [name, place] of data.towns.filter(([, , room]) => room * 2 ** map.getZoom() > 75)) {
    const icon = L.divIcon({ html: add(null, "span", name), className: "town", iconSize: null });
    towns.addLayer(L.marker(at(place), { icon, interactive: false, keyboard: false }));
  }
}

// Each colour has about as many stations, since a few very dear ones would leave the rest alike.
function costScale(marks) {
  const costs = marks.filter((mark) => "cost" in mark).map((mark) => mark.cost).sort((a, b) => a - b);
  const starts = [...new Set(RAMP.map((_, step) => costs[Math.floor((step * costs.length) / RAMP.length)]))];
  const key = byId("map-costs");
  key.replaceChildren();
  if (!marks.some(isStation)) return null;
  add(key, "span", costs.length ? "Stations, from EUR/kg:" : "This result does not hold each station's cost.");
  for (const [step, start] of costs.length ? starts.entries() : []) {
    add(key, "span", start.toFixed(2)).prepend(add(null, "i", "", { style: `background: ${RAMP[step]}` }));
  }
  return (mark) => ("cost" in mark ? RAMP[starts.findLastIndex((start) => start <= mark.cost)] : "#0072b2");
}

// The radius for a value, by area. The largest has the `most` pixels, or fewer if it is small.
function sizeScale(values, { least, perRoot, most }, words, unit, colour) {
  const largest = Math.max(...values);
  const radius = (value) => Math.max(least, Math.sqrt(value) * Math.min(perRoot, most / Math.sqrt(largest)));
  if (!(largest > 0)) return () => least;
  const examples = [largest / 10, largest / 3, largest].map((value) => Number(value.toPrecision(1)));
  add(byId("map-sizes"), "span", words);
  for (const value of new Set(examples.filter((value, place) => place === 2 || radius(value) > least))) {
    const style = `width: ${2 * radius(value)}px; height: ${2 * radius(value)}px; background: ${colour}`;
    add(byId("map-sizes"), "span", `${value.toLocaleString("en")} ${unit}`).prepend(add(null, "i", "", { class: "size", style }));
  }
  return radius;
}

function drawKinds({ marks, sales }) {
  const has = (key, value) => marks.some((mark) => mark[key] === value);
  const delivers = (carrier) => marks.some((mark) => mark.kind === "central" && mark.carrier === carrier);
  const entries = [
    ...Object.entries(FORMS).map(([carrier, form]) => [delivers(carrier), `central plant, ${form}`, { style: `background: ${CARRIERS[carrier]}` }]),
    [has("kind", "onsite"), "station with its own plant", { class: "ring" }],
    [has("kind", "idle"), "station that is not supplied", { class: "idle" }],
    [has("mode", "pipeline"), "pipeline to one station", { class: "pipe" }],
    [sales?.some(([, station]) => station < 0), "demand left unserved", { style: "background: #b0b0b0" }],
  ];
  byId("map-kinds")?.replaceChildren();
  for (const [, words, look] of entries.filter(([isShown]) => isShown)) add(byId("map-kinds"), "span", words).prepend(add(null, "i", "", look));
}

// A shared pipe's width follows its diameter, and an arrow halfway along it shows the flow.
function drawPipes(pipes = []) {
  const [colours, width] = [{ true: "#0b3c8c", false: "#009e73" }, (mm) => 0.06 * mm ** 0.77];
  const key = byId("map-pipes");
  key.replaceChildren();
  const entry = (words, mm, background) => add(key, "span", words).prepend(add(null, "i", "", { class: "trunk", style: `height: ${width(mm)}px; background: ${background}` }));
  if (pipes.length) key.append(add(null, "br"), add(null, "span", "Shared pipes, with an arrow for the flow:"));
  for (const isNew of [true, false].filter((isNew) => pipes.some((pipe) => pipe.new === isNew))) entry(isNew ? "new" : "repurposed or existing", 200, colours[isNew]);
  for (const mm of new Set(pipes.map((pipe) => pipe.mm).sort((a, b) => a - b))) entry(`${mm} mm`, mm, "#888");
  for (const pipe of pipes) {
    const look = { mark: {}, className: `shared-pipe ${pipe.new ? "new" : "repurposed"}`, color: colours[pipe.new], weight: width(pipe.mm) };
    const line = L.polyline(pipe.route.map(at), look).bindTooltip(() => add(null, "div", pipe.text.join("\n"), { class: "tip" }), { sticky: true });
    chain.addLayer(line);
    line.getElement().setAttribute("aria-label", pipe.text.join(", "));
    const steps = pipe.route.slice(1).map(([x, y], n) => [x - pipe.route[n][0], y - pipe.route[n][1]]);
    let left = steps.reduce((sum, step) => sum + Math.hypot(...step), 0) / 2;
    const [east, south] = steps.find((step) => (left -= Math.hypot(...step)) <= 0);
    const size = 9 + width(pipe.mm);
    const arrow = add(null, "svg", "", { viewBox: "-5 -5 10 10", style: `display: block; transform: rotate(${Math.atan2(south, east)}rad)` });
    add(arrow, "path", "", { d: "M-4,-4L4.5,0L-4,4Z", fill: colours[pipe.new], stroke: "#fff", "stroke-width": 0.6 });
    const icon = L.divIcon({ html: arrow, className: "flow", iconSize: [size, size] });
    chain.addLayer(L.marker(line.getCenter(), { icon, mark: {}, interactive: false, keyboard: false }));
  }
}

function drawScenario() {
  const scenario = data.scenarios[scenarioPicker.selectedIndex];
  const colourOf = costScale(scenario.marks);
  const size = scenario.marks.length > 500 ? 0.55 : 1;
  const stations = scenario.marks.filter(isStation);
  drawKinds(scenario);
  byId("map-sizes").replaceChildren();
  const megawatts = scenario.marks.map((mark) => mark.mw ?? 0);
  const plantRadius = sizeScale(megawatts, { least: 5 * size, perRoot: 2.4 * size, most: 22 * size }, "Electrolysers:", "MW", "#ddd");
  const sizes = stations.map((mark) => mark.size ?? 0);
  const stationRadius = sizeScale(sizes, { least: (sizes.some(Boolean) ? 2.8 : 4) * size, perRoot: 0.14 * size, most: (stations.length > 100 ? 7 : 11) * size }, "Stations:", "kg a day", "#fff");
  chain.clearLayers();
  buyers.clearLayers();
  byId("map-facts").textContent = scenario.facts;
  for (const [point] of (scenario.sales ?? []).filter(([, station]) => station < 0)) {
    chain.addLayer(pointMark(point, { className: "unserved", fillColor: "#b0b0b0" }, "unserved"));
  }
  byId("map-sites").hidden = !scenario.sites;
  for (const [name, place, text, share] of byId("map-sites-shown").checked ? scenario.sites ?? [] : []) {
    const fillColor = share < 0.001 ? "#b2182b" : share < 0.005 ? "#f4a582" : "#fff";
    const look = { mark: {}, className: "site", radius: 3.5, color: "#666", weight: 0.7, fillColor, fillOpacity: 1 };
    chain.addLayer(L.circleMarker(at(place), look).bindTooltip(() => add(null, "div", `${name}\n${text}`, { class: "tip" })));
  }
  for (const mark of scenario.marks.filter((mark) => mark.route)) {
    const look = mark.mode === "pipeline" ? { color: "#d55e00", weight: 1.5, dashArray: "1 4" } : { color: "#555", weight: 1 };
    chain.addLayer(L.polyline(mark.route.map(at), { ...look, mark, className: "route", interactive: false }));
  }
  drawPipes(scenario.pipes);
  const rank = (mark) => (isStation(mark) ? mark.size ?? 0 : 1e9 + mark.mw);
  for (const mark of scenario.marks.toSorted((a, b) => rank(b) - rank(a))) {
    const radius = isStation(mark) ? stationRadius(mark.size ?? 0) : plantRadius(mark.mw);
    const look = {
      central: { fillColor: CARRIERS[mark.carrier], weight: 1 },
      works: { fillColor: "#777", weight: 1 },
      source: { radius: 8, fillColor: "#5e4fa2", weight: 1 },
      station: { fillColor: colourOf?.(mark), weight: 0.6 },
      onsite: { fillColor: colourOf?.(mark), weight: 2 },
      idle: { fillColor: "#fff", color: "#b2182b", weight: 2, dashArray: "1 3" },
    }[mark.kind];
    const sized = { radius, color: "#222", ...look, weight: size * look.weight };
    const circle = L.circleMarker(at(mark.at), { ...sized, mark, className: mark.kind, fillOpacity: 0.9 });
    const share = ["station", "works"].includes(mark.kind) ? undefined : new Map(Object.entries(scenario.kept ?? {})).get(mark.plant);
    const percent = `${Math.round(100 * share)}%`;
    const text = share === undefined ? mark.text : [...mark.text, `One like it stands within 50 km in ${percent} of the draws`];
    if (share !== undefined && !isStation(mark)) {
      const icon = L.divIcon({ html: add(null, "span", percent), className: "kept", iconSize: [42, 16], iconAnchor: [21, sized.radius + 15] });
      chain.addLayer(L.marker(at(mark.at), { icon, mark, interactive: false, keyboard: false }));
    }
    circle.bindTooltip(() => add(null, "div", text.join("\n"), { class: "tip" }), { direction: "top" });
    circle.on("click", () => {
      choose(scenario.plants.findIndex((plant) => plant.name === mark.plant));
      if (scenario.sales && isStation(mark)) showBuyers(mark, stations.indexOf(mark));
    });
    chain.addLayer(circle);
    circle.getElement().setAttribute("aria-label", mark.text.join(", "));
  }
  plantPicker.replaceChildren();
  for (const name of ["None chosen", ...scenario.plants.map((plant) => plant.name)]) add(plantPicker, "option", name);
  panel.replaceChildren();
}

function pointMark(point, look, words) {
  const [name, x, y, kg] = data.points[point];
  const radius = Math.min(1 + Math.sqrt(kg) / 11, 14);
  const circle = L.circleMarker(at([x, y]), { ...look, mark: {}, radius, stroke: false, fillOpacity: 0.9 });
  return circle.bindTooltip(() => add(null, "div", `${name}\n${number(kg, 1)} kg a day, ${words}`, { class: "tip" }));
}

function showBuyers(mark, place) {
  const sales = data.scenarios[scenarioPicker.selectedIndex].sales.filter(([, station]) => station === place);
  sales.sort(([a], [b]) => data.points[b][3] - data.points[a][3]);
  for (const [point] of sales) {
    const ends = [at(mark.at), at(data.points[point].slice(1, 3))];
    buyers.addLayer(L.polyline(ends, { className: "purchase", color: "#0072b2", weight: 1, interactive: false }));
    buyers.addLayer(pointMark(point, { className: "buyer", fillColor: "#0072b2" }, `bought at ${mark.text[0]}`));
  }
  const plant = [...panel.children];
  panel.replaceChildren();
  add(panel, "h3", `${mark.text[0]}: ${sales.length ? "who buys here" : "nobody buys here"}`);
  add(panel, "p", mark.text.slice(1).join(". "));
  const rows = sales.map(([point, , km]) => [data.points[point][0], number(data.points[point][3], 1), number(km, 0)]);
  if (rows.length) table(["Point of demand", "kg a day", "km"], rows);
  panel.append(...plant);
}

function choose(index) {
  const scenario = data.scenarios[scenarioPicker.selectedIndex];
  const plant = scenario.plants[index];
  plantPicker.selectedIndex = index + 1;
  chain.eachLayer((layer) => {
    layer.getElement().classList.toggle("faded", Boolean(plant) && layer.options.mark.plant !== plant.name);
  });
  buyers.clearLayers();
  panel.replaceChildren();
  if (!plant) return;
  const stations = scenario.marks.filter((mark) => isStation(mark) && mark.plant === plant.name);
  const yearlyKg = 365 * stations.reduce((sum, mark) => sum + mark.kg, plant.kg ?? 0);
  const percent = [...atob(data.schedules[plant.schedule])].map((letter) => letter.charCodeAt(0));
  const mean = Math.round(percent.slice(0, 24).reduce((a, b) => a + b) / 24);
  add(panel, "h3", `${plant.name}: ${plant.size}, used ${mean}%`);
  bars(percent.slice(24), `Share of its capacity in use, from ${plant.days[0]} to ${plant.days[1]}`);
  bars(percent.slice(0, 24), "The same by hour of the day, from 00 to 23");
  const costs = [...plant.costs, ["Total", plant.costs.reduce((sum, [, eur]) => sum + eur, 0)]];
  const perKg = (eur) => (yearlyKg ? eur / yearlyKg : undefined);
  const rows = costs.map(([label, eur]) => [label, number(eur, 0), number(perKg(eur), 2)]);
  if (plant.costs.length) table(["Its costs", "EUR a year", "EUR/kg"], rows);
  if (!stations.length) return;
  table(
    ["Its stations", "kg a day", "km", "EUR/kg delivered"],
    stations.map((mark) => [mark.text[0], number(mark.kg, 0), number(mark.km ?? 0, 0), number(mark.cost, 2)]),
  );
}

function number(value, digits) {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return value === undefined ? "–" : value.toLocaleString("en", options);
}

function bars(percent, caption) {
  const box = { viewBox: `0 0 ${percent.length} 100`, preserveAspectRatio: "none", role: "img" };
  const svg = add(panel, "svg", "", { ...box, class: "schedule", "aria-label": caption });
  add(svg, "path", "", { d: `M0,100${percent.map((value) => `V${100 - value}h1`).join("")}V100Z` });
  add(panel, "div", caption, { class: "under" });
}

function table(headings, rows) {
  const element = add(add(panel, "div", "", { class: "scroll", tabindex: 0 }), "table");
  [headings, ...rows].forEach((cells, row) => {
    const line = add(element, "tr");
    cells.forEach((text, column) => add(line, row ? "td" : "th", text, column ? { class: "number" } : {}));
  });
  fitTables();
}

drawGround();
const [chain, buyers, towns] = [0, 1, 2].map(() => L.layerGroup().addTo(map));
map.on("zoomend", drawTowns);
drawTowns();
scenarioPicker.addEventListener("change", drawScenario);
byId("map-sites-shown").addEventListener("change", drawScenario);
plantPicker.addEventListener("change", () => choose(plantPicker.selectedIndex - 1));
drawScenario();
// Paper has its own width, which a script learns too late.
for (const [event, size] of [["beforeprint", "width: 680px; height: 600px"], ["afterprint", ""]]) {
  addEventListener(event, () => {
    byId("map").style.cssText = `position: relative; ${size}`;
    map.invalidateSize({ animate: false });
    showAll();
  });
}
