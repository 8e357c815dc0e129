// Routes under any failure, by the rule of the kernel routed_tree: the least metric wins, and of ties the longest.

class Heap {
  keys = [];
  items = [];

  push(key, item) {
    let at = this.keys.length;
    for (let up = (at - 1) >> 1; at && this.keys[up] > key; at = up, up = (at - 1) >> 1) this.put(at, this.keys[up], this.items[up]);
    this.put(at, key, item);
  }

  pop() {
    const { keys, items } = this;
    const [first, key, item] = [items[0], keys.pop(), items.pop()];
    let at = 0;
    for (let child = 1; child < keys.length; at = child, child = 2 * at + 1) {
      if (keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      this.put(at, keys[child], items[child]);
    }
    if (keys.length) this.put(at, key, item);
    return first;
  }

  put(at, key, item) {
    this.keys[at] = key;
    this.items[at] = item;
  }
}

class Router {
  /** report/rerouting.py describes what it is given. What is down has `nodes` and `links`. */
  constructor(given) {
    Object.assign(this, given, { metric: given.metric ?? given.length, count: given.lag.length, intact: new Map() });
    this.arcsIn = this.lag.map(() => []);
    this.head.forEach((head, arc) => this.arcsIn[head].push(arc));
    this.isDeadEnd = Router.flags(given.no_transit, this.count);
    this.linkCount = this.link.reduce((most, link) => Math.max(most, link + 1), 0);
  }

  static flags(positions, count) {
    const flags = new Uint8Array(count);
    for (const position of positions) flags[position] = 1;
    return flags;
  }

  /** For each node, the first arc and the length of its route to the target. */
  tree(target, down) {
    if (!down && this.intact.has(target)) return this.intact.get(target);
    const { tail, link, metric, length, lag, count } = this;
    const [isDone, isCut] = [Router.flags(down?.nodes ?? [], count), Router.flags(down?.links ?? [], this.linkCount)];
    const [distance, longest] = [0, 1].map(() => new Float64Array(count).fill(Infinity));
    const [first, heap] = [new Int32Array(count).fill(-1), new Heap()];
    if (!isDone[target]) heap.push((distance[target] = longest[target] = 0), target);
    while (heap.keys.length) {
      const node = heap.pop();
      if (isDone[node]) continue;
      isDone[node] = 1;
      if (node !== target && this.isDeadEnd[node]) continue;
      for (const arc of this.arcsIn[node]) {
        const from = tail[arc];
        const reach = metric[arc] + distance[node];
        if (isDone[from] || isCut[link[arc]] || reach > distance[from]) continue;
        const isNearer = reach < distance[from];
        if (isNearer || length[arc] + longest[node] > longest[from]) {
          longest[from] = length[arc] + longest[node];
          first[from] = arc;
        }
        distance[from] = reach;
        if (isNearer) heap.push(reach + lag[from], from);
      }
    }
    if (!down) this.intact.set(target, { first, longest });
    return { first, longest };
  }

  along({ first }, source) {
    const links = [];
    for (let arc = first[source]; arc >= 0; arc = first[this.head[arc]]) links.push(this.link[arc]);
    return links;
  }

  route(source, target, down) {
    return this.along(this.tree(target, down), source);
  }

  /** Every pair whose route passes what is down, save those that lose an end; and what each link gains. */
  hitBy(down) {
    const [isDown, isCut] = [Router.flags(down.nodes, this.count), Router.flags(down.links, this.linkCount)];
    const [pairs, gains, { runs, rule, head, link }] = [[], new Map(), this];
    let [pair, last, before, after] = [0, -1];
    const isHit = (node) => {
      for (let arc = before.first[node]; arc >= 0; arc = before.first[head[arc]]) if (isCut[link[arc]] || isDown[head[arc]]) return true;
      return false;
    };
    for (let at = 0; at < runs.length; at += 3) {
      const target = runs[at];
      if (target !== last) [last, before, after] = [target, this.tree(target), null];
      for (let source = runs[at + 1]; source < runs[at + 1] + runs[at + 2]; source++, pair++) {
        if (isDown[source] || isDown[target] || !isHit(source)) continue;
        after ??= this.tree(target, down);
        const [now, then, weight] = [before.longest[source], after.longest[source], this.weights?.[pair] ?? 1];
        const limit = rule ? rule[0] * now + (rule[1] ?? Infinity) : this.limits[pair] ?? Infinity;
        pairs.push({ source, target, weight, now, limit, then, isBroken: then === Infinity || then > limit });
        addGains(gains, this.along(before, source), this.along(after, source), weight);
      }
    }
    const harm = ({ weight, now, limit, then, isBroken }) => (weight || 1e-300) * (Math.min(then, 1e200) - (isBroken && then < Infinity ? limit : now));
    return { pairs: pairs.sort((one, other) => other.isBroken - one.isBroken || harm(other) - harm(one)), gains };
  }
}

/** Traffic without a weight still shows where it goes. */
function addGains(gains, before, after, weight) {
  for (const link of before) if (!after.includes(link)) gains.set(link, (gains.get(link) ?? 0) - (weight || 1e-300));
  for (const link of after) if (!before.includes(link)) gains.set(link, (gains.get(link) ?? 0) + (weight || 1e-300));
}
