// The explorer's script. page_data.py describes the data, and page.py the plot's layers.
// Text reaches the page only as text nodes, so no name or attribute is ever read as markup.

const MAX_MATCHES = 10;
const ROWS_AT_ONCE = 200;
const MAX_CAPTIONED_COMMUNITIES = 30;
const MAX_CAPTIONED_NODES = 80;
const MAX_CAPTION_CHARS = 24;
const POINTER_REACH_PIXELS = 10;
const ZOOM_FACTOR = 1.5;

const byId = (id) => document.getElementById(id);
const range = (length) => Array.from({ length }, (_, i) => i);

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const data = JSON.parse(byId("data").textContent);
const network = await unpack(data.network);
const nDrawn = network.x.length; // the drawn nodes come first

await Bokeh.embed.embed_item(JSON.parse(byId("plot-item").textContent), "plot");
const plotModel = (name) => Bokeh.documents[0].get_model_by_name(name);
const { x_range: xRange, y_range: yRange } = plotModel("plot");

const state = {
  stop: null, // the slider's position
  partition: null, // the numbers of that stop
  node: null, // the chosen node, if any
  community: null, // the chosen community, or that of the chosen node
  sort: { column: "size", sign: -1 },
  nRows: ROWS_AT_ONCE,
};

// ---- Small pieces of the page

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const paragraph = (...children) => element("p", {}, ...children);
const note = (text) => element("p", { className: "note" }, text);
const percent = (share) => `${Math.round(100 * share)}%`;
const counted = (n, one, many) => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;

function weightText(weight) {
  if (weight === null) return "∞";
  if (weight > 0 && (weight < 1e-3 || weight >= 1e9)) return weight.toExponential(2);
  return weight.toLocaleString("en", weight < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });
}

const colourOf = (community) => data.palette[state.partition.paletteRow[community]] ?? data.grey;

function swatch(community) {
  return element("span", { className: "swatch", style: `background: ${colourOf(community)}` });
}

function nodeButton(node, suffix = "") {
  const community = state.partition.community[node];
  const onclick = () => {
    choose({ node });
    if (node < nDrawn) bringIntoView(positionOf(node));
  };
  return element("button", { onclick }, swatch(community), data.names[node], suffix);
}

function communityButton(community) {
  const { name, topNodes } = state.partition;
  const onclick = () => choose({ community });
  return element("button", { onclick }, swatch(community), `${name[community]} (${topNodes[community]})`);
}

// The heaviest edges of a node, or flows of a community, as pairs of the other end and the weight.
function heaviest(entries, row) {
  const [start, end] = entries.indptr.slice(row, row + 2);
  return range(end - start).map((k) => [entries.indices[start + k], entries.weights[start + k]]);
}

// A column for each direction, with a button and a weight for each of the heaviest entries.
function heaviestColumns(owner, row, titles, button) {
  const directions = network.isDirected ? ["out", "in"] : ["out"];
  const columns = directions.map((direction) => {
    const entries = owner[direction];
    const pairs = heaviest(entries, row);
    const lines = pairs.map(([other, weight]) => paragraph(button(other), weightText(weight)));
    const extent = `${pairs.length} of ${entries.count[row].toLocaleString("en")}`;
    const summary = pairs.length ? `${extent}; total weight ${weightText(entries.total[row])}` : "None";
    const title = element("h3", {}, titles[network.isDirected ? direction : "both"]);
    return element("div", {}, title, ...lines, note(summary));
  });
  return element("div", { className: "columns" }, ...columns);
}

function attributeLines(node) {
  const id = data.ids === null ? [] : [["id", data.ids]];
  const present = [...id, ...data.attributes].filter(([, values]) => values[node] !== null);
  return present.map(([title, values]) => paragraph(`${title}: ${values[node]}`));
}

// ---- The panel of details

