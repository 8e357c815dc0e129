// The map. Lines are drawn once in the map's own units, and scaled. Markers and names are redrawn in pixels.

class Atlas {
  static MOST_NAMES = 60;
  static MOST_TRIED = 300;
  static REACH = 12;
  static SHADES = 6;

  /** After a click, `onPick` is called with what lies `near` it. */
  constructor(svg, map, names, onPick) {
    this.svg = svg;
    this.nodes = new Map(map.nodes.map(([node, x, y]) => [node, { node, x, y, name: names[node] }]));
    this.links = new Map(map.links.map(([link, from, to, lines]) => [link, { link, from, to, lines }]));
    // Names go on the side that has fewest links. Short names come first, since more of them fit.
    for (const node of this.nodes.values()) node.pull = [0, 0];
    for (const { from, to } of this.links.values()) {
      const [one, other] = this.drawn("nodes", [from, to]);
      const step = [other.x - one.x, other.y - one.y].map((each, _, both) => each / (Math.hypot(...both) || 1));
      for (const axis of [0, 1]) [one.pull[axis], other.pull[axis]] = [one.pull[axis] + step[axis], other.pull[axis] - step[axis]];
    }
    this.byLength = [...this.nodes.values()].sort((one, other) => (one.name.length > 20) - (other.name.length > 20));
    this.isBusy = this.links.size > 500;
    svg.classList.toggle("busy", this.isBusy);
    this.world = this.add(svg, "g", { id: "world" });
    this.add(this.world, "path", { class: "sea", d: map.sea });
    this.add(this.world, "path", { class: "land", d: map.land });
    this.areas = map.regions.flatMap((region, at) => this.addRegion(region, at));
    this.add(this.world, "path", { class: "all-links", d: Atlas.strokes([...this.links.values()]) });
    this.add(this.world, "path", { class: "all-nodes", d: Atlas.dots([...this.nodes.values()]) });
    this.layers = this.add(this.world, "g");
    this.overlay = this.add(svg, "g");
    this.everything = [...this.nodes.values(), ...Atlas.points([...this.links.values()])];
    this.camera = { x: 0, y: 0, scale: 1 };
    this.listen(onPick);
  }

  /** Long names often start alike and differ at the end, so it is the middle that goes. */
  static cropped(name) {
    const letters = [...shortened(name)];
    return letters.length > 26 ? `${letters.slice(0, 12).join("")}…${letters.slice(-13).join("")}` : letters.join("");
  }

  static strokes(links) {
    return links.flatMap(({ lines }) => lines).map((line) => `M${line.join(" ")}`).join("");
  }

  static dots(nodes) {
    return nodes.map(({ x, y }) => `M${x} ${y}h0`).join("");
  }

  static points(links) {
    return links.flatMap(({ lines }) => lines).flatMap((line) =>
      Array.from({ length: line.length / 2 }, (_, at) => ({ x: line[2 * at], y: line[2 * at + 1] })));
  }

  /** A link's lines up to half of its length, and from there on. */
  static halves({ lines }) {
    const steps = lines.flatMap((line) => Array.from({ length: line.length / 2 - 1 }, (_, at) => line.slice(2 * at, 2 * at + 4)));
    const lengths = steps.map(([ax, ay, bx, by]) => Math.hypot(bx - ax, by - ay));
    let [at, left] = [0, lengths.reduce((sum, each) => sum + each, 0) / 2];
    while (at < steps.length - 1 && left > lengths[at]) left -= lengths[at++];
    const [[ax, ay, bx, by], share] = [steps[at] ?? [0, 0, 0, 0], left / (lengths[at] || 1)];
    const middle = [Math.round(ax + share * (bx - ax)), Math.round(ay + share * (by - ay))];
    return [[...steps.slice(0, at), [ax, ay, ...middle]], [[...middle, bx, by], ...steps.slice(at + 1)]];
  }

  static middle(link) {
    const [x, y] = Atlas.halves(link)[1][0];
    return { x, y };
  }

