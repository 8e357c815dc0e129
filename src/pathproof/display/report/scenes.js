// What the map shows of each view, failure and row. A scene has layers, a legend, a caption, and perhaps a table.

const { map, names, tables, views, elements, down: alreadyDown, rerouting, measured } = JSON.parse(document.getElementById("data").textContent);
const router = rerouting && new Router(rerouting);
const range = (first, end) => Array.from({ length: end - first }, (_, at) => first + at);
const cellsOf = (table, type, row) => table.columns.filter((each) => each.type === type).map(({ cells }) => cells[row]);
const label = (chosen) => chosen.map((element) => elements[element].label).join(" + ");
const keyOf = (failed) => [...failed].sort((one, other) => one - other).join(",");
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
const column = (title, type, rows, cell) => ({ title, type, cells: rows.map(cell) });
const HARM_ROWS = new Map(tables.outages?.columns[0].cells.map((failed, row) => [keyOf(failed), row]));

function placesOf(chosen) {
  const [nodes, links] = ["nodes", "links"].map((kind) => chosen.flatMap((element) => elements[element][kind]));
  return { nodes, links, lines: chosen.flatMap((element) => map.lines[element] ?? []) };
}

function facts(table, row) {
  const known = table.columns.filter(({ type, cells }) => (type === "number" || type === "text") && cells[row] !== "");
  const all = known.map(({ title, cells }) => `${title}: ${typeof cells[row] === "number" ? figure(cells[row]) : cells[row]}`);
  return `${capital(all.join("; "))}. ${table.remarks?.[row] ?? ""}`.trim();
}

/** The same scene, with these elements crossed out, and those that are down already. */
function without(chosen, scene) {
  const failed = [...chosen, ...alreadyDown];
  if (!failed.length) return scene;
  const down = placesOf(failed);
  // A cut span gets the cross, and the links that it takes are only coloured.
  const spans = failed.filter((element) => map.lines[element]);
  const taken = new Set(placesOf(spans).links);
  down.crossed = { lines: spans.map((element) => map.lines[element]), links: down.links.filter((link) => !taken.has(link)) };
  const isSpan = failed.some((element) => elements[element].group && map.lines[element]);
  const layers = [{ style: "span", legend: isSpan ? "cut span" : "new link", lines: down.lines }, ...scene.layers];
  return { ...scene, down, layers: [...layers, { style: "fallen", legend: "down", links: down.links, nodes: down.nodes }] };
}

function marksScene(view) {
  const layers = view.layers.map(({ style, legend, elements: own, links }) => ({ style, legend, ...(links.length ? { links } : placesOf(own)) }));
  return without([], { layers, caption: "", isOverview: true });
}

function itemScene(table, row) {
  const [chosen] = cellsOf(table, "elements", row);
  const backdrop = table.view ? marksScene(views[table.view]).layers.map((layer) => ({ ...layer, isBackdrop: true })) : [];
  const picked = { style: "picked", legend: "chosen", ...placesOf(chosen) };
  return { layers: [picked, ...backdrop], ends: elements[chosen[0]].ends, caption: `${label(chosen)}. ${facts(table, row)}` };
}

function shiftLayers(gains) {
  const having = (test) => [...gains].filter(([, gain]) => test(gain)).map(([link]) => link);
  const [least, most] = [Math.min, Math.max].map((pick) => [...gains.values()].reduce((best, gain) => pick(best, gain), 0));
  return [
    { style: "before slight", links: having((gain) => gain < 0 && gain > least / 8) },
    { style: "after slight", links: having((gain) => gain > 0 && gain < most / 8) },
    { style: "before", legend: "traffic leaves", links: having((gain) => gain < 0 && gain <= least / 8) },
    { style: "after", legend: "traffic arrives", links: having((gain) => gain > 0 && gain >= most / 8) },
  ];
}