function nodeDetails(node) {
  const { community, share, runnerUp, runnerUpShare } = state.partition;
  const ofWeight = (part) => `, with ${percent(part)} of its weight`;
  const own = [communityButton(community[node]), share[node] < 0 ? "" : ofWeight(share[node])];
  const other = runnerUp[node] < 0 ? ["none"] : [communityButton(runnerUp[node]), ofWeight(runnerUpShare[node])];

  let confidence = "not estimated";
  if (network.confidence !== null) {
    const where = state.stop === data.selected ? "" : " (in the selected partition)";
    confidence = network.confidence[node].toFixed(2) + where;
  }
  const titles = { out: "Strongest neighbours: out", in: "Strongest neighbours: in", both: "Strongest neighbours" };
  return [
    element("h2", {}, data.names[node]),
    node < nDrawn ? "" : note("This node is not drawn. Its community is highlighted."),
    paragraph("Community: ", ...own),
    paragraph("Runner-up: ", ...other),
    paragraph(`Confidence: ${confidence}`),
    heaviestColumns(network, node, titles, (neighbour) => nodeButton(neighbour)),
    ...attributeLines(node),
  ];
}

function communityDetails(community) {
  const { name, size, role, within } = state.partition;
  const members = network.byStrength.filter((node) => state.partition.community[node] === community);
  const buttons = members.slice(0, MAX_MATCHES).flatMap((node) => [", ", nodeButton(node)]);
  const inside = network.isDirected || within[community] === null ? within[community] : within[community] / 2;
  const titles = { out: "Flows out, to", in: "Flows in, from", both: "Flows to and from" };
  return [
    element("h2", {}, swatch(community), `Community ${name[community]}`),
    paragraph(`${counted(size[community], "node", "nodes")}; ${role[community]}; weight within: ${weightText(inside)}`),
    heaviestColumns(state.partition, community, titles, communityButton),
    element("h3", {}, "Top nodes"),
    paragraph(...buttons.slice(1)),
  ];
}

function showDetails() {
  let content = [note("Search for a node, click on one, or choose a community in the table.")];
  if (state.node !== null) content = nodeDetails(state.node);
  else if (state.community !== null) content = communityDetails(state.community);

  // The focus must not be lost with the button that had it.
  const panel = byId("details");
  if (panel.contains(document.activeElement)) panel.focus();
  panel.replaceChildren(...content);
  panel.scrollTop = 0;
}

// ---- The table of communities

const collator = new Intl.Collator("en", { numeric: true });

function showTable() {
  const { name, size, role, topNodes } = state.partition;
  const { column, sign } = state.sort;
  const keys = state.partition[column];
  const compare = column === "size" ? (a, b) => a - b : collator.compare;
  const order = range(size.length).sort((a, b) => sign * compare(keys[a], keys[b]));

  const rows = order.slice(0, state.nRows).map((community) => {
    const button = element("button", {}, swatch(community), name[community]);
    const cells = [button, size[community].toLocaleString("en"), role[community], topNodes[community]];
    const properties = { community, title: topNodes[community], onclick: () => choose({ community }) };
    return element("tr", properties, ...cells.map((cell) => element("td", {}, cell)));
  });
  byId("rows").replaceChildren(...rows);
  byId("more").hidden = rows.length === size.length;
  byId("more").textContent = `Show more (${(size.length - rows.length).toLocaleString("en")} left)`;
  for (const header of document.querySelectorAll("th")) {
    const direction = sign > 0 ? "ascending" : "descending";
    header.setAttribute("aria-sort", header.dataset.column === column ? direction : "none");
  }
  markChosenRow();
}

function markChosenRow() {
  for (const row of byId("rows").children) {
    row.setAttribute("aria-current", row.community === state.community);
  }
}

function sortBy(column) {
  const firstSign = column === "size" ? -1 : 1;
  state.sort = { column, sign: column === state.sort.column ? -state.sort.sign : firstSign };
  showTable();
}

// ---- The picture

// Give a layer of the plot its marks, as a list of records.
function setMarks(layer, marks) {
  const source = plotModel(layer);
  source.data = Object.fromEntries(source.columns().map((key) => [key, marks.map((mark) => mark[key])]));
}

const positionOf = (node) => (node < nDrawn ? { x: network.x[node], y: network.y[node] } : undefined);
const segment = (from, to) => ({ x0: from.x, y0: from.y, x1: to.x, y1: to.y });

// An arrowhead at a share of the way along a segment. Bokeh's triangle points up.
function arrowhead({ x0, y0, x1, y1 }, share, size, colour) {
  const angle = Math.atan2(y1 - y0, x1 - x0) - Math.PI / 2;
  return { x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0), angle, size, colour };
}

