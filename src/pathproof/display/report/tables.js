// Tables that sort, filter and save as CSV. Only a page of rows is ever in the document.

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const FOUR_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const COLLATOR = new Intl.Collator("en", { numeric: true });

function figure(number) {
  const size = Math.abs(number);
  if (size && (size < 1e-4 || size >= 1e15)) return number.toExponential(3);
  return (size >= 1000 ? WHOLE : FOUR_DIGITS).format(number);
}

/** A column's figures get the same decimals, enough for four digits of the greatest, and none that are all zero. */
function formatFor(cells) {
  const numbers = cells.filter((cell) => typeof cell === "number");
  const most = Math.max(0, 3 - Math.floor(Math.log10(Math.max(1e-4, ...numbers.map(Math.abs)))));
  let decimals = 0;
  while (decimals < most && numbers.some((number) => +number.toFixed(decimals) !== +number.toFixed(most))) decimals++;
  const format = new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  const losesDigits = (number) => (+number.toFixed(decimals)).toPrecision(3) !== number.toPrecision(3);
  return (number) => (losesDigits(number) || Math.abs(number) >= 1e15 ? figure(number) : format.format(number));
}

function shortened(text) {
  return text.replace(/\b([0-9a-f]{8})(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b/gi, "$1…");
}

/** A leading apostrophe keeps a spreadsheet from taking text for a formula. */
function csvCell(cell) {
  if (typeof cell === "number") return String(cell);
  return `"${cell.replace(/^(?=\s*[=+@\-＝＋＠－]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

class Listing {
  static PAGE = 12;
  static MOST_PRINTED = 500;

  /**
   * `valueOf` gives a column's cell in a row as text or a number. `onChoose` is called with a row and its
   * button, and `onLost` once the filter hides the row that is marked.
   */
  constructor(parent, { table, rows, what, valueOf, onChoose, onLost, isPrintedWhole }) {
    const { columns } = table;
    Object.assign(this, { table, columns, rows, what, valueOf, onChoose, onLost, isPrintedWhole, sorted: rows, matching: rows, first: 0 });
    // A filter for a site finds the rows that end there, and not those in which it is what fails.
    this.searched = ["node", "elements"].map((type) => columns.filter((each) => each.type === type)).find((own) => own.length);
    const button = (text, onclick) => make("button", { type: "button", onclick }, text);
    const turn = (pages) => () => {
      const first = this.first + pages * Listing.PAGE;
      if (first >= 0 && first < this.matching.length) this.first = first;
      this.render();
    };
    this.search = make("input", { type: "search", placeholder: `Filter the ${what}`, oninput: () => this.filter() });
    this.search.setAttribute("aria-label", this.search.placeholder);
    this.headings = columns.map((column, place) =>
      make("th", { scope: "col", className: this.align(column) }, button(column.title, () => this.sort(place))));
    this.body = make("tbody");
    this.count = make("span", { className: "count", role: "status" });
    [this.back, this.forth] = [button("Previous", turn(-1)), button("Next", turn(1))];
    const tools = make("span", { className: "tools" }, this.search, this.back, this.forth, button("Save CSV", () => this.save()));
    const grid = make("table", {}, make("thead", {}, make("tr", {}, ...this.headings)), this.body);
    parent.replaceChildren(make("div", { className: "wide" }, grid), make("p", { className: "footer" }, this.count, tools));
    this.search.hidden = rows.length <= 5;
    this.back.hidden = this.forth.hidden = rows.length <= Listing.PAGE;
    this.render();
  }

  align(column) {
    return column.type === "number" ? "n" : "";
  }

  render(isOnPaper = false) {
    const [first, size] = isOnPaper && this.isPrintedWhole ? [0, Listing.MOST_PRINTED] : [this.first, Listing.PAGE];
    const page = (this.page = this.matching.slice(first, first + size));
    const formats = this.columns.map((column) => formatFor(page.map((row) => this.valueOf(column, row))));
    this.body.replaceChildren(...page.map((row) => {
      const button = make("button", { type: "button" });
      const cells = this.columns.map((column, place) => {
        const value = this.valueOf(column, row);
        const text = typeof value === "number" ? formats[place](value) : shortened(value);
        const cell = make("td", { className: this.align(column), title: typeof value === "string" && text !== value ? value : "" });
        (place ? cell : cell.appendChild(button)).append(text);
        cell.dataset.title = column.title;
        return cell;
      });
      return make("tr", { onclick: () => this.onChoose(row, button) }, ...cells);
    }));
    const [last, total, words] = [first + page.length, this.matching.length, this.search.value.trim()];
    const filtered = words ? ` that match “${words}”, out of ${figure(this.rows.length)}` : "";
    this.count.textContent = (page.length === total ? `${total}${words ? "" : " in all"}` : `${figure(first + 1)} to ${figure(last)} of ${figure(total)}`) + filtered;
    // A button that is truly disabled would drop the keyboard's focus.
    this.back.setAttribute("aria-disabled", !first);
    this.forth.setAttribute("aria-disabled", last === total);
    this.mark(this.marked);
  }

  mark(row) {
    this.marked = this.rows.includes(row) ? row : undefined;
    this.page.forEach((each, at) => this.body.children[at].classList.toggle("chosen", each === row));
  }

  /** Words such as "no route" sort above every number. */
  sort(place) {
    const [column, heading] = [this.columns[place], this.headings[place]];
    const isRising = heading.ariaSort ? heading.ariaSort === "descending" : column.type !== "number";
    for (const each of this.headings) each.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", isRising ? "ascending" : "descending");
    const values = this.rows.map((row) => column.order?.[row] ?? this.valueOf(column, row));
    const order = (one, other) => {
      const [isNumber, otherIsNumber] = [typeof one === "number", typeof other === "number"];
      return isNumber && otherIsNumber ? one - other : otherIsNumber - isNumber || COLLATOR.compare(one, other);
    };
    const ranks = new Map([...new Set(values)].sort(order).map((value, rank) => [value, isRising ? rank : -rank]));
    const keys = values.map((value) => ranks.get(value));
    this.sorted = [...keys.keys()].sort((one, other) => keys[one] - keys[other]).map((at) => this.rows[at]);
    this.filter();
  }

  filter() {
    const words = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const wordsOf = (row) => this.searched.map((column) => this.valueOf(column, row));
    if (words.length) this.texts ??= new Map(this.rows.map((row) => [row, wordsOf(row).join(" ").toLowerCase()]));
    this.matching = this.sorted.filter((row) => words.every((word) => this.texts.get(row).includes(word)));
    this.first = 0;
    this.render();
    if (this.marked !== undefined && !this.matching.includes(this.marked)) this.onLost();
  }

  save() {
    const cells = this.matching.map((row) => this.columns.map((column) => this.valueOf(column, row)));
    const lines = [this.columns.map(({ title }) => title), ...cells].map((line) => `${line.map(csvCell).join(",")}\r\n`);
    const href = URL.createObjectURL(new Blob(["\ufeff", lines.join("")], { type: "text/csv" }));
    make("a", { href, download: `${this.what}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