function pairScene(table, row, failed = cellsOf(table, "elements", row)[0] ?? []) {
  const [ends, gains] = [cellsOf(table, "node", row), new Map()];
  const before = router?.route(...ends) ?? table.before?.[row] ?? [];
  const after = (router && failed.length ? router.route(...ends, placesOf(failed)) : (failed.length || table.is_changed) && table.after?.[row]) || before;
  addGains(gains, before, after, 1);
  const kept = { style: "kept", legend: gains.size ? "unchanged" : "its route", links: before.filter((link) => !gains.has(link)) };
  const caption = `${names[ends[0]]} to ${names[ends[1]]}${failed.length ? `, without ${label(failed)}` : ""}. ${facts(table, row)}`;
  return without(failed, { layers: [kept, ...shiftLayers(gains)], ends, caption });
}

/** For each node and link, the first row of the table that is a single failure and takes it down. */
function firstRowsAt(table) {
  const first = { nodes: new Map(), links: new Map() };
  table.columns[0].cells.forEach((failed, row) => {
    const places = failed.length === 1 ? placesOf(failed) : { nodes: [], links: [] };
    for (const kind of ["nodes", "links"]) for (const place of places[kind]) if (!first[kind].has(place)) first[kind].set(place, row);
  });
  return first;
}

function harmScene(view) {
  const [{ harm, rows }, first] = [tables.outages, firstRowsAt(tables.outages)];
  const greatest = rows.reduce((most, row) => Math.max(most, harm[row]), 0);
  const layers = range(1, 5).map((grade) => ({ style: `harm${grade}`, nodes: [], links: [] }));
  for (const kind of ["nodes", "links"]) {
    // The square root keeps the lesser harms apart where one failure dwarfs the rest.
    for (const [place, row] of first[kind]) if (harm[row]) layers[Math.max(1, Math.ceil(4 * Math.sqrt(harm[row] / greatest))) - 1][kind].push(place);
  }
  const legend = [
    [[], "Its failure breaks"],
    [["harm0"], view.is_whole ? "nothing" : "nothing that was found in time"],
    [["harm1", "harm2", "harm3", "harm4"], `more and more ${view.of}`],
    ...(alreadyDown.length ? [[["fallen"], "down already"]] : []),
  ];
  const named = rows.filter((row) => harm[row]).map((row) => placesOf(tables.outages.columns[0].cells[row]));
  return without([], { layers, legend, named, caption: "", isOverview: true });
}

function workedOutHits(failed) {
  const { pairs, gains } = router.hitBy(placesOf(failed));
  const lengths = (title, key, absent) => column(measured.unit ? `${title} (${measured.unit})` : title, "number", pairs, (pair) =>
    pair[key] === Infinity ? absent : +(measured.is_loss ? -100 * Math.expm1(-pair[key]) : pair[key]).toPrecision(6));
  const columns = [
    column("from", "node", pairs, ({ source }) => source),
    column("to", "node", pairs, ({ target }) => target),
    ...(router.weights ? [column("traffic", "number", pairs, ({ weight }) => weight)] : []),
    lengths("now", "now"),
    lengths("limit", "limit", "none"),
    lengths("after", "then", "no route"),
    column("broken", "text", pairs, ({ isBroken }) => (isBroken ? "yes" : "no")),
  ];
  const [broken, cutOff] = [({ isBroken }) => isBroken, ({ then }) => then === Infinity].map((test) => pairs.filter(test).length);
  const lost = cutOff ? `, of which ${figure(cutOff)} ${cutOff === 1 ? "has" : "have"} no route left` : "";
  const words = `It hits ${counted(pairs.length, "pair")} and breaks ${figure(broken)}${lost}.`;
  return { table: { columns }, rows: range(0, pairs.length), gains, words };
}

