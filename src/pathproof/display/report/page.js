// What is chosen, and how the map, its caption and the tables follow that.

const byId = (id) => document.getElementById(id);
byId("atlas").parentElement.classList.toggle("panorama", map.is_wide);
const atlas = new Atlas(byId("map"), map, names, pick);
const [listings, [firstView]] = [[], Object.keys(views)];
/** `origin` is the button that chose it. */
let chosen = { view: firstView };

function valueOf({ type, cells }, row) {
  return type === "node" ? names[cells[row]] : type === "elements" ? label(cells[row]) : cells[row];
}

function present(scene, { keepsCamera = false } = {}) {
  const isWhole = atlas.show(scene, keepsCamera);
  byId("caption").textContent = scene.caption + (isWhole || !scene.caption ? "" : " Some of this lies outside the part that is drawn.");
  const isDrawn = (layer) => layer.isAlwaysNamed || ["links", "nodes", "lines"].some((kind) => layer[kind]?.length);
  const own = scene.legend ?? scene.layers.filter((layer) => layer.legend && isDrawn(layer)).map(({ style, legend }) => [[style], legend]);
  const regions = [[["area", "area shade1"], "areas", true], [["apart", "apart shade1"], "separate parts", false]]
    .filter(([, , isNamed]) => map.regions.some(({ name }) => Boolean(name) === isNamed));
  byId("legend").replaceChildren(...[...own, ...regions].map(([styles, words]) =>
    make("span", {}, ...styles.map((className) => make("i", { className })), words)));
}

function show(choice, scene, options) {
  chosen = choice;
  for (const listing of listings) listing.mark(listing.table === choice.table ? choice.row : undefined);
  for (const button of byId("views").children) button.setAttribute("aria-pressed", button.dataset.view === choice.view);
  present(scene, options);
  byId("detail").replaceChildren();
  byId("back").hidden = !choice.origin;
  const { table, rows, what, sceneOf } = scene.detail ?? {};
  if (!rows?.length) return;
  const onChoose = (row) => {
    detail.mark(row);
    present(sceneOf(row));
    reveal();
  };
  const detail = new Listing(byId("detail"), { table, rows, what, valueOf, onChoose, onLost: () => (detail.mark(), present(scene)) });
}

/** A failure stays chosen in a view that can show it. */
function turnTo(view) {
  const kept = chosen.failed && showsFailures(views[view]) ? chosen : {};
  show({ ...kept, view }, viewScene(views[view], kept.failed), { keepsCamera: !chosen.failed && !chosen.table });
}

function overview() {
  const view = chosen.view ?? firstView;
  show({ view }, viewScene(views[view]));
}

function reveal() {
  byId("atlas").scrollTop = 0;
  const isBeside = getComputedStyle(byId("atlas")).position === "sticky";
  if (isBeside) byId("map").scrollIntoView({ block: "nearest" });
  else byId("atlas").scrollIntoView({ block: "start" });
  return isBeside;
}

function choose(table, row, origin) {
  const isAgain = chosen.table === table && chosen.row === row;
  if (table.shows === "outage") {
    const [failed] = cellsOf(table, "elements", row);
    const view = views[chosen.view]?.under ? chosen.view : table.view ?? "harm";
    if (!isAgain) show({ table, row, origin, view, failed }, viewScene(views[view], failed));
  } else {
    const sceneOf = { pair: pairScene, arc: arcScene, item: itemScene }[table.shows];
    const [failed] = table.shows === "arc" ? cellsOf(table, "elements", row).filter((cause) => cause.length) : [];
    show({ table, row, origin, view: table.view, failed }, sceneOf(table, row));
  }
  // Beside the tables, the focus stays with the rows until one is chosen a second time.
  if (origin && (!reveal() || isAgain)) byId("caption").focus({ preventScroll: true });
}

function goBack() {
  const { origin } = chosen;
  const button = origin?.isConnected ? origin : document.querySelector("#details .chosen button");
  button?.focus();
  button?.scrollIntoView({ block: "nearest" });
}

/** The table that has what a click on the map means in this view, and its row for each node and link. */
function pickable(name) {
  const own = Object.values(tables).filter((table) => (table.view ?? (table.shows === "outage" && "harm")) === (views[name].kind === "load" ? "load" : name));
  const table = own.find(({ shows }) => shows !== "arc") ?? own[0];
  if (table?.shows !== "arc") return [table, table && firstRowsAt(table)];
  return [table, { nodes: new Map(), links: new Map([...table.links.entries()].reverse().map(([row, link]) => [link, row])) }];
}

function pick(near) {
  const view = chosen.view ?? firstView;
  const [table, first] = pickable(view);
  const known = near.filter(([kind, place]) => first?.[kind].has(place));
  // Of parallel links, which lie on each other, the first in the table is meant.
  const rows = known.filter((each) => each[2] < known[0][2] + 0.01).map(([kind, place]) => first[kind].get(place));
  if (rows.length) return choose(table, Math.min(...rows));
  const [kind, place] = near[0] ?? [];
  const link = atlas.links.get(place);
  const name = kind && (kind === "nodes" ? names[place] : `${names[link.from]} – ${names[link.to]}`);
  const why = table?.shows === "outage" ? "is not among the failures listed" : "has no row in this view";
  show({ view }, { ...viewScene(views[view]), caption: name ? `${name} ${why}.` : "" }, { keepsCamera: true });
}

for (const parent of document.querySelectorAll(".listing")) {
  const { table: name, rows, what, whole } = parent.dataset;
  const table = tables[name];
  const listed = table[rows] ?? range(0, table.columns[0].cells.length);
  const onChoose = (row, button) => choose(table, row, button);
  listings.push(new Listing(parent, { table, rows: listed, what, valueOf, onChoose, onLost: overview, isPrintedWhole: Boolean(whole) }));
}
for (const button of document.querySelectorAll("[data-row]")) {
  button.addEventListener("click", () => choose(tables[button.dataset.table], Number(button.dataset.row), button));
}
for (const button of byId("views").children) button.addEventListener("click", () => turnTo(button.dataset.view));
byId("zoom-in").addEventListener("click", () => atlas.zoom(1.5));
byId("zoom-out").addEventListener("click", () => atlas.zoom(1 / 1.5));
byId("zoom-all").addEventListener("click", overview);
byId("back").addEventListener("click", goBack);
document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Escape" || target.type === "search") return;
  if (byId("atlas").contains(target)) goBack();
  overview();
});
window.addEventListener("beforeprint", () => {
  overview();
  for (const listing of listings) listing.render(true);
});
window.addEventListener("afterprint", () => listings.forEach((listing) => listing.render()));
window.matchMedia("print").addEventListener("change", () => atlas.fit());
overview();