function caption(position, text, offset) {
  const letters = [...text.replaceAll("\n", " ")];
  const ellipsis = letters.length > MAX_CAPTION_CHARS ? "…" : "";
  return { ...position, text: letters.slice(0, MAX_CAPTION_CHARS).join("") + ellipsis, offset };
}

// For each community with drawn nodes, the position of the one that is nearest to their mean.
function communityCentres() {
  const { community, size } = state.partition;
  const sums = size.map(() => ({ x: 0, y: 0, n: 0, distance: Infinity }));
  for (let node = 0; node < nDrawn; node++) {
    const sum = sums[community[node]];
    sum.x += network.x[node];
    sum.y += network.y[node];
    sum.n += 1;
  }
  const centres = [];
  for (let node = 0; node < nDrawn; node++) {
    const sum = sums[community[node]];
    const distance = Math.hypot(network.x[node] - sum.x / sum.n, network.y[node] - sum.y / sum.n);
    if (distance < sum.distance) {
      sum.distance = distance;
      centres[community[node]] = positionOf(node);
    }
  }
  return centres;
}

// The arrows to and from the chosen node or community, and the others at their ends.
function chosenLinks(owner, row, positionAt) {
  const links = [];
  for (const direction of network.isDirected ? ["out", "in"] : ["out"]) {
    for (const [other, weight] of heaviest(owner[direction], row)) {
      const ends = [positionAt(row), positionAt(other)];
      if (ends.includes(undefined)) continue;
      if (direction === "in") ends.reverse();
      links.push({ ...segment(...ends), weight: weight ?? Number.MAX_VALUE, other });
    }
  }
  const greatest = Math.max(...links.map((link) => link.weight));
  const extraWidth = owner === network ? 0.5 : 5;
  return links.map((link) => ({ ...link, width: 1 + extraWidth * (link.weight / greatest) }));
}

function drawNetwork() {
  const { community, name, size } = state.partition;
  const isLit = (node) => state.community === null || community[node] === state.community;
  const colourAt = (node) => colourOf(community[node]);

  const dots = range(nDrawn).map((node) => {
    const radius = network.radius[node];
    return { ...positionOf(node), radius, colour: colourAt(node), alpha: isLit(node) ? 1 : 0.22 };
  });
  setMarks("nodes", dots);

  // The more lines there are, the fainter is each. With a choice, only its own are drawn.
  const [sources, targets] = network.lines;
  const alpha = Math.min(0.5, 7 / Math.sqrt(sources.length));
  const shown = range(sources.length).filter((k) => isLit(sources[k]) || isLit(targets[k]));
  const edges = shown.map((k) => {
    const colour = colourAt(sources[k]);
    return { ...segment(positionOf(sources[k]), positionOf(targets[k])), colour, alpha };
  });
  setMarks("edges", edges);
  const heads = network.hasArrows ? edges.map((edge) => arrowhead(edge, 0.62, 6, edge.colour)) : [];

  const centres = communityCentres();
  const nodeCaption = (node) => caption(positionOf(node), data.names[node], -17);
  const communityCaption = (label) => caption(centres[label], name[label], 0);
  const hasCaption = (label) => centres[label] && colourOf(label) !== data.grey;
  const largest = range(size.length).filter(hasCaption).sort((a, b) => size[b] - size[a]);
  let links = [];
  let captions = largest.slice(0, MAX_CAPTIONED_COMMUNITIES).map(communityCaption);
  const isNodeDrawn = state.node !== null && state.node < nDrawn;
  if (isNodeDrawn) {
    links = chosenLinks(network, state.node, positionOf);
    captions = [...links.map((link) => link.other), state.node].map(nodeCaption);
  } else if (state.community !== null && centres[state.community]) {
    links = chosenLinks(state.partition, state.community, (label) => centres[label]);
    captions = [...links.map((link) => link.other), state.community].map(communityCaption);
  } else if (nDrawn <= MAX_CAPTIONED_NODES) {
    captions = range(nDrawn).map(nodeCaption);
  }
  if (network.isDirected) heads.push(...links.map((link) => arrowhead(link, 0.7, 5 + 2 * link.width, "#222")));

  setMarks("links", links);
  setMarks("heads", heads);
  setMarks("ring", isNodeDrawn ? [{ ...positionOf(state.node), colour: colourAt(state.node) }] : []);
  setMarks("captions", captions);
}