function storedHits(failed) {
  const [row, table, gains] = [HARM_ROWS.get(keyOf(failed)), tables.hits, new Map()];
  if (row === undefined) return { table, rows: [], gains, words: "The pairs that it hits are not in this page; whatif lists them." };
  const [first, end, total] = tables.outages.hits[row];
  const [weights, isBroken] = ["traffic", "broken"].map((name) => table.columns.find(({ title }) => title === name)?.cells);
  const rows = range(first, end).sort((one, other) => (isBroken[other] === "yes") - (isBroken[one] === "yes"));
  for (const hit of rows) addGains(gains, table.before[hit], table.after[hit], weights?.[hit] ?? 1);
  const some = rows.length < total ? ` Only the ${figure(rows.length)} that are hit hardest fit here, of ${figure(total)}; whatif lists them all.` : "";
  return { table, rows, gains, words: facts(tables.outages, row) + some };
}

function detourScene(failed) {
  const { table, rows, gains, words } = router ? workedOutHits(failed) : storedHits(failed);
  const detail = { table, rows, what: "pairs hit", sceneOf: (hit) => pairScene(table, hit, failed) };
  return without(failed, { layers: shiftLayers(gains), caption: `Down: ${label(failed)}. ${words}`, detail });
}

/** The half of a link that is next to a node has the colour of what that node sends. */
function loadScene(view, failed = [], picked = []) {
  const [changes, steps] = [failed.length ? view.under[keyOf(failed)] : [[], []], [...view.steps]];
  const halo = { style: "picked", legend: "chosen", links: picked };
  if (!changes) return without(failed, { layers: [halo], caption: `Down: ${label(failed)}. The load is not in this page; whatif shows it.` });
  changes[0].forEach((arc, at) => (steps[arc] = changes[1][at]));
  const percent = (step) => +((step * view.limit) / 10).toPrecision(6);
  const layers = range(0, 5).map((band) =>
    ({ style: `load${band}`, legend: band < 4 ? `up to ${figure(percent(250 * band + 250))}%` : `over ${figure(percent(1000))}%`, halves: [], isBackdrop: true, isAlwaysNamed: true }));
  steps.forEach((step, arc) => step && layers[Math.min(4, Math.floor((step - 1) / 250))].halves.push([view.links[arc], view.sources[arc]]));
  const fullest = [...steps.keys()].sort((one, other) => steps[other] - steps[one]);
  const scene = { layers: [halo, ...layers], named: fullest.slice(0, 40).map((arc) => ({ links: [view.links[arc]] })), isOverview: !picked.length };
  if (!failed.length) return view.is_before ? { ...scene, caption: "" } : without([], { ...scene, caption: "" });
  const [first] = fullest;
  const over = `${counted(steps.filter((step) => step > 1000).length, "link direction")} over the limit`;
  const caption = `Down: ${label(failed)}. The fullest link is ${names[view.sources[first]]} to ${names[view.targets[first]]}, at ${figure(percent(steps[first]))}%, with ${over}.`;
  const arcs = fullest.filter((arc) => steps[arc] !== view.steps[arc]);
  const columns = [
    column("from", "node", arcs, (arc) => view.sources[arc]),
    column("to", "node", arcs, (arc) => view.targets[arc]),
    column("before (%)", "number", arcs, (arc) => percent(view.steps[arc])),
    column("after (%)", "number", arcs, (arc) => percent(steps[arc])),
  ];
  const sceneOf = (row) => loadScene(view, failed, [view.links[arcs[row]]]);
  return without(failed, { ...scene, caption, detail: { table: { columns }, rows: range(0, arcs.length), what: "links that change", sceneOf } });
}

function arcScene(table, row) {
  const [[from, to], [cause = []]] = [cellsOf(table, "node", row), cellsOf(table, "elements", row)];
  const caption = `${names[from]} to ${names[to]}${cause.length ? `, without ${label(cause)}` : ""}. ${facts(table, row)}`;
  return { ...loadScene(views[table.view], cause, [table.links[row]]), caption };
}

const showsFailures = (view) => view.kind === "harm" || Boolean(view.under);

function viewScene(view, failed) {
  if (view.kind === "load") return loadScene(view, failed);
  return view.kind === "marks" ? marksScene(view) : failed ? detourScene(failed) : harmScene(view);
}