  /** A band along its links. Returns where its name goes, if it has one. */
  addRegion({ name, nodes, links }, number) {
    const [strokes, style] = [this.drawn("links", links), `${name ? "area" : "apart"} shade${number % Atlas.SHADES}`];
    this.add(this.world, "path", { class: style, d: Atlas.strokes(strokes) + Atlas.dots(this.drawn("nodes", nodes)) });
    if (!name || !strokes.length) return [];
    const middles = strokes.map(Atlas.middle);
    const [x, y] = ["x", "y"].map((axis) => middles.reduce((sum, point) => sum + point[axis], 0) / middles.length);
    const away = (point) => Math.hypot(point.x - x, point.y - y);
    return [{ ...middles.reduce((best, point) => (away(point) < away(best) ? point : best)), name, style: "area-name" }];
  }

  add(parent, tag, attributes = {}) {
    const element = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return parent.appendChild(element);
  }

  drawn(kind, positions = []) {
    return positions.map((position) => this[kind].get(position)).filter(Boolean);
  }

  /**
   * Each layer has a `style`, and `links`, `nodes`, `lines` or `halves`, which are links with the end that they
   * start at. The map closes in on all but backdrops. `ends` get squares, and what is `down` a cross. The
   * places in `named` get their names first. Returns whether all of it lies in the part that is drawn.
   */
  show({ layers, ends = [], down = { nodes: [], crossed: { links: [], lines: [] } }, named = [], isOverview = false }, keepsCamera) {
    this.layers.replaceChildren();
    const [inView, wanted] = [this.drawn("nodes", ends), { nodes: [...ends], links: [] }];
    const half = ([position, end]) => this.drawn("links", [position]).map((link) => ({ lines: Atlas.halves(link)[+(link.from !== end)] }));
    for (const { style, links = [], nodes = [], lines = [], halves = [], isBackdrop } of layers) {
      const [strokes, dots] = [[...this.drawn("links", links), { lines }, ...halves.flatMap(half)], this.drawn("nodes", nodes)];
      this.add(this.layers, "path", { class: style, d: Atlas.strokes(strokes) });
      if (dots.length) this.add(this.layers, "path", { class: `${style} dot`, d: Atlas.dots(dots) });
      if (isBackdrop) continue;
      for (const point of [...Atlas.points(strokes), ...dots]) inView.push(point);
      [wanted.links, wanted.nodes] = [wanted.links.concat(links), wanted.nodes.concat(nodes)];
    }
    const nodesOf = ({ nodes = [], links = [] }) => this.drawn("nodes", [...nodes, ...this.drawn("links", links).flatMap(({ from, to }) => [from, to])]);
    const cut = [...down.crossed.lines.map((lines) => ({ lines })), ...this.drawn("links", down.crossed.links)];
    this.ends = this.drawn("nodes", ends);
    this.crosses = [...this.drawn("nodes", down.nodes), ...cut.map(Atlas.middle)];
    this.marked = new Set([...this.ends, ...nodesOf(down), ...layers.filter(({ style }) => style === "picked").flatMap(nodesOf)]);
    this.named = [...named.flatMap(nodesOf), ...nodesOf(wanted)];
    this.framed = isOverview || !inView.length ? this.everything : inView;
    if (keepsCamera) this.draw();
    else this.fit();
    return ["nodes", "links"].every((kind) => wanted[kind].every((position) => this[kind].has(position)));
  }