// ---- Panning, zooming and pointing

// The view is its centre, and the length in the plot's units of one pixel.
function currentView() {
  const unit = (xRange.end - xRange.start) / byId("plot").clientWidth;
  return { x: (xRange.start + xRange.end) / 2, y: (yRange.start + yRange.end) / 2, unit };
}

function setView({ x, y, unit }) {
  const halfWidth = (unit * byId("plot").clientWidth) / 2;
  const halfHeight = (unit * byId("plot").clientHeight) / 2;
  xRange.setv({ start: x - halfWidth, end: x + halfWidth });
  yRange.setv({ start: y - halfHeight, end: y + halfHeight });
}

function showAll() {
  const extent = (values) => [values.reduce((a, b) => Math.min(a, b)) - 1, values.reduce((a, b) => Math.max(a, b)) + 1];
  const [left, right] = extent(network.x);
  const [bottom, top] = extent(network.y);
  const { clientWidth, clientHeight } = byId("plot");
  if (clientWidth === 0 || clientHeight === 0) return; // as in a notebook's hidden tab
  const unit = 1.04 * Math.max((right - left) / clientWidth, (top - bottom) / clientHeight);
  setView({ x: (left + right) / 2, y: (bottom + top) / 2, unit });
}

function zoom(factor) {
  const view = currentView();
  setView({ ...view, unit: view.unit / factor });
}

function pan(rightPixels, upPixels) {
  const { x, y, unit } = currentView();
  setView({ x: x + rightPixels * unit, y: y + upPixels * unit, unit });
}

function bringIntoView({ x, y }) {
  const isInView = xRange.start < x && x < xRange.end && yRange.start < y && y < yRange.end;
  if (!isInView) setView({ ...currentView(), x, y });
}

function nodeAt({ x, y }) {
  let nearest = null;
  let least = POINTER_REACH_PIXELS * currentView().unit;
  for (let node = 0; node < nDrawn; node++) {
    const distance = Math.hypot(network.x[node] - x, network.y[node] - y) - network.radius[node];
    if (distance < least) [nearest, least] = [node, distance];
  }
  return nearest;
}

function showTooltip(pointer) {
  const node = nodeAt(pointer);
  const tooltip = byId("tooltip");
  tooltip.hidden = node === null;
  if (node === null) return;
  const community = `community: ${state.partition.name[state.partition.community[node]]}`;
  tooltip.replaceChildren(element("strong", {}, data.names[node]), paragraph(community), ...attributeLines(node));

  // It opens towards the middle of the picture, where there is room.
  const { clientWidth, clientHeight } = byId("plot");
  const { sx, sy } = pointer;
  const horizontal = sx < clientWidth / 2 ? `left: ${sx + 14}px` : `right: ${clientWidth - sx + 14}px`;
  const vertical = sy < clientHeight / 2 ? `top: ${sy}px` : `bottom: ${clientHeight - sy}px`;
  tooltip.style = `${horizontal}; ${vertical}`;
}

// ---- The search

// Text without its case and accents, so that "zurich" finds "Zürich".
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const nameColumns = data.ids === null ? [data.names] : [data.names, data.ids];
const searchColumns = [...nameColumns, ...data.attributes.map(([, values]) => values)];
const foldedColumns = searchColumns.map((values) => values.map((text) => folded(text ?? "")));

// The matches, best first: a name as typed, a whole name, its beginning, a part of it, and then a
// part of an attribute. Among equals, the strongest node comes first.
function findNodes(typed) {
  const query = folded(typed);
  const names = foldedColumns.slice(0, nameColumns.length);
  const tests = [
    (node) => nameColumns.some((column) => column[node] === typed),
    (node) => names.some((column) => column[node] === query),
    (node) => names.some((column) => column[node].startsWith(query)),
    (node) => names.some((column) => column[node].includes(query)),
    () => true,
  ];
  const found = network.byStrength.filter((node) => foldedColumns.some((column) => column[node].includes(query)));
  const byQuality = tests.map(() => []);
  for (const node of found) byQuality[tests.findIndex((test) => test(node))].push(node);
  return byQuality.flat();
}

function matchButton(node, typed) {
  // A match that is not in the name is shown beside it.
  const column = foldedColumns.findIndex((values) => values[node].includes(folded(typed)));
  return nodeButton(node, column > 0 ? ` (${searchColumns[column][node]})` : "");
}

function showMatches() {
  const typed = byId("search").value.trim();
  const found = typed === "" ? [] : findNodes(typed);
  const buttons = found.slice(0, MAX_MATCHES).map((node) => matchButton(node, typed));
  const summary = found.length === 0 ? "No node matches." : counted(found.length, "match", "matches");
  byId("matches").replaceChildren(...buttons, Object.assign(note(summary), { role: "status" }));
  byId("matches").hidden = typed === "";
}

function moveAmongMatches(event) {
  const stops = [byId("search"), ...byId("matches").querySelectorAll("button")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    byId("matches").hidden = stops.length === 1;
    stops[stops.indexOf(document.activeElement) + step]?.focus();
  } else if (event.key === "Enter" && event.target === byId("search")) {
    stops[1]?.click();
  }
}

// ---- Choices

function choose({ node = null, community = null }) {
  state.node = node;
  state.community = node === null ? community : state.partition.community[node];
  if (byId("matches").contains(document.activeElement)) byId("search").focus();
  byId("matches").hidden = true;
  showDetails();
  markChosenRow();
  drawNetwork();
}

// The community of another partition that has most of this one's nodes.
function successor(community, partition) {
  const shared = partition.size.map(() => 0);
  state.partition.community.forEach((label, node) => {
    if (label === community) shared[partition.community[node]] += 1;
  });
  const most = shared.reduce((a, b) => Math.max(a, b));
  return most === 0 ? null : shared.indexOf(most);
}

async function followSlider() {
  const slider = byId("slider");
  const stop = slider.valueAsNumber;
  const partition = await unpack(data.stops[stop].packed);
  if (stop !== slider.valueAsNumber) return; // it has moved on

  const community = state.community === null ? null : successor(state.community, partition);
  Object.assign(state, { stop, partition, nRows: ROWS_AT_ONCE });
  const parts = [data.stops[stop].title, counted(partition.size.length, "community", "communities")];
  const isSelected = stop === data.selected && data.stops.length > 1;
  const text = parts.filter(Boolean).join(": ") + (isSelected ? " (selected)" : "");
  byId("stop").textContent = text;
  slider.setAttribute("aria-valuetext", text);
  showTable();
  choose({ node: state.node, community });
}

// ---- Start

Object.assign(byId("slider"), { max: data.stops.length - 1, value: data.selected, oninput: followSlider });
byId("scale").hidden = data.stops.length === 1;
await followSlider();
new ResizeObserver(showAll).observe(byId("plot"));
showAll();

byId("search").oninput = showMatches;
byId("finder").onkeydown = moveAmongMatches;
byId("finder").addEventListener("focusout", (event) => {
  if (event.relatedTarget && !byId("finder").contains(event.relatedTarget)) byId("matches").hidden = true;
});
for (const header of document.querySelectorAll("th")) header.onclick = () => sortBy(header.dataset.column);
byId("more").onclick = () => {
  const nShown = state.nRows;
  state.nRows += ROWS_AT_ONCE;
  showTable();
  byId("rows").children[nShown].querySelector("button").focus();
};

const pictureKeys = {
  ArrowLeft: () => pan(-60, 0),
  ArrowRight: () => pan(60, 0),
  ArrowUp: () => pan(0, 60),
  ArrowDown: () => pan(0, -60),
  "+": () => zoom(ZOOM_FACTOR),
  "=": () => zoom(ZOOM_FACTOR),
  "-": () => zoom(1 / ZOOM_FACTOR),
};
byId("picture").onkeydown = (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(pictureKeys, event.key)) return;
  event.preventDefault();
  pictureKeys[event.key]();
};
byId("zoom-in").onclick = pictureKeys["+"];
byId("zoom-out").onclick = pictureKeys["-"];
byId("show-all").onclick = showAll;
byId("picture").onmouseleave = () => (byId("tooltip").hidden = true);
window.addEventListener("plot-mousemove", (event) => showTooltip(event.detail));
window.addEventListener("plot-tap", (event) => choose({ node: nodeAt(event.detail) }));
window.addEventListener("keydown", (event) => event.key === "Escape" && choose({}));
document.querySelector("main").setAttribute("aria-busy", false);