  scaleFor(points) {
    const [[left, right], [top, bottom]] = ["x", "y"].map((axis) =>
      [Math.min, Math.max].map((pick) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis])));
    const { clientWidth: width, clientHeight: height } = this.svg;
    const scale = Math.min(width * (this.isBusy ? 0.95 : 0.84) / (right - left || 1), height * (this.isBusy ? 0.93 : 0.86) / (bottom - top || 1));
    return { x: (left + right) / 2, y: (top + bottom) / 2, scale };
  }

  fit() {
    this.widest = this.scaleFor(this.everything).scale;
    this.camera = this.scaleFor(this.framed);
    this.camera.scale = Math.min(this.camera.scale, this.widest * (this.isBusy ? 12 : 4));
    this.draw();
  }

  pixel({ x, y }) {
    const { camera, width, height } = this;
    return [width / 2 + (x - camera.x) * camera.scale, height / 2 + (y - camera.y) * camera.scale];
  }

  draw() {
    ({ clientWidth: this.width, clientHeight: this.height } = this.svg);
    // With a view box, the picture scales to the paper when it is printed.
    this.svg.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.world.setAttribute("transform", `translate(${this.pixel({ x: 0, y: 0 }).join(" ")}) scale(${this.camera.scale})`);
    this.overlay.replaceChildren();
    const [ends, crosses] = [this.ends, this.crosses].map((points) => this.inside(points).map((each) => this.pixel(each)));
    for (const [x, y] of ends) this.add(this.overlay, "rect", { x: x - 4.5, y: y - 4.5, width: 9, height: 9 });
    for (const [x, y] of crosses) this.add(this.overlay, "path", { class: "cross", d: `M${x - 5} ${y - 5}l10 10m0 -10l-10 10` });
    this.add(this.overlay, "circle", { class: "sight", cx: this.width / 2, cy: this.height / 2, r: 2 * Atlas.REACH });
    const { offsetLeft: left, offsetTop: top, offsetWidth: wide, offsetHeight: high } = this.svg.nextElementSibling;
    this.writeNames([[left, top, left + wide, top + high], ...[...ends, ...crosses].map(([x, y]) => [x - 6, y - 6, x + 6, y + 6])]);
  }

  inside(points) {
    return points.filter((point) => {
      const [x, y] = this.pixel(point);
      return x > 0 && x < this.width && y > 0 && y < this.height;
    });
  }

  writeNames(taken) {
    const isFree = ([left, top, right, bottom], others) =>
      left > 0 && top > 0 && right < this.width && bottom < this.height &&
      !others.some((box) => box[0] < right && box[2] > left && box[1] < bottom && box[3] > top);
    const others = this.inside(this.byLength);
    const isCrowded = others.length > Atlas.MOST_NAMES;
    // A name that covers another node, or ends beside it, would be read as that node's.
    const around = new Map((isCrowded ? [] : others).map((node) => [node, this.pixel(node)]).map(([node, [x, y]]) => [node, [x - 5, y - 5, x + 5, y + 5]]));
    const wanted = this.inside([...new Set([...this.marked, ...this.areas, ...this.named, ...(isCrowded ? [] : others)])]);
    let room = (isCrowded ? 14 + this.marked.size : Atlas.MOST_NAMES) + this.areas.length;
    for (const node of wanted.slice(0, Atlas.MOST_TRIED)) {
      const [[x, y], isMarked] = [this.pixel(node), this.marked.has(node)];
      const text = this.add(this.overlay, "text", { class: node.style ?? (isMarked ? "marked" : "") });
      text.textContent = Atlas.cropped(node.name);
      const length = ((node.lengths ??= {})[isMarked] ||= text.getComputedTextLength());
      const inside = Math.max(2 - x, Math.min(-length / 2, this.width - x - length - 2));
      const [pullX, pullY] = node.pull ?? [0, 0];
      const towardsLinks = ([dx, dy]) => Math.sign(Math.round(dx + length / 2)) * pullX + 0.7 * Math.sign(dy + 6) * pullY;
      const boxes = [[7, -6], [-7 - length, -6], [5, -16], [-5 - length, -16], [5, 4], [-5 - length, 4], [inside, -19], [inside, 7]]
        .sort((one, other) => towardsLinks(one) - towardsLinks(other))
        .map(([dx, dy]) => [x + dx, y + dy, x + dx + length, y + dy + 12])
        .filter((each) => isFree(each, taken));
      const neighbours = [...around].filter(([other]) => other !== node).map(([, box]) => box);
      const isClear = (margin) => (each) => isFree(each.map((edge, side) => edge + (side < 2 ? -margin : margin)), neighbours);
      const box = boxes.find(isClear(7)) ?? boxes.find(isClear(0)) ?? (isMarked ? boxes[0] : undefined);
      if (!box) {
        text.remove();
        continue;
      }
      taken.push(isCrowded && !isMarked ? box.map((edge, side) => edge + (side < 2 ? -14 : 14)) : box);
      text.setAttribute("x", box[0]);
      text.setAttribute("y", box[3] - 2);
      if (!--room) break;
    }
  }

  zoom(factor, dx = 0, dy = 0) {
    const { camera } = this;
    const scale = Math.min(this.widest * 2000, Math.max(this.widest * 0.7, camera.scale * factor));
    camera.x += dx / camera.scale - dx / scale;
    camera.y += dy / camera.scale - dy / scale;
    camera.scale = scale;
    this.draw();
  }

  pan(dx, dy) {
    this.camera.x -= dx / this.camera.scale;
    this.camera.y -= dy / this.camera.scale;
    this.draw();
  }

  /** What lies near a pixel, the nearest first. A node wins over the links that end in it. */
  near(x, y, reach = Atlas.REACH) {
    const found = [...this.nodes.values()].map((node) => {
      const [px, py] = this.pixel(node);
      return ["nodes", node.node, Math.hypot(px - x, py - y) - 5];
    });
    for (const { link, lines } of this.links.values()) {
      for (const line of lines) {
        for (let at = 2; at < line.length; at += 2) {
          const [ax, ay] = this.pixel({ x: line[at - 2], y: line[at - 1] });
          const [bx, by] = this.pixel({ x: line[at], y: line[at + 1] });
          const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
          const share = Math.max(0, Math.min(1, along));
          found.push(["links", link, Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y)]);
        }
      }
    }
    return found.filter((each) => each[2] < reach).sort((one, other) => one[2] - other[2]);
  }

  listen(onPick) {
    const on = (event, act) => this.svg.addEventListener(event, act, { passive: false });
    const within = (event) => {
      const box = this.svg.getBoundingClientRect();
      return [event.clientX - box.left, event.clientY - box.top];
    };
    const fingers = new Map();
    let travel = 0;
    on("wheel", (event) => {
      event.preventDefault();
      const [x, y] = within(event);
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 20 : 1) / 400), x - this.width / 2, y - this.height / 2);
    });
    on("pointerdown", (event) => {
      if (!fingers.size) travel = 0;
      fingers.set(event.pointerId, within(event));
      this.svg.setPointerCapture(event.pointerId);
    });
    on("pointermove", (event) => {
      if (!fingers.has(event.pointerId)) return;
      const [[x, y], [lastX, lastY]] = [within(event), fingers.get(event.pointerId)];
      const [, other] = [...fingers].find(([id]) => id !== event.pointerId) ?? [];
      fingers.set(event.pointerId, [x, y]);
      travel += Math.hypot(x - lastX, y - lastY);
      if (!other) return this.pan(x - lastX, y - lastY);
      const factor = Math.hypot(x - other[0], y - other[1]) / (Math.hypot(lastX - other[0], lastY - other[1]) || 1);
      this.zoom(factor, other[0] - this.width / 2, other[1] - this.height / 2);
    });
    on("pointerup", (event) => {
      if (fingers.delete(event.pointerId) && travel < 5) onPick(this.near(...within(event)));
    });
    on("pointercancel", (event) => fingers.delete(event.pointerId));
    on("keydown", (event) => {
      if (event.key === "Enter") return onPick(this.near(this.width / 2, this.height / 2, 2 * Atlas.REACH));
      const step = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
      const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
      if (event.ctrlKey || event.metaKey || !(step || factor)) return;
      event.preventDefault();
      if (step) this.pan(...step);
      else this.zoom(factor);
    });
    new ResizeObserver(() => {
      if (this.framed && (this.svg.clientWidth !== this.width || this.svg.clientHeight !== this.height)) this.fit();
    }).observe(this.svg);
  }
}
